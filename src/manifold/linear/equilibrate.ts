/**
 * Powers of two for the rows and columns of a linear program, so that absolute tolerances mean the same in any units.
 * After Curtis and Reid (1972), the exponents minimise
 *
 *   sum over the entries of (log2 |a[i, j]| + row[i] + column[j])^2.
 *
 * That leaves one shift free, from rows to columns. It is chosen to bring the right-hand sides and bounds near 1.
 */

import type { Matrix } from "./matrix.js";

const PASSES = 4;
/** An entry this many powers of two below the largest of its row, and of its column, is taken for a rounding error. */
const NEGLIGIBLE = 44;
/** The size that is brought to 1 has this share of the others below it. Huge bounds often only stand for none. */
const QUANTILE = 1 / 3;

export interface Sizes {
  /** For each row, its right-hand side, and for each column, its largest finite bound; 0 where there is none. */
  rows: Float64Array;
  columns: Float64Array;
}

/** The factors of the columns, and then of the rows. The `whole` columns keep their unit, and so their whole numbers. */
export function equilibrate(matrix: Matrix, sizes: Sizes, whole: number[]): Float64Array {
  const { numRows, numCols, starts, indices } = matrix;
  const exponents = new Float64Array(numCols + numRows);
  const [column, row] = [exponents.subarray(0, numCols), exponents.subarray(numCols)];
  const logs = logarithmsOf(matrix);
  for (let pass = 0; pass < PASSES; pass++) {
    fitRows(matrix, logs, column, row);
    fitColumns(matrix, logs, row, column);
  }
  const shift = typicalSize(sizes, row, column);
  for (let j = 0; j < numCols; j++) column[j] += shift;
  // A row such as x <= 1e9 on has to be measured in x, so whole columns count only in rows that have no others.
  const isWhole = new Set(whole);
  const hasOthers = new Uint8Array(numRows);
  for (let j = 0; j < numCols && whole.length > 0; j++)
    if (!isWhole.has(j)) for (let at = starts[j]; at < starts[j + 1]; at++) hasOthers[indices[at]] = 1;
  for (const j of whole) {
    column[j] = 0;
    for (let at = starts[j]; at < starts[j + 1]; at++) if (hasOthers[indices[at]]) logs[at] = NaN;
  }
  fitRows(matrix, logs, column, row);
  return exponents.map(powerOfTwo);
}

export function powerOfTwo(exponent: number): number {
  return 2 ** Math.round(exponent);
}

/** NaN for a negligible entry. */
export function logarithmsOf({ numRows, numCols, starts, indices, values }: Matrix): Float64Array {
  const logs = new Float64Array(values.length);
  const largest = new Float64Array(numRows).fill(-Infinity);
  for (let at = 0; at < logs.length; at++) {
    logs[at] = Math.log2(Math.abs(values[at]));
    if (logs[at] > largest[indices[at]]) largest[indices[at]] = logs[at];
  }
  for (let j = 0; j < numCols; j++) {
    let own = -Infinity;
    for (let at = starts[j]; at < starts[j + 1]; at++) if (logs[at] > own) own = logs[at];
    for (let at = starts[j]; at < starts[j + 1]; at++)
      if (logs[at] < own - NEGLIGIBLE && logs[at] < largest[indices[at]] - NEGLIGIBLE) logs[at] = NaN;
  }
  return logs;
}

function fitRows(
  { numCols, starts, indices }: Matrix,
  logs: Float64Array,
  column: Float64Array,
  row: Float64Array,
): void {
  const counts = new Int32Array(row.length);
  row.fill(0);
  for (let j = 0; j < numCols; j++) {
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      if (Number.isNaN(logs[at])) continue;
      row[indices[at]] -= logs[at] + column[j];
      counts[indices[at]]++;
    }
  }
  for (let i = 0; i < row.length; i++) if (counts[i] > 0) row[i] /= counts[i];
}

function fitColumns(
  { numCols, starts, indices }: Matrix,
  logs: Float64Array,
  row: Float64Array,
  column: Float64Array,
): void {
  for (let j = 0; j < numCols; j++) {
    let sum = 0;
    let count = 0;
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      if (Number.isNaN(logs[at])) continue;
      sum -= logs[at] + row[indices[at]];
      count++;
    }
    if (count > 0) column[j] = sum / count;
  }
}

/** The logarithm of a typical scaled right-hand side, or of a bound if there is none. */
function typicalSize({ rows, columns }: Sizes, row: Float64Array, column: Float64Array): number {
  const typical = (logs: Float64Array): number => {
    const sorted = logs.filter(Number.isFinite).sort();
    return sorted[Math.floor(QUANTILE * sorted.length)] ?? Infinity;
  };
  const ofRows = typical(rows.map((size, i) => Math.log2(size) + row[i]));
  const least = Math.min(ofRows, typical(columns.map((size, j) => Math.log2(size) - column[j])));
  return least < Infinity ? least : 0;
}
