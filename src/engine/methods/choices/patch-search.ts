/** Solves one patch, or one relaxation, for the targets that it may beat, and keeps the points that do. */

import { dropTieBreaks, remainingFall } from "../../../manifold/duality.js";
import { confirmInfeasible } from "../../../manifold/infeasibility.js";
import type { LocalSolver } from "../../../manifold/local-solver.js";
import { pascolettiSerafini } from "../../../manifold/scalarization.js";
import { descendByOwnScales } from "../../../manifold/starts/descent.js";
import type { Status } from "../../../manifold/status.js";
import { isTieBreak } from "../../../manifold/tolerances.js";
import { isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import type { Cut, Targets } from "./targets.js";

/** How far a guess is taken to be from a patch's point, as a share of the front's extent. */
const DISTANCE = 0.1;
/** A patch is given up after this many failed solves. */
const MOST_FAILURES = 2;

export class PatchSearch {
  /** The records of the points that beat a target. */
  readonly found: Float64Array[] = [];
  /** The solves that failed, and so left a target in doubt; and all solves. */
  failures = 0;
  solves = 0;
  /** The record of the last solution. Unless `hasSolution`, the next solve starts from the workspace's point. */
  solution: Float64Array;
  hasSolution = false;
  /** The cuts that have closed a target, until the caller takes them. */
  cuts: Cut[] = [];
  /** By how much the last solution may miss its optimum, as a share of the extents. */
  private fall = 0;
  private next: Float64Array;
  private readonly isPure: boolean;

  constructor(
    readonly solver: LocalSolver,
    readonly targets: Targets,
  ) {
    this.solution = new Float64Array(solver.workspace.layout.length);
    this.next = this.solution.slice();
    this.isPure = isPurelyDiscrete(solver.workspace.program);
  }

  /** With a choice held, from the workspace's point. Returns the status of the first solve. */
  challenge(open: number[]): Status {
    let [first, last, failed]: [Status | undefined, number | undefined, number] = [undefined, undefined, 0];
    this.hasSolution = false;
    while (open.length > 0) {
      const target = (last = this.targets.nearest(open, last));
      const status = this.solve(target);
      first ??= status;
      if (status === "converged") {
        this.keepIfAhead();
        open = this.survivors(open, target, this.solver.workspace.program.convexPatches);
      } else if (!this.hasSolution || ++failed > MOST_FAILURES) break;
      open = open.filter((other) => other !== target);
    }
    this.failures += failed;
    return first ?? "converged";
  }

  solve(target: number): Status {
    const { solver, solution: from, next: into, targets } = this;
    const { workspace } = solver;
    const scalarization = pascolettiSerafini(targets.diagonal(target), workspace);
    const improves = (): boolean =>
      workspace.program.convex ||
      workspace.choice.isRelaxed ||
      targets.height(target, workspace.evaluator.rows) <=
        targets.height(target, from) + workspace.tolerances.leastWeight;
    const step = { from, into, isWarm: false, hasActiveSet: true, farthest: Infinity, improves };
    this.solves++;
    this.fall = 0;
    if (this.hasSolution) this.weighObjectives(from, scalarization.target);
    const start = { scalarization, distance: DISTANCE, isTrial: true, step: undefined };
    let status = solver.solve(this.hasSolution ? { ...start, step } : start);
    const isStored = this.hasSolution;
    if (this.isConvex && status !== "outside" && !this.hasEvidenceFor(status, into, isStored)) {
      status = status === "converged" || solver.last.isConclusive ? status : confirmInfeasible(workspace);
      if (status !== "infeasible") status = descendByOwnScales(solver, { ...start, isTrial: false });
      else return status;
      if (status !== "converged") return confirmInfeasible(workspace) === "infeasible" ? "infeasible" : "failed";
      if (!workspace.store(into)) return "failed";
      if (!this.hasEvidenceFor(status, into, true)) this.failures++;
    }
    solver.log.close("start");
    if (status !== "converged") return status;
    if (!isStored && !this.isConvex && !workspace.store(into)) return "undefined";
    [this.solution, this.next, this.hasSolution] = [into, from, true];
    return status;
  }

  /** Whether a solve can rule anything out. */
  private get isConvex(): boolean {
    const { program, choice } = this.solver.workspace;
    return (choice.isRelaxed ? program.convex : program.convexPatches) && (choice.isRelaxed || !this.isPure);
  }

  /**
   * An infeasible problem needs a corrector that settles the matter. A solution is written to `into`, and has to be shown
   * optimal, to within a part of the margin by which targets are beaten.
   */
  private hasEvidenceFor(status: Status, into: Float64Array, isStored: boolean): boolean {
    const { workspace, last } = this.solver;
    if (status !== "converged") return status === "infeasible" && Boolean(last.isConclusive);
    if (!isStored && !workspace.store(into)) return false;
    dropTieBreaks(workspace);
    const { accuracy } = this.targets;
    return (this.fall = remainingFall(workspace, accuracy)) <= accuracy;
  }

  keepIfAhead(): void {
    if (this.targets.lowerBy(this.solution)) this.found.push(this.solution.slice());
  }

  /** The targets that the last solve, for `target`, leaves open. */
  survivors(open: number[], target: number, isConvex: boolean): number[] {
    const { solution, targets } = this;
    const { program, layout, unit, tolerances } = this.solver.workspace;
    const weights = solution
      .subarray(layout.weights, layout.weights + program.objectives)
      .map((weight, i) => (isTieBreak(weight / unit[program.firstRow + i], tolerances) ? 0 : weight));
    const cut = targets.cutBy(target, solution, isConvex ? weights : undefined);
    const left = targets.survivors(open, cut);
    if (left.length < open.length)
      this.cuts.push({ errors: Array.from(targets.extents, (s) => s * this.fall), ...cut });
    return left;
  }

  /** An end's solution has no weight on the other objectives, and Newton's method needs some on one that has a target. */
  private weighObjectives(record: Float64Array, target: Float64Array): void {
    const { program, layout, unit } = this.solver.workspace;
    if (target.some((value, i) => value < Infinity && record[layout.weights + i] > 0)) return;
    target.forEach((value, i) => (record[layout.weights + i] = value < Infinity ? unit[program.firstRow + i] : 0));
  }
}
