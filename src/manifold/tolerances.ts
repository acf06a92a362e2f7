/** The thresholds that the solvers share. All are in scaled units: see scaling/scales.ts. */

import { slopeError } from "../autodiff/models/differences.js";

/** On the residual of formulas, unless the user says otherwise. */
export const DEFAULT_TOLERANCE = 1e-8;

/** Added to the diagonal of K, so that redundant constraints and flat directions leave it nonsingular. */
export const REGULARIZATION = 1e-10;

/** A point this close below a face, in cells, counts as on it, and so belongs to the box above. */
export const TIE = 5e-7;

/** The least weight of an objective while a point is sought. It decides between points that only tie in the others. */
const LEAST_WEIGHT = 1e-5;

/** A weight within this many times the least only breaks a tie. */
export const TIED = 100;

/** A point that no solver can improve still counts as feasible within this many times the tolerance. */
export const LEEWAY = 10;

/** On a bound, a slope this many times the typical one is taken for infinite. */
export const STEEPEST = 1e6;

/** A model's tolerance is this many times the error of its slopes. */
const SLOPE_ERRORS = 30;
/** It is never above this. */
const COARSEST = 0.03;
/** Constraints hold this many times more closely than stationarity. */
const TIGHTER = 10;
/** At best they hold within this many times the noise. */
const NOISE_ERRORS = 4;
/** The least weight has to show above the tolerance by this factor. */
const VISIBLE = 3;
/** It is never above this. */
const MOST_LEAST_WEIGHT = 0.01;

export interface Tolerances {
  stationary: number;
  feasible: number;
  leastWeight: number;
}

/** `noise` is that of a model's values, and undefined for formulas. */
export function tolerancesFor(given: number | undefined, noise: number | undefined): Tolerances {
  const stationary =
    given ?? (noise === undefined ? DEFAULT_TOLERANCE : Math.min(COARSEST, SLOPE_ERRORS * slopeError(noise)));
  return {
    stationary,
    feasible: Math.max(Math.min(stationary, given ?? DEFAULT_TOLERANCE) / TIGHTER, NOISE_ERRORS * (noise ?? 0)),
    leastWeight: Math.min(MOST_LEAST_WEIGHT, Math.max(LEAST_WEIGHT, VISIBLE * stationary)),
  };
}

/** Whether an objective's share of the weights only breaks a tie. */
export function isTieBreak(share: number, { leastWeight }: Tolerances): boolean {
  return share <= 2 * leastWeight;
}
