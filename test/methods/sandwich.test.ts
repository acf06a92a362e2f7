import { expect, test } from "vitest";
import { sandwichProof } from "../../src/engine/methods/sandwich/method.js";
import { costsOf, runFrom, searchOf } from "./support.js";

const BOWLS = { variables: { x: [-1, 2] }, minimize: { f: "x^2", g: "(x - 1)^2" } };

test("needs no start on a whole front", async () => {
  const findings = await searchOf(await runFrom(BOWLS, [[0], [1]]), sandwichProof);
  expect(findings).toEqual([{ evidence: { method: "convexity", isFinished: true, failures: 0, gap: 1 } }]);
});

test("fills a front of two points, until no design is a cell ahead", async () => {
  const driver = await runFrom(BOWLS, [[0], [1]], { continues: false, cells: 8 });
  expect((await searchOf(driver, sandwichProof)).at(-1).evidence.isFinished).toBe(true);
  const costs = costsOf(driver);
  for (let x = 0; x <= 1; x += 0.01)
    expect(Math.min(...costs.map(([f, g]) => Math.max(f - x ** 2, g - (x - 1) ** 2)))).toBeLessThanOrEqual(1 / 8);
});
