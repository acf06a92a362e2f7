import { expect, test } from "vitest";
import { junctions } from "../../src/engine/methods/junctions/method.js";
import { costsOf, runFrom, searchOf } from "./support.js";

test("puts a point where two patches cross", async () => {
  // The lines g = 1 - f / 2 and g = 1.4 - 1.6 f meet at f = 4 / 11.
  const variables = { k: { type: "binary" }, x: [0, 0.8] };
  const problem = { variables, minimize: { f: "x", g: "(1 - k) * (1 - x / 2) + k * (1.4 - 1.6 * x)" } };
  const driver = await runFrom(
    problem,
    [
      [0, 0.1],
      [1, 0.7],
    ],
    { cells: 10 },
  );
  const nearest = () => Math.min(...costsOf(driver).map(([f]) => Math.abs(f - 4 / 11)));
  expect(nearest()).toBeGreaterThan(1e-3);
  await searchOf(driver, junctions);
  expect(nearest()).toBeLessThan(1e-4);
});
