/**
 * Where the front passes from one patch to another, because they cross or one ends.
 *
 * Along the diagonals  y(s) = a + s (b - a)  between a point of each, the patches have heights hA(s) and hB(s), whose
 * slopes the weights α give. Newton's method solves hA = hB. Past its end a patch answers with that end, so its height
 * goes on as the edge of what the end dominates, and the same equation finds where the other patch takes over.
 */

import type { LocalSolver } from "../../../manifold/local-solver.js";
import { CORNER } from "../../../manifold/record.js";
import { pascolettiSerafini } from "../../../manifold/scalarization.js";
import { extentsOf } from "../../../manifold/scaling/scales.js";
import { pointsOf } from "../../driver/driver.js";
import { adjacentPoints } from "../../results/adjacent.js";
import { selectPoints } from "../../results/selection.js";
import { defineWork } from "../../tasks/work.js";
import { choiceOf } from "../choices/goals.js";
import type { Method } from "../method.js";

const MOST_STEPS = 8;
/** Each patch's point lies this share of the extent to its own side, so that the other's does not dominate it. */
const ASIDE = 1e-5;
/** How far one of the two points is from the junction, as a share of the extent. */
const DISTANCE = 0.02;

const FIND_JUNCTION = defineWork("junction", (_: { points: number[] }, { solver, records, keep }) =>
  keep(findJunction(solver, records)),
);

export const junctions: Method = {
  activity: "finding where patches meet",
  async *search(run) {
    const written = { grid: run.level!.grid, written: selectPoints(run).points };
    const pairs = adjacentPoints(run.store, written, (a, b) => choiceOf(run, a) !== choiceOf(run, b));
    const jobs = pairs.map((points) => ({ points }));
    const answers = await run.ask(FIND_JUNCTION, jobs);
    yield { points: pointsOf(answers), areNeeded: true };
  },
};

/** The records of the two patches' points at the junction, or none if it was not found. */
function findJunction(solver: LocalSolver, [a, b]: Float64Array[]): Float64Array[] {
  const { program, scales, layout } = solver.workspace;
  const extents = extentsOf(scales, program);
  const direction = extents.map((_, i) => b[i] - a[i]);
  const aside = ASIDE / Math.max(...direction.map((change, i) => Math.abs(change) / extents[i]));
  const diagonalAt = (s: number): Float64Array => direction.map((change, i) => a[i] + s * change);
  /** The height of a point's tangent plane over the diagonal at s. */
  const heightAt = (record: Float64Array, s: number): number => {
    const weights = record.subarray(layout.weights, layout.weights + extents.length);
    const above = diagonalAt(s).reduce((sum, y, i) => sum + weights[i] * (record[i] - y), 0);
    return above / extents.reduce((sum, extent, i) => sum + weights[i] * extent, 0);
  };
  let points = [a, b];
  for (let step = 0, last = NaN; step < MOST_STEPS; step++) {
    const [first, second] = [0, 1].map((s) => heightAt(points[0], s) - heightAt(points[1], s));
    const s = Math.max(0, Math.min(1, first / (first - second)));
    if (Number.isNaN(s)) return [];
    if (Math.abs(s - last) < aside / 2) return points;
    last = s;
    points = points.flatMap((from, side) => solveOn(solver, from, diagonalAt(side === 0 ? s - aside : s + aside)));
    if (points.length < 2) return [];
  }
  return [];
}

function solveOn(solver: LocalSolver, from: Float64Array, diagonal: Float64Array): Float64Array[] {
  const into = new Float64Array(from.length);
  const scalarization = pascolettiSerafini(diagonal, solver.workspace);
  const step = { from, into, isWarm: false, hasActiveSet: true, farthest: Infinity, improves: () => true };
  if (solver.solve({ scalarization, distance: DISTANCE, isTrial: false, step }) !== "converged") return [];
  into[solver.workspace.layout.stride] = CORNER;
  return [into];
}
