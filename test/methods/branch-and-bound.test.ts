import { expect, test } from "vitest";
import { branchAndBound } from "../../src/engine/methods/branch-and-bound/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("finds the best of a million choices, and rules out the rest", async () => {
  const problem = {
    variables: { k: { size: 4, bounds: [0, 31], type: "integer" }, x: [0, 1] },
    let: { rise: "sum((k[i] - 5.3 * i)^2 for i in 1..4)" },
    minimize: { f: "x^2 + rise", g: "(x - 1)^2 + rise" },
  };
  const driver = await runFrom(problem, [[0, 0, 0, 0, 0.5]]);
  const { evidence } = (await searchOf(driver, branchAndBound)).at(-1);
  expect(new Set(frontOf(driver).map(({ x }) => x.slice(0, 4).join()))).toEqual(new Set(["5,11,16,21"]));
  expect(evidence).toMatchObject({ isFinished: true, failures: 0 });
});
