import { expect, test } from "vitest";
import { proofByIntervals, verdictOfIntervals } from "../../src/engine/methods/intervals/method.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("finds a narrow well, and then shows that nothing else is missing", async () => {
  const problem = {
    variables: { t: [0, 1], x: [0, 1] },
    let: { rise: "(x - 0.2)^2 - exp(-((x - 0.77) / 1e-4)^2)" },
    minimize: { f: "t + rise", g: "1 - t + rise" },
  };
  const driver = await runFrom(problem, [[0.5, 0.2]]);
  await searchOf(driver, proofByIntervals(1));
  for (const { x } of frontOf(driver)) expect(x[1]).toBeCloseTo(0.77, 6);
  await searchOf(driver, verdictOfIntervals);
  expect(driver.evidence).toMatchObject({
    method: "intervals",
    isFinished: true,
    gap: expect.toSatisfy((gap) => gap <= 1),
  });
});
