/** Which of some points are nondominated, and how far those reach along each objective. */

import { Archive } from "../cover/archive.js";
import type { PointStore } from "../cover/point-store.js";
import { sharesOf } from "./level.js";

/** A point that is better in one objective only by rounding, and clearly worse in another, is dominated. Both in shares of the extent. */
const ROUNDING = 1e-9;
const CLEARLY = 1e-3;

/** A growing list of points, and which of them another dominates. */
export class Ranking {
  /** 1 for each dominated point. */
  dominated = new Uint8Array(0);
  private shares = new Float64Array(0);
  private archive?: Archive;

  constructor(
    private readonly store: PointStore,
    private readonly extents: Float64Array,
  ) {}

  /** `points` must begin with those of the last call. */
  extend(points: number[]): Uint8Array {
    const k = this.extents.length;
    const known = this.dominated.length;
    if (points.length === known) return this.dominated;
    const dominated = new Uint8Array(points.length);
    dominated.set(this.dominated);
    this.dominated = dominated;
    if (k === 0) return dominated;
    const added = sharesOf(this.store, points.slice(known), this.extents);
    const shares = new Float64Array(k * points.length);
    shares.set(this.shares);
    shares.set(added, k * known);
    this.shares = shares;
    const newcomers = Archive.of(k, added);
    for (let at = 0; this.archive && at < added.length; at += k) this.archive.add(added.subarray(at, at + k));
    this.archive ??= newcomers;
    const q = new Float64Array(k);
    for (let p = 0; p < points.length; p++) {
      for (let i = 0; i < k; i++) q[i] = shares[p * k + i];
      dominated[p] ||= Number((p < known ? newcomers : this.archive).dominates(q, ROUNDING, CLEARLY));
    }
    return dominated;
  }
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
