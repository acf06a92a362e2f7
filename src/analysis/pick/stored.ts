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
  const [ideal, nadir] = [new Array<number>(k).fill(Infinity), new Array<number>(k).fill(-Infinity)];
  for (let index = 0; index < table.rows; index++) {
    table.read(index, row);
    if (row[row.length - 1] === 1) continue;
    const point = summary.senses.map((sense, i) => (sense === "maximize" ? -row[i] : row[i]));
    point.forEach((cost, i) => ([ideal[i], nadir[i]] = [Math.min(ideal[i], cost), Math.max(nadir[i], cost)]));
    rows.push(index);
    costs.push(point);
  }
  const variables = (point: number): Float64Array => {
    table.read(rows[point], row);
    return row.slice(k, k + n);
  };
  const ranges = nadir.map((worst, i) => (worst - ideal[i] > 1e-12 * Math.abs(worst) ? worst - ideal[i] : 0));
  return { costs, ideal, ranges, variables };
}
