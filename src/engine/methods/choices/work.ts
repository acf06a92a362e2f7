/** What the jobs of every search over choices share. Each keeps the points that were ahead. */

import { extentsOf } from "../../../manifold/scaling/scales.js";
import type { Context } from "../../tasks/work.js";
import { PatchSearch } from "./patch-search.js";
import { PointSearch } from "./point-search.js";
import { Targets } from "./targets.js";

/** The numbers of a `Targets`, and its margin. */
export interface Goal {
  values: Float64Array;
  margin: number;
}

/** How many local solves a job has made, and how many of them have failed and so ruled nothing out. */
export interface Solves {
  solves: number;
  failures: number;
}

/** For a purely discrete problem. `front` holds the objectives of known points, one after another. */
export function searchPoints(context: Context, front: Float64Array, run: (search: PointSearch) => void): void {
  const search = new PointSearch(context.workspace, front);
  context.untilStopped(() => run(search));
  context.keep(search.found());
}

export function searchPatches(context: Context, { values, margin }: Goal, run: (search: PatchSearch) => void): Solves {
  const { scales, program } = context.workspace;
  const search = new PatchSearch(context.solver, new Targets(values, extentsOf(scales, program), margin));
  context.untilStopped(() => run(search));
  context.keep(search.found);
  return { solves: search.solves, failures: search.failures };
}
