import { expect, test } from "vitest";
import { everyPatch, everyPoint } from "../../src/engine/methods/enumeration/method.js";
import { costsOf, frontOf, knapsack, runFrom, searchOf } from "./support.js";

test("gives the whole front of a problem with no continuous variable", async () => {
  const { problem, front, ends } = knapsack(10);
  const driver = await runFrom(problem, ends, { cells: 500 });
  const { evidence } = (await searchOf(driver, everyPoint)).at(-1);
  expect([costsOf(driver), evidence]).toEqual([front, { method: "enumeration", isFinished: true, failures: 0 }]);
});

test("finds the one patch that is ahead of all others", async () => {
  const variables = { k: { values: [1, 2, 3, 5] }, x: [0, 1] };
  const driver = await runFrom({ variables, minimize: { f: "x^2 + (k - 3)^2", g: "(x - 1)^2 + (k - 3)^2" } }, [
    [1, 0.5],
  ]);
  const { evidence } = (await searchOf(driver, everyPatch)).at(-1);
  expect(new Set(frontOf(driver).map(({ x }) => x[0]))).toEqual(new Set([3]));
  expect(evidence).toMatchObject({ isFinished: true, failures: 0, isLocal: false });
});
