import { expect, test } from "vitest";
import { crossings } from "../../src/engine/methods/crossings/method.js";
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
