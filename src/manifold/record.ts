/**
 * A record, which is a point as it is stored, k being the number of objectives:
 *
 *   [ objectives less their offsets: k | residual | stride | least weight | violation | z: size | a model's derivatives, or a simplex basis ]
 *
 * The stride is how far the point lies, in scaled x, from the one that it was predicted from, or else a mark. `leastWeight` is the
 * least scaled weight of an objective, and `violation` is the checker's, by the point's own terms alone. All before z is the head, which is what the coordinator reads of most points.
 */

import { carriedLength } from "../autodiff/models/derivatives.js";
import type { Program } from "../autodiff/program.js";
import { packedLength } from "./linear/basis.js";

/** Marks a point on a kink of a front. */
export const CORNER = -1;
/** Marks a point of a large problem that the interior-point method could not hand over to an active set. */
export const DEGENERATE = -2;

/** Marks a feasible point that no corrector has brought onto the front. */
export const UNCORRECTED = -3;
/** Marks an objective's own optimum that is better than its neighbours by less than the front's scales resolve. */
export const SHARPENED = -4;

export interface RecordLayout {
  residual: number;
  stride: number;
  leastWeight: number;
  violation: number;
  z: number;
  /** Where the objectives' multipliers lie; the constraints' follow. */
  weights: number;
  carried: number;
  length: number;
  /** The head, and the first variable, by which a zero set is sorted. */
  head: number;
}

export function recordLayout(program: Program): RecordLayout {
  const k = program.objectives;
  const carried = k + 4 + program.size;
  const weights = k + 4 + program.firstRow;
  return {
    residual: k,
    stride: k + 1,
    leastWeight: k + 2,
    violation: k + 3,
    z: k + 4,
    head: k + 5,
    weights,
    carried,
    length: carried + (program.linear ? packedLength(program.size) : carriedLength(program)),
  };
}
