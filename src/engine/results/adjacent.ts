/** The pairs of written points that are next to each other on a front. */

import { BoxTree } from "../../cover/boxes/box-tree.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { boxNumber, columnBeside, columnOf, positionOf } from "../../manifold/cells.js";
import type { Grid } from "../../manifold/manifold.js";

export type Pair = [number, number];

export interface Written {
  grid: Grid;
  /** The points, by their first objective. */
  written: Float64Array;
  /** Only the pairs whose first point has a row from `low` up to, but not at, `high`. A curve has one slab. */
  slab?: { rows: Int32Array; low: number; high: number };
}

/** The first number of each point's column, from their objectives. */
export function rowsOf(grid: Grid, objectives: Float64Array): Int32Array {
  const k = grid.lower.length;
  const boxAt = (p: number, i: number): number => boxNumber(grid, i, positionOf(grid, i, objectives[k * p + i]));
  const rows = new Int32Array(objectives.length / k);
  for (let p = 0; p < rows.length; p++) rows[p] = boxAt(p, 0) - boxAt(p, k - 1);
  return rows;
}

/**
 * On a curve, those that follow each other, also across a jump. Otherwise those of one column or of adjacent ones.
 * A large front has millions, so only the wanted ones are listed.
 */
export function adjacentPoints(
  store: PointStore,
  { grid, written, slab }: Written,
  isWanted: (a: number, b: number) => boolean,
): Pair[] {
  const pairs: Pair[] = [];
  const offer = (a: number, b: number): void => void (a !== b && isWanted(a, b) && pairs.push([a, b]));
  const axes = grid.lower.length - 1;
  if (axes <= 1) {
    for (let p = 1; p < written.length; p++) offer(written[p - 1], written[p]);
    return pairs;
  }
  const columns = BoxTree.empty(axes);
  const [own, numbers, holders]: number[][] = [[], [], []];
  for (let p = 0; p < written.length; p++) {
    if (slab && (slab.rows[p] < slab.low || slab.rows[p] > slab.high)) continue;
    const number = columns.add(columnOf(grid, store.record(written[p])));
    holders[number] = written[p];
    if (!slab || slab.rows[p] < slab.high) numbers[own.push(written[p]) - 1] = number;
  }
  own.forEach((point, at) => {
    offer(point, holders[numbers[at]]);
    const key = columns.keyOf(numbers[at]);
    for (let axis = 0; axis < axes; axis++) {
      const beside = columns.find(columnBeside(key, axis, 1));
      if (beside >= 0) offer(point, holders[beside]);
    }
  });
  return pairs;
}
