/**
 * The typical size of each unknown, which makes every solver blind to the user's units.
 *
 * A variable's unit is the width of its bounds, or less where a shorter move already crosses the front. A
 * constraint is scaled by its steepest slope. The objectives are scaled by the front's extent along each,
 * and by one common factor that makes their steepest slope about 1.
 */

import type { Penalty } from "../../autodiff/models/penalties.js";
import type { Program } from "../../autodiff/program.js";

export interface Scales {
  /** For each entry of z. A multiplier's unit is the inverse of its row's scale. */
  unit: Float64Array;
  /** The front's extent in scaled objectives, the same along each. */
  span: number;
  /** The noise in a model's values, as a share of their variation. */
  noise: number;
  /** For each of the user's constraints, its largest term at some points of the front, or at all that are written. */
  reach?: Float64Array;
  hasTrueReach?: boolean;
  /** Where the equalities are badly conditioned, a smaller shift of their diagonal than usual: see conditioning.ts. */
  dualShift?: number;
  /** Of a front that runs off to infinity: no point is kept that lies below one of these in that objective. */
  cutoffs?: number[];
  /** Present once a model has been searched by surrogates, which then also stand in where a correction fails. */
  searched?: {
    penalties: Penalty[];
    /** By how much a point may miss its target, as a share of the front's extent. */
    miss: number;
  };
}

export function withUnits(
  { span, noise, reach, hasTrueReach, dualShift, cutoffs, searched }: Omit<Scales, "unit">,
  unit: Float64Array,
): Scales {
  return { unit, span, noise, reach, hasTrueReach, dualShift, cutoffs, searched };
}

export function extentsOf({ unit, span }: Scales, { firstRow, objectives }: Program): Float64Array {
  return unit.slice(firstRow, firstRow + objectives).map((value) => span / value);
}

export function withExtents(scales: Scales, { firstRow }: Program, extents: Float64Array): Scales {
  const unit = scales.unit.slice();
  extents.forEach((extent, i) => (unit[firstRow + i] = scales.span / extent));
  return withUnits(scales, unit);
}
