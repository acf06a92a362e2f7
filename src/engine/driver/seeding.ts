/**
 * Continuation along a curve is sequential, and from its two ends would keep two threads busy. So where steps are costly,
 * each tile of the curve begins with a point of its own, solved for from between the known points on either side.
 */

import { centreOf, columnOf, positionOf } from "../../manifold/cells.js";
import type { Driver } from "./driver.js";

/** On a curve of more tiles than this, only some get a point. */
const MOST_SEEDS = 128;

/** For a new level, before it is covered. */
export function seedTiles(driver: Driver): void {
  const { store, plan } = driver;
  const level = driver.level!;
  const { cells, grid } = level;
  const { tiles } = level.rules;
  const known = driver
    .nondominated()
    .filter((point) => driver.isCorrected(point))
    .map((point) => {
      const record = store.record(point);
      const place = positionOf(grid, 0, record[0]) - positionOf(grid, 1, record[1]);
      return { point, place, tile: columnOf(grid, record)[0] >> tiles.shift };
    });
  known.sort((a, b) => a.place - b.place);
  const stride = Math.ceil((2 * cells) / 2 ** tiles.shift / MOST_SEEDS);
  for (const [p, after] of known.slice(1).entries()) {
    const before = known[p];
    for (let tile = before.tile + stride; tile < after.tile; tile += stride) {
      const column = (tile + 0.5) * 2 ** tiles.shift;
      const share = (column - before.place) / (after.place - before.place);
      const height =
        positionOf(grid, 1, (1 - share) * store.value(before.point, 1) + share * store.value(after.point, 1)) -
        centreOf([column], 1);
      const target = Array.from(grid.lower, (low, i) => low + grid.width[i] * (centreOf([column], i) + height));
      const distance = Math.min(column - before.place, after.place - column) / (2 * cells);
      level.sow([column], {
        start: { origin: { kind: "between", share }, heading: { target }, seed: plan.seed, isTrial: true, distance },
        points: [before.point, after.point],
        branch: plan.convex ? 0 : ++driver.branches,
      });
    }
  }
}
