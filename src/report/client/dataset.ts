import { formatWithin } from "./format.js";
import { type Column, columnName, type Kind, type Limit, LIMITS, type Note, NOTES, type Payload } from "./payload.js";

/** A column that varies by less than this share of its size, a formula by less than STILL of it, or a variable by that of its bounds, is constant but for rounding. */
const FLAT = 1e-13;
const STILL = 1e-7;

/** The points of all runs. Points and columns are known by their numbers. */
export class Dataset {
  readonly columns: Column[];
  readonly objectives: number[];
  readonly variables: number[];
  readonly weights: number[];
  readonly multipliers: number[];
  readonly formulas: number[];
  readonly slacks: number[];
  readonly runColumn: number;
  /** -1 unless the points differ in a discrete variable. */
  readonly choiceColumn: number;
  readonly points: number[];
  readonly hasDominated: boolean;
  /** Whether lines or triangles join the points of a zero set. */
  readonly hasShape: boolean;
  private readonly table: Float64Array;
  private readonly limits: Float64Array;
  private readonly extents: { low: number; high: number }[] = [];
  private varying: number[] | undefined;

  constructor(readonly payload: Payload) {
    this.columns = payload.columns;
    this.table = decode(payload.values);
    this.limits = decode(payload.limits);
    const ofKind = (kind: Kind): number[] => [...this.columns.keys()].filter((c) => this.columns[c].kind === kind);
    this.objectives = ofKind("objective");
    this.variables = ofKind("variable");
    this.weights = ofKind("alpha");
    this.multipliers = ofKind("lambda");
    this.runColumn = this.noteColumn("_run");
    this.points = Array.from({ length: payload.points }, (_, point) => point);
    // Those that read a model's outputs have no values.
    const isKnown = (column: number): boolean => this.points.some((point) => !Number.isNaN(this.value(column, point)));
    this.formulas = ofKind("formula").filter(isKnown);
    this.slacks = ofKind("slack").filter(isKnown);
    this.columns[this.runColumn].labels = payload.runs.map(({ label }) => label);
    this.choiceColumn = this.columns[this.noteColumn("_choice")].labels!.length > 1 ? this.noteColumn("_choice") : -1;
    this.hasDominated = this.points.some((point) => this.note("_dominated", point));
    this.hasShape = this.objectives.length === 0 && payload.shapes.some(({ lines, surface }) => lines ?? surface);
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

  hasConverged(point: number): boolean {
    return this.note("_residual", point) <= this.payload.runs[this.runOf(point)].converged;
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

  name(column: number): string {
    return columnName(this.columns[column]);
  }

  /** To follow a number. */
  unit(column: number): string {
    const { unit } = this.columns[column];
    return unit ? ` ${unit}` : "";
  }

  /** The values that a discrete column takes, ascending, with their names. Empty for any other. */
  categories(column: number): [number, string][] {
    const { labels, isDiscrete } = this.columns[column];
    if (!labels && !isDiscrete) return [];
    const values = [...new Set(this.values(column, this.points))].filter((value) => !Number.isNaN(value));
    return values
      .sort((a, b) => a - b)
      .map((value) => [value, labels?.[value - 1] ?? `${this.name(column)} = ${value}${this.unit(column)}`]);
  }

  /** A value with `digits` digits, or more where the column varies little for its size. */
  format(column: number, point: number, digits: number): string {
    const { labels, isDiscrete } = this.columns[column];
    if (labels) return labels[this.value(column, point) - 1] ?? "none";
    return (isDiscrete ? String(this.value(column, point)) : this.rounded(column, point, digits)) + this.unit(column);
  }

  private rounded(column: number, point: number, digits: number): string {
    const { low, high } = (this.extents[column] ??= this.range(column, this.points));
    const value = this.value(column, point);
    // A column may span many decades, so only what a double cannot tell from 0 beside the others is shown as 0.
    // What is left of an active constraint is the solver's tolerance.
    if (Math.abs(value) < (this.columns[column].kind === "slack" ? STILL : FLAT) * (high - low)) return "0";
    return formatWithin(value, Math.min(high - low, Math.abs(value)), digits);
  }

  label(column: number): string {
    return column === this.runColumn ? "Run" : column === this.choiceColumn ? "Choice" : this.name(column);
  }

  /** The sense is spelt out, since "(min)" on an axis reads as minutes. */
  title(column: number): string {
    const { sign, unit } = this.columns[column];
    return this.label(column) + (unit ? ` [${unit}]` : "") + (sign ? ` (${sign > 0 ? "minimize" : "maximize"})` : "");
  }

  /** The columns by the name before any index: each scalar alone, each vector or family of constraints together. */
  families(columns: number[]): Map<string, number[]> {
    const families = new Map<string, number[]>();
    for (const column of columns) {
      const [stem] = this.columns[column].name.split("[");
      if (!families.get(stem)?.push(column)) families.set(stem, [column]);
    }
    return families;
  }

  /** Up to `count` variables worth an axis: some of each name, and none that is constant unless too few vary. */
  tellingVariables(count: number): number[] {
    this.varying ??= this.variables.filter((column) => !this.range(column, this.points).flat);
    const families = [...this.families(this.varying).values()];
    const shares = families.map(() => 0);
    for (let left = Math.min(count, this.varying.length), i = 0; left > 0; i = (i + 1) % families.length) {
      if (shares[i] < families[i].length) [shares[i], left] = [shares[i] + 1, left - 1];
    }
    // People plot the first elements of a lone vector. Several, such as states in time, are sampled along their length.
    const chosen = families.flatMap((family, i) =>
      Array.from({ length: shares[i] }, (_, j) => {
        return family[families.length === 1 ? j : Math.floor(((j + 0.5) * family.length) / shares[i])];
      }),
    );
    return [...new Set([...chosen, ...this.variables.slice(0, count)])].slice(0, count).sort((a, b) => a - b);
  }

  /** The columns that can be an axis or a colour. */
  plottable(): number[] {
    const { objectives, variables, formulas, weights, multipliers, slacks, choiceColumn, runColumn } = this;
    const notes = [this.noteColumn("_residual"), ...(choiceColumn < 0 ? [] : [choiceColumn]), runColumn];
    return [...objectives, ...variables, ...formulas, ...slacks, ...weights, ...multipliers, ...notes];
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
    const scale = Number.isFinite(bounds) ? Math.min(bounds, Math.max(1, Math.abs(low))) : 0;
    const noise = Math.max((this.columns[column].kind === "formula" ? STILL : FLAT) * Math.abs(low), STILL * scale);
    if (high - low > noise) return { low, high, flat: false };
    const middle = Math.abs(low) <= noise ? 0 : low;
    const margin = Math.max(Math.abs(low), scale) / 2 || 1;
    return { low: middle - margin, high: middle + margin, flat: true };
  }
}

function decode(base64: string): Float64Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}
