/**
 * What a point and its multipliers show of a whole convex problem. By weak duality, no design has a weighted sum α f below
 * the least value, within the bounds, of the Lagrangian  L = α f + λ c.  So all depends on how far L can still fall.
 *
 * A convex L lies above its tangent, which bounds the fall where the bounds are close. Elsewhere the fall is what a Newton
 * step predicts. Unlike a scaled gradient, neither depends on the units of the variables.
 */

import type { Scalarization } from "./scalarization.js";
import { isTieBreak } from "./tolerances.js";
import type { Workspace } from "./workspace.js";

/** The curvature of a flat direction, in scaled units: well below that which the solvers add. */
const FLAT = 1e-13;
/** It is raised by this factor, so many times at most, while rounding leaves the matrix singular or indefinite. */
const FLATTER = { growth: 100, most: 4 };
/** How often the step is found again, without the constraints whose multipliers it would take below 0. */
const MOST_RELEASES = 4;
/** A large linear problem has no Newton matrix. Its variables are taken to move by this many units at most. */
const FARTHEST = 1e3;

/** Sets the weights that only break ties to 0, for a plane with such a tilt would say nothing of the front's ends. */
export function dropTieBreaks(workspace: Workspace): void {
  const { z, unit, program, tolerances } = workspace;
  for (let row = program.firstRow; row < program.firstRow + program.objectives; row++)
    if (isTieBreak(z[row] / unit[row], tolerances)) z[row] = 0;
  workspace.normalizeMultipliers();
}

/**
 * How far the weighted sum of the workspace's point can fall, as a share of the front's extent. It tries no harder once
 * that is seen to be `enough` or less.
 */
export function remainingFall(workspace: Workspace, enough: number): number {
  const { z, gradient, evaluator, program, scales, effort } = workspace;
  const { firstRow, objectives, size, equality } = program;
  if (!evaluator.jacobian(z)) return Infinity;
  let slackness = 0;
  for (let row = firstRow + objectives; row < size; row++) {
    if (!equality[row]) z[row] = Math.max(0, z[row]);
    // A huge multiplier rests on the row's last digits.
    const rounding = Number.EPSILON * Math.min(1, scales.reach?.[row - firstRow - objectives] ?? 0);
    slackness += Math.abs(z[row]) * rounding - z[row] * evaluator.rows[row - firstRow];
  }
  // A hidden variable may stand for less than its formula.
  const written = evaluator.asWritten(z);
  for (let i = 0; i < objectives; i++) slackness += z[firstRow + i] * (written[i] - evaluator.rows[i]);
  evaluator.gradient(z, gradient);
  const hasNoMatrix = program.linear && effort.isLarge;
  const alongTangent = (slackness + tangentFall(workspace, hasNoMatrix ? FARTHEST : Infinity)) / scales.span;
  if (alongTangent <= enough || hasNoMatrix) return Math.max(0, alongTangent);
  // A prediction is good only near the minimum: along -log(x), every step predicts the same.
  const predicted = (slackness + inOwnSizes(workspace, newtonFall)) / scales.span;
  return predicted <= enough ? Math.max(0, predicted) : alongTangent < Infinity ? alongTangent : Infinity;
}

/** The same for a scalarisation: its t is that of the objective furthest above its target, which has to have the weight. */
export function dualityGap(workspace: Workspace, { target }: Scalarization, enough: number): number {
  const { z, unit, evaluator, program, scales } = workspace;
  const heights = target.map((value, i) => (evaluator.rows[i] - value) * unit[program.firstRow + i]);
  const t = Math.max(...heights);
  const weightOf = (i: number): number => z[program.firstRow + i] / unit[program.firstRow + i];
  const misplaced = heights.reduce((sum, height, i) => sum + (height > -Infinity ? weightOf(i) * (t - height) : 0), 0);
  return misplaced / scales.span + remainingFall(workspace, enough);
}

/**
 * Measures with each variable's unit raised to its value and to `least`, as far as its range allows. By a unit that is
 * far too small, all looks flat, however far the variable has yet to go.
 */
export function inOwnSizes<T>(workspace: Workspace, measure: (workspace: Workspace) => T, least = 0): T {
  const { z, unit, lower, upper, program } = workspace;
  const before = unit.slice(0, program.variables);
  before.forEach((own, j) => (unit[j] = Math.max(own, Math.min(Math.max(least, Math.abs(z[j])), upper[j] - lower[j]))));
  workspace.shiftToChange();
  try {
    return measure(workspace);
  } finally {
    unit.set(before);
    workspace.shiftToChange();
  }
}

/** How far a variable can move downhill. */
function roomOf({ z, gradient, lower, upper }: Workspace, j: number): number {
  return gradient[j] > 0 ? z[j] - lower[j] : upper[j] - z[j];
}

/** After `gradient`: the fall of L's tangent within the bounds, each variable moving by `farthest` of its units at most. */
export function tangentFall(workspace: Workspace, farthest = Infinity): number {
  const { z, gradient, unit, program } = workspace;
  let fall = 0;
  for (let j = 0; j < program.variables; j++) {
    const room = Math.min(roomOf(workspace, j), farthest * Math.max(unit[j], Math.abs(z[j])));
    if (gradient[j] !== 0 && room > 0) fall += Math.abs(gradient[j]) * room;
  }
  return fall;
}

/**
 * After `gradient`: holds the variables that L presses against a bound, and returns how far L falls on their way there.
 * It writes the others' slopes, negated, to `step`, and leaves t and the objectives out of the matrix.
 */
export function holdPressed(workspace: Workspace): number {
  const { gradient, step, removed, unit, program } = workspace;
  let fall = 0;
  step.fill(0);
  removed.fill(0).fill(1, program.firstRow, program.firstRow + program.objectives)[program.t] = 1;
  for (let j = 0; j < program.variables; j++) {
    const room = roomOf(workspace, j);
    removed[j] = Number(room / unit[j] <= Math.min(Math.sqrt(FLAT), Math.abs(gradient[j]) * unit[j]));
    if (!removed[j]) step[j] = -gradient[j];
    else if (room > 0) fall += Math.abs(gradient[j]) * room;
  }
  return fall;
}

/** The square of Newton's decrement, along the active constraints. */
function newtonFall(workspace: Workspace): number {
  const { z, gradient, step, removed, unit, evaluator, program } = workspace;
  const { variables, firstRow, objectives, size, equality } = program;
  const pressed = holdPressed(workspace);
  const slopes = step.slice();
  for (let row = firstRow + objectives; row < size; row++)
    removed[row] = Number(
      (!equality[row] && z[row] / unit[row] <= -evaluator.rows[row - firstRow] * unit[row]) ||
        (!equality[row] && z[row] === 0),
    );
  evaluator.hessian(z);
  for (let releases = 0, flat = 0; flat <= FLATTER.most;) {
    workspace.regularize(FLAT * FLATTER.growth ** flat);
    if (workspace.factor() !== 0) {
      flat++;
      continue;
    }
    step.set(slopes);
    workspace.solver.solve(step);
    let isReleased = false;
    for (let row = firstRow + objectives; row < size && releases < MOST_RELEASES; row++) {
      if (removed[row] || equality[row] || z[row] + step[row] >= 0) continue;
      removed[row] = 1;
      isReleased = true;
    }
    if (isReleased && ++releases) continue;
    let fall = 0;
    for (let j = 0; j < variables; j++) if (!removed[j]) fall -= gradient[j] * step[j];
    return pressed + Math.abs(fall);
  }
  return Infinity;
}
