/** How far a set of points A is from a reference front R, in the units of the objectives. */

import { type Cost, KdTree } from "./kd-tree.js";
import { packPoints, type Points, type PointSet } from "./point-set.js";

/** Generational distance: the mean over a in A of the least |a - r|₂. */
export function gd(points: Points, reference: Points): number {
  const [a, r] = packPair(points, reference);
  return meanRoot(leastCosts(a, r, squaredDistance));
}

/** Inverted generational distance: the mean over r in R of the least |a - r|₂. */
export function igd(points: Points, reference: Points): number {
  const [a, r] = packPair(points, reference);
  return meanRoot(leastCosts(r, a, squaredDistance));
}

/** IGD+: the mean over r in R of the least |max(a - r, 0)|₂, so that beating the reference costs nothing. */
export function igdPlus(points: Points, reference: Points): number {
  const [a, r] = packPair(points, reference);
  return meanRoot(leastCosts(r, a, squaredExcess));
}

/** The least ε such that A - ε weakly dominates R: max over r, min over a, max over j of aⱼ - rⱼ. It may be negative. */
export function additiveEpsilon(points: Points, reference: Points): number {
  const [a, r] = packPair(points, reference);
  return leastCosts(r, a, largestExcess).reduce((most, cost) => Math.max(most, cost));
}

function packPair(points: Points, reference: Points): [PointSet, PointSet] {
  const a = packPoints(points, "points");
  const r = packPoints(reference, "reference front");
  if (a.dimension !== r.dimension) {
    throw new RangeError(`The points have ${a.dimension} objectives, but the reference front has ${r.dimension}.`);
  }
  if (a.count === 0) throw new RangeError("There are no points to measure a distance from.");
  if (r.count === 0) throw new RangeError("The reference front has no points to measure a distance to.");
  return [a, r];
}

function leastCosts(queries: PointSet, targets: PointSet, cost: Cost): Float64Array {
  const tree = new KdTree(targets, cost);
  return new Float64Array(queries.count).map((_, i) => tree.least(queries, i));
}

function meanRoot(squares: Float64Array): number {
  return squares.reduce((sum, square) => sum + Math.sqrt(square), 0) / squares.length;
}

const squaredDistance: Cost = (query, at, lower, upper, from, dimension) => {
  let sum = 0;
  for (let j = 0; j < dimension; j++) {
    const below = lower[from + j] - query[at + j];
    const above = query[at + j] - upper[from + j];
    // t + |t| = 2 max(t, 0), exactly and without a branch.
    const gap = (below + Math.abs(below) + (above + Math.abs(above))) / 2;
    sum += gap * gap;
  }
  return sum;
};

const squaredExcess: Cost = (query, at, lower, _upper, from, dimension) => {
  let sum = 0;
  for (let j = 0; j < dimension; j++) {
    const excess = Math.max(lower[from + j] - query[at + j], 0);
    sum += excess * excess;
  }
  return sum;
};

const largestExcess: Cost = (query, at, lower, _upper, from, dimension) => {
  let most = -Infinity;
  for (let j = 0; j < dimension; j++) most = Math.max(most, lower[from + j] - query[at + j]);
  return most;
};
