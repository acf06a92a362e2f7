import { expect, test } from "vitest";
import { gaps } from "../../src/engine/methods/gaps/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

const PIECES = {
  variables: { x: [0, 1] },
  minimize: { f: "x", g: "1 - x" },
  subject_to: ["(x - 0.2) * (x - 0.4) * (x - 0.6) * (x - 0.8) >= 0"],
};
const inMiddle = (driver) => frontOf(driver).filter(({ x: [x] }) => x > 0.3 && x < 0.7).length;

test("finds a piece within a gap, once some start has missed the front", async () => {
  const driver = await runFrom(PIECES, [[0.1], [0.9]]);
  expect(await searchOf(driver, gaps)).toEqual([{}]);
  driver.misses = 1;
  await searchOf(driver, gaps);
  expect(inMiddle(driver)).toBeGreaterThan(5);
});
