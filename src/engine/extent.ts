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
  /** The places in the list of the points that have to be compared, and their objectives. */
  private readonly compared: number[] = [];
  private shares = new Float64Array(0);
  private archive?: Archive;

  /** A point for which `isSafe` holds is known to dominate none and to be dominated by none. */
  constructor(
    private readonly store: PointStore,
    private readonly extents: Float64Array,
    private readonly isSafe: (point: number) => boolean,
  ) {}

  /** `points` must begin with those of the last call. */
  extend(points: number[]): Uint8Array {
    const { compared } = this;
    const k = this.extents.length;
    if (points.length === this.dominated.length) return this.dominated;
    const known = compared.length;
    for (let p = this.dominated.length; p < points.length && k > 0; p++) if (!this.isSafe(points[p])) compared.push(p);
    const dominated = new Uint8Array(points.length);
    dominated.set(this.dominated);
    this.dominated = dominated;
    if (compared.length === known) return dominated;
    const added = sharesOf(
      this.store,
      compared.slice(known).map((p) => points[p]),
      this.extents,
    );
    const shares = new Float64Array(k * compared.length);
    shares.set(this.shares);
    shares.set(added, k * known);
    this.shares = shares;
    const newcomers = Archive.of(k, added);
    for (let at = 0; this.archive && at < added.length; at += k) this.archive.add(added.subarray(at, at + k));
    this.archive ??= newcomers;
    const q = new Float64Array(k);
    for (let c = 0; c < compared.length; c++) {
      for (let i = 0; i < k; i++) q[i] = shares[c * k + i];
      dominated[compared[c]] ||= Number((c < known ? newcomers : this.archive).dominates(q, ROUNDING, CLEARLY));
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
      if (value < ideal[i]) {
        ideal[i] = value;
        ends[i] = point;
      }
      if (value > nadir[i]) nadir[i] = value;
    }
  }
  return { ideal, ranges: nadir.map((worst, i) => worst - ideal[i]), ends };
}
