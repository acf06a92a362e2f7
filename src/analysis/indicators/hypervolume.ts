/** The exact measure of the union of the boxes [p, reference] over the points p. */

import { packPoints, type Points, type PointSet } from "./point-set.js";
import { dominatedArea, dominatedVolume, orderBy } from "./staircase.js";

/** A point that is not strictly below the reference in every objective adds nothing. */
export function hypervolume(points: Points, reference: ArrayLike<number>): number {
  const { data, count, dimension } = packPoints(points, "points");
  const corner = Float64Array.from(reference);
  if (corner.length !== dimension || !corner.every(Number.isFinite)) {
    throw new RangeError(`The reference point must be ${dimension} finite numbers, not [${corner}].`);
  }
  let inside = 0;
  for (let i = 0; i < count; i++) {
    if (!isBelow(data, i * dimension, corner)) continue;
    data.copyWithin(inside++ * dimension, i * dimension, (i + 1) * dimension);
  }
  return measure({ data, count: inside, dimension }, corner);
}

function isBelow(data: Float64Array, start: number, corner: Float64Array): boolean {
  for (let j = 0; j < corner.length; j++) if (data[start + j] >= corner[j]) return false;
  return true;
}

function measure(points: PointSet, reference: Float64Array): number {
  const { data, count, dimension } = points;
  if (count === 0) return 0;
  if (count === 1) return boxVolume(data, reference);
  if (dimension === 1) return reference[0] - data.subarray(0, count).reduce((a, b) => Math.min(a, b));
  if (dimension === 2) return dominatedArea(points, reference);
  if (dimension === 3) return dominatedVolume(points, reference);
  return sweep(points, reference);
}

function boxVolume(lower: Float64Array, upper: Float64Array): number {
  let volume = 1;
  for (let j = 0; j < upper.length; j++) volume *= upper[j] - lower[j];
  return volume;
}

/**
 * Sweeps up the last objective. In the others, a point p adds to the section S of the points before it
 *
 *     volume [p, corner]  -  measure { max(p, q) : q in S }
 *
 * as in the WFG algorithm, and that stays dominated up to the reference. The corner is drawn in as far as single
 * points allow, which leaves only p's neighbours for the recursion and keeps the two terms of like size.
 */
function sweep(points: PointSet, reference: Float64Array): number {
  const last = points.dimension - 1;
  const section: PointSet = { data: new Float64Array(points.count * last), count: 0, dimension: last };
  const clipped: PointSet = { data: new Float64Array(points.count * last), count: 0, dimension: last };
  const p = new Float64Array(last);
  const corner = new Float64Array(last);
  let volume = 0;
  for (const i of orderBy(points, last)) {
    for (let j = 0; j < last; j++) {
      p[j] = points.data[i * points.dimension + j];
      corner[j] = reference[j];
    }
    if (!drawInCorner(section, p, corner)) continue;
    clipAndInsert(section, p, corner, clipped);
    const height = reference[last] - points.data[i * points.dimension + last];
    volume += height * (boxVolume(p, corner) - measure(clipped, corner));
  }
  return volume;
}

/** A point worse than p along one axis only covers all of p's box beyond it. False if p is covered altogether. */
function drawInCorner({ data, count, dimension }: PointSet, p: Float64Array, corner: Float64Array): boolean {
  for (let start = 0; start < count * dimension; start += dimension) {
    let worse = 0;
    let axis = 0;
    for (let j = 0; j < dimension; j++) {
      // Arithmetic in place of a branch that would be mispredicted half the time.
      const isWorse = +(data[start + j] > p[j]);
      worse += isWorse;
      axis += isWorse * j;
    }
    if (worse === 0) return false;
    if (worse === 1) corner[axis] = Math.min(corner[axis], data[start + axis]);
  }
  return true;
}

/** Writes the section's part inside [p, corner] to `clipped`, then puts p in place of the points that it dominates. */
function clipAndInsert(section: PointSet, p: Float64Array, corner: Float64Array, clipped: PointSet): void {
  const { data, count, dimension } = section;
  let kept = 0;
  clipped.count = 0;
  for (let start = 0; start < count * dimension; start += dimension) {
    let better = 0;
    let outside = 0;
    for (let j = 0; j < dimension; j++) {
      const q = data[start + j];
      better |= +(q < p[j]);
      outside |= +(q >= corner[j]);
      data[kept * dimension + j] = q;
    }
    if (!outside) {
      const target = clipped.count++ * dimension;
      for (let j = 0; j < dimension; j++) clipped.data[target + j] = Math.max(data[start + j], p[j]);
    }
    kept += better;
  }
  data.set(p, kept * dimension);
  section.count = kept + 1;
}
