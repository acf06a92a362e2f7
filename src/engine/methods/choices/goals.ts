/**
 * What a design would have to beat in order to change the written front: see targets.ts.
 *
 * The local upper bounds of the written points, less a cell, are the places where something could be missing. Each written
 * point gives k more targets, which ask whether a design is better in one objective and no worse in the others.
 * Under a wider `--gap`, only the corners are left, less that many cells.
 */

import { WHOLE } from "../../../checker/listing.js";
import { localUpperBounds } from "../../../cover/dominance/upper-bounds.js";
import { isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import type { RunView } from "../../driver/driver.js";
import { selectPoints } from "../../results/selection.js";
import type { Goal } from "./work.js";

/** A design is better than a point if it is ahead by this many cells. */
const BETTER = 0.05;
/** It is no worse if it is behind by at most this many cells. */
const NO_WORSE = 1e-5;
/** A purely discrete front is sought to this share of a cell, so that it is known whether the grid thins it. */
const DISTINCT = 1e-3;
/** A front of one point has no cells of its own. Then those are these shares of the objectives' typical variation. */
const SINGLE = { better: 1e-7, noWorse: 1e-9 };
/** An end is sought to this share of its own value, or of 1, where that is less than the extent. */
const END = 1e-5;
/** With more local upper bounds than this, only the written points and the ends are tested. */
const MOST_BOUNDS = 50_000;

export const STILL_FINDING =
  "The search was still finding better choices when its budget ran out, so the result may be incomplete. Try another --seed, with --start from these points.";

export interface TargetSet {
  /** Each is [ y | limit ]. */
  rows: number[][];
  margin: number;
  /** Whether a search that beats none of them shows that the front is whole. */
  isComplete: boolean;
}

/** Unless `wantsEvery` point of a purely discrete front, it is sought to a cell, as any other. */
export function targetsFor(run: RunView, wantsEvery = isPurelyDiscrete(run.program) && run.plan.gap === 1): TargetSet {
  const { level, program, extents } = run;
  const k = program.objectives;
  const axes = Array.from({ length: k }, (_, i) => i);
  const end = (i: number, best: number, limit: number): number[] => [
    ...axes.map((j) => (j === i ? best : Infinity)),
    limit,
  ];
  if (!level) return { rows: axes.map((i) => end(i, 0, Number.MAX_VALUE)), margin: BETTER, isComplete: true };

  const { grid } = level;
  const cell = Math.min(...grid.width.map((width, i) => width / extents[i]));
  const isPure = isPurelyDiscrete(program);
  const known = wantsEvery ? run.nondominated() : [...selectPoints(run).points];
  const points = known.map((point) => run.store.record(point).subarray(0, k));
  const corners = localUpperBounds(points, k, MOST_BOUNDS);
  const inside = corners?.filter((corner) => corner.filter(Number.isFinite).length > 1) ?? [];
  const isSingle = !run.measure(known).ranges;
  const margin = isSingle ? SINGLE.better : (isPure ? DISTINCT : BETTER) * cell;
  const { ideal } = run.extentOf(known);
  const endMargin = (i: number): number =>
    Math.max(SINGLE.better, END * Math.min(1, Math.max(1, Math.abs(ideal[i] + program.offsets[i])) / extents[i]));
  const rows = [
    ...axes.map((i) => end(i, ideal[i], -Math.min(margin, endMargin(i)))),
    ...inside.map((corner) => [...corner, wantsEvery ? -margin : -run.plan.gap * cell]),
  ];
  for (const point of k > 1 && !((wantsEvery || run.plan.gap > 1) && corners) ? points : []) {
    for (const i of axes)
      rows.push([...point.with(i, point[i] - margin * extents[i]), isSingle ? SINGLE.noWorse : NO_WORSE * cell]);
  }
  return { rows, margin, isComplete: corners !== undefined };
}

/**
 * The gap that is proved of a front of separate points, all written, once no target can be beaten. Whole numbers that are
 * told apart to 1 leave none. Of any other front, `proofFrom` reports one cell.
 */
export function gapOfTargets(run: RunView): number {
  const { program, level, extents } = run;
  if (!level || !isPurelyDiscrete(program)) return 0;
  const { objectives, kinds } = program.listing;
  const { width } = level.grid;
  const isSingle = !run.measure(run.nondominated()).ranges;
  const isResolved = (i: number): boolean =>
    kinds[objectives[i]] === WHOLE && (isSingle ? SINGLE.better * extents[i] : DISTINCT * width[i]) <= 1;
  return width.every((_, i) => isResolved(i)) ? 0 : DISTINCT;
}

/** Hands out the targets that it has not handed out before, since one that nothing has beaten stays unbeaten. */
export class NewTargets {
  private readonly seen = new Set<string>();
  isComplete = true;

  constructor(private readonly run: RunView) {}

  next(): Goal | undefined {
    const { rows, margin, isComplete } = targetsFor(this.run);
    const fresh = rows.filter((row) => this.seen.size < this.seen.add(row.join()).size);
    this.isComplete = isComplete;
    return fresh.length > 0 ? { values: Float64Array.from(fresh.flat()), margin } : undefined;
  }
}

/** Equal for two points of one patch. */
export function choiceOf({ store, layout, program }: RunView, point: number): string {
  const z = store.record(point).subarray(layout.z);
  return program.discrete.map(({ variable }) => z[variable]).join();
}

/** Of these points, the one that comes closest to beating a target with this diagonal. */
export function nearestTo({ store, extents }: RunView, points: number[], diagonal: number[]): number | undefined {
  const heights = points.map((point) => Math.max(...diagonal.map((y, i) => (store.value(point, i) - y) / extents[i])));
  return points[heights.indexOf(heights.reduce((a, b) => Math.min(a, b), Infinity))];
}
