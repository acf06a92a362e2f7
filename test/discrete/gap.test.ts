import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";
import { knapsack } from "../methods/support.js";

test("a wider gap is what the proof then claims, and the claim is true", async () => {
  const { problem, front } = knapsack(40);
  const { summary, objectives } = await solve(problem, { threads: 1, gap: 8 });
  expect(summary.proof).toMatchObject({ status: "proved", gap: 8 });
  const [points, { width }] = [rowsOf(objectives), summary.grid];
  const isCovered = (f) => points.some((point) => point.every((value, i) => value <= f[i] + 8 * width[i]));
  expect(front.filter((f) => !isCovered(f))).toEqual([]);
  await expect(solve(problem, { gap: 0.5 })).rejects.toThrow(/gap/);
});

test("every point of a knapsack with too many subsets to try is found and proved", async () => {
  const { problem, front } = knapsack(30);
  const { summary, objectives } = await solve(problem, { threads: 1, cells: 1000 });
  expect(rowsOf(objectives).map((f) => f.map((value) => value + 0))).toEqual(front);
  expect(summary.proof).toMatchObject({ status: "proved", method: "branch-and-bound", gap: 0 });
});
