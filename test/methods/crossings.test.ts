import { expect, test } from "vitest";
import { crossings } from "../../src/engine/methods/crossings/method.js";
import { adjacentPoints, rowsOf } from "../../src/engine/results/adjacent.js";
import { seeded } from "../fronts/plain.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("moves the points of the worse of two close branches onto the better", async () => {
  const problem = {
    variables: { t: [0, 1], side: [-2, 2] },
    let: { rise: "(side^2 - 1)^2 + 0.005 * side" },
    minimize: { f: "t + rise", g: "1 - t + rise" },
  };
  const starts = [0, 1, 2, 3, 4, 5, 6].map((at) => [at / 6, at % 2 ? 1 : -1]);
  const driver = await runFrom(problem, [...starts, [0, 1]], { continues: false });
  const worse = () => frontOf(driver).filter(({ x }) => x[1] > 0).length;
  expect(worse()).toBe(3);
  await searchOf(driver, crossings);
  expect(worse()).toBe(0);
});

test("the slabs of a surface have the same neighbours as the whole", () => {
  const random = seeded(1);
  const records = Array.from({ length: 500 }, () => Float64Array.of(20 * random(), 20 * random(), 20 * random()));
  const [store, written] = [{ record: (point) => records[point] }, Float64Array.from(records.keys())];
  const grid = { lower: [0, 0, 0], width: [1, 1, 1] };
  const rows = rowsOf(grid, Float64Array.from(records.flatMap((record) => [...record])));
  const pairsOf = (slab) => adjacentPoints(store, { grid, written, slab }, () => true).map(String);
  const bounds = [-Infinity, -4, -4, 0, 1, 7, Infinity];
  const inSlabs = bounds.slice(1).flatMap((high, at) => pairsOf({ rows, low: bounds[at], high }));
  expect(inSlabs.length).toBeGreaterThan(300);
  expect(inSlabs.sort()).toEqual(pairsOf().sort());
});
