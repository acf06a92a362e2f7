/** The terms of the race on Example 1, which two suites run. */

import { example1Front } from "./fronts.js";
import { igd, rowsOf } from "./quality.js";

export const GOAL = 0.01;

/** SciPy's divisions are about the fewest with which it reaches the goal. */
export const HEATS = [
  { n: 10, divisions: 75, lead: 5 },
  { n: 100, divisions: 43, lead: 4 },
  { n: 1000, divisions: 44, lead: 3 },
];

export async function fewestCells(engine, n) {
  for (let cells = 10; cells <= 100; cells++) {
    const { objectives } = await engine.solve("paper-1", { set: { n }, cells });
    if (igd(example1Front(n), rowsOf(objectives)) <= GOAL) return cells;
  }
  throw new Error(`At n = ${n}, no grid up to 100 cells reaches IGD ${GOAL}.`);
}
