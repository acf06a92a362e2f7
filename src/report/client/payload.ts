/** What the page is given: the contract between the code that writes a report and the script inside it. */

export type Kind = "objective" | "variable" | "alpha" | "lambda" | "formula" | "slack" | "note";

export interface Column {
  name: string;
  kind: Kind;
  /** For an objective: 1 if minimised, -1 if maximised. */
  sign?: number;
  unit?: string;
  isDiscrete?: boolean;
  /** What the values 1, 2, ... stand for. */
  labels?: string[];
}

/** As in the run's table, if that has the column. */
export function columnName({ name, kind }: Column): string {
  return kind === "alpha" || kind === "lambda" || kind === "slack" ? `${kind}[${name}]` : name;
}

/**
 * The last columns. `_run` and `_row` count from 1. Points of a two-objective front with the same `_piece` are joined
 * by a line. `_bounds` and `_active` count the active bounds and constraints among those that the page leaves out.
 * `_choice` numbers the combinations of discrete values.
 */
export const NOTES = ["_residual", "_dominated", "_run", "_row", "_piece", "_bounds", "_active", "_choice"] as const;
export type Note = (typeof NOTES)[number];

/** What is known of each variable in each run. The grid's two are NaN unless the boxes lie in parameter space. */
export const LIMITS = ["lower", "upper", "gridLower", "gridWidth"] as const;
export type Limit = (typeof LIMITS)[number];

export interface Payload {
  problem: string;
  /** A point has converged if its residual is at most `converged`. */
  runs: { label: string; stopped: boolean; hasSlopes: boolean; converged: number }[];
  /** Objectives, variables, weights, multipliers, named formulas, slacks, then NOTES. */
  columns: Column[];
  points: number;
  /** Base 64 of doubles, columns × points. NaN where a run has no such column. */
  values: string;
  /** Base 64 of doubles, runs × variables × LIMITS. */
  limits: string;
  /** One for each run. */
  shapes: Shapes[];
  /** Vectors of the first run. */
  parameters: { name: string; unit?: string; values: number[] }[];
  /** A point this share of a width below a face counts as on it, and so belongs to the box above. */
  tie: number;
  /** Whether rows or columns of the runs' tables were left out. */
  thinned: boolean;
}

export interface Shapes {
  /** By variable, its values along the curves of a zero set, with null after each curve. */
  lines?: Record<string, (number | null)[]>;
  /** Three points for each. */
  triangles: number[];
  /** What the page makes the triangles of a zero set from: for each point from `first` on, two tangents in cells, of any length. */
  surface?: {
    first: number;
    names: string[];
    width: number[];
    planes: (number[][] | null)[];
    isBesideLimit: boolean[];
  };
  /** As in the summary, with the values that the page can draw. */
  special: { kind: string; of: string; becomes?: string; isBracketed?: true; values: Record<string, number> }[];
}

export interface ScaleRow {
  threads: number;
  seconds: number;
  speedup: number;
  /** Speed-up per thread, as a fraction. */
  efficiency: number;
  /** The machine's own best speed-up at this count. */
  ceiling?: number;
  /** The speed-up over the ceiling, as the median of the rounds. */
  shareOfCeiling?: number;
  /** Of a measured row: the speed-up that the projection gives for as many threads. */
  expected?: number;
  projected: boolean;
}

/** A variable is on a bound within this share of its range. */
const BOUND_TOLERANCE = 1e-9;

export function boundReached(value: number, lower: number, upper: number): "lower" | "upper" | "fixed" | undefined {
  if (lower === upper) return "fixed";
  const slack = BOUND_TOLERANCE * (Number.isFinite(upper - lower) ? upper - lower : Math.max(1, Math.abs(value)));
  if (value - lower <= slack) return "lower";
  return upper - value <= slack ? "upper" : undefined;
}
