/**
 * Shares out the nodes of tree.ts. The points that a wave finds are covered, and give the targets of the next. The ends
 * come first, since until they are known the other targets may all lie on a patch that is far behind.
 */

import { pointsOf, type RunView } from "../../driver/driver.js";
import { gapOfTargets, targetsFor } from "../choices/goals.js";
import { Targets } from "../choices/targets.js";
import type { Method } from "../method.js";
import { Frontier } from "./frontier.js";
import { Pseudocosts } from "./pseudocosts.js";
import { BRANCH } from "./tree.js";

/** The solves that may be spent, times the work of a Newton step: where the relaxation is convex, and where it only guides. */
const WORK = { exact: 1e9, guiding: 3e6 };
/** What a step costs beyond its formulas and its matrix. */
const OVERHEAD = 1000;
/** However costly the problem, this many solves may be spent. */
const LEAST_SOLVES = { exact: 5000, guiding: 200 };
/** Until a guide has led to a point, its solves count only this much. */
const BEFORE_FIRST_POINT = 0.1;
const MOST_JOBS = 64;
/** A job makes this many solves, and then hands back the nodes that it has not done. */
const SOLVES_PER_JOB = 100;
/** A job is given at most this many nodes. */
const NODES_PER_JOB = 50;
/** Jobs do not see each other's finds, so a wave is at most this share of the solves since the last find. */
const GROWTH = 0.5;

export const branchAndBound: Method = {
  activity: "branching on the choices",
  // A relaxation takes values between the allowed ones, which a model is never given.
  suits: ({ program }) => !program.model,
  async *search(run) {
    const { program } = run;
    // A proof is of one grid, but a guide need not be followed twice.
    const span = program.convex ? "stage" : "run";
    const [progress, frontier] = [run.memory(Progress, span), run.memory(Frontier, span)];
    for (progress.isFinished = false; !progress.isFinished && progress.solves > 0;) {
      const { rows, margin, isComplete } = targetsFor(run);
      const goal = {
        values: Float64Array.from(rows.slice(0, progress.hasEnds ? undefined : program.objectives).flat()),
        margin,
      };
      const width = Math.ceil(Math.min(progress.solves, 1 + GROWTH * progress.sinceFind) / SOLVES_PER_JOB);
      const count = Math.min(MOST_JOBS, width);
      const nodes = frontier.take(new Targets(goal.values, run.extents, margin), count * NODES_PER_JOB);
      if (nodes.length === 0) {
        if (progress.hasEnds && !isComplete) break;
        [progress.isFinished, progress.hasEnds] = [progress.hasEnds, true];
        continue;
      }
      // They are dealt out in turn, so that each job has some of the deepest on top.
      const hands = nodes.slice(0, count).map((_, job) => nodes.filter((_, at) => at % count === job));
      const jobs = hands.map((hand) => ({
        nodes: hand,
        solves: SOLVES_PER_JOB,
        goal,
        pseudocosts: progress.pseudocosts.sums.slice(),
      }));
      const answers = await run.ask(BRANCH, jobs);
      answers.forEach(({ solves, failures, leaves }, job) => {
        progress.solves -= run.level || isExact(run) ? solves : solves * BEFORE_FIRST_POINT;
        progress.sinceFind += solves;
        progress.failures += failures;
        frontier.putBack(hands[job], leaves);
      });
      progress.pseudocosts.merge(answers.map(({ pseudocosts }) => pseudocosts));
      const points = pointsOf(answers);
      if (points.length > 0) progress.sinceFind /= 2;
      yield { points, areNeeded: true };
    }
    if (!isExact(run)) return;
    const { isFinished, failures } = progress;
    return { evidence: { method: "branch-and-bound", isFinished, failures, gap: gapOfTargets(run) } };
  },
};

/** Whether the tree that guides has been closed within its progress. */
export function hasSeenWholeTree(run: RunView): boolean {
  return run.memory(Progress, "run").isFinished;
}

class Progress {
  solves: number;
  /** The solves so far, halved by each wave that has found a point. */
  sinceFind = 0;
  /** Whether the tree has been closed to the ends. */
  hasEnds = false;
  /** Whether it has been closed to all targets. */
  isFinished = false;
  failures = 0;
  readonly pseudocosts: Pseudocosts;

  constructor(run: RunView) {
    const { program, plan } = run;
    this.pseudocosts = new Pseudocosts(program.discrete.length);
    const use = isExact(run) ? "exact" : "guiding";
    this.solves = Math.max(LEAST_SOLVES[use], WORK[use] / (plan.work + OVERHEAD));
  }
}

/** A front that is cut off has an end that no relaxation settles. */
function isExact({ program, scales }: RunView): boolean {
  return program.convex && !scales.cutoffs;
}
