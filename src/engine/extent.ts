/** Which of some points are nondominated, and how far those reach along each objective. */

import { Archive } from "../cover/archive.js";
import type { PointStore } from "../cover/point-store.js";
import { sharesOf } from "./level.js";

/** A point that is better in one objective only by rounding, and clearly worse in another, is dominated. Both in shares of the extent. */
const ROUNDING = 1e-9;
const CLEARLY = 1e-3;

/** 1 for each point that another of them dominates. */
export function dominatedAmong(store: PointStore, points: number[], extents: Float64Array): Uint8Array {
  const k = extents.length;
  const dominated = new Uint8Array(points.length);
  if (k === 0) return dominated;
  const shares = sharesOf(store, points, extents);
  const archive = Archive.of(k, shares);
  const q = new Float64Array(k);
  for (let p = 0; p < points.length; p++) {
    for (let i = 0; i < k; i++) q[i] = shares[p * k + i];
    dominated[p] = Number(archive.dominates(q, ROUNDING, CLEARLY));
  }
  return dominated;
}

export interface Extent {
  ideal: Float64Array;
  /** Worst less best; 0 along an objective that does not change. */
  ranges: Float64Array;
  /** For each objective, the point that is best in it. */
  ends: number[];
}

/** Of nondominated points, of which there must be one. */
export function extentOf(store: PointStore, points: number[], k: number): Extent {
  const ideal = new Float64Array(k).fill(Infinity);
  const nadir = new Float64Array(k).fill(-Infinity);
  const ends: number[] = [];
  for (const point of points) {
    for (let i = 0; i < k; i++) {
      const value = store.value(point, i);
      if (value < ideal[i]) [ideal[i], ends[i]] = [value, point];
      if (value > nadir[i]) nadir[i] = value;
    }
  }
  return { ideal, ranges: nadir.map((worst, i) => worst - ideal[i]), ends };
}
