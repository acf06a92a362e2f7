import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";
import { range } from "../fronts/plain.js";
import { dot, drawing, inOtherUnits, type Linear, problemOf, shortfall, violation } from "./programs.js";

const SEEDS = range(1, Number(process.env.PROPERTY_RUNS ?? 8));
const PROVED = { status: "proved", method: "branch-and-bound" };

/** Binaries, small ranges and catalogues, and then some variables in [0, 2]. Half of the seeds have whole costs. */
function randomMixed(seed: number, discrete: number, continuous: number, k: number): Linear {
  const { random, between } = drawing(seed);
  const values = range(1, discrete).map(
    () =>
      [
        [0, 1],
        [0, 1],
        [0, 1],
        [-1, 0, 1],
        [0, 0.5, 1.75],
      ][between(0, 4)],
  );
  const bounds = [...values.map((list) => [list[0], list.at(-1)!]), ...range(1, continuous).map(() => [0, 2])];
  const draw = (most: number) => (seed % 4 < 2 ? between(-most, most) || 1 : most * (2 * random() - 1));
  const inside = bounds.map((_, j) => values[j]?.[between(0, 1)] ?? 1);
  const rows = range(1, between(1, 3)).map(() => {
    const a = bounds.map(() => between(-4, 4) || 2);
    return { a, b: dot(a, inside) + between(0, 3) };
  });
  return { costs: range(1, k).map(() => bounds.map(() => draw(9))), rows, bounds, values };
}

/** The costs of every choice, with the other variables on a grid. */
function enumerated(linear: Linear, steps: number): number[][] {
  const lists = linear.bounds.map((_, j) => linear.values![j] ?? range(0, steps).map((step) => (2 * step) / steps));
  const xs = lists.reduce<number[][]>(
    (heads, list) => heads.flatMap((head) => list.map((value) => [...head, value])),
    [[]],
  );
  const costs = xs.filter((x) => violation(linear, x) === 0).map((x) => linear.costs.map((c) => dot(c, x)));
  const front: number[][] = [];
  for (const point of costs.sort((a, b) => a.reduce((order, value, i) => order || value - b[i], 0)))
    if (!front.some((other) => other.every((value, i) => value <= point[i]))) front.push(point);
  return front;
}

/** Every other seed is solved in units that span eight decades. */
async function solved(linear: Linear, seed: number, cells: number) {
  const { linear: scaled, units } = inOtherUnits(linear, seed, 8 * (seed % 2));
  const problem = problemOf(scaled);
  // Few choices would simply be tried. These are never worth taking, and leave the problem to the mixed-integer solver.
  const variables = { ...problem.variables, idle: { size: 24, type: "binary" } };
  const minimize = Object.entries(problem.minimize).map(([name, cost], i) => [
    name,
    `${cost} + ${units.costs[i]} * sum(idle)`,
  ]);
  const result = await solve({ ...problem, variables, minimize: Object.fromEntries(minimize) }, { cells, threads: 1 });
  expect(result.summary, result.summary.message).toMatchObject({ status: "complete", proof: PROVED });
  for (const x of rowsOf(result.variables).map((row) => units.x.map((unit, j) => row[j] / unit))) {
    expect(violation(linear, x)).toBeLessThan(1e-7);
    linear.values!.forEach((list, j) => expect(list).toContain(x[j]));
  }
  return rowsOf(result.objectives).map((row) => row.map((value, i) => value / units.costs[i]));
}

const inWords = (points: number[][]) =>
  points.map((point) => point.map((value) => Number(value.toFixed(7)) + 0).join()).sort();

describe.each([2, 3])("%i objectives", (k) => {
  test.each(SEEDS)("a purely discrete front has every point: seed %i", async (seed) => {
    const linear = randomMixed(seed, 12 - 2 * k, 0, k);
    expect(inWords(await solved(linear, seed, 20_000))).toEqual(inWords(enumerated(linear, 0)));
  });

  test.each(SEEDS.slice(0, SEEDS.length / (k - 1)))(
    "a mixed front lacks nothing and has nothing dominated: seed %i",
    async (seed) => {
      const linear = randomMixed(seed, 7 - k, 2, k);
      const cells = k === 2 ? 30 : 6;
      const { gap, beaten } = shortfall(await solved(linear, seed, cells), enumerated(linear, 16), cells);
      // The grid's cells may be a little wider than those of the written extent.
      expect(gap).toBeLessThan(1.15);
      expect(beaten).toBeLessThan(0.1);
    },
  );
});

test("a long discrete front is thinned to the grid, and says so", async () => {
  const problem = { variables: { n: { bounds: [0, 1e8], type: "integer" } }, minimize: { f: "n", g: "-3 * n" } };
  const { summary, objectives } = await solve(problem as never, { cells: 20, threads: 1 });
  expect(summary).toMatchObject({ proof: PROVED, warnings: [expect.stringContaining("thinned")] });
  const ns = rowsOf(objectives).map(([n]) => n);
  expect([ns[0], ns.at(-1)]).toEqual([0, 1e8]);
  expect(Math.max(...ns.slice(1).map((n, p) => n - ns[p]))).toBeLessThanOrEqual(1e7);
});

test("a fixed charge written with if gives both of its pieces", async () => {
  const problem = {
    variables: { x: [0, 10] },
    minimize: { cost: "if(x > 4, 20 + x, 2 * x)" },
    maximize: { made: "x" },
  };
  const { summary, objectives } = await solve(problem as never, { cells: 30, threads: 1 });
  expect(summary).toMatchObject({ proof: PROVED, pieces: 2 });
  for (const [cost, x] of rowsOf(objectives)) expect(cost).toBeCloseTo(x > 4 ? 20 + x : 2 * x, 7);
});

test("a large coefficient does not let a switch be nearly off", async () => {
  const problem = {
    variables: { on: { size: 3, type: "binary" }, x: { size: 3, bounds: [0, 1] } },
    minimize: { cost: "sum(i * on[i] for i in 1..3)" },
    maximize: { made: "sum(i * i * x[i] for i in 1..3)" },
    subject_to: ["x[i] <= 1e9 * on[i] for i in 1..3"],
  };
  const { summary, objectives } = await solve(problem as never, { threads: 1 });
  expect(summary.proof).toMatchObject(PROVED);
  expect(inWords(rowsOf(objectives))).toEqual(["0,0", "1,1", "2,4", "3,9", "4,10", "5,13", "6,14"]);
});

test.each([
  [["2 * a + 4 * b == 7"], "No feasible point exists"],
  [["2 * a - 4 * b == 7"], "only with discrete variables between their allowed values"],
  [["a + b >= 5", "a + 2 * b <= 4"], "constraints cannot all hold"],
])("with %j it says: %s", async (subject_to, words) => {
  const whole = { bounds: [0, Infinity], type: "integer" };
  const problem = { variables: { a: whole, b: whole }, minimize: { f: "a + b" }, maximize: { g: "a" }, subject_to };
  expect((await solve(problem as never, { threads: 1 })).summary).toMatchObject({
    status: "empty",
    message: expect.stringContaining(words),
  });
});

test("a front of whole numbers that never ends gives its first points", async () => {
  const whole = { bounds: [0, Infinity], type: "integer" };
  const problem = { variables: { a: whole, b: whole }, minimize: { f: "a + b" }, maximize: { g: "a" } };
  const { summary, objectives } = await solve({ ...problem, subject_to: ["a - 2 * b <= 1"] }, { threads: 1 });
  expect(summary.warnings).toEqual([expect.stringContaining("g is unbounded along it")]);
  expect(summary.proof.status).not.toBe("proved");
  expect(rowsOf(objectives).slice(0, 2)).toEqual([
    [0, 0],
    [1, 1],
  ]);
  for (const [f, g] of rowsOf(objectives)) expect(f).toBe(g + Math.ceil((g - 1) / 2) + 0);
});
