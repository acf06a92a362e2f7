/** Fronts that local solves from samples do not reach, against closed forms. */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { solve } from "../../src/index.js";
import { costsOf, expectFront } from "./judge.js";
import { range } from "./plain.js";

const curve = (at: (t: number) => number[]) => range(0, 400).map((i) => at(i / 400));
const QUICK = { cells: 30, threads: 1 };

test("a narrow feasible set behind many local minima is found", async () => {
  const problem = {
    variables: { t: [0, 1], x: { size: 12, bounds: [0, 1] } },
    let: { g: "sum(1 + (x[j] - 0.31)^2 - cos(50 * (x[j] - 0.31)) for j in 1..12)" },
    minimize: { a: "t + g", b: "(1 - t)^2 + g" },
    subject_to: ["g <= 0.01"],
  };
  expectFront(
    await solve(problem, QUICK),
    curve((t) => [t, (1 - t) ** 2]),
  );
});

test("bounds far wider than the feasible set do not make one point of a front", async () => {
  const problem = {
    variables: { area: [1e-6, 1000], depth: [1, 2] },
    minimize: { mass: "area * depth", stress: "1 / (area * depth)" },
    subject_to: ["area * depth <= 0.01", "1 / (area * depth) <= 2000"],
  };
  expectFront(
    await solve(problem, QUICK),
    curve((t) => [5e-4 * 20 ** t, 2000 / 20 ** t]),
  );
});

/** Its front is `gaps` + 1 separate points. */
const valley = (gaps: number) => ({
  variables: { t: [0, 1], x: { size: 10, bounds: [-1, 1] } },
  let: {
    off: "x[j] - 0.9 * sin(15 * t + j) for j in 1..10",
    g: `sum(1 + off[j]^2 - cos(14 * off[j]) for j in 1..10) + 0.3 * abs(sin(${gaps} * pi * t))`,
  },
  minimize: { a: "t + g", b: "1 - t + g" },
});

test("separate points are reached along a curved valley between many others", async () => {
  const costs = costsOf(await solve(valley(8), QUICK));
  expect(costs.map(([a]) => Math.round(8e5 * a) / 1e5)).toEqual(range(0, 8));
});

test("every gap of a curve is looked into, however few the random starts", async () => {
  const folder = mkdtempSync(join(tmpdir(), "paretobox-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = range(0, 4).map((k) => [k / 4, ...range(1, 10).map((j) => 0.9 * Math.sin((15 * k) / 4 + j))]);
  const start = join(folder, "start.csv");
  writeFileSync(start, [["t", ...range(1, 10).map((j) => `x[${j}]`)], ...rows].join("\n"));
  const costs = costsOf(await solve(valley(16), { start, starts: 8, threads: 1 }));
  expect(costs.map(([a]) => Math.round(16e5 * a) / 1e5)).toEqual(range(0, 16));
});

test("kinks within kinks converge", async () => {
  const problem = {
    variables: { t: [0, 1], x: { size: 6, bounds: [0, 1] } },
    let: { s: "abs(x[j] - 0.3) for j in 1..6", g: "sum(s[j] + s[j + 3] + 2 * abs(s[j] - s[j + 3]) for j in 1..3)" },
    minimize: { a: "t + g", b: "1 - t^2 + g" },
  };
  const result = await solve(problem, QUICK);
  expectFront(
    result,
    curve((t) => [t, 1 - t * t]),
  );
  expect(result.summary.warnings).toEqual([]);
  expect(result.summary.residual).toBeLessThan(1e-7);
});

test("an objective that is flat at the ends and large between them is not called unbounded", async () => {
  const problem = {
    variables: { x: [0, 1], y: [0, 1] },
    minimize: { a: "x", b: "y", c: "(2 - x - y)^2 + 0.5 * (x - y)^2", d: "max(1e-9 * x, 1e5 * (0.3 - abs(x - 0.5)))" },
  };
  const result = await solve(problem, { cells: 6, threads: 1 });
  expect(result.summary.status, result.summary.message).toBe("complete");
  expect(Math.max(...costsOf(result).map(([, , , d]) => d))).toBeGreaterThan(2e4);
});

test("feasible points that no corrector converges from are written, with a warning", async () => {
  const problem = {
    variables: { t: [0, 1], x: [0, 1] },
    let: { ripple: "1e-3 * (1 + sin(1e13 * t * x))" },
    minimize: { a: "t + (x - 0.3)^2 + ripple", b: "1 - t + (x - 0.3)^2 + ripple" },
  };
  const result = await solve(problem, { cells: 10, threads: 1 });
  expectFront(
    result,
    curve((t) => [t, 1 - t]),
  );
  expect(result.summary.warnings.join()).toMatch(/could not be (corrected|improved)/);
  expect(result.summary.proof).toEqual({ status: "none" });
});

test("more starts are tried when they are asked for before any point is known", async () => {
  const problem = {
    variables: { x: [0, 1] },
    minimize: { a: "x", b: "-x" },
    subject_to: ["sin(9 * x) * cos(9 * x) >= 0.6"],
  };
  const { summary } = await solve(problem, { starts: 700, threads: 1 });
  expect(summary.status).toBe("empty");
  expect(summary.starts).toBeGreaterThanOrEqual(700);
  expect(summary.message).toMatch(/starts and a population search.*does not prove/);
});

const withSlot = (depth: number, at: number) => ({
  variables: { t: [0, 1], x: { size: 4, bounds: [0, 1] } },
  let: { g: `sum((x[j] - 0.3)^2 for j in 1..4) - ${depth} * exp(-((x[2] - ${at}) / 0.001)^2)` },
  minimize: { a: "t + g", b: "1 - t^2 + g" },
});

test("the search ends early where there is one basin, unless a number of starts is asked for", async () => {
  expect((await solve(withSlot(0, 0.5), QUICK)).summary.starts).toBeLessThan(60);
  expect((await solve(withSlot(0, 0.5), { ...QUICK, starts: 200 })).summary.starts).toBeGreaterThanOrEqual(200);
});

test.each([0.55, 0.71, 0.93])(
  "a slot at %f that is a thousandth of the bounds wide is found all the same",
  async (at) => {
    const g = (at - 0.3) ** 2 - 1;
    const costs = costsOf(await solve(withSlot(1, at), QUICK));
    expect(Math.max(...costs.map(([a, b]) => Math.abs(b - g - 1 + (a - g) ** 2)))).toBeLessThan(1e-4);
  },
);

test("starts that end on a plateau do not pay for a population", async () => {
  const well = (sign: string) => `1 - exp(-sum((x[j] ${sign} 0.1)^2 for j in 1..100))`;
  const problem = { variables: { x: { size: 100, bounds: [-2, 2] } }, minimize: { a: well("-"), b: well("+") } };
  const result = await solve(problem, QUICK);
  expectFront(
    result,
    curve((t) => [1 - Math.exp(-4 * t * t), 1 - Math.exp(-4 * (1 - t) ** 2)]),
  );
  expect(result.summary.evaluations).toBeLessThan(50_000);
});
