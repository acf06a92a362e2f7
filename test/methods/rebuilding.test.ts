import { expect, test } from "vitest";
import { neighbouringPatches } from "../../src/engine/methods/neighbours/method.js";
import { rebuilding } from "../../src/engine/methods/rebuilding/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("leaves a choice that only three or more changes at once can improve", async () => {
  const problem = {
    variables: { on: { size: 4, type: "binary" }, x: [0, 1] },
    let: { saving: "on[1] * exp(x / 9) - sin(3 * x) / 50" },
    minimize: { f: "x^2 - saving", g: "(x - 1)^2 - saving" },
    subject_to: { a: "on[1] == on[2]", b: "on[2] == on[3]", c: "on[3] == on[4]" },
  };
  const driver = await runFrom(problem, [[0, 0, 0, 0, 0.5]]);
  const choices = () => new Set(frontOf(driver).map(({ x }) => x.slice(0, 4).join("")));
  await searchOf(driver, neighbouringPatches);
  expect(choices()).toEqual(new Set(["0000"]));
  await searchOf(driver, rebuilding);
  expect(choices()).toEqual(new Set(["1111"]));
});
