/** Makes each objective's own optimum a point of the front: see manifold/starts/ends.ts. */

import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { simplexRole } from "../../manifold/linear/corrector.js";
import { NoSolution } from "../results/causes.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "./source.js";

/** Continuation from a sharpened end may lead to a new end, which is sharpened in turn. */
const MOST_ROUNDS = 4;

export class Ends implements StartSource {
  readonly stage = "sharpening the ends";

  private rounds = 0;

  constructor(private readonly session: Session) {}

  async next(): Promise<StartTask[] | undefined> {
    return this.rounds++ < MOST_ROUNDS && (await sharpenEnds(this.session)) ? [] : undefined;
  }
}

/** Leaves the better points in the session's `pending`, and says whether there are any. No point is tried twice. */
export async function sharpenEnds(session: Session): Promise<boolean> {
  const { program, plan, effort, sharpened } = session;
  // The simplex method's ends are vertices, and a model's evaluations are too dear.
  const isExact = isPurelyDiscrete(program) || simplexRole(program, plan.corrector) === "first";
  if (isExact || !effort.isCheap || plan.starts === 0 || !session.hasPoints) return false;
  const { ends } = session.extentOf(session.nondominated());
  const objectives = [...ends.keys()].filter(
    (i) => !sharpened.has(`${i} ${ends[i]}`) && !session.isCutOff(i) && !session.openEnds.has(i),
  );
  if (objectives.length === 0) return false;
  const results = await session.runSearches(objectives.map((i) => ({ kind: "end", objective: i, points: [ends[i]] })));
  results.forEach(({ statistics, block, first }, at) => {
    const objective = objectives[at];
    if (statistics.outcome === "unbounded")
      throw new NoSolution({ kind: "unbounded", objective, reached: statistics.reached });
    if (statistics.culprit !== undefined) session.openEnds.set(objective, statistics.culprit);
    for (const point of [ends[objective], ...(block.rows.length > 0 ? [first] : [])])
      sharpened.add(`${objective} ${point}`);
  });
  return results.some(({ block }) => block.rows.length > 0);
}
