/** Which rows of a run go into the page, and which of them a line may join. */

import type { Run } from "../run/summary.js";
import { stretchesOf } from "../run/shape.js";
import { spread, thinEvenly } from "./thin.js";

export interface ChosenRows {
  rows: number[];
  /** By row of the table, the unbroken stretch of a two-objective front that it lies on, from 1; otherwise 0. */
  pieces: Int32Array;
}

/** A zero set is thinned in this many of its leading variables. */
const ZERO_SET_AXES = 6;

export function chooseRows(run: Run, quota: number): ChosenRows {
  const { table, names, summary } = run;
  const k = names.objectives.length;
  const pieces = new Int32Array(table.rows);
  if (table.rows <= quota && k !== 2) return { rows: Array.from(pieces, (_, row) => row), pieces };

  const axisCount = k || Math.min(names.variables.length, ZERO_SET_AXES);
  const axes = Array.from({ length: axisCount }, () => new Float64Array(table.rows));
  const pareto: number[] = [];
  const dominated: number[] = [];
  const values = new Float64Array(summary.columns.length);
  for (let row = 0; row < table.rows; row++) {
    table.read(row, values);
    for (let j = 0; j < axisCount; j++) axes[j][row] = values[j];
    (values[values.length - 1] ? dominated : pareto).push(row);
  }
  // This sees every row, so thinning neither opens a gap nor closes one.
  const stretches = k === 2 ? stretchesOf(run, pareto) : [];
  stretches.forEach((stretch, piece) => stretch.forEach((at) => (pieces[pareto[at]] = piece + 1)));
  const ends = stretches.flatMap((stretch) => [...new Set([pareto[stretch[0]], pareto[stretch.at(-1)!]])]);
  const forPareto = quota - Math.min(dominated.length, Math.floor(quota / 3));
  const kept = thinEvenly(axes, pareto, forPareto, spread(ends, Math.floor(forPareto / 2)));
  const rows = kept.concat(thinEvenly(axes, dominated, quota - kept.length));
  return { rows: rows.sort((a, b) => a - b), pieces };
}
