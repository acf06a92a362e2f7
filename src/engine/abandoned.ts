/** Finds where the frontier was given up because corrections failed. */

import { Kind } from "../cover/covering.js";
import { centreOf, columnBeside } from "../manifold/cells.js";
import type { Key } from "../manifold/manifold.js";
import type { Level } from "./level.js";

/** The middle of each such box, in the grid's space. */
export function abandonedBoxes(level: Level): number[][] {
  const { covering } = level;
  const { grid, columns } = level.rules.filing;
  const kindsAt = (key: Key): Kind[] => {
    const kinds: Kind[] = [];
    for (let entry = covering.first(key); entry >= 0; entry = covering.next(entry)) kinds.push(covering.kind(entry));
    return kinds;
  };
  const places: number[][] = [];
  for (let entry = 0; entry < covering.count; entry++) {
    if (covering.kind(entry) !== Kind.Failed) continue;
    const { key, height } = covering.entry(entry);
    const kinds = kindsAt(key);
    if (covering.first(key) !== entry || kinds.some((kind) => kind !== Kind.Failed)) continue;
    const place = Array.from(
      grid.lower,
      (lower, i) => lower + grid.width[i] * (columns ? centreOf(key, i) + height : key[i] + 0.5),
    );
    if (columns) {
      // One empty column among full ones hides nothing, and neither does one on dominated ground.
      const beside = [...grid.lower.keys()].flatMap((axis) => [1, -1].map((by) => columnBeside(key, axis, by)));
      const shares = place.map((value, i) => value / level.rules.extents[i]);
      if (beside.every((other) => covering.first(other) >= 0) || level.archive().dominates(shares)) continue;
    }
    places.push(place);
  }
  return places;
}
