/**
 * What a proof has to show: that every feasible design either beats no target, or lies near a written point.
 *
 * On a front the targets are the local upper bounds of the written points, less the gap, and a design beats one if it is
 * below it in every objective. A zero set has no objectives, and one empty target that every zero beats.
 */

import type { Interval } from "../../../../problem/operators/interval.js";

/** Plain data. */
export interface Claim {
  /** Their objectives, one target after another. */
  targets: Float64Array;
  count: number;
  /** The variables of the points, one point after another. */
  points: Float64Array;
  /** Along each objective, or for a zero set each variable: a cell; and how far from a point is near it. */
  cell: Float64Array;
  reach: Float64Array;
}

/** The targets that a box may still beat, and the points that some of it is near. */
export interface Open {
  targets: number[];
  points: number[];
}

export function allOf({ count, points, reach }: Claim): Open {
  const numbers = (length: number): number[] => Array.from({ length }, (_, i) => i);
  return { targets: numbers(count), points: numbers(points.length && points.length / reach.length) };
}

/** Those of the targets that something above these objectives could beat. */
export function targetsAbove({ targets }: Claim, among: number[], least: Float64Array): number[] {
  const k = least.length;
  return among.filter((target) => {
    for (let i = 0; i < k; i++) if (least[i] >= targets[k * target + i]) return false;
    return true;
  });
}

/** The target that is furthest above these objectives, in the objective in which it is nearest. */
export function deepestTarget({ targets, cell }: Claim, among: number[], least: Float64Array): number {
  const k = least.length;
  let [deepest, most] = [among[0], -Infinity];
  for (const target of among) {
    let depth = Infinity;
    for (let i = 0; i < k; i++) depth = Math.min(depth, (targets[k * target + i] - least[i]) / cell[i]);
    if (depth > most) [deepest, most] = [target, depth];
  }
  return deepest;
}

/** Those of the points that a part of the box is near, or undefined if all of it is near one. */
export function pointsNear({ points, reach }: Claim, among: number[], box: Interval[]): number[] | undefined {
  const n = reach.length;
  const near: number[] = [];
  for (const point of among) {
    let j = 0;
    let isInside = true;
    for (; j < n; j++) {
      const x = points[n * point + j];
      if (box[j][0] - x > reach[j] || x - box[j][1] > reach[j]) break;
      isInside &&= box[j][1] - x <= reach[j] && x - box[j][0] <= reach[j];
    }
    if (j === n && isInside) return undefined;
    if (j === n) near.push(point);
  }
  return near;
}

/** Whether a design would refute the claim if it were feasible. */
export function refutes(claim: Claim, open: Open, x: Float64Array, objectives: Float64Array): boolean {
  if (targetsAbove(claim, open.targets, objectives).length === 0) return false;
  return (
    open.points.length === 0 ||
    pointsNear(
      claim,
      open.points,
      Array.from(x, (value) => [value, value]),
    ) !== undefined
  );
}
