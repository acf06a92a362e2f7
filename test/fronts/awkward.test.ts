/** Each irregular kind of problem, against its closed form. */

import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { costsOf, expectFront, rowsOf } from "./judge.js";
import { range } from "./plain.js";

const curve = (at: (t: number) => number[]) => range(0, 400).map((i) => at(i / 400));
const parabolas = curve((t) => [t ** 2, (1 - t) ** 2]);
const FREE = [-Infinity, Infinity];

const FRONTS: Record<string, [problem: object, truth: number[][]]> = {
  "unbounded variables": [
    {
      variables: { x: FREE, y: [0, Infinity] },
      minimize: { a: "(x - 5000)^2 + (y - 3)^2", b: "(x - 5001)^2 + (y - 3)^2" },
    },
    parabolas,
  ],
  "a fixed variable": [{ variables: { x: [-3, 4], y: [1, 1] }, minimize: { a: "x^2", b: "(x - y)^2" } }, parabolas],
  "redundant equalities": [
    {
      variables: { x: [-3, 4], y: [-3, 4], z: [-3, 4] },
      minimize: { a: "x * y", b: "(z - 1)^2" },
      subject_to: ["x == y", "y == z", "x == z", "2 * x == 2 * y", "x <= y", "x >= y"],
    },
    parabolas,
  ],
  "more active constraints than variables": [
    {
      variables: { x: [0, 1], y: [0, 1] },
      minimize: { a: "x + y", b: "y - x" },
      subject_to: ["y >= 0", "y >= x - 1", "y >= -x", "y >= x^2 - 1", "x^2 + y^2 <= 1"],
    },
    curve((t) => [t, -t]),
  ],
  "a circle": [
    { variables: { x: FREE, y: FREE }, minimize: { a: "x" }, maximize: { b: "y" }, subject_to: ["x^2 + y^2 == 4"] },
    curve((t) => [-2 * Math.cos((t * Math.PI) / 2), -2 * Math.sin((t * Math.PI) / 2)]),
  ],
  "a constant objective": [
    { variables: { x: [-3, 4] }, minimize: { a: "x^2", b: "(x - 1)^2", c: "7 + 0 * x" } },
    parabolas.map((point) => [...point, 7]),
  ],
  "one objective twice": [
    { variables: { x: [-3, 4], y: [-1, 2] }, minimize: { a: "x^2 + y^2", b: "(x - 1)^2 + y^2", c: "3 * (x^2 + y^2)" } },
    parabolas.map(([a, b]) => [a, b, 3 * a]),
  ],
  "an objective that ignores a variable": [
    { variables: { x: [0, 1], y: [0, 1] }, minimize: { a: "x", b: "1 - x + (y - 0.3)^2" } },
    curve((t) => [t, 1 - t]),
  ],
  "six objectives in one variable": [
    { variables: { x: [-9, 9] }, minimize: Object.fromEntries(range(0, 5).map((i) => [`f${i}`, `(x - ${i})^2`])) },
    curve((t) => range(0, 5).map((i) => (5 * t - i) ** 2)),
  ],
  "distances, with a cone at each end": [
    {
      variables: { x: [-9, 7], y: [-5, 8] },
      minimize: { a: "sqrt((x - 1)^2 + (y - 1)^2)", b: "sqrt((x - 4)^2 + (y - 5)^2)" },
    },
    curve((t) => [5 * t, 5 - 5 * t]),
  ],
  "a front along the tip of a cone": [
    {
      variables: { x: [0, 1], y: [-1, 2], z: [-2, 1] },
      let: { r: "sqrt((y - x)^2 + (z + 0.3)^2)" },
      minimize: { a: "x^2 + r", b: "(x - 1)^2 + r + y / 5 - x / 5" },
    },
    parabolas,
  ],
  "a lasso": [
    {
      parameters: { c: [3, -2, 1, 0.5] },
      variables: { x: { size: 4, bounds: FREE } },
      minimize: { misfit: "sum((x[j] - c[j])^2 for j in 1..4)", size: "sum(abs(x[j]) for j in 1..4)" },
    },
    curve((t) =>
      [3, 2, 1, 0.5].reduce(([a, b], c) => [a + Math.min(c, 3 * t) ** 2, b + Math.max(0, c - 3 * t)], [0, 0]),
    ),
  ],
  "a kink that is wanted both ways": [
    {
      variables: { x: [-1, 2], y: [-1, 2] },
      let: { gap: "abs(y - x)" },
      minimize: { a: "x^2 + gap * (2 + sin(5 * x) + x)", b: "(x - 1)^2 + sin(gap / 2)" },
    },
    parabolas,
  ],
  "a kink in an equality": [
    { variables: { x: [-1, 1], y: [0, 2] }, minimize: { a: "x", b: "y - 2 * x" }, subject_to: ["y == abs(x)"] },
    curve((t) => [2 * t - 1, Math.abs(2 * t - 1) - 2 * (2 * t - 1)]),
  ],
  "a maximum over a loop": [
    {
      variables: { x: { size: 20, bounds: [-2, 3] } },
      minimize: { a: "max(abs(x[j]) for j in 1..20)^2" },
      maximize: { b: "min(-(x[j] - 1)^2 for j in 1..20)" },
    },
    parabolas,
  ],
  "infinite slopes at both ends": [
    { variables: { x: [0, 1] }, minimize: { a: "sqrt(x)", b: "sqrt(1 - x)" } },
    curve((t) => [Math.sin((t * Math.PI) / 2), Math.cos((t * Math.PI) / 2)]),
  ],
  "a front on the edge of a NaN region": [
    { variables: { x: [-3, 3], y: [-3, 3] }, minimize: { a: "x + sqrt(1 - x^2 - y^2)", b: "y + sqrt(1 - x^2 - y^2)" } },
    curve((t) => [-Math.sin((t * Math.PI) / 2), -Math.cos((t * Math.PI) / 2)]),
  ],
  "NaN in most of the domain": [
    {
      variables: { x: [-50, 3], y: [-50, 3] },
      minimize: { a: "x - log(x) + y - log(y)", b: "x - 2 * log(x) + y - log(y)" },
    },
    curve((t) => [2 + t - Math.log(1 + t), 2 + t - 2 * Math.log(1 + t)]),
  ],
  "entropy, which is NaN on a bound": [
    {
      variables: { p: [0, 1], q: [0, 1] },
      minimize: { cost: "p", disorder: "p * log(p) + q * log(q)" },
      subject_to: ["p + q == 1"],
    },
    curve((t) => ((p) => [p, p * Math.log(p) + (1 - p) * Math.log(1 - p)])(1e-9 + t / 2)),
  ],
  "a Rosenbrock valley": [
    {
      variables: { x: [-2, 2], y: [-2, 2] },
      minimize: { a: "1e4 * (y - x^2)^2 + x^2", b: "1e4 * (y - x^2)^2 + (x - 1)^2" },
    },
    parabolas,
  ],
  "objectives over forty orders of magnitude": [
    { variables: { x: [-60, 50] }, minimize: { a: "exp(x) - x", b: "exp(x - 1) - x" } },
    curve((t) => [Math.exp(t) - t, Math.exp(t - 1) - t]),
  ],
  "a variable far from zero": [
    { variables: { x: [1e6 - 2, 1e6 + 3] }, minimize: { a: "(x - 1e6)^2", b: "(x - 1e6 - 1)^2" } },
    parabolas,
  ],
  "a large constant inside a product": [
    { variables: { x: [-2, 3] }, let: { s: "1e9 + x^2" }, minimize: { a: "2 * s / 2", b: "(x - 1)^2 - 1e9" } },
    parabolas.map(([a, b]) => [a + 1e9, b - 1e9]),
  ],
  "a long product": [
    {
      variables: { x: { size: 12, bounds: [0.1, 3] } },
      minimize: { total: "sum(x[j] for j in 1..12)" },
      maximize: { mean: "prod(x[j] for j in 1..12)^(1 / 12)" },
    },
    curve((t) => [12 * (0.1 + 2.9 * t), -(0.1 + 2.9 * t)]),
  ],
  "a feasible set that is a needle": [
    {
      variables: { x: [-100, 100], y: [-100, 100] },
      minimize: { a: "(x - 30)^2", b: "(x - 31)^2" },
      subject_to: ["(x - 30.5)^2 + 1e6 * (y - 17)^2 <= 1"],
    },
    parabolas,
  ],
  complementarity: [
    { variables: { x: [0, 1], y: [0, 1] }, minimize: { a: "x - y", b: "y - 2 * x" }, subject_to: ["x * y == 0"] },
    curve((t) => (t < 0.5 ? [2 * t - 1, 1 - 2 * t] : [2 * t - 1, 2 - 4 * t])),
  ],
};

describe("the whole front is found with no flags, and both its ends are hit", () => {
  test.each(Object.entries(FRONTS))("%s", async (_, [problem, truth]) => {
    const result = await solve(problem, { threads: 1 });
    expectFront(result, truth);
    expect(result.summary.warnings.filter((warning) => /abandoned/.test(warning))).toEqual([]);
    truth[0].forEach((_, i) => {
      const values = truth.map((point) => point[i]);
      const least = Math.min(...costsOf(result).map((point) => point[i]));
      expect(least - Math.min(...values)).toBeLessThanOrEqual(1e-5 * (Math.max(...values) - Math.min(...values)));
    });
  });
});

test("one objective gives its global minimum", async () => {
  const result = await solve({
    variables: { x: [-5, 4], y: [-3, 5] },
    minimize: { f: "x^2 + y^2 - 10 * cos(2 * pi * x) - 10 * cos(2 * pi * y)" },
  });
  expect(result.summary.points).toBe(1);
  expect(result.objectives.get(0, 0)).toBeCloseTo(-20, 9);
});

test("objectives that agree give one point", async () => {
  const result = await solve({
    variables: { x: [-5, 4], y: [-3, 5] },
    minimize: { a: "(x - 1)^2 + y^4", b: "cosh(x - 1) + y^2" },
  });
  expect(rowsOf(result.objectives)).toEqual([[expect.closeTo(0, 9), expect.closeTo(1, 9)]]);
});

test("the corners of a linear problem are hit", async () => {
  const result = await solve({
    variables: { x: [0, 10], y: [0, 10] },
    maximize: { a: "x", b: "y" },
    subject_to: ["x + 3 * y <= 21", "2 * x + 3 * y <= 23.5", "3 * x + y <= 23"],
  });
  for (const [x, y] of [
    [0, 7],
    [2.5, 37 / 6],
    [6.5, 3.5],
    [23 / 3, 0],
  ]) {
    expect(rowsOf(result.variables)).toContainEqual([expect.closeTo(x, 7), expect.closeTo(y, 7)]);
  }
});

test("multipliers are in the user's units", async () => {
  const result = await solve({
    variables: { x: [0, 5000], y: [0, 0.005] },
    minimize: { a: "3e-3 * x" },
    maximize: { b: "-2e6 * y" },
    subject_to: { product: "7 * x * y >= 7", idle: "x <= 1e4" },
  });
  const [variables, weights, multipliers] = [result.variables, result.weights, result.multipliers].map(rowsOf);
  variables.forEach(([x, y], p) => {
    expect(weights[p][0] + weights[p][1]).toBeCloseTo(1, 12);
    expect(multipliers[p][1]).toBe(0);
    if (x < 5000) expect((multipliers[p][0] * 7 * y) / (3e-3 * weights[p][0])).toBeCloseTo(1, 5);
    if (y < 0.005) expect((multipliers[p][0] * 7 * x) / (2e6 * weights[p][1])).toBeCloseTo(1, 5);
  });
});

test("a front that runs up a pole is cut off, with a warning", async () => {
  const { summary } = await solve({ variables: { x: [0, 1] }, minimize: { a: "x", pole: "1 / x" } });
  expect(summary.warnings).toEqual([expect.stringMatching(/no end towards the best a: there pole is unbounded/)]);
});

test.each([
  [{ variables: { x: FREE, y: FREE }, minimize: { a: "x^2 + y^2", loss: "x^3" } }, (a) => -(a ** 1.5)],
  [{ variables: { x: [0, 1] }, minimize: { a: "-x", loss: "log(x)" } }, (a) => Math.log(-a)],
  [{ variables: { x: [1, Infinity] }, minimize: { a: "x", loss: "-log(x)" } }, (a) => -Math.log(a)],
])("a front that runs off to infinity gives its finite part: %j", async (problem, lossAt) => {
  const { summary, objectives } = await solve(problem, { threads: 1 });
  expect(summary.warnings).toEqual([expect.stringMatching(/no end: loss is unbounded along it/)]);
  expect([summary.proof.status, summary.pieces]).toEqual(["none", 1]);
  expect(summary.points).toBeGreaterThan(150);
  for (let p = 0; p < summary.points; p++) expect(objectives.get(p, 1)).toBeCloseTo(lossAt(objectives.get(p, 0)), 5);
});

describe("a problem without an answer says why", () => {
  const two = { a: "x^2 + y^2", b: "(x - 1)^2 + y^2" };
  test.each([
    [
      { variables: { x: [0, 1], y: [0, 1] }, minimize: two, subject_to: { easy: "x <= 2", hard: "x + y >= 3" } },
      /No feasible point exists\. The constraint hard cannot hold with the bounds x <= 1, y <= 1/,
    ],
    [
      { variables: { x: [0, 1], y: [0, 1] }, minimize: two, subject_to: { easy: "x <= 2", hard: "x^2 + y^2 >= 3" } },
      /x = 1, y = 1;.* hard, by 1\./,
    ],
    [
      { variables: { x: FREE, y: FREE }, minimize: two, subject_to: { never: "x^2 + y^2 == -1" } },
      /No feasible.* never, by 1\./,
    ],
    [
      { variables: { x: [0, Infinity], y: [0, 1] }, minimize: { a: "y" }, maximize: { gain: "x - y" } },
      /gain is unbounded: it grows/,
    ],
    [{ variables: { x: [0, 1] }, minimize: { pole: "log(x)" } }, /pole is unbounded/],
    [{ variables: { x: [1, Infinity] }, minimize: { slow: "-log(x)" } }, /slow is unbounded/],
    [{ variables: { x: [0, 1] }, minimize: { a: "x", broken: "log(-1 - x)" } }, /broken is not a finite number/],
    [{ variables: { x: [-1, 1], y: [-1, 1] }, zeros: { H: "x^2 + y^2 + 0.5" } }, /No zero.* H, by 0.5\./],
  ])("%j", async (problem, message) => {
    const { summary } = await solve(problem, { threads: 1 });
    expect([summary.status, summary.points]).toEqual(["empty", 0]);
    expect(summary.message).toMatch(message);
  });
});
