/** A finished run as the library gives it. */

import ndarray, { type NdArray } from "ndarray";
import type { Finished } from "../run/perform.js";
import type { Names, Summary } from "../run/summary.js";

type Matrix = NdArray<Float64Array>;

export interface Result {
  readonly summary: Summary;
  readonly names: Names;
  readonly objectives: Matrix;
  readonly variables: Matrix;
  readonly weights: Matrix;
  readonly multipliers: Matrix;
}

export function resultOf({ run: { summary, names, table } }: Finished): Result {
  const [k, n] = [names.objectives.length, names.variables.length];
  const part = (first: number, width: number): Matrix => {
    const [row, data] = [new Float64Array(summary.columns.length), new Float64Array(table.rows * width)];
    for (let index = 0; index < table.rows; index++) {
      table.read(index, row);
      data.set(row.subarray(first, first + width), index * width);
    }
    return ndarray(data, [table.rows, width]);
  };
  return {
    summary,
    names,
    objectives: part(0, k),
    variables: part(k, n),
    weights: part(k + n, k),
    multipliers: part(2 * k + n, names.constraints.length),
  };
}
