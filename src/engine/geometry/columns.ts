/** The columns of a front in objective space: see manifold/cells.ts. */

import { type Covering, Kind } from "../../cover/boxes/covering.js";
import { centreOf, columnBeside } from "../../manifold/cells.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import type { RunView } from "../driver/driver.js";
import { gridOver } from "./boxes.js";
import type { Geometry } from "./geometry.js";

/** A point is new if no known one comes within this many cells of dominating it. */
const NEWS = 0.02;
/** The same on a purely discrete front, where a closer point may only have been thinned out. */
const DISCRETE_NEWS = 1;
/** The share of the weights that makes a point an objective's own minimum. */
const ALONE = 0.99;

export const COLUMNS: Geometry = {
  kind: "columns",
  isFront: true,
  startsPerSolve: 1,
  referencePoints: (run) => run.nondominated(),
  keepsDominated: (last, point, lag) => !last?.isBehind(point, lag),
  heading: (onFront) => onFront,
  gridFor: (run, cells) => gridOver(run, cells, run.nondominated(), "objective"),

  watchForNews(run) {
    const level = run.level!;
    const archive = level.archive();
    const counts = new Map(Array.from(level.parts, ([tile, { covering }]) => [tile, covering.count]));
    // A seed is judged by the points that are continued from it, if there can be any.
    const countsSeeds = isPurelyDiscrete(run.program);
    const margin = (countsSeeds ? DISCRETE_NEWS : NEWS) / level.grid.counts[0];
    return () => {
      for (const [tile, { covering, points }] of level.parts) {
        const known = counts.get(tile) ?? 0;
        for (let entry = known; entry < covering.count; entry++) {
          const point = points[covering.point(entry)];
          if (point === undefined || (covering.kind(entry) === Kind.Seed && !countsSeeds)) continue;
          if (isLowest(covering, entry, known) && !archive.dominates(level.shares(point), margin)) return true;
        }
      }
      return false;
    };
  },

  gapFinder(run) {
    const level = run.level!;
    const { lower, width } = level.grid;
    const isPastEnd = endTest(run);
    return (key, height) => {
      const place = Array.from(lower, (low, i) => low + width[i] * (centreOf(key, i) + height));
      // One empty column among full ones hides nothing, and neither does one on dominated ground.
      const beside = place.flatMap((_, axis) => [1, -1].map((by) => columnBeside(key, axis, by)));
      if (place.some(isPastEnd) || beside.every((other) => level.has(other))) return undefined;
      return level.archive().dominates(place.map((value, i) => value / level.rules.extents[i])) ? undefined : place;
    };
  },
};

/** Whether an entry lies clearly below all that its column held before entry number `since`. */
function isLowest(covering: Covering, entry: number, since: number): boolean {
  for (let other = covering.next(entry); other >= 0; other = covering.next(other)) {
    const isKnown = other < since && covering.kind(other) !== Kind.Failed && covering.kind(other) !== Kind.Seed;
    if (isKnown && covering.height(other) <= covering.height(entry) + NEWS) return false;
  }
  return true;
}

/** Where an objective alone has been minimised, the front has an end, and nothing lies beyond that. */
function endTest({ level, store, layout }: RunView): (value: number, objective: number) => boolean {
  const { extents, insertion } = level!.rules;
  const { width } = insertion.grid;
  const least = width.map(() => Infinity);
  const ends = least.slice();
  for (const point of level!.points()) {
    const weights = extents.map((extent, i) => extent * store.value(point, layout.weights + i));
    const total = weights.reduce((sum, weight) => sum + weight);
    weights.forEach((weight, i) => {
      least[i] = Math.min(least[i], store.value(point, i));
      if (weight > ALONE * total) ends[i] = Math.min(ends[i], store.value(point, i));
    });
  }
  return (value, i) => ends[i] < least[i] + width[i] && value < ends[i] + width[i] / 2;
}
