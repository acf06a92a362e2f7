/**
 * Which points have to be compared with others. In a convex problem, a KKT point with weight on every objective is on
 * the front, so only the edges are in doubt.
 */

import type { PointStore } from "../../cover/storage/point-store.js";
import { type RecordLayout, UNCORRECTED } from "../../manifold/record.js";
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
}

export interface Sifted {
  /** Places in the whole list. */
  doubtful: number[];
  /** Of the other points, if there are any. */
  extent?: Extent;
}

export function sift({ list, first, layout, objectives, safeWeight }: SiftJob, store: PointStore): Sifted {
  const [doubtful, safe]: number[][] = [[], []];
  for (let p = 0; p < list.length; p++) {
    const isSafe =
      store.value(list[p], layout.leastWeight) > safeWeight && store.value(list[p], layout.stride) !== UNCORRECTED;
    if (isSafe) safe.push(list[p]);
    else doubtful.push(first + p);
  }
  return { doubtful, extent: safe.length > 0 ? extentOf(store, safe, objectives) : undefined };
}

export const SIFT = defineComputation("sift", sift);
