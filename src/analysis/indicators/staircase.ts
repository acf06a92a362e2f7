/** Dominated area and volume by sweeps, in O(n log n). Every point lies strictly below the reference. */

import type { PointSet } from "./point-set.js";
import { RankSet } from "./rank-set.js";

/** The points' numbers in ascending order of one coordinate. */
export function orderBy({ data, count, dimension }: PointSet, axis: number): number[] {
  const order: number[] = [];
  for (let i = 0; i < count; i++) order.push(i);
  return order.sort((a, b) => data[a * dimension + axis] - data[b * dimension + axis]);
}

export function dominatedArea(points: PointSet, reference: Float64Array): number {
  const { data } = points;
  let area = 0;
  let ceiling = reference[1];
  for (const i of orderBy(points, 0)) {
    const y = data[2 * i + 1];
    if (y >= ceiling) continue;
    area += (reference[0] - data[2 * i]) * (ceiling - y);
    ceiling = y;
  }
  return area;
}

/**
 * Sweeps up z, keeping the staircase of the points so far in (x, y): y falls as the rank in x rises. The area that a
 * point adds to the staircase stays dominated from its z to the reference. A point enters and leaves at most once.
 */
export function dominatedVolume(points: PointSet, reference: Float64Array): number {
  const { data, count } = points;
  const byX = orderBy(points, 0);
  const rankOf = new Int32Array(count);
  byX.forEach((point, rank) => (rankOf[point] = rank));
  const stairs = new RankSet(count);
  let volume = 0;
  for (const i of orderBy(points, 2)) {
    const y = data[3 * i + 1];
    const left = stairs.before(rankOf[i]);
    let ceiling = left < 0 ? reference[1] : data[3 * byX[left] + 1];
    if (y >= ceiling) continue;
    let x = data[3 * i];
    let added = 0;
    let right = stairs.after(rankOf[i]);
    for (; right >= 0 && data[3 * byX[right] + 1] >= y; right = stairs.after(right)) {
      added += (data[3 * byX[right]] - x) * (ceiling - y);
      x = data[3 * byX[right]];
      ceiling = data[3 * byX[right] + 1];
      stairs.delete(right);
    }
    added += ((right < 0 ? reference[0] : data[3 * byX[right]]) - x) * (ceiling - y);
    stairs.add(rankOf[i]);
    volume += added * (reference[2] - data[3 * i + 2]);
  }
  return volume;
}
