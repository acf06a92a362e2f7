/**
 * A search for other fronts where local solves are dear. It is sent with the anchors, so that all threads have work from the
 * first moment, and is read only once the front has been covered.
 */

import { randomStream } from "../../../manifold/random.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import type { Method } from "../method.js";

/** A point this many cells behind another is on a front of its own. */
const OTHER_FRONT = 0.05;

const SEVERAL_FRONTS =
  "Local solves have ended on different fronts, so the problem has several local optima. The best that was found is written, " +
  "but starts are so costly here that few were tried, and a better one may exist. Try more with --starts, or give a first guess.";

export class EarlySearch {
  /** Those that have not been read. They are from samples, and for weighted sums, since no front is known yet. */
  starts: StartJob[];
  found: number[] = [];
  isJudged = false;

  constructor(private readonly run: RunView) {
    const { plan, program } = run;
    const random = randomStream(plan.seed);
    this.starts = Array.from({ length: plan.convex || plan.starts !== undefined ? 0 : plan.patience }, (_, i) => {
      const heading = { weights: program.signs.map(() => -Math.log(random())) };
      return { origin: { kind: "sample", index: 1 + i }, heading, isTrial: true };
    });
  }

  get hasMetOtherFronts(): boolean {
    const level = this.run.level!;
    return [...level.points(), ...this.found].some((point) => level.isBehind(point, OTHER_FRONT));
  }
}

export const earlySearch: Method = {
  activity: "reading the starts that went beside the first",
  suits: ({ plan }) => !plan.convex && plan.starts === undefined,
  async *search(run) {
    const memory = run.memory(EarlySearch, "run");
    const { starts } = memory;
    memory.starts = [];
    memory.found.push(...(yield { starts }).found.filter((point) => point >= 0));
    // The anchors may have asked for these points, before there was a front to hold them against.
    if (!run.level || memory.isJudged) return;
    memory.isJudged = true;
    if (memory.hasMetOtherFronts) return { warnings: [SEVERAL_FRONTS] };
  },
};
