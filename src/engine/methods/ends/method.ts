/** Makes each objective's own optimum a point of the front: see sharpening.ts. */

import { isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import { simplexRole } from "../../../manifold/linear/corrector.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import { defineWork } from "../../tasks/work.js";
import type { Findings, Method } from "../method.js";
import { resolutionOf, sharpenEnd } from "./sharpening.js";

/** Continuation from a sharpened end may lead to a new end, which is sharpened in turn. */
const MOST_ROUNDS = 4;

/** Two ends are one if they differ by this share of what is resolved. */
const ALIKE = 0.1;

const SHARPEN = defineWork(
  "end",
  ({ objective }: { points: number[]; objective: number }, { solver, records, keep }) => {
    const { record, isUnbounded, reached, growing } = sharpenEnd(solver, records[0], objective);
    keep(record ? [record] : []);
    return { isUnbounded, reached, growing };
  },
);

export const sharpEnds: Method = {
  activity: "sharpening the ends",
  // The simplex method's ends are vertices, and a model's evaluations are too dear.
  suits: ({ program, plan, effort }) =>
    effort.isCheap &&
    plan.starts !== 0 &&
    !isPurelyDiscrete(program) &&
    simplexRole(program, plan.corrector) !== "first",
  async *search(run) {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const findings = await betterEnds(run);
      if (!findings.points?.length) return findings;
      yield findings;
    }
  },
};

/** No point is tried twice, nor one that only rounding tells from such a point. */
export async function betterEnds(run: RunView): Promise<Findings> {
  const best = run.hasPoints ? run.extentOf(run.nondominated()).ends : [];
  const { store, extents } = run;
  const isLike = (point: number, i: number): boolean =>
    Math.abs(store.value(point, i) - store.value(best[i], i)) <=
    ALIKE * resolutionOf(run, extents, store.record(point), i);
  const isDone = (i: number): boolean =>
    run.isCutOff(i) ||
    run.ends.some(
      ({ objective, points, growing }) =>
        objective === i && (growing !== undefined || points.some((point) => isLike(point, i))),
    );
  const jobs = best.flatMap((point, objective) => (isDone(objective) ? [] : { points: [point], objective }));
  const answers = await run.ask(SHARPEN, jobs);
  const ends = jobs.map(({ objective, points }, at) => ({
    objective,
    points: [...points, ...answers[at].points],
    growing: answers[at].growing,
  }));
  const at = answers.findIndex(({ isUnbounded }) => isUnbounded);
  const cause =
    at < 0 ? undefined : ({ kind: "unbounded", objective: jobs[at].objective, reached: answers[at].reached } as const);
  return { points: pointsOf(answers), areNeeded: true, ends, cause };
}
