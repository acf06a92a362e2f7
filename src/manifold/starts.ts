/** Turns rough points into points of the set: the user's own, samples of the domain, and variations of known ones. */

import { type Goal, goalAt, weightedGoal } from "./goal.js";
import type { LocalSolver, Outcome } from "./local-solver.js";
import type { SmoothSet } from "./patch.js";
import { mix, randomStream } from "./random.js";
import { sample, valueAt } from "./samples.js";
import { extentsOf } from "./scales.js";
import type { Workspace } from "./workspace.js";

export type Origin =
  | { kind: "sample"; index: number }
  | { kind: "given"; x: Float64Array }
  /** One point as it is. */
  | { kind: "stored" }
  /** One point with a few variables drawn again. */
  | { kind: "redrawn" }
  /** One point moved by the difference of two others, which reaches past the ends of pieces. */
  | { kind: "moved" };

export interface Start {
  origin: Origin;
  /**
   * `down` keeps the balance of the start's own objectives; `nearest` goes straight to the set's corrector, and
   * so reaches saddles too; weights minimise that sum of the scaled objectives; a target names a diagonal.
   */
  heading: "down" | "nearest" | { weights: number[] } | { target: number[] };
  seed: number;
}

/** How far each kind of start may be from the front, as a share of its extent. */
const REACH = { sample: 0.3, given: 0.02, stored: 0.02, redrawn: 0.02, moved: 0.02 };
/** Values tried for each redrawn variable of a formula problem, of which the best is kept. */
const DRAWS = 40;

export function runStart(
  solver: LocalSolver,
  set: SmoothSet,
  { origin, heading, seed }: Start,
  points: Float64Array[],
): Outcome {
  const { workspace } = solver;
  const { z, evaluator, program, unit } = workspace;
  const random = randomStream(mix(seed, origin.kind === "sample" ? origin.index : 0));
  if (origin.kind === "sample") workspace.place(sample(program, workspace.scales.unit, seed, origin.index));
  else if (origin.kind === "given") workspace.place(origin.x);
  else workspace.load(points[0]);
  if (origin.kind === "redrawn") redraw(workspace, points[0], random);
  if (origin.kind === "moved") {
    const [by, at] = [0.2 + 1.3 * random(), workspace.layout.z];
    for (let j = 0; j < program.userVariables; j++) z[j] += by * (points[1][at + j] - points[2][at + j]);
  }
  workspace.defineHidden();
  if (!evaluator.values(z)) return "undefined";
  if (evaluator.model && program.objectives > 0 && points.length === 0) evaluator.model.measureCurvature();

  if (heading === "nearest") {
    if (program.objectives > 0 && !solver.projector.project(1e-3, 30)) return "infeasible";
    z.fill(0, program.firstRow);
    for (let i = 0; i < program.objectives; i++)
      z[program.firstRow + i] = -Math.log(random()) * unit[program.firstRow + i];
    return set.correct() ? "solved" : program.objectives > 0 ? "failed" : "infeasible";
  }
  let goal: Goal;
  if (heading === "down") goal = goalAt(evaluator.rows.subarray(0, program.objectives), workspace);
  else goal = "weights" in heading ? weightedGoal(heading.weights, workspace) : goalAt(heading.target, workspace);
  return solver.solve(goal, REACH[origin.kind] * (origin.kind === "sample" && origin.index % 3 === 2 ? 0.03 : 1));
}

/** Draws a few variables again. Of several draws, the one that comes closest to being as good as the point is kept. */
function redraw(workspace: Workspace, point: Float64Array, random: () => number): void {
  const { z, evaluator, program, scales } = workspace;
  const { userVariables, objectives, firstRow, equality } = program;
  const extents = extentsOf(scales, program);
  const badness = (): number => {
    workspace.defineHidden();
    if (!evaluator.values(z)) return Infinity;
    let worst = -Infinity;
    evaluator.rows.forEach((value, i) => {
      const excess = i < objectives ? (value - point[i]) / extents[i] : value * scales.unit[firstRow + i];
      if (i < objectives || excess > 0 || equality[firstRow + i])
        worst = Math.max(worst, i < objectives ? excess : Math.abs(excess));
    });
    return worst;
  };
  const draws = evaluator.model || random() < 0.4 ? 1 : DRAWS;
  for (let more = true; more; more = random() < 0.35) {
    const j = Math.floor(random() * userVariables);
    const own = z[j];
    const near = 0.02 * (valueAt(program, scales.unit, j, 0.99) - valueAt(program, scales.unit, j, 0.01));
    let [best, least] = [own, Infinity];
    for (let draw = 0; draw < draws; draw++) {
      // Some draws fall on a bound, where many fronts lie.
      const quantile = Math.min(1 - 1e-3, Math.max(1e-3, (1.2 * (draw + random())) / draws - 0.1));
      z[j] = valueAt(program, scales.unit, j, quantile);
      const bad = draws === 1 ? 0 : Math.abs(z[j] - own) < near ? Infinity : badness();
      if (bad < least) [best, least] = [z[j], bad];
    }
    z[j] = best;
  }
}
