/** The written points, as a proof by intervals speaks of them: what it has to show of them, and what it has shown. */

import { setImmediate as yieldToEvents } from "node:timers/promises";
import { upperBoundsInSteps } from "../../../cover/dominance/upper-bounds.js";
import type { Grid } from "../../../manifold/manifold.js";
import type { Claim } from "./boxes/claim.js";
import { TIE } from "../../../manifold/tolerances.js";
import type { RunView } from "../../driver/driver.js";

export interface Written {
  /** By the number of each point: its objectives as they are minimised, or for a zero set its variables. */
  points: Map<number, Float64Array>;
  /** A cell along each of those. */
  cell: Float64Array;
}

/** Every feasible design is within `gap` cells of a point of one of these sets: no better, or for a zero set no further. */
export interface Shown {
  sets: Written[];
  gap: number;
}

/** A front with more local upper bounds than this is not tried. */
export const MOST_TARGETS = 200_000;
/** The steps between neighbouring boxes are sought among about this many pairs of points. */
const MOST_PAIRS = 1e7;
/** With more lost points than this, it is quicker to try all targets again than to find those that are open. */
const MOST_LOST = 1000;
/** Milliseconds of work before the calling thread sees to signals. */
const SLICE = 20;

export function writtenOf(run: RunView, grid: Grid | undefined, numbers: ArrayLike<number>): Written {
  const { store, layout, program } = run;
  const { objectives: k, userVariables: n, offsets } = program;
  const all = Array.from(numbers);
  const variablesOf = (point: number): Float64Array => store.record(point).subarray(layout.z, layout.z + n);
  const objectivesOf = (point: number): Float64Array => offsets.map((offset, i) => store.value(point, i) + offset);
  const points = new Map(all.map((point) => [point, k > 0 ? objectivesOf(point) : variablesOf(point)]));
  if (!grid) return { points, cell: k > 0 ? run.extents : new Float64Array(n).fill(1) };
  if (k === 0 || grid.space === "objective") return { points, cell: grid.width };

  // On a grid in parameter space, an objective's cell is its change over one box: half of that between boxes that touch.
  const cell = (run.measure(all).ranges ?? run.extents).map((range) => range / Math.max(...grid.counts));
  const keys = all.map((point) => variablesOf(point).map((x, j) => Math.floor((x - grid.lower[j]) / grid.width[j])));
  for (let p = 0; p < all.length; p += Math.ceil(all.length ** 2 / MOST_PAIRS)) {
    keys.forEach((key, q) => {
      if (key.some((box, j) => Math.abs(box - keys[p][j]) > 1)) return;
      for (let i = 0; i < k; i++)
        cell[i] = Math.max(cell[i], Math.abs(store.value(all[p], i) - store.value(all[q], i)) / 2);
    });
  }
  return { points, cell };
}

export function areSame(a: Written, b: Written): boolean {
  return a.points.size === b.points.size && lostFrom(a, b).points.size === 0;
}

/** The local upper bounds of a front, unless they are too many. With many objectives that takes long, so `check` may throw. */
export async function cornersOf({ points, cell }: Written, check: () => void): Promise<number[][] | undefined> {
  const steps = upperBoundsInSteps([...points.values()], cell.length, MOST_TARGETS);
  for (let due = performance.now() + SLICE; ;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (performance.now() < due) continue;
    await yieldToEvents();
    check();
    due = performance.now() + SLICE;
  }
}

/** What is left to show for this gap, after what has been shown for it of earlier points. A zero set has no corners. */
export function claimFor(written: Written, corners: number[][] | undefined, gap: number, shown?: Shown): Claim {
  const { cell, points } = written;
  // Points on a regular grid can leave a design exactly a cell away, which no rounded bound could show.
  const cells = gap * (1 + TIE);
  const [none, reach] = [new Float64Array(0), cell.map((width) => cells * width)];
  if (!corners) return { targets: none, count: 1, points: joined([...points.values()], cell.length), cell, reach };
  const lowered = (point: ArrayLike<number>, by: Float64Array): Float64Array =>
    by.map((width, i) => point[i] - cells * width);
  let targets = corners.map((corner) => lowered(corner, cell));
  const lost = shown?.gap === gap ? shown.sets.map((set) => lostFrom(set, written)) : undefined;
  const below = lost?.flatMap((set) => [...set.points.values()].map((point) => lowered(point, set.cell)));
  // Each design is known to be above some earlier point, lowered. If it beats a target, so does that point.
  if (below && below.length <= MOST_LOST)
    targets = targets.filter((target) => below.some((point) => point.every((value, i) => value < target[i])));
  return { targets: joined(targets, cell.length), count: targets.length, points: none, cell, reach };
}

/** The gap that follows for the points that are written now, in their cells. */
export function gapOf({ sets, gap }: Shown, written: Written, isFront: boolean): number {
  const { cell, points } = written;
  const others = [...points.values()];
  let [widest, nearest] = [gap, 0];
  for (const set of sets) {
    const reach = cell.map((width, i) => (width > 0 ? gap * (set.cell[i] / width) : 0));
    for (const [number, point] of set.points) {
      let least = points.has(number) ? Math.max(...reach) : Infinity;
      // Both lists are sorted, so the search goes outwards from the last point's neighbour.
      for (let step = 0, from = nearest; least > widest && step < others.length; step++) {
        const at = (from + others.length + (step % 2 ? -(step + 1) / 2 : step / 2)) % others.length;
        const other = others[at];
        let most = -Infinity;
        for (let i = 0; i < cell.length && most < least; i++) {
          const behind = (other[i] - point[i]) / cell[i] || 0;
          most = Math.max(most, reach[i] + (isFront ? behind : Math.abs(behind)));
        }
        if (most < least) [least, nearest] = [most, at];
      }
      widest = Math.max(widest, least);
    }
  }
  return widest;
}

/** Those of an earlier set that are no longer written, which on another grid is all of them. */
export function lostFrom({ points, cell }: Written, written: Written): Written {
  const isSameGrid = cell.every((width, i) => width === written.cell[i]);
  return { points: new Map([...points].filter(([number]) => !isSameGrid || !written.points.has(number))), cell };
}

function joined(rows: ArrayLike<number>[], length: number): Float64Array {
  const all = new Float64Array(rows.length * length);
  rows.forEach((row, r) => all.set(row, r * length));
  return all;
}
