/** The geometry of a run's present grid, and where its frontier was given up because corrections failed. */

import { type Covering, type Entry, Kind } from "../../cover/boxes/covering.js";
import type { RunView } from "../driver/driver.js";
import { BOXES } from "./boxes.js";
import { COLUMNS } from "./columns.js";
import type { Geometry } from "./geometry.js";

/** Before the first grid, the points are those of a front. */
export function geometryOf({ level }: RunView): Geometry {
  return level?.rules.insertion.kind === "boxes" ? BOXES : COLUMNS;
}

/** The middle of each abandoned box of the run's level, in the grid's space. */
export function abandonedBoxes(run: RunView): number[][] {
  const failed: Entry[] = [];
  for (const { covering } of run.level!.parts.values()) {
    for (let entry = 0; entry < covering.count; entry++)
      if (covering.kind(entry) === Kind.Failed && holdsOnlyFailures(covering, entry))
        failed.push(covering.entry(entry));
  }
  if (failed.length === 0) return [];
  const gapAt = geometryOf(run).gapFinder(run);
  return failed.map(({ key, height }) => gapAt(key, height)).filter((place) => place !== undefined);
}

/** True for the newest entry of such a key alone. */
function holdsOnlyFailures(covering: Covering, entry: number): boolean {
  if (covering.first(covering.entry(entry).key) !== entry) return false;
  while (entry >= 0 && covering.kind(entry) === Kind.Failed) entry = covering.next(entry);
  return entry < 0;
}
