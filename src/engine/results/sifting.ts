/**
 * Which points have to be compared with others. In a convex problem, a KKT point with weight on every objective is on
 * the front, so only the edges are in doubt. But such a point may dominate one on an edge, where the front has a kink.
 */

import type { PointStore } from "../../cover/storage/point-store.js";
import { CORNER, type RecordLayout, UNCORRECTED } from "../../manifold/record.js";
import { defineComputation } from "../tasks/work.js";
import { type Extent, extentOf } from "./extent.js";

export interface SiftJob {
  /** Some points of a list, from place `first` on. */
  list: ArrayLike<number>;
  first: number;
  layout: RecordLayout;
  objectives: number;
  /** A corrected point whose least weight is above this is on the front. */
  safeWeight: number;
  /** Whether any point may lie on a kink, and not only those that are marked as corners. */
  hasKinks: boolean;
}

export interface Sifted {
  /** Places in the whole list. */
  doubtful: number[];
  /** The same, of the safe points that may dominate others. */
  witnesses: number[];
  /** Of the safe points, if there are any. */
  extent?: Extent;
}

export function sift({ list, first, layout, objectives, safeWeight, hasKinks }: SiftJob, store: PointStore): Sifted {
  const [doubtful, witnesses, safe]: number[][] = [[], [], []];
  for (let p = 0; p < list.length; p++) {
    const mark = store.value(list[p], layout.stride);
    const isSafe = store.value(list[p], layout.leastWeight) > safeWeight && mark !== UNCORRECTED;
    if (isSafe) safe.push(list[p]);
    if (!isSafe || hasKinks || mark === CORNER) (isSafe ? witnesses : doubtful).push(first + p);
  }
  return { doubtful, witnesses, extent: safe.length > 0 ? extentOf(store, safe, objectives) : undefined };
}

export const SIFT = defineComputation("sift", sift);
