import { expect, test } from "vitest";
import { annealing } from "../../src/engine/methods/annealing/method.js";
import { neighbouringPoints } from "../../src/engine/methods/neighbours/method.js";
import { tour } from "../discrete/tours.js";
import { costsOf, runFrom, searchOf } from "./support.js";

test.each([1, 2])("finds every tour of the front where no neighbour is feasible, seed %i", async (seed) => {
  const { problem, front, first } = tour(seed, 7);
  const driver = await runFrom(problem, [first], { cells: 2000 });
  await searchOf(driver, neighbouringPoints);
  await searchOf(driver, annealing);
  expect(costsOf(driver).sort((a, b) => a[0] - b[0])).toEqual(front);
  expect(driver.evidence).toBeUndefined();
});
