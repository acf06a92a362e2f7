import { expect, test } from "vitest";
import { neighbouringPatches, neighbouringPoints } from "../../src/engine/methods/neighbours/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("walks from one point along the whole front, and claims nothing", async () => {
  const problem = { variables: { n: { bounds: [0, 30], type: "integer" } }, minimize: { f: "n^2", g: "(n - 20)^2" } };
  const driver = await runFrom(problem, [[0], [20]], { cells: 500 });
  await searchOf(driver, neighbouringPoints);
  expect(frontOf(driver).map(({ x }) => x[0])).toEqual([...Array(21).keys()]);
  expect(driver.evidence).toBeUndefined();
});

test("walks down to the best patch", async () => {
  const variables = { k: { bounds: [0, 9], type: "integer" }, x: [0, 1] };
  const driver = await runFrom({ variables, minimize: { f: "x^2 + (k - 4)^2", g: "(x - 1)^2 + (k - 4)^2" } }, [
    [9, 0.5],
  ]);
  await searchOf(driver, neighbouringPatches);
  expect(new Set(frontOf(driver).map(({ x }) => x[0]))).toEqual(new Set([4]));
});
