/**
 * The sweep for dominated points, in slabs along the first objective. Each slab is first swept by itself. A survivor can
 * then be dominated only from an earlier slab, and all that matters of those is their staircase in the other objectives.
 */

import { sortedBy } from "../../cover/dominance/sorting.js";
import { sweepDominated } from "../../cover/dominance/sweep.js";
import { defineComputation } from "../tasks/work.js";
import { type Ask, boundsOfSlabs } from "./slabs.js";

interface Points {
  /** k numbers each. */
  points: Float64Array;
  k: 2 | 3;
}

/** The places of points whose second objective rises and whose last one falls. With two objectives, there is one. */
type Staircase = number[];

const secondOf = ({ points, k }: Points, p: number): number => (k === 3 ? points[3 * p + 1] : 0);
const lastOf = ({ points, k }: Points, p: number): number => points[k * p + k - 1];

function staircaseOf(all: Points, places: ArrayLike<number>): Staircase {
  const [seconds, order] = [new Float64Array(places.length), new Int32Array(places.length)];
  for (let at = 0; at < places.length; at++) seconds[(order[at] = at)] = secondOf(all, places[at]);
  const steps: Staircase = [];
  let least = Infinity;
  for (const at of sortedBy(seconds, order)) {
    if (lastOf(all, places[at]) >= least) continue;
    least = lastOf(all, places[at]);
    steps.push(places[at]);
  }
  return steps;
}

const WITHIN = defineComputation("sweep a slab", (job: Points & { slab: [number, number] }) => {
  const { points, k, slab } = job;
  const places: number[] = [];
  for (let p = 0; k * p < points.length; p++) if (points[k * p] >= slab[0] && points[k * p] < slab[1]) places.push(p);
  const own = new Float64Array(k * places.length);
  for (let at = 0; at < places.length; at++) for (let i = 0; i < k; i++) own[k * at + i] = points[k * places[at] + i];
  const dominated = sweepDominated(own, k);
  const survivors = Int32Array.from(places.filter((_, at) => !dominated[at]));
  return { beaten: places.filter((_, at) => dominated[at]), survivors, steps: staircaseOf(job, survivors) };
});

const ACROSS = defineComputation("sweep across slabs", (job: Points & { survivors: Int32Array; steps: Staircase }) => {
  const { survivors, steps } = job;
  const isBeaten = (p: number): boolean => {
    let [low, high] = [0, steps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (secondOf(job, steps[middle]) <= secondOf(job, p)) low = middle + 1;
      else high = middle;
    }
    return low > 0 && lastOf(job, steps[low - 1]) <= lastOf(job, p);
  };
  return { beaten: survivors.filter(isBeaten) };
});

/** As `sweepDominated`. The points should lie in shared memory. */
export async function sweepInSlabs(ask: Ask, points: Float64Array, k: 2 | 3): Promise<Uint8Array> {
  const dominated = new Uint8Array(points.length / k);
  const slabs = boundsOfSlabs(dominated.length, (p) => points[k * p]);
  const within = await ask(
    WITHIN,
    slabs.map((slab) => ({ points, k, slab })),
  );
  let steps: Staircase = [];
  const jobs = within.slice(1).map(({ survivors }, before) => {
    steps = staircaseOf({ points, k }, steps.concat(within[before].steps));
    return { points, k, survivors, steps };
  });
  for (const { beaten } of [...within, ...(await ask(ACROSS, jobs))]) for (const p of beaten) dominated[p] = 1;
  return dominated;
}
