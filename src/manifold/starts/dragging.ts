/**
 * Carries a point of the front across a gap, by natural-parameter continuation: one variable is held and moved in small
 * steps, and the others follow at the least of the point's own weighted sum. Variables that each have many minima so stay
 * in their basins, which they would leave if the one variable were simply drawn again.
 */

import type { LocalSolver } from "../local-solver.js";
import { weightedSum } from "../scalarization.js";
import type { Workspace } from "../workspace.js";

/** The shortest whole move, as a share of the variable's range. Moves are drawn on a logarithmic scale. */
const SHORTEST = 0.02;
const LONGEST = 0.4;
/** The first step, as a share of the range. Each next one is twice as long. */
const FIRST_STEP = 1e-3;
const LONGEST_STEP = 0.015;

/** Another point, and how much of the way to it to go. */
interface Goal {
  record: Float64Array;
  share: number;
}

/** Leaves the workspace where the move ended. `record` is the workspace's point. Without a goal the move is random. */
export function drag(solver: LocalSolver, record: Float64Array, random: () => number, goal?: Goal): void {
  const { workspace, newton } = solver;
  const { z, unit, lower, upper, program, layout } = workspace;
  const weights = Array.from(
    { length: program.objectives },
    (_, i) => record[layout.weights + i] / unit[program.firstRow + i],
  );
  const scalarization = weightedSum(weights, workspace);
  const rates = tradingRates(workspace);
  workspace.load(record);
  const moves = rates.map((_, i) => (goal ? goal.share * (goal.record[layout.z + i] - z[i]) : unit[i]));
  const chances = rates.map((rate, i) => rate * Math.abs(moves[i]));
  const j = goal ? chances.indexOf(Math.max(...chances)) : draw(chances, random);
  if (!(chances[j] > 0)) return;
  const [low, high] = [lower[j], upper[j]];
  const range = high - low < Infinity ? high - low : unit[j];
  const sign = goal ? Math.sign(moves[j]) : z[j] >= high || (z[j] > low && random() < 0.5) ? -1 : 1;
  const move = goal ? moves[j] : sign * range * SHORTEST * (LONGEST / SHORTEST) ** random();
  const end = Math.max(low, Math.min(high, z[j] + move));
  const secant = new Float64Array(program.variables);
  secant[j] = 1;
  try {
    for (
      let length = FIRST_STEP * range, isFollowing = true;
      z[j] !== end;
      length = Math.min(2 * length, LONGEST_STEP * range)
    ) {
      const before = z.slice();
      const next = isFollowing && sign * (end - z[j]) > length ? z[j] + sign * length : end;
      const by = next - z[j];
      secant.forEach((slope, i) => (z[i] += slope * by));
      lower[j] = upper[j] = next;
      workspace.defineHidden();
      if (!isFollowing) break;
      const predicted = z.slice();
      // Where the others cannot follow, as through an infeasible stretch, the rest of the move is one straight step.
      isFollowing = newton.solve(scalarization, false) === "converged";
      if (isFollowing) secant.forEach((_, i) => (secant[i] = (z[i] - before[i]) / by));
      else z.set(predicted);
    }
  } finally {
    [lower[j], upper[j]] = [low, high];
  }
}

/** How fast each variable makes one objective better and another worse. */
function tradingRates(workspace: Workspace): Float64Array {
  const { z, gradient, unit, lower, upper, evaluator, program } = workspace;
  const [rises, falls] = [0, 1].map(() => new Float64Array(program.userVariables));
  if (!evaluator.jacobian(z)) return rises;
  for (let row = program.firstRow; row < program.firstRow + program.objectives; row++) {
    z.fill(0, program.firstRow)[row] = unit[row];
    evaluator.gradient(z, gradient);
    rises.forEach((rise, j) => (rises[j] = Math.max(rise, gradient[j])));
    falls.forEach((fall, j) => (falls[j] = Math.max(fall, -gradient[j])));
  }
  return rises.map((rise, j) => (lower[j] < upper[j] ? Math.sqrt(rise * falls[j]) : 0));
}

/** -1 if all chances are 0. */
function draw(chances: Float64Array, random: () => number): number {
  let left = random() * chances.reduce((sum, chance) => sum + chance);
  return chances.findIndex((chance) => (left -= chance) < 0);
}
