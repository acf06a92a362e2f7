/** From all that a run knows to the rows that it writes: one point for each box, and none that is dominated unless asked for. */

import { BoxTree } from "../../cover/boxes/box-tree.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { allowedViolation } from "../../manifold/gate.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import { LEEWAY } from "../../manifold/tolerances.js";
import type { RunView } from "../driver/driver.js";
import { gridOver } from "../geometry/boxes.js";
import { NoSolution } from "./causes.js";
import { type Boxing, Locator, type Rows, SELECT, type SelectJob, selectRows } from "./representatives.js";
import { boundsOfSlabs, joined, slabsFor } from "./slabs.js";
import { checkPoints } from "./verified.js";

/** The part of a selection that methods need too. */
export interface Selected extends Omit<Rows, "written"> {
  /** In objective space, in the user's own signs and with the objectives' offsets. */
  grid: Grid;
  /** The numbers of the points to write. */
  points: Float64Array;
}

export interface Selection extends Omit<Selected, "objectives"> {
  pieces: number;
  /** Of a front that is a set of separate points: those that were left out since they share a box. */
  thinned: number;
}

/** Objectives that differ by this share of their extent are not equal. */
const DISTINCT = Math.SQRT2 * 1e-9;
/** Pieces are counted on a grid coarse enough to have about this many boxes at most. */
const MOST_COMPARED = 10_000;

/** The rows of a run that has ended, in whichever way, and what the checker says of them. It leaves out those that it refutes. */
export function finalSelection(run: RunView): Selection & { refuted: number } {
  const { plan, level, ending, inputs, store, layout } = run;
  if (ending instanceof NoSolution || !run.hasPoints) {
    const none = new Float64Array(0);
    const grid = { space: plan.space, lower: none, width: none, counts: new Int32Array(0) };
    const counts = { boxes: 0, pieces: 0, thinned: 0, violation: 0, residual: 0, refuted: 0 };
    return { grid, points: none, dominated: new Uint8Array(0), suspects: [], ...counts };
  }
  // A stopped run is written on the grid that it had reached, if that lies in the right space.
  const reached = level?.grid;
  const spanned = (): number[] => (plan.keep === "kkt" ? run.known().points : run.nondominated());
  const selection = select(run, reached?.space === plan.space ? reached : gridOver(run, inputs.cells, spanned()));
  const { points, dominated } = selection;
  const { violation, refuted } = checkPoints(run, points, selection.suspects);
  const dropped = new Set(refuted);
  const suspects = selection.suspects.filter((point) => !dropped.has(point));
  const isKept = (_: number, p: number): boolean => !dropped.has(points[p]);
  return {
    ...selection,
    ...(refuted.length > 0 && { points: points.filter(isKept), dominated: dominated.filter(isKept) }),
    suspects,
    violation: Math.max(violation, selection.violation),
    residual: suspects.reduce((most, point) => Math.max(most, store.value(point, layout.residual)), selection.residual),
    refuted: refuted.length,
  };
}

export function select(run: RunView, internal = run.level!.grid): Selection {
  const { program, plan } = run;
  const selected = selectPoints(run, internal);
  const { grid, points } = selected;
  const isConnected = plan.convex && plan.keep === "pareto" && points.length > 0;
  const isDiscrete = isPurelyDiscrete(program) && plan.keep === "pareto" && program.objectives > 1;
  return {
    ...selected,
    pieces: isConnected
      ? 1
      : countPieces(points, new Locator(run.store, boxingOf(run, internal)), grid, plan.dimension),
    thinned: isDiscrete ? Math.max(0, countDistinct(run) - points.length) : 0,
  };
}

/** By the list of dominated points, which is the same object for as long as no point is added. */
const selections = new WeakMap<Uint8Array, { internal: Grid; selected: Selected }>();

export function selectPoints(run: RunView, internal = run.level!.grid): Selected {
  const known = selections.get(run.known().dominated);
  if (known?.internal === internal) return known.selected;
  const [job] = jobsFor(run, internal, 0);
  return keep(run, internal, job.grid, [selectRows(job, run.store)]);
}

/** The same on all threads, where the points are many. */
export async function selectOnThreads(run: RunView): Promise<Selected> {
  const [{ grid }, { points, dominated }] = [run.level!, run.known()];
  // Slabs of boxes are in the order of the rows only if the first axis is what those are sorted by.
  const areInOrder = (grid.space === "objective") === run.program.objectives > 0;
  if (selections.get(dominated)?.internal === grid || !areInOrder || slabsFor(points.length).length === 1)
    return selectPoints(run);
  const jobs = jobsFor(run, grid, points.length);
  return keep(run, grid, jobs[0].grid, await run.ask(SELECT, jobs));
}

function boxingOf({ program: { signs, offsets }, layout }: RunView, internal: Grid): Boxing {
  const grid = internal.space === "objective" ? inUserTerms(internal, signs, offsets) : internal;
  return { grid, signs: Float64Array.from(signs), offsets, layout };
}

/** In as many slabs as so many points have. */
function jobsFor(run: RunView, internal: Grid, count: number): SelectJob[] {
  const [{ points, dominated }, boxing, { tolerances }] = [run.known(), boxingOf(run, internal), run];
  const shared = {
    list: new Float64Array(points),
    dominated,
    keepsDominated: run.plan.keep === "kkt",
    ends: boxing.signs.length > 0 ? run.extentOf(run.nondominated()).ends : [],
    allowed: { violation: allowedViolation(tolerances), residual: LEEWAY * tolerances.stationary },
  };
  const locator = new Locator(run.store, boxing);
  return boundsOfSlabs(count, (p) => locator.firstOf(points[p])).map((slab) => ({ ...boxing, ...shared, slab }));
}

function keep(run: RunView, internal: Grid, grid: Grid, slabs: Rows[]): Selected {
  const selected = {
    grid,
    points: joined(slabs.map(({ written }) => written)),
    dominated: joined(slabs.map(({ dominated }) => dominated)),
    objectives: joined(slabs.map(({ objectives }) => objectives)),
    boxes: slabs.reduce((sum, { boxes }) => sum + boxes, 0),
    suspects: slabs.flatMap(({ suspects }) => suspects),
    violation: Math.max(...slabs.map(({ violation }) => violation)),
    residual: Math.max(...slabs.map(({ residual }) => residual)),
  };
  selections.set(run.known().dominated, { internal, selected });
  return selected;
}

/** The nondominated points that differ in an objective by more than rounding. */
function countDistinct(run: RunView): number {
  const { store, extents } = run;
  const keyOf = (point: number): string =>
    extents.map((extent, i) => Math.round(store.value(point, i) / (extent * DISTINCT))).join();
  return new Set(run.nondominated().map(keyOf)).size;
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
