/** Turns rough points into points of the set: the user's own, samples of the domain, and variations of known ones. */

import type { Ray } from "../linear/certificate.js";
import type { LocalSolver } from "../local-solver.js";
import { mix, randomStream } from "../random.js";
import { sample } from "../samples.js";
import { pascolettiSerafini, type Scalarization, weightedSum } from "../scalarization.js";
import { plainStart } from "../scaling/own.js";
import type { SmoothSet } from "../sets/patch.js";
import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import { descend, descendByOwnScales, fallsWithoutLimit, FOUND_MINIMUM, NEAR } from "./descent.js";
import { drag } from "./dragging.js";
import { scan } from "./scanning.js";
import { redraw, screenSamples } from "./screening.js";

export type Origin =
  | { kind: "sample"; index: number }
  /** The user's first guess, or else the point that most solvers would begin at. */
  | { kind: "plain" }
  /** A stored point, with each variable at its best value along its whole range. */
  | { kind: "scanned" }
  | { kind: "given"; x: Float64Array }
  /** A solution on a model's surrogate, with its multipliers and Hessians. */
  | { kind: "predicted"; record: Float64Array }
  /** One point as it is. */
  | { kind: "stored" }
  /** This share of the way from one point to another, multipliers and all. */
  | { kind: "between"; share: number }
  /** One point with a few variables drawn again. */
  | { kind: "redrawn" }
  /** One point with a variable moved, and the others following it: at random, or this share of the way to a second point. */
  | { kind: "dragged"; share?: number }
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
  /** How far it is from the front, as a share of the extent, where that is known. */
  distance?: number;
  /** Whether it is one of many tries, so that it may be given up early. */
  isTrial?: boolean;
  /** Whether it leaves the run's scales aside. Any start that is no trial does so if those lead it nowhere. */
  hasOwnScales?: boolean;
  /** The objectives of points all over the known front. Of several draws, the one that does best against them is taken. */
  referenceFront?: Float64Array;
}

export interface StartEnding {
  status: Status;
  /** Where a start that found no point began and ended, in the user's variables. */
  passed?: Float64Array[];
  /** The objective that has no least value, if the status is `unbounded`. */
  objective?: number;
  /** The evidence for that, in a linear problem. */
  ray?: Ray;
}

/** How far a sample is taken to be from the front, as a share of its extent. */
const FAR = 0.3;
/** Screened samples and every third one are taken to be this much nearer, so that they stay in their own basins. */
const IN_BASIN = 0.03;
/** A point is moved by at least this multiple of a difference. */
const LEAST_MOVE = 0.2;
/** Up to this much is added to that multiple. */
const MOVE_RANGE = 1.3;
/** A start for the KKT set is first brought this close to the constraints. */
const ROUGHLY_FEASIBLE = 1e-3;
/** That may take this many steps. */
const PROJECTION_STEPS = 30;

/** `points` are the records that the origin refers to. The workspace is left where the search ended. */
export function runStart(solver: LocalSolver, set: SmoothSet, start: Start, points: Float64Array[]): StartEnding {
  const { workspace } = solver;
  const { z, evaluator, program } = workspace;
  const { origin, heading, seed } = start;
  const random = randomStream(mix(seed, origin.kind === "sample" ? origin.index : 0));
  moveToOrigin(solver, start, points, random);
  if (origin.kind === "stored") workspace.defineHidden();
  else workspace.choose();
  if (!evaluator.values(z)) return { status: "undefined" };
  if (program.objectives > 0 && points.length === 0 && origin.kind !== "predicted") evaluator.model?.measureHessians();
  if (heading === "nearest") return { status: correctOntoSet(solver, set, random) };
  const initial = evaluator.rows.slice(0, program.objectives);
  if (origin.kind === "predicted")
    return { status: correctPrediction(solver, scalarizationFor(heading, initial, workspace)) };
  const began = z.slice(0, program.userVariables);
  const scalarization = scalarizationFor(heading, initial, workspace);
  const subproblem = { scalarization, distance: distanceOf(start), isTrial: start.isTrial ?? false, step: undefined };
  const first = z.slice();
  let status = (start.hasOwnScales ? descendByOwnScales : descend)(solver, subproblem);
  const isSettled =
    status === "converged" || status === "unbounded" || status === "outside" || solver.last.isConclusive;
  if (!isSettled && !start.isTrial && !start.hasOwnScales && workspace.effort.isCheap) {
    z.set(first);
    status = descendByOwnScales(solver, subproblem);
  }
  if (status === "converged" || status === "outside") return { status };
  const ended = z.slice(0, program.userVariables);
  const passed = workspace.effort.isCheap ? [began, ended] : [];
  if (status === "infeasible" || status === "undefined") return { status, passed };
  const ray = solver.linear?.ray;
  if (ray) return { status, objective: ray.objective, ray };
  const objective = fallsWithoutLimit(solver, scalarization, initial, status);
  if (objective === FOUND_MINIMUM) return { status: "converged" };
  return objective < 0 ? { status: "failed", passed } : { status: "unbounded", objective };
}

function moveToOrigin(solver: LocalSolver, start: Start, points: Float64Array[], random: () => number): void {
  const { workspace } = solver;
  const { z, program, scales, layout } = workspace;
  const { origin, heading, seed, referenceFront } = start;
  if (origin.kind === "sample" && referenceFront) screenSamples(workspace, seed, origin.index, referenceFront);
  else if (origin.kind === "sample") workspace.place(sample(program, scales.unit, seed, origin.index));
  else if (origin.kind === "plain") workspace.place(plainStart(program));
  else if (origin.kind === "given") workspace.place(origin.x);
  else workspace.load(origin.kind === "predicted" ? origin.record : points[0]);
  if (origin.kind === "scanned")
    scan(workspace, random, typeof heading === "object" && "weights" in heading ? heading.weights : undefined);
  if (origin.kind === "between")
    return workspace.load(points[0].map((value, at) => value + origin.share * (points[1][at] - value)));
  if (origin.kind === "redrawn") redraw(workspace, points[0], random, referenceFront);
  if (origin.kind === "dragged")
    drag(solver, points[0], random, origin.share ? { record: points[1], share: origin.share } : undefined);
  // The multipliers of a point that has been moved say nothing.
  if (origin.kind !== "stored" && workspace.effort.isLarge) z.fill(0, program.t);
  if (origin.kind !== "moved") return;
  const by = LEAST_MOVE + MOVE_RANGE * random();
  for (let j = 0; j < program.userVariables; j++) z[j] += by * (points[1][layout.z + j] - points[2][layout.z + j]);
}

function distanceOf({ origin, referenceFront, distance }: Start): number {
  if (distance !== undefined) return distance;
  if (origin.kind === "plain") return FAR;
  if (origin.kind !== "sample") return NEAR;
  return referenceFront || origin.index % 3 === 2 ? FAR * IN_BASIN : FAR;
}

function scalarizationFor(
  heading: Exclude<Start["heading"], "nearest">,
  objectives: Float64Array,
  workspace: Workspace,
): Scalarization {
  if (heading === "down") return pascolettiSerafini(objectives, workspace);
  return "weights" in heading ? weightedSum(heading.weights, workspace) : pascolettiSerafini(heading.target, workspace);
}

/** Newton's method alone, since on a model's hidden kink the other correctors would spend much and gain nothing. */
function correctPrediction({ newton, log }: LocalSolver, scalarization: Scalarization): Status {
  const { iterations } = newton;
  const status = newton.solve(scalarization, false);
  log.add("newton-predicted", newton.iterations - iterations, status);
  return status === "converged" ? status : "failed";
}

/** The weights are drawn evenly from the simplex. */
function correctOntoSet({ workspace, projector }: LocalSolver, set: SmoothSet, random: () => number): Status {
  const { z, unit, program } = workspace;
  const { objectives, firstRow } = program;
  if (objectives > 0 && !projector.project(ROUGHLY_FEASIBLE, PROJECTION_STEPS)) return "infeasible";
  z.fill(0, firstRow);
  for (let row = firstRow; row < firstRow + objectives; row++) z[row] = -Math.log(random()) * unit[row];
  return set.correct() ? "converged" : objectives > 0 ? "failed" : "infeasible";
}
