import { expect, test } from "vitest";
import { sharpEnds } from "../../src/engine/methods/ends/method.js";
import { costsOf, runFrom, searchOf } from "./support.js";

test("finds each objective's own optimum, however flat, and tries no point twice", async () => {
  const problem = { variables: { x: [-3, 3] }, minimize: { f: "(x + 1)^6", g: "(x - 1)^2" } };
  const driver = await runFrom(problem, [[-0.5], [0.5]], { continues: false });
  await searchOf(driver, sharpEnds);
  const costs = costsOf(driver);
  expect([costs[0][0], costs.at(-1)[1]]).toEqual([expect.closeTo(0, 8), expect.closeTo(0, 8)]);
  expect(await searchOf(driver, sharpEnds)).toMatchObject([{ points: [], ends: [] }]);
});
