/**
 * A gap in a curve may hide a piece whose basin no sample has hit. The points on its two sides are dragged into it, and
 * the design between them is tried. So each gap is looked into once, whatever the random starts have done.
 */

import type { Origin } from "../../../manifold/starts/starts.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { sharesOf } from "../../scheduling/level.js";
import type { Method } from "../method.js";

/** Neighbours on a front that are this many cells apart have a gap between them. */
const GAP = 3;
/** Each of them is dragged these shares of the way to the other. */
const SHARES = [0.25, 0.5];
/** The design midway between them is taken to be this share of the extent from the front. */
const IN_BASIN = 1e-3;
const MOST_ROUNDS = 6;

export const gaps: Method = {
  activity: "looking into the gaps",
  suits: ({ plan, effort, program }) =>
    plan.starts !== 0 && !plan.convex && program.objectives === 2 && effort.isCheap && !effort.isLarge,
  async *search(run) {
    const tried = new Set<string>();
    // Where every start has reached the front, there is no other basin.
    for (let round = 0; round < MOST_ROUNDS && run.misses > 0; round++) {
      const starts = startsInGaps(run, tried);
      if (starts.length === 0) return;
      yield { starts };
    }
  },
};

function startsInGaps(run: RunView, tried: Set<string>): StartJob[] {
  const { store, extents, level } = run;
  const front = run.nondominated().slice();
  front.sort((a, b) => store.value(a, 0) - store.value(b, 0));
  const places = sharesOf(store, front, extents).map((share) => share * level!.cells);
  return front.slice(1).flatMap((point, p) => {
    const [a, b, c, d] = places.subarray(2 * p);
    if (Math.max(c - a, b - d) < GAP || tried.size === tried.add([a, b, c, d].map(Math.round).join()).size) return [];
    const from = (origin: Origin, points: number[], distance?: number): StartJob => ({
      origin,
      isTrial: true,
      distance,
      points,
    });
    const sides = [front[p], point];
    const dragged = [sides, sides.toReversed()].filter(([own]) => run.isCorrected(own));
    return [
      ...dragged.flatMap((points) => SHARES.map((share) => from({ kind: "dragged", share }, points))),
      from({ kind: "between", share: 0.5 }, sides, IN_BASIN),
    ];
  });
}
