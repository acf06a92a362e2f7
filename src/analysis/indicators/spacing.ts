import { type Cost, KdTree } from "./kd-tree.js";
import { packPoints, type Points } from "./point-set.js";

/**
 * Schott's spacing, sqrt(Σ (dᵢ - mean d)² / (n - 1)), where dᵢ is the 1-norm distance from point i to the nearest
 * other. It is 0 for evenly spaced points, and for fewer than two.
 */
export function spacing(points: Points): number {
  const set = packPoints(points, "points");
  if (set.count < 2) return 0;
  const tree = new KdTree(set, manhattan);
  const nearest = new Float64Array(set.count).map((_, i) => tree.least(set, i, i));
  const mean = nearest.reduce((sum, d) => sum + d, 0) / set.count;
  return Math.sqrt(nearest.reduce((sum, d) => sum + (d - mean) ** 2, 0) / (set.count - 1));
}

const manhattan: Cost = (query, at, lower, upper, from, dimension) => {
  let sum = 0;
  for (let j = 0; j < dimension; j++) {
    sum += Math.max(lower[from + j] - query[at + j], query[at + j] - upper[from + j], 0);
  }
  return sum;
};
