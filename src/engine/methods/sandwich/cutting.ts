/** Which planes cut off the corners of some points, and which corners stay open. Slabs of a surface go to any thread. */

import type { Slab } from "../../../checker/corners.js";
import { type Plane, sandwich, type Sandwich } from "../../../checker/sandwich.js";
import type { PointStore } from "../../../cover/storage/point-store.js";
import { isTieBreak, type Tolerances } from "../../../manifold/tolerances.js";
import { slabsFor } from "../../results/slabs.js";
import { defineComputation } from "../../tasks/work.js";

/** A plane is measured to this share of the gap that is wanted. */
export const PRECISION = 0.01;

/** The weights of each point in turn; or the numbers of stored points, and where their records have the weights. */
export type Suggestions = Float64Array | { stored: Float64Array; at: number };

/** Corners and planes are counted in cells from the first point. */
interface Points {
  objectives: Float64Array;
  cell: Float64Array;
}

interface CutJob extends Points {
  wanted: number;
  known: Plane[];
  suggestions?: Suggestions;
  /** The points whose planes have been measured, and so are not suggested. */
  tried: Set<number>;
  extents: Float64Array;
  tolerances: Tolerances;
  slab: Slab;
}

/** From weights in the objectives' own units, and the least of their sum. */
export function planeAt(
  { objectives, cell }: Points,
  point: number,
  weights: Float64Array,
  level: number,
): Plane | undefined {
  const shares = cell.map((width, i) => width * weights[i]);
  const total = shares.reduce((sum, share) => sum + share);
  const origin = cell.reduce((sum, _, i) => sum + weights[i] * objectives[i], 0);
  return total > 0
    ? { point, weights: shares.map((share) => share / total), level: (level - origin) / total }
    : undefined;
}

/** They are even if the points are sorted by their first objective, and cover all whether or not. */
export function slabsOf(objectives: Float64Array, cell: Float64Array): Slab[] {
  const count = cell.length === 3 ? objectives.length / 3 : 0;
  const inner = slabsFor(count)
    .slice(1)
    .map(([from]) => (objectives[3 * Math.floor(from * count)] - objectives[0]) / cell[0]);
  const cuts = [-Infinity, ...inner.sort((a, b) => a - b), Infinity];
  return cuts.slice(1).map((high, at) => [cuts[at], high]);
}

/** The slabs that one thread does share this. */
const inCells = new WeakMap<Float64Array, Float64Array>();

export function cutCorners(job: CutJob, store: PointStore): Sandwich {
  const { objectives, cell, wanted, suggestions, extents } = job;
  const k = cell.length;
  if (!inCells.has(objectives)) {
    const places = new Float64Array(objectives.length);
    for (let i = 0; i < k; i++)
      for (let at = i; at < places.length; at += k) places[at] = (objectives[at] - objectives[i]) / cell[i];
    inCells.set(objectives, places);
  }
  const suggested = (p: number): Plane | undefined => {
    if (!suggestions || job.tried.has(p)) return undefined;
    const own =
      "stored" in suggestions
        ? store.record(suggestions.stored[p]).subarray(suggestions.at)
        : suggestions.subarray(k * p);
    const total = extents.reduce((sum, extent, i) => sum + extent * own[i], 0);
    // As it will be measured: see `dropTieBreaks`.
    const weights = extents.map((extent, i) => (isTieBreak((extent * own[i]) / total, job.tolerances) ? 0 : own[i]));
    const level = weights.reduce((sum, weight, i) => sum + weight * objectives[k * p + i], 0);
    const plane = planeAt(job, p, weights, level);
    // It has to leave room for its own error.
    if (plane) plane.level -= PRECISION * wanted;
    return plane;
  };
  return sandwich(inCells.get(objectives)!, k, suggested, wanted, job.known, job.slab);
}

export const CUT_CORNERS = defineComputation("corners", cutCorners);
