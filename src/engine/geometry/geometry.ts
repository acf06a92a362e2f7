/** What differs, for the driver, between the columns of a front and the plain boxes of any other set. */

import type { InsertionSettings } from "../../cover/boxes/insertion.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import type { Start } from "../../manifold/starts/starts.js";
import type { Level } from "../scheduling/level.js";
import type { RunView } from "../driver/driver.js";

export interface Geometry {
  readonly kind: InsertionSettings["kind"];
  /** Whether it holds only minima, so that dominance guides the covering and the search. */
  readonly isFront: boolean;
  /** How many of its starts cost as much as one local minimisation. */
  readonly startsPerSolve: number;
  /** The points that stand for the set on the present level. Grids span them, and starts vary them. */
  referencePoints(run: RunView): number[];
  /** A grid for these seeds. */
  gridFor(run: RunView, cells: number, seeds: number[]): Grid;
  /** Whether a dominated point of the last level is to seed the next, which follows branches to `lag` of the last one's cells. */
  keepsDominated(last: Level | undefined, point: number, lag: number): boolean;
  /** Where a start goes, given where it would go on a front. */
  heading(onFront: Start["heading"]): Start["heading"];
  /** To be called before a round of starts. The result tells, once they are covered, whether they found anything new. */
  watchForNews(run: RunView): (seeded: number) => boolean;
  /** For a key at which corrections failed: its place in the grid's space, unless nothing can be missing there. */
  gapFinder(run: RunView): (key: Key, height: number) => number[] | undefined;
}
