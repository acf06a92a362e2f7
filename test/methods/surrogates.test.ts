import { expect, test } from "vitest";
import { exploring, firstSeeds } from "../../src/engine/methods/surrogates/method.js";
import { runFrom, searchOf } from "./support.js";

test("come near a model's front in few evaluations, and their seeds converge onto it", async () => {
  const evaluate = ({ x, y }) => ({ a: x ** 2 + y ** 2, b: (x - 1) ** 2 + (y - 1) ** 2 });
  const problem = {
    variables: { x: [-2, 3], y: [-2, 3] },
    model: { outputs: ["a", "b"], evaluate },
    minimize: ["a", "b"],
  };
  const driver = await runFrom(problem, []);
  const { records } = (await searchOf(driver, exploring)).at(-1);
  const offFront = (record) => Math.abs(record[driver.layout.z] - record[driver.layout.z + 1]);
  expect([records.rows.length > 10, driver.waves.evaluations < 150]).toEqual([true, true]);
  expect(records.rows.map(offFront).sort((a, b) => a - b)[records.rows.length >> 1]).toBeLessThan(0.05);
  await searchOf(driver, firstSeeds(false));
  expect(driver.pending.length).toBeGreaterThan(2);
  for (const point of driver.pending) expect(offFront(driver.store.record(point))).toBeLessThan(1e-4);
});
