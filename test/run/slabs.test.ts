import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";

/** The front is the part of a sphere where all coordinates are positive, and its points are many enough for slabs. */
const BALL = {
  variables: { x: { size: 3, bounds: [-2, 2] } },
  maximize: { a: "x[1]", b: "x[2]", c: "x[3]" },
  subject_to: ["sum(x[i]^2 for i in 1..3) <= 1"],
};

test("rows that are selected and proved in slabs are in order, one to a box, and the same on any threads", async () => {
  const [one, two] = [await solve(BALL, { cells: 60, threads: 1 }), await solve(BALL, { cells: 60, threads: 3 })];
  const [rows, { grid, proof, residual }] = [rowsOf(one.objectives), one.summary];
  expect(rows.length).toBeGreaterThan(3 * 2048);
  expect(rows.filter((row, at) => at > 0 && row[0] < rows[at - 1][0])).toEqual([]);
  const boxes = rows.map((row) => row.map((value, i) => Math.floor((value - grid.lower[i]) / grid.width[i])).join());
  expect(new Set(boxes).size).toBe(rows.length);
  expect(proof).toEqual({ status: "proved", method: "convexity", gap: 1 });
  expect(residual).toBe(Math.max(...one.residuals));
  expect(rowsOf(two.objectives)).toEqual(rows);
});
