import { expect, test } from "vitest";
import { askedStarts, multistart } from "../../src/engine/methods/multistart/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

const PIECES = {
  variables: { x: [0, 1] },
  minimize: { f: "x", g: "1 - x" },
  subject_to: ["(x - 0.2) * (x - 0.4) * (x - 0.6) * (x - 0.8) >= 0"],
};
const inMiddle = (driver) => frontOf(driver).filter(({ x: [x] }) => x > 0.3 && x < 0.7).length;

test("finds the piece that continuation has not reached, and then ends", async () => {
  const driver = await runFrom(PIECES, [[0.1], [0.9]]);
  expect(inMiddle(driver)).toBe(0);
  await searchOf(driver, multistart);
  expect(inMiddle(driver)).toBeGreaterThan(5);
  expect(driver.starts - driver.lastNews).toBeGreaterThanOrEqual(driver.plan.patience);
});

test("makes just the starts that were asked for", async () => {
  const findings = await searchOf(await runFrom(PIECES, [[0.1]], { starts: 70 }), askedStarts);
  expect(findings.flatMap(({ starts = [] }) => starts)).toHaveLength(70);
});
