import { expect, test } from "vitest";
import { branchAndBound } from "../../src/engine/methods/branch-and-bound/method.js";
import { Frontier } from "../../src/engine/methods/branch-and-bound/frontier.js";
import { Pseudocosts } from "../../src/engine/methods/branch-and-bound/pseudocosts.js";
import { Targets } from "../../src/engine/methods/choices/targets.js";
import { frontOf, runFrom, searchOf } from "./support.js";

test("finds the best of a million choices, and rules out the rest", async () => {
  const problem = {
    variables: { k: { size: 4, bounds: [0, 31], type: "integer" }, x: [0, 1] },
    let: { rise: "sum((k[i] - 5.3 * i)^2 for i in 1..4)" },
    minimize: { f: "x^2 + rise", g: "(x - 1)^2 + rise" },
  };
  const driver = await runFrom(problem, [[0, 0, 0, 0, 0.5]]);
  const { evidence } = (await searchOf(driver, branchAndBound)).at(-1);
  expect(new Set(frontOf(driver).map(({ x }) => x.slice(0, 4).join()))).toEqual(new Set(["5,11,16,21"]));
  expect(evidence).toMatchObject({ isFinished: true, failures: 0 });
});

const goal = (...rows) => new Targets(Float64Array.from(rows.flat()), Float64Array.of(1, 1), 1e-3);

test("a closed leaf is opened again only by a new target that its cuts leave open", () => {
  const frontier = new Frontier({ program: { discrete: [{ variable: 0 }], lower: [0], upper: [1] } });
  const [low, high, middle] = [[0.1, 0.1, 0], [2, 2, 0], [0.3, 0.3, 0]]; // prettier-ignore
  const [root] = frontier.take(goal(low, high), 9);
  const cut = { apex: [0.5, 0.5], through: [0.5, 0.5], weights: [1, 1], errors: [0, 0] };
  frontier.putBack([root], [{ root: 0, bounds: root.bounds, cuts: [cut], isClosed: true }]);
  expect(frontier.take(goal(low, high), 9)).toEqual([]);
  expect(frontier.take(goal(low, middle), 9)).toEqual([]);
  // The leaf was last closed without this target, so having faced it once counts for nothing.
  expect(frontier.take(goal(low, high), 9)).toMatchObject([{ open: [1] }]);
});

test("a cut that was good enough for a coarse grid closes nothing on a fine one", () => {
  const frontier = new Frontier({ program: { discrete: [{ variable: 0 }], lower: [0], upper: [1] } });
  const [root] = frontier.take(goal([0, 0, 0]), 9);
  const cut = { apex: [0.5, 0.5], through: [0.5, 0.5], errors: [0.01, 0.01] };
  frontier.putBack([root], [{ root: 0, bounds: root.bounds, cuts: [cut], isClosed: true }]);
  expect(frontier.take(goal([0.4, 0.4, 0]), 9)).toMatchObject([{ open: [0], cuts: [] }]);
});

test("pseudocosts prefer the variable that has raised the bound on both sides", () => {
  const [costs, copy] = [new Pseudocosts(2), new Pseudocosts(2)];
  for (const isUp of [false, true]) copy.observe({ variable: 1, isUp, share: 0.5 }, 0.3);
  for (const isUp of [false, true]) copy.observe({ variable: 0, isUp, share: 0.5 }, Number(isUp));
  costs.merge([copy.sums]);
  expect(costs.score(1, 0.2)).toBeGreaterThan(costs.score(0, 0.5));
});

test("a first guess that a constraint overrules rules out no choice", async () => {
  const problem = {
    variables: { k: { size: 4, bounds: [0, 31], type: "integer" }, x: [0, 1], idle: { bounds: [0, 1], start: 0.5 } },
    let: { rise: "sum((k[i] - 5.3 * i)^2 for i in 1..4) + idle" },
    minimize: { f: "x^2 + rise", g: "(x - 1)^2 + rise" },
    subject_to: { off: "idle <= 0" },
  };
  const driver = await runFrom(problem, [[0, 0, 0, 0, 0.5, 0]]);
  await searchOf(driver, branchAndBound);
  expect(new Set(frontOf(driver).map(({ x }) => x.slice(0, 4).join()))).toEqual(new Set(["5,11,16,21"]));
});
