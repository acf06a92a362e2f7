import { expect, test } from "vitest";
import { population } from "../../src/engine/methods/population/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

const RIDGES = {
  variables: { t: [0, 1], x: { size: 5, bounds: [-4, 4] } },
  let: { rise: "sum(x[i]^2 + 5 * (1 - cos(2 * pi * x[i])) for i in 1..5)" },
  minimize: { f: "t + rise", g: "1 - sqrt(t) + rise" },
};
const START = [0.5, 2, -2, 3, 1, -3];

test("crosses the ridges that hold every local solve", async () => {
  const driver = await runFrom(RIDGES, [START]);
  expect(Math.min(...frontOf(driver).map(({ f }) => f[0]))).toBeGreaterThan(20);
  driver.misses = driver.starts = 1;
  await searchOf(driver, population);
  for (const { x } of frontOf(driver)) expect(Math.hypot(...x.slice(1))).toBeLessThan(1e-6);
});

test("spends nothing where no start has missed the front", async () => {
  const driver = await runFrom(RIDGES, [START]);
  driver.starts = 100;
  const { evaluations } = driver.waves;
  expect(await searchOf(driver, population)).toEqual([{}]);
  expect(driver.waves.evaluations).toBe(evaluations);
});
