import { expect, test } from "vitest";
import { solve } from "../../src/index.js";

const variables = { k: { bounds: [0, Infinity], type: "integer" }, on: { type: "binary" } };

test.each([
  ["purely discrete", variables, "on"],
  ["mixed", { k: variables.k, x: [0, 1] }, "x"],
])("a %s front that runs off along a whole number gives its finite part, and says so", async (_, own, x) => {
  const { summary } = await solve({ variables: own, minimize: { f: `${x}^2 - k`, g: `(${x} - 1)^2 + k^2` } });
  expect(summary.warnings.join()).toMatch(/No end of the front was found: f was still improving/);
  expect(summary.proof.status).toBe("none");
  expect(summary.points).toBeGreaterThan(1);
});

test("an objective that turns again far out has an end", async () => {
  const { summary, objectives } = await solve({ variables, minimize: { f: "(k - 300)^2 + on", g: "k - on" } });
  expect(summary.warnings.join()).not.toMatch(/No end/);
  expect(Math.min(...objectives.data.filter((_, at) => at % 2 === 0))).toBe(0);
});
