import { expect, test } from "vitest";
import { sweepDominated } from "../../src/cover/dominance/sweep.js";
import { sweepInSlabs } from "../../src/engine/results/sweeping.js";
import { compute } from "../../src/engine/tasks/work.js";
import { seeded } from "../fronts/plain.js";

const store = { recordLength: 1, chunks: [], headLength: 1, heads: [] };
const ask = async ({ name }, jobs) => jobs.map((job) => compute({ work: name, job }, store).answer);

test.each([
  [2, 3000],
  [3, 40],
  [3, 1e6],
])("slabs find the same dominated points as one sweep: %i objectives, %i values each", async (k, values) => {
  const random = seeded(k * values);
  const nearFront = () => {
    const rest = Array.from({ length: k - 1 }, () => Math.floor(values * random()));
    return [-9 * rest.reduce((a, b) => a + b) + Math.floor(0.2 * values * random() ** 8), ...rest];
  };
  const points = Float64Array.from(Array.from({ length: 12_000 }, nearFront).flat());
  const expected = sweepDominated(points, k);
  expect(new Set(expected).size).toBe(2);
  expect(await sweepInSlabs(ask, points, k)).toEqual(expected);
});
