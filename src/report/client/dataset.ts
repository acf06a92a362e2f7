import { type Column, type Kind, type Limit, LIMITS, type Note, NOTES, type Payload } from "./payload.js";

/** A column that varies by less than this share of its size or its bounds is constant but for rounding. */
const FLAT = 1e-7;

/** The points of all runs. Points and columns are known by their numbers. */
export class Dataset {
  readonly columns: Column[];
  readonly objectives: number[];
  readonly variables: number[];
  readonly weights: number[];
  readonly multipliers: number[];
  readonly runColumn: number;
  readonly points: number[];
  readonly hasDominated: boolean;
  private readonly table: Float64Array;
  private readonly limits: Float64Array;

  constructor(readonly payload: Payload) {
    this.columns = payload.columns;
    this.table = decode(payload.values);
    this.limits = decode(payload.limits);
    const ofKind = (kind: Kind): number[] => [...this.columns.keys()].filter((c) => this.columns[c].kind === kind);
    this.objectives = ofKind("objective");
    this.variables = ofKind("variable");
    this.weights = ofKind("alpha");
    this.multipliers = ofKind("lambda");
    this.runColumn = this.noteColumn("run");
    this.points = Array.from({ length: payload.points }, (_, point) => point);
    this.hasDominated = this.points.some((point) => this.note("_dominated", point));
  }

  value(column: number, point: number): number {
    return this.table[column * this.payload.points + point];
  }

  values(column: number, points: number[]): number[] {
    return points.map((point) => this.value(column, point));
  }

  noteColumn(note: Note): number {
    return this.columns.length - NOTES.length + NOTES.indexOf(note);
  }

  note(note: Note, point: number): number {
    return this.value(this.noteColumn(note), point);
  }

  /** From 0. */
  runOf(point: number): number {
    return this.value(this.runColumn, point) - 1;
  }

  runLabel(run: number): string {
    const { label, stopped } = this.payload.runs[run];
    return stopped ? `${label} (stopped)` : label;
  }

  /** NaN unless the column is a variable of the point's run. */
  limit(limit: Limit, column: number, point: number): number {
    if (this.columns[column].kind !== "variable") return NaN;
    const variable = this.runOf(point) * this.variables.length + column - this.objectives.length;
    return this.limits[variable * LIMITS.length + LIMITS.indexOf(limit)];
  }

  /** The name in the run's table. */
  name(column: number): string {
    const { name, kind } = this.columns[column];
    return kind === "alpha" || kind === "lambda" ? `${kind}[${name}]` : name;
  }

  title(column: number): string {
    const { sign } = this.columns[column];
    return sign ? `${this.name(column)} (${sign > 0 ? "min" : "max"})` : this.name(column);
  }

  /** The columns that can be an axis or a colour. */
  plottable(): number[] {
    return [...this.columns.keys()].filter((c) => c <= this.noteColumn("_residual") || c === this.runColumn);
  }

  /** The values' extent, widened if it is `flat` so that rounding is not drawn as structure. */
  range(column: number, points: number[]): { low: number; high: number; flat: boolean } {
    let [low, high] = [Infinity, -Infinity];
    for (const point of points) {
      const value = this.value(column, point);
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (low > high) return { low: 0, high: 1, flat: true };
    const bounds = this.limit("upper", column, points[0]) - this.limit("lower", column, points[0]);
    const size = Math.max(Math.abs(low), Number.isFinite(bounds) ? Math.min(bounds, 1) : 0);
    if (high - low > FLAT * size) return { low, high, flat: false };
    const middle = Math.abs(low) < FLAT * size ? 0 : low;
    const margin = size / 2 || 1;
    return { low: middle - margin, high: middle + margin, flat: true };
  }
}

function decode(base64: string): Float64Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}
