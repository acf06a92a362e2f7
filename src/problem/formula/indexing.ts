/** How the indices of a name lead to a position among its elements. */

import type { Constant } from "../expression.js";
import { spread } from "./fold.js";
import type { Frame } from "./frame.js";

export interface Axis {
  first: number;
  length: number;
  /** What each position is called. */
  labels?: readonly string[];
  /** The labels as numbers, if they are. An index is then one of them, and not a position. */
  numbers?: readonly number[];
}

export interface Layout {
  /** The range of each index; none for a scalar. The last index runs fastest. */
  axes: Axis[];
  /** For a list with gaps, such as a triangle: each element's indices, in lexicographic order. */
  keys?: Float64Array[];
}

export const SCALAR: Layout = { axes: [] };

export function denseLayout(lengths: readonly number[]): Layout {
  return { axes: lengths.map((length) => ({ first: 1, length })) };
}

export function sizeOf({ axes, keys }: Layout): number {
  return keys ? keys[0].length : axes.reduce((size, { length }) => size * length, 1);
}

/** `24`, or `24 by 3`. */
export function describeShape(layout: Layout): string {
  return layout.keys || layout.axes.length === 0
    ? `${sizeOf(layout)}`
    : layout.axes.map(({ length }) => length).join(" by ");
}

/** A list made by loops is indexed by the values that their indices took. */
export function layoutOfFrame(frame: Frame): Layout {
  const keys = [...frame.columns.values()];
  const axes = keys.map((column) => {
    if (column.length === 0) return { first: 1, length: 0 };
    let first = column[0];
    let last = first;
    for (let i = 1; i < column.length; i++) {
      if (column[i] < first) first = column[i];
      if (column[i] > last) last = column[i];
    }
    return { first, length: last - first + 1 };
  });
  return axes.reduce((size, { length }) => size * length, 1) === frame.count ? { axes } : { axes, keys };
}

/** The position of each instance's element; or, as a number, the first instance that has none. */
export function positions(layout: Layout, indices: Constant[], count: number): Int32Array | number {
  const result = new Int32Array(count);
  const columns = indices.map((index) => spread(index, count));
  if (layout.keys) {
    for (let i = 0; i < count; i++) if ((result[i] = search(layout.keys, columns, i)) < 0) return i;
  } else {
    for (let axis = 0; axis < columns.length; axis++) {
      const missing = addAxis(result, columns[axis], layout.axes[axis]);
      if (missing >= 0) return missing;
    }
  }
  return result;
}

function addAxis(result: Int32Array, column: Float64Array, { first, length }: Axis): number {
  for (let i = 0; i < result.length; i++) {
    const step = column[i] - first;
    if (step < 0 || step >= length || (step | 0) !== step) return i;
    result[i] = result[i] * length + (step | 0);
  }
  return -1;
}

function search(keys: Float64Array[], columns: Float64Array[], instance: number): number {
  let low = 0;
  let high = keys[0].length - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    let order = 0;
    for (let axis = 0; axis < keys.length && order === 0; axis++) order = keys[axis][middle] - columns[axis][instance];
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
