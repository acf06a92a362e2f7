import { expect, test } from "vitest";
import { mixedInteger } from "../../src/engine/methods/mixed-integer/method.js";
import { costsOf, knapsack, runFrom, searchOf } from "./support.js";

test("gives the whole front of a knapsack, and rules out every target", async () => {
  const { problem, front, ends } = knapsack(20);
  const driver = await runFrom(problem, ends, { cells: 1000 });
  const { evidence } = (await searchOf(driver, mixedInteger)).at(-1);
  expect([costsOf(driver), evidence]).toEqual([
    front,
    { method: "branch-and-bound", isFinished: true, failures: 0, gap: 0 },
  ]);
});
