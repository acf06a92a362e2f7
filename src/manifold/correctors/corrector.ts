/** What a method has to offer in order to find points of a front. local-solver.ts lists those that do. */

import type { Scalarization } from "../scalarization.js";
import type { Status } from "../status.js";

export type CorrectorChoice = "auto" | "gauss-newton" | "chord" | "nelder-mead";

/** "Give me the best point in this column", or for these weights. */
export interface Subproblem {
  scalarization: Scalarization;
  /** About how far the solution is from the workspace's point, as a share of the front's extent. */
  distance: number;
  /** Whether the start is one of many tries, so that it may be given up early. */
  isTrial: boolean;
  /** Absent for a start, whose point is only a guess. */
  step: ContinuationStep | undefined;
}

/** A step from a point of the front to a neighbouring column. */
export interface ContinuationStep {
  from: Float64Array;
  into: Float64Array;
  /** Whether the last correction ended on `from`, so that its derivatives and factorisation are at hand. */
  isWarm: boolean;
  /** False if `from` is so degenerate that no active set was found for it, and the problem too large to search for one. */
  hasActiveSet: boolean;
  /** A column that the front's edge misses by this much, in scaled objectives, is outside. */
  farthest: number;
  /** Whether the last point evaluated is about as good for the column as `from`, or better. */
  improves(): boolean;
}

export interface Corrector {
  /** As the summary and the trace give it. */
  readonly name: string;
  /** Whether it stays on the branch that it starts on, and leaves its derivatives for the next step. */
  readonly isLocal: boolean;
  /** Whether any ending of its but `failed` settles the matter, so that no other is tried. */
  readonly isConclusive?: boolean;
  /** The iterations that it has done in its life. */
  readonly iterations: number;
  suits(subproblem: Subproblem): boolean;
  /** Starts from the workspace's point. If it converges, that is the solution, evaluated and with its multipliers. */
  correct(subproblem: Subproblem): Status;
}
