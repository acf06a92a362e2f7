/** Plain boxes, in either space, which hold any smooth set. */

import { cellsAtDepth, objectiveGrid, parameterGrid } from "../../cover/boxes/grid.js";
import type { Grid } from "../../manifold/manifold.js";
import type { RunView } from "../driver/driver.js";
import type { Geometry } from "./geometry.js";

/** Starts that lead to more than this many boxes each have found a new piece. */
const NEW_BOXES = 3;

/** The grid of this many cells, over some points or over the bounds. */
export function gridOver(run: RunView, cells: number, points: number[], space = run.plan.space): Grid {
  const { program, plan } = run;
  const n = program.userVariables;
  if (space === "objective") {
    const { ideal, ranges } = run.measure(points);
    return objectiveGrid(ideal, ranges ?? run.extents, cells);
  }
  const along = (axis: number): number =>
    plan.depth !== undefined && cells === plan.cells ? cellsAtDepth(plan.depth, n, axis) : cells;
  return parameterGrid(program.listing.lower, program.listing.upper, along);
}

export const BOXES: Geometry = {
  kind: "boxes",
  isFront: false,
  startsPerSolve: 4,
  referencePoints: ({ level }) => level!.points().slice(),
  gridFor: gridOver,
  keepsDominated: (last) => last?.rules.insertion.kind !== "columns",
  heading: () => "nearest",

  watchForNews({ level, plan }) {
    const known = level!.points().length;
    return (seeded) => (plan.dimension === 0 && seeded > 0) || level!.points().length - known > NEW_BOXES * seeded;
  },

  gapFinder({ level }) {
    const { lower, width } = level!.grid;
    return (key) => key.map((box, i) => lower[i] + width[i] * (box + 0.5));
  },
};
