/**
 * Shares out the nodes of tree.ts. A pass is one tree, for the targets that the front had when it began. The points that
 * it finds are covered between its waves, and give the targets of the next pass.
 */

import { pointsOf, type RunView } from "../../driver/driver.js";
import { gapOfTargets, NewTargets } from "../choices/goals.js";
import { Targets } from "../choices/targets.js";
import type { Method } from "../method.js";
import { BRANCH, type Node } from "./tree.js";

/** The solves that may be spent, times the work of a Newton step: where the relaxation is convex, and where it only guides. */
const WORK = { exact: 1e9, guiding: 2e5 };
/** However costly the problem, this many solves may be spent. */
const LEAST_SOLVES = { exact: 5000, guiding: 200 };
const MOST_JOBS = 64;
/** A job makes this many solves, and then hands back the nodes that it has not done. */
const SOLVES_PER_JOB = 100;

export const branchAndBound: Method = {
  activity: "branching on the choices",
  // A relaxation takes values between the allowed ones, which a model is never given.
  suits: ({ program }) => !program.model,
  async *search(run) {
    const { program } = run;
    const [budget, fresh] = [run.memory(Budget), run.memory(NewTargets)];
    for (let goal; !budget.isSpent && (goal = fresh.next());) {
      const targets = new Targets(goal.values, run.extents, goal.margin);
      const bounds = Float64Array.from(
        program.discrete.flatMap(({ variable: j }) => [program.lower[j], program.upper[j]]),
      );
      const nodes: Node[] = [{ bounds, open: Array.from({ length: targets.count }, (_, target) => target) }];
      const { scales } = run;
      while (nodes.length > 0 && !(budget.isSpent = budget.solves <= 0)) {
        const lowered = { values: targets.values.slice(), margin: goal.margin };
        const jobs = dealOut(nodes, budget.solves).map((own) => ({
          nodes: own,
          solves: SOLVES_PER_JOB,
          goal: lowered,
        }));
        const answers = await run.ask(BRANCH, jobs, scales);
        for (const { solves, failures, left, points } of answers) {
          budget.solves -= solves;
          budget.failures += failures;
          for (const node of left) nodes.push(node);
          for (const point of points) targets.lowerBy(run.store.record(point));
        }
        yield { points: pointsOf(answers), areNeeded: true };
      }
    }
    if (!program.convex) return;
    const isFinished = !budget.isSpent && fresh.isComplete;
    return { evidence: { method: "branch-and-bound", isFinished, failures: budget.failures, gap: gapOfTargets(run) } };
  },
};

class Budget {
  solves: number;
  /** Whether nodes were left when the solves ran out. */
  isSpent = false;
  failures = 0;

  constructor({ program, plan }: RunView) {
    const use = program.convex ? "exact" : "guiding";
    this.solves = Math.max(LEAST_SOLVES[use], WORK[use] / plan.work);
  }
}

/** Takes the last nodes, and deals them out in turn, so that each job has some of the deepest on top. */
function dealOut(nodes: Node[], solves: number): Node[][] {
  const count = Math.min(MOST_JOBS, nodes.length, Math.ceil(solves / SOLVES_PER_JOB));
  const taken = nodes.splice(-count * SOLVES_PER_JOB);
  return Array.from({ length: count }, (_, job) => taken.filter((_, at) => at % count === job));
}
