/**
 * Where branches run close together, a point of the worse one can lie between two points of the better, dominated by
 * neither. It shows by lying above its neighbour's tangent plane while the neighbour lies below its own, which no curvature
 * of one branch can cause. The neighbour's branch is then solved on that point's diagonal.
 */

import { type RecordLayout, UNCORRECTED } from "../../../manifold/record.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { adjacentPoints, type Pair, rowsOf, type Written } from "../../results/adjacent.js";
import { selectOnThreads } from "../../results/selection.js";
import { boundsOfSlabs } from "../../results/slabs.js";
import { defineComputation } from "../../tasks/work.js";
import type { Method } from "../method.js";

/** A point this many cells off a tangent plane is not on it. */
const OFF_PLANE = 1e-3;
/** A start is this many cells from its solution, as far as the interior-point method is told, so that it keeps its branch. */
const DISTANCE = 0.1;
/** A round passes over the whole front, and the first mends nearly all. So a large front gets only that. */
const MOST_ROUNDS = { usual: 3, large: 1 };
const LARGE_FRONT = 20_000;

export const crossings: Method = {
  activity: "comparing neighbouring branches",
  suits: ({ plan, effort }) => plan.starts !== 0 && !plan.convex && plan.dimension > 0 && effort.isCheap,
  async *search(run) {
    // Without a dominated point there is only one branch.
    if (!run.known().dominated.includes(1)) return;
    const tried = new Set<string>();
    for (let round = 0; round < MOST_ROUNDS[run.level!.boxes > LARGE_FRONT ? "large" : "usual"]; round++) {
      const starts = (await crossedPairs(run))
        .filter((pair) => tried.size < tried.add(pair.join()).size)
        .map(([worse, better]): StartJob => {
          const [heading, distance] = [{ target: [...run.objectivesOf([worse])] }, DISTANCE / run.level!.cells];
          return { origin: { kind: "stored" }, heading, isTrial: true, distance, points: [better] };
        });
      if (starts.length === 0) return;
      yield { starts };
    }
  },
};

/** The worse point of each pair comes first. */
async function crossedPairs(run: RunView): Promise<Pair[]> {
  const [{ layout, plan }, { grid }, { points: written, objectives }] = [run, run.level!, await selectOnThreads(run)];
  const rows = rowsOf(grid, objectives);
  const slabs = boundsOfSlabs(plan.dimension > 1 ? rows.length : 0, (p) => rows[p]);
  const jobs = slabs.map(([low, high]) => ({ grid, written, slab: { rows, low, high }, layout }));
  return (await run.ask(COMPARE, jobs)).flatMap(({ pairs }) => pairs);
}

const COMPARE = defineComputation("compare neighbours", (job: Written & { layout: RecordLayout }, store) => {
  const [{ layout }, { width }] = [job, job.grid];
  /** How many cells a point lies above the tangent plane of another. */
  const above = (point: number, other: number): number => {
    let height = 0;
    let cell = 0;
    for (let i = 0; i < width.length; i++) {
      const weight = store.value(other, layout.weights + i);
      height += weight * (store.value(point, i) - store.value(other, i));
      cell += weight * width[i];
    }
    return height / cell;
  };
  const isWorse = (point: number, other: number): boolean =>
    above(point, other) > OFF_PLANE &&
    above(other, point) < -OFF_PLANE &&
    store.value(other, layout.stride) !== UNCORRECTED;
  const pairs = adjacentPoints(store, job, (a, b) => isWorse(a, b) || isWorse(b, a));
  return { pairs: pairs.map(([a, b]): Pair => (isWorse(a, b) ? [a, b] : [b, a])) };
});
