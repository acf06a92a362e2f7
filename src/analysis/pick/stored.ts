/** The nondominated points of a run, as the places to search from. */

import type { Run } from "../../run/summary.js";

export interface Stored {
  /** For each point, the objectives, negated where they are maximised. */
  costs: number[][];
  ideal: number[];
  /** Worst less best; 0 for an objective that does not change. */
  ranges: number[];
  variables(point: number): Float64Array;
}

export function storedPoints({ summary, names, table }: Run): Stored {
  const [k, n] = [names.objectives.length, names.variables.length];
  const row = new Float64Array(summary.columns.length);
  const [rows, costs]: [number[], number[][]] = [[], []];
  for (let index = 0; index < table.rows; index++) {
    table.read(index, row);
    if (row[row.length - 1] === 1) continue;
    const point = summary.senses.map((sense, i) => (sense === "maximize" ? -row[i] : row[i]));
    rows.push(index);
    costs.push(point);
  }
  const variables = (point: number): Float64Array => {
    table.read(rows[point], row);
    return row.slice(k, k + n);
  };
  return storedOf(costs, variables);
}

export function storedOf(costs: number[][], variables: Stored["variables"]): Stored {
  const [ideal, nadir] = [Math.min, Math.max].map((extreme) =>
    (costs[0] ?? []).map((first, i) => costs.reduce((found, point) => extreme(found, point[i]), first)),
  );
  const ranges = nadir.map((worst, i) => (worst - ideal[i] > 1e-12 * Math.abs(worst) ? worst - ideal[i] : 0));
  return { costs, ideal, ranges, variables };
}
