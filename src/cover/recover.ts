/** CONT-Recover, on one tile. The coordinator repeats it over the tiles that have marked boxes. */

import type { Aim, Manifold } from "../manifold/manifold.js";
import type { Marked, Tile } from "./tile.js";

export function contRecover<A extends Aim>(manifold: Manifold<A>, tile: Tile): void {
  // The newest marked box goes first, so that each correction starts where the last one ended.
  const marked: { box: Marked; predictors?: A[] }[] = tile.marked.map((box) => ({ box })).reverse();
  while (marked.length > 0) {
    const top = marked[marked.length - 1];
    const aim = (top.predictors ??= manifold.predictors(top.box)).pop();
    if (!aim) marked.pop();
    else if (tile.claims(aim, top.box)) {
      const row = tile.nextRow();
      const added = tile.enter(aim, top.box, manifold.correct(top.box, aim, row), row);
      const corner = manifold.corner?.(() => tile.nextRow());
      if (corner) tile.setAside(top.box, corner);
      if (added) marked.push({ box: added });
    }
  }
}
