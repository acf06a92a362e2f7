/** From all that a run knows to the rows that it writes: one point for each box, and none that is dominated unless asked for. */

import { BoxTree } from "../../cover/boxes/box-tree.js";
import { sortedBy } from "../../cover/dominance/sorting.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import { CORNER } from "../../manifold/record.js";
import type { RunView } from "../driver/driver.js";
import { gridOver } from "../geometry/boxes.js";
import { NoSolution } from "./causes.js";
import { Locator, representativesOf } from "./representatives.js";
import { checkPoints } from "./verified.js";

export interface Selection {
  /** In objective space, in the user's own signs and with the objectives' offsets. */
  grid: Grid;
  /** The numbers of the points to write, by their first objective or variable. */
  points: Float64Array;
  dominated: Uint8Array;
  residuals: Float64Array;
  /** The boxes that hold a point, dominated or not. */
  boxes: number;
  pieces: number;
  /** Of a front that is a set of separate points: those that were left out since they share a box. */
  thinned: number;
}

/** Objectives that differ by this share of their extent are not equal. */
const DISTINCT = Math.SQRT2 * 1e-9;
/** Pieces are counted on a grid coarse enough to have about this many boxes at most. */
const MOST_COMPARED = 10_000;

/** The rows of a run that has ended, in whichever way, and what the checker says of them. It leaves out those that it refutes. */
export function finalSelection(run: RunView): Selection & { violation: number; refuted: number } {
  const { plan, level, ending, inputs } = run;
  if (ending instanceof NoSolution || !run.hasPoints) {
    const none = new Float64Array(0);
    const grid = { space: plan.space, lower: none, width: none, counts: new Int32Array(0) };
    const counts = { boxes: 0, pieces: 0, thinned: 0, violation: 0, refuted: 0 };
    return { grid, points: none, dominated: new Uint8Array(0), residuals: none, ...counts };
  }
  // A stopped run is written on the grid that it had reached, if that lies in the right space.
  const reached = level?.grid;
  const spanned = (): number[] => (plan.keep === "kkt" ? run.known().points : run.nondominated());
  const selection = select(run, reached?.space === plan.space ? reached : gridOver(run, inputs.cells, spanned()));
  const { points, dominated, residuals } = selection;
  const { violation, refuted } = checkPoints(run, points);
  if (refuted.length === 0) return { ...selection, violation, refuted: 0 };
  const dropped = new Set(refuted);
  const isKept = (_: number, p: number): boolean => !dropped.has(points[p]);
  const kept = {
    points: points.filter(isKept),
    dominated: dominated.filter(isKept),
    residuals: residuals.filter(isKept),
  };
  return { ...selection, ...kept, violation, refuted: refuted.length };
}

export function select(run: RunView, internal = run.level!.grid): Selection {
  const { store, layout, program, plan } = run;
  const { locator, ...selected } = selectPoints(run, internal);
  const { grid, points } = selected;
  const isConnected = plan.convex && plan.keep === "pareto" && points.length > 0;
  const isDiscrete = isPurelyDiscrete(program) && plan.keep === "pareto" && program.objectives > 1;
  return {
    ...selected,
    residuals: store.column(points, layout.residual, 1),
    pieces: isConnected ? 1 : countPieces(points, locator, grid, plan.dimension),
    thinned: isDiscrete ? Math.max(0, countDistinct(run) - points.length) : 0,
  };
}

/** The part of a selection that methods need too. */
export function selectPoints(run: RunView, internal = run.level!.grid): Selected {
  const known = run.known();
  if (selections.get(known.dominated)?.internal !== internal)
    selections.set(known.dominated, { internal, selected: selectAmong(run, known, internal) });
  return selections.get(known.dominated)!.selected;
}

type Selected = Pick<Selection, "grid" | "points" | "dominated" | "boxes"> & { locator: Locator };

/** By the list of dominated points, which is the same object for as long as no point is added. */
const selections = new WeakMap<Uint8Array, { internal: Grid; selected: Selected }>();

function selectAmong(run: RunView, { points, dominated }: ReturnType<RunView["known"]>, internal: Grid): Selected {
  const { store, layout, program, plan } = run;
  const { objectives: k, signs } = program;
  const grid = internal.space === "objective" ? inUserTerms(internal, signs, program.offsets) : internal;
  const locator = new Locator(store, grid, Float64Array.from(signs), program.offsets, layout.z);

  // A box goes to a nondominated point; then to an end, a corner or an edge of the front; then to the newest corrected one.
  const ends = new Set(k > 0 ? run.extentOf(run.nondominated()).ends : []);
  const representatives = representativesOf(points, locator, (p) => {
    if (dominated[p] || ends.has(points[p])) return dominated[p] ? -1 : 2 * k;
    if (!run.isCorrected(points[p])) return -0.5;
    let edges = store.value(points[p], layout.stride) === CORNER ? k - 1 : 0;
    if (store.value(points[p], layout.leastWeight) > 0) return edges;
    for (let i = 0; i < k; i++) edges += Number(store.value(points[p], layout.weights + i) === 0);
    return edges;
  });

  const kept =
    plan.keep === "kkt" || !dominated.includes(1) ? representatives : representatives.filter((p) => !dominated[p]);
  const order = sortedBy(store.column(points, k > 0 ? 0 : layout.z, signs[0] ?? 1), kept);
  return {
    grid,
    points: inOrder(points, order, new Float64Array(order.length)),
    dominated:
      plan.keep === "kkt" ? inOrder(dominated, order, new Uint8Array(order.length)) : new Uint8Array(order.length),
    boxes: representatives.length,
    locator,
  };
}

/** The nondominated points that differ in an objective by more than rounding. */
function countDistinct(run: RunView): number {
  const { store, extents } = run;
  const keyOf = (point: number): string =>
    extents.map((extent, i) => Math.round(store.value(point, i) / (extent * DISTINCT))).join();
  return new Set(run.nondominated().map(keyOf)).size;
}

function inOrder<T extends Float64Array | Uint8Array>(values: ArrayLike<number>, order: Int32Array, into: T): T {
  for (let i = 0; i < order.length; i++) into[i] = values[order[i]];
  return into;
}

function inUserTerms({ space, lower, width, counts }: Grid, signs: number[], offsets: Float64Array): Grid {
  const own = lower.map((low, i) => signs[i] * (low + offsets[i] + (signs[i] < 0 ? (counts[i] + 1) * width[i] : 0)));
  return { space, lower: own, width, counts };
}

function countPieces(points: Float64Array, locator: Locator, grid: Grid, dimension: number): number {
  const shift = Math.max(0, Math.ceil(Math.log2(points.length / MOST_COMPARED) / Math.max(1, dimension)));
  const tree = BoxTree.empty(grid.lower.length);
  const last: Key = Array.from(grid.lower, () => 0);
  for (let p = 0; p < points.length; p++) {
    const key = locator.keyOf(points[p]);
    let isNew = p === 0;
    for (let i = 0; i < key.length; i++) {
      isNew ||= key[i] >> shift !== last[i];
      last[i] = key[i] >> shift;
    }
    if (isNew) tree.add(last);
  }
  // On a front, the points of neighbouring columns can be two boxes apart where one of them is on an edge.
  return tree.components(grid.space === "objective" ? 2 : 1);
}
