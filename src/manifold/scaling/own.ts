/** Scales from one point alone: a second opinion, which owes nothing to samples of the bounds. */

import type { Program } from "../../autodiff/program.js";
import { randomStream } from "../random.js";
import type { Workspace } from "../workspace.js";
import { withDualShift } from "./conditioning.js";
import { BESIDE, scaleRows, steepestSlopes, stepBeside } from "./fit.js";
import { type Scales, withUnits } from "./scales.js";

/** Where most solvers begin: at the user's first guess, and else as near to 1 as the bounds allow. */
export function plainStart({ userVariables, start, lower, upper }: Program): Float64Array {
  return new Float64Array(userVariables).map((_, j) => {
    const inset = Math.min(1, (upper[j] - lower[j]) / 2);
    return Number.isNaN(start?.[j] ?? NaN) ? Math.max(lower[j] + inset, Math.min(upper[j] - inset, 0)) : start![j];
  });
}

/**
 * Takes the user's own units on trust, as most solvers do: a variable's unit is 1 or its value at the workspace's point,
 * unless its range is less. The rows go by their slopes there and just beside it. Undefined if they have none.
 */
export function ownScales(workspace: Workspace): Scales | undefined {
  const { z, evaluator, program, scales } = workspace;
  const { variables, lower, upper } = program;
  const unit = scales.unit.slice();
  for (let j = 0; j < variables; j++) unit[j] = Math.min(Math.max(1, Math.abs(z[j])), upper[j] - lower[j] || unit[j]);
  const here = z.slice();
  stepBeside(workspace, unit, randomStream(0));
  const beside = evaluator.jacobian(z) ? steepestSlopes(workspace, unit) : undefined;
  z.set(here);
  if (!evaluator.jacobian(z)) return undefined;
  // A slope at the point itself vanishes at a minimum and is infinite on a cusp. One beside it may be far up a wall.
  const slopes = steepestSlopes(workspace, unit).map((slope, row) => {
    const other = beside?.[row] || slope;
    return slope > 0 && other / slope < 1 / BESIDE ** 2
      ? Math.min(slope, other / BESIDE)
      : Math.min(other, Math.max(slope, Math.abs(valueOf(workspace, row))) / BESIDE ** 2 || other);
  });
  scaleRows(program, [slopes], unit);
  return withDualShift(workspace, withUnits({ ...scales, span: 1 }, unit));
}

/** The value of a row, counted from the first auxiliary one. */
function valueOf({ z, evaluator, program }: Workspace, row: number): number {
  const auxiliary = program.t - program.variables;
  return row < auxiliary ? z[program.variables + row] : evaluator.rows[row - auxiliary];
}

/** The largest factor by which any unit differs between two scales. */
export function misfitOfScales(a: Scales, b: Scales): number {
  return a.unit.reduce((most, unit, j) => Math.max(most, unit / b.unit[j], b.unit[j] / unit), 1);
}
