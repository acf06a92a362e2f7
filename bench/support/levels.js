/** SLSQP is given the first objective of each of our points as a level, so both answers have the same spacing. */

import { rangesOf, rowsOf } from "./quality.js";

/** The sweep runs from the loosest level to the tightest, and starts on the front. */
export function levelsOf({ summary, objectives, variables }) {
  if (summary.status !== "complete") throw new Error(`${summary.problem}: ${summary.message}`);
  const designs = rowsOf(variables);
  const points = rowsOf(objectives)
    .map((values, p) => ({ values, x: [...designs[p]] }))
    .sort((a, b) => b.values[0] - a.values[0]);
  const values = points.map((point) => point.values);
  const ranges = rangesOf(values);
  return {
    request: { levels: values.map(([level]) => level), ranges, starts: [points[0].x] },
    /** For each level, where a whole sweep would start from. */
    predecessors: points.map((_, p) => points[Math.max(0, p - 1)].x),
    /** The most by which SLSQP beats us in both objectives at once, and trails us in either, as shares of the ranges. */
    compare(solved) {
      const excess = solved.map((point) => ranges.map((range, i) => (point[i] - values[point[2]][i]) / range));
      const worst = excess.map((each) => Math.max(...each));
      return { peerAhead: Math.max(0, -Math.min(...worst)), peerBehind: Math.max(0, ...worst) };
    },
  };
}
