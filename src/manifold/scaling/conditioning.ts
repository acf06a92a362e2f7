/**
 * How much may be added to the constraints' diagonal of K. A shift δ keeps redundant equalities from making K singular,
 * but a step then leaves undone what lies along singular values of their Jacobian below √δ. The states of a long chain or
 * a slender structure have such values, so the least one is estimated by a step of inverse iteration:
 *
 *   [ I  J' ] [ dx ]   [ 0 ]
 *   [ J  -ν ] [ λ  ] = [ r ]      for a random r gives  |dx| ≈ 1 / σ,  to which a redundant row adds nothing.
 */

import { randomStream } from "../random.js";
import { REGULARIZATION } from "../tolerances.js";
import type { Workspace } from "../workspace.js";
import { type Scales, withUnits } from "./scales.js";

/** ν, which is also the least shift. */
const FINEST = 1e-20;
/** The shift is at most this share of σ². */
const SHARE = 1e-4;

/** The scales with a shift that suits the equalities at the workspace's point. */
export function withDualShift(workspace: Workspace, scales: Scales): Scales {
  const { z, step, removed, unit, evaluator, program, effort } = workspace;
  const { variables, t, firstRow, size, equality, lower, upper } = program;
  const hasMatrix = effort.isCheap && !(program.linear && effort.isLarge);
  if (!hasMatrix || program.objectives === 0 || !equality.includes(1, firstRow) || !evaluator.jacobian(z))
    return scales;
  const before = workspace.scales;
  workspace.configure(scales);
  workspace.rescaleConstraints();
  const random = randomStream(0);
  step.fill(0);
  removed.fill(0)[t] = 1;
  for (let j = 0; j < variables; j++) removed[j] = Number(lower[j] === upper[j]);
  for (let row = firstRow; row < size; row++) {
    removed[row] = 1 - equality[row];
    if (equality[row]) step[row] = (2 * random() - 1) / unit[row];
  }
  evaluator.clearHessian();
  workspace.regularize(1, FINEST);
  let squares = 0;
  if (workspace.factor() === 0) {
    workspace.solver.solve(step);
    for (let j = 0; j < variables; j++) if (!removed[j]) squares += (step[j] / unit[j]) ** 2;
  }
  workspace.configure(before);
  const dualShift = Math.max(FINEST, SHARE / squares);
  return withUnits({ ...scales, dualShift: dualShift < REGULARIZATION ? dualShift : undefined }, scales.unit);
}
