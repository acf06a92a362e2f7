/** From a basic solution of a linear form to a point z, with its multipliers and its residual. */

import type { Workspace } from "../workspace.js";
import { packBasis } from "./basis.js";
import { addProduct } from "./matrix.js";
import { type Simplex, TOLERANCE } from "./simplex.js";

export type BasicSolution = Pick<Simplex, "values" | "duals" | "status">;

/** A scaled value this close to a bound is on it, and a dual value this small is 0. */
const ROUNDING = 1e-12;
/** A residual is absolute until the scaled values exceed this, and relative from there on. */
const LARGE = 1e3;

/** `weights` are those of the objectives' rows in the simplex's costs. False if the problem is not finite there. */
export function moveTo(
  workspace: Workspace,
  simplex: Simplex,
  solution: BasicSolution,
  weights: Float64Array,
): boolean {
  const { z, program, evaluator } = workspace;
  const { t, firstRow, equality } = program;
  const { lower, upper, form } = simplex;
  const { values, duals } = solution;
  for (let j = 0; j < t; j++) {
    const value = values[j] < lower[j] + ROUNDING ? lower[j] : values[j] > upper[j] - ROUNDING ? upper[j] : values[j];
    z[j] = Math.abs(value) < ROUNDING && value !== lower[j] && value !== upper[j] ? 0 : value * form.scale[j];
  }
  z.fill(0, t);
  const { reduction } = form;
  for (let row = t + 1; row < duals.length; row++) {
    const place = reduction!.places[row];
    const multiplier = (row >= firstRow && row < firstRow + weights.length ? weights[row - firstRow] : 0) - duals[row];
    z[place] = (equality[place] ? Math.abs(multiplier) : multiplier) > ROUNDING ? multiplier * form.scale[row] : 0;
  }
  const reducedCosts = new Float64Array(t);
  for (let j = 0; j < t; j++) if (Math.abs(duals[j]) > ROUNDING) reducedCosts[j] = duals[j] / form.scale[j];
  reduction!.recover(reducedCosts, z);
  workspace.normalizeMultipliers();
  packBasis(solution.status, workspace.basis);
  if (!evaluator.values(z)) return false;
  workspace.residual = Math.max(violation(workspace, simplex, values), stationarity(simplex, solution));
  return true;
}

/** Measured by the problem's own formulas, which share nothing with the simplex method. */
function violation({ evaluator, program }: Workspace, { form }: Simplex, values: Float64Array): number {
  const { t, firstRow, objectives, equality } = program;
  const { places } = form.reduction!;
  let [worst, largest] = [0, LARGE];
  for (let row = firstRow + objectives; row < places.length; row++) {
    const value = evaluator.rows[places[row] - firstRow] * form.scale[row];
    worst = Math.max(worst, equality[places[row]] ? Math.abs(value) : value);
  }
  for (let j = 0; j < t; j++) largest = Math.max(largest, Math.abs(values[j]));
  return (worst * LARGE) / largest;
}

/** How far Aᵀy - c is from 0, where no bound takes up the rest. */
function stationarity({ form, costs, lower, upper }: Simplex, { duals, values }: BasicSolution): number {
  const sums = new Float64Array(form.columns);
  addProduct(form.byRows, duals.subarray(form.columns), sums);
  let [worst, largest] = [0, LARGE];
  for (let j = 0; j < sums.length; j++) {
    const excess = sums[j] - costs[j];
    largest = Math.max(largest, Math.abs(sums[j]));
    if (excess > 0 ? values[j] < upper[j] - TOLERANCE : values[j] > lower[j] + TOLERANCE)
      worst = Math.max(worst, Math.abs(excess));
  }
  return (worst * LARGE) / largest;
}
