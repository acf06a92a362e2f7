/**
 * Coefficient tightening (Savelsbergh 1994). In a row such as  x <= M b,  any M above the most that x can reach allows
 * the same designs. A smaller one keeps a solver's tolerance on b from letting x through.
 */

import type { Program } from "../../autodiff/program.js";
import type { Matrix } from "./matrix.js";

/** A coefficient is lowered to this many times what the row needs, which leaves the row slack where it is switched off. */
const ROOM = 2;
/** It is left alone unless it is this many times too large. */
const WORTHWHILE = 100;
/** A limit that the big term meets to within this share is met exactly. */
const ROUNDING = 4 * Number.EPSILON;

/** Changes the entries of `rows`, whose columns are the program's rows, and the rows' upper bounds in `upper`. */
export function tightenBigM(
  program: Program,
  { starts, indices, values }: Matrix,
  lower: Float64Array,
  upper: Float64Array,
): void {
  const { t, firstRow, objectives, size, equality } = program;
  const isWhole = new Set(program.discrete.flatMap(({ variable, values }) => (values ? [] : [variable])));
  const mostOf = (at: number): number => values[at] && values[at] * (values[at] > 0 ? upper : lower)[indices[at]];
  for (let row = firstRow + objectives; row < size && isWhole.size > 0; row++) {
    const [from, to] = starts.subarray(row - t - 1);
    let big = -1;
    for (let at = from; at < to && !equality[row]; at++)
      if (isWhole.has(indices[at]) && !(Math.abs(values[at]) <= Math.abs(values[big]))) big = at;
    if (big < 0) continue;
    // The big term goes first, since the others would be lost in its rounding.
    const difference = upper[row] - mostOf(big);
    const limit = Math.abs(difference) > ROUNDING * Math.abs(upper[row]) ? difference : 0;
    let excess = -limit;
    for (let at = from; at < to; at++) if (at !== big) excess += mostOf(at);
    if (!(excess > 0 && Math.abs(values[big]) > WORTHWHILE * excess)) continue;
    values[big] = Math.sign(values[big]) * ROOM * excess;
    upper[row] = limit + mostOf(big);
  }
}
