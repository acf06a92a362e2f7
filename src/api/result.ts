/** A finished run as the library gives it. */

import ndarray, { type NdArray } from "ndarray";
import { mergeOptions, type Options } from "../engine/options.js";
import { ProblemError } from "../problem/error.js";
import type { Finished } from "../run/perform.js";
import { heldRuns } from "../run/held.js";
import { labelsOf, type Names, type Summary } from "../run/summary.js";
import { checkKeys } from "../problem/arguments.js";

export type SaveOptions = Pick<Options, "force" | "format" | "report">;

/** Each array has one row for each point, in the order of points.csv, and is made when it is first read. */
export interface Result {
  /** As summary.json. */
  readonly summary: Summary;
  readonly names: Names;
  /** Points × objectives, in the user's own signs and units. */
  readonly objectives: NdArray<Float64Array>;
  /** Points × variables. */
  readonly variables: NdArray<Float64Array>;
  /** Points × objectives: alpha. */
  readonly weights: NdArray<Float64Array>;
  /** Points × constraints: lambda. */
  readonly multipliers: NdArray<Float64Array>;
  readonly residuals: Float64Array;
  /** 1 for a KKT point that another dominates. All 0 unless `keep` is "kkt". */
  readonly dominated: Uint8Array;
  /** Each point as an object, with the columns of points.csv for keys. A choice among labels is its label. */
  rows<Value extends number | string = number>(): Record<string, Value>[];
  /** Writes a run folder, which every command can open and `resume` can go on with. */
  save(folder: string, options?: SaveOptions): Promise<void>;
}

export function resultOf(finished: Finished): Result {
  const { summary, names, table } = finished.run;
  const [k, n, m] = [names.objectives.length, names.variables.length, names.constraints.length];
  const columns = (first: number, width: number): Float64Array => {
    const [row, data] = [new Float64Array(2 * k + n + m + 2), new Float64Array(table.rows * width)];
    const part = row.subarray(first, first + width);
    for (let index = 0; index < table.rows; index++) {
      if (first + width <= k && table.readObjectives) table.readObjectives(index, row);
      else table.read(index, row);
      data.set(part, index * width);
    }
    return data;
  };
  const matrix = (first: number, width: number): NdArray<Float64Array> =>
    ndarray(columns(first, width), [table.rows, width]);
  const made: { -readonly [Name in keyof Result]?: Result[Name] } = {};
  const result: Result = {
    summary,
    names,
    get objectives() {
      return (made.objectives ??= matrix(0, k));
    },
    get variables() {
      return (made.variables ??= matrix(k, n));
    },
    get weights() {
      return (made.weights ??= matrix(k + n, k));
    },
    get multipliers() {
      return (made.multipliers ??= matrix(2 * k + n, m));
    },
    get residuals() {
      return (made.residuals ??= columns(2 * k + n + m, 1));
    },
    get dominated() {
      return (made.dominated ??= Uint8Array.from(columns(2 * k + n + m + 1, 1)));
    },
    rows<Value>() {
      const [row, labels] = [new Float64Array(summary.columns.length), labelsOf(summary)];
      return Array.from({ length: table.rows }, (_, index) => {
        table.read(index, row);
        return Object.fromEntries(
          summary.columns.map((name, j) => [name, (labels.get(j)?.[row[j] - 1] ?? row[j]) as Value]),
        );
      });
    },
    async save(folder, options = {}) {
      if (typeof folder !== "string" || folder === "") throw new ProblemError("save needs the path of a folder.");
      checkKeys("save", options, ["force", "format", "report"]);
      await finished.save(folder, mergeOptions({}, options));
    },
  };
  heldRuns.set(result, finished);
  return result;
}
