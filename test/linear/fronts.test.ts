import { describe, expect, test } from "vitest";
import { compile } from "../../src/autodiff/program.js";
import { check, solve } from "../../src/index.js";
import { findConflict } from "../../src/manifold/linear/certificate.js";
import { LinearForm } from "../../src/manifold/linear/form.js";
import { loadProblem } from "../../src/problem/load.js";
import { rowsOf } from "../fronts/judge.js";
import { range } from "../fronts/plain.js";
import {
  dot,
  drawing,
  inOtherUnits,
  type Linear,
  minimum,
  problemOf,
  randomLinear,
  shortfall,
  violation,
  weighted,
} from "./programs.js";

/** In seed 84, Newton's method fails at a tied end of the tiny problem. */
const SEEDS = [...new Set([...range(1, Number(process.env.PROPERTY_RUNS ?? 8)), 84])];
const CELLS = [0, 1, 40, 8, 4];

describe.each([
  ["degenerate problems", 40, 0],
  ["the same in units over twelve decades", 40, 12],
  ["tiny problems", 6, 0],
])("%s", (_, n, decades) => {
  test.each(SEEDS)("seed %i", async (seed) => {
    const k = [2, 3, 2, 4, 2, 1][seed % 6];
    const plain = randomLinear(seed, n, k);
    const { linear, units } = inOtherUnits(plain, seed, decades);
    const result = await solve(problemOf(linear), { cells: CELLS[k], threads: 1 });
    expect(result.summary.status, result.summary.message).toBe("complete");
    expect(result.summary.warnings.filter((warning) => !/No formula uses/.test(warning))).toEqual([]);
    if (n > 6) expect(Object.keys(result.summary.correctors!)).toEqual(["simplex"]);

    const xs = rowsOf(result.variables).map((x) => x.map((value, j) => value / units.x[j]));
    const costsAt = (x: number[]) => plain.costs.map((c) => dot(c, x));
    expect(Math.max(...xs.map((x) => violation(plain, x)))).toBeLessThan(1e-7);
    const { random } = drawing(seed);
    const weights = range(0, 20).map((w) => range(0, k - 1).map((i) => (w < k ? Number(i === w) : random() ** 3)));
    const optima = weights.map((w) => costsAt(minimum(plain, weighted(plain.costs, w))!));
    const found = xs.map(costsAt);
    expect(shortfall(found, optima, CELLS[k]).gap).toBeLessThan(1.5);

    const ends = range(0, k - 1).map((i) =>
      found.reduce((best, point, p) => (point[i] < found[best][i] ? p : best), 0),
    );
    // With more objectives, two ends may share a box.
    if (k <= 2) ends.forEach((p, i) => expect(found[p][i]).toBeCloseTo(optima[i][i], 6));
    const [alphas, lambdas] = [rowsOf(result.weights), rowsOf(result.multipliers)];
    for (const p of [...ends, ...range(1, 6).map(() => Math.floor(random() * found.length))]) {
      const noWorse = { ...plain, rows: [...plain.rows, ...plain.costs.map((a, i) => ({ a, b: found[p][i] + 1e-9 }))] };
      const best =
        minimum(
          noWorse,
          weighted(
            plain.costs,
            found[p].map(() => 1),
          ),
        ) ?? xs[p];
      expect(
        Math.max(...costsAt(best).map((cost, i) => found[p][i] - cost)),
        "the gain of a dominating design",
      ).toBeLessThan(1e-5);

      const alpha = alphas[p].map((value, i) => value * units.costs[i]);
      const size = Math.max(...alpha);
      const slopes = weighted(
        [...plain.costs, ...plain.rows.map(({ a }) => a)],
        [...alpha, ...lambdas[p].map((value, r) => value * units.rows[r])],
      );
      slopes.forEach((slope, j) =>
        expect(Math.abs(slope) < 1e-6 * size || Math.abs(xs[p][j] - plain.bounds[j][Number(slope < 0)]) < 1e-7).toBe(
          true,
        ),
      );
      plain.rows.forEach(({ a, b, equality }, r) => {
        const lambda = (lambdas[p][r] * units.rows[r]) / size;
        if (!equality) expect(Math.abs(Math.min(lambda, b - dot(a, xs[p])))).toBeLessThan(1e-6);
      });
    }
  });
});

test("a problem that is linear once abs and max are rewritten has its closed form", async () => {
  const problem = {
    variables: { x: { size: 30, bounds: [-50, 50] } },
    minimize: { moved: "sum(abs(x[i] - i) for i in 1..30)", top: "max(x[i] for i in 1..30)" },
    subject_to: ["x[i] >= 0 for i in 1..30"],
  } as never;
  expect(await check(problem)).toMatchObject({ linear: true, convex: true });
  const points = rowsOf((await solve(problem, { threads: 1 })).objectives);
  for (const [moved, top] of points)
    expect(moved).toBeCloseTo(
      range(1, 30).reduce((sum, i) => sum + Math.max(0, i - top), 0),
      9,
    );
  expect([points[0], points.at(-1)].flat().map((value) => Number(value!.toFixed(9)) + 0)).toEqual([0, 30, 465, 0]);
});

describe.each([6, 40])("with %i variables", (n) => {
  test.each(SEEDS.slice(0, SEEDS.length / 3))(
    "the named constraints conflict, and none can be left out: seed %i",
    async (seed) => {
      const { random } = drawing(seed);
      const linear = randomLinear(seed, n, 2);
      const cut = linear.bounds.map(() => Math.round(4 * random() - 2) || 1);
      linear.rows.push({ a: cut, b: dot(cut, minimum(linear, cut)!) - 0.5 });
      const { summary } = await solve(problemOf(linear), { threads: 1 });
      expect(summary).toMatchObject({ status: "empty", message: expect.stringContaining("No feasible point exists") });
      const { constraints, bounds } = findConflict(
        new LinearForm(compile(await loadProblem(problemOf(linear)), false)),
        () => {},
      )!;
      const without = (left: number): Linear => ({
        costs: [],
        rows: constraints.filter((_, at) => at !== left).map((r) => linear.rows[r]),
        bounds: linear.bounds.map(([low, high], j) => {
          const has = (side: string) =>
            bounds.some((each, at) => each.variable === j && each.side === side && at + constraints.length !== left);
          return [has("lower") ? low : -Infinity, has("upper") ? high : Infinity];
        }),
      });
      const isFeasible = (left: number) =>
        minimum(
          without(left),
          cut.map(() => 0),
        ) !== undefined;
      expect(isFeasible(-1)).toBe(false);
      for (let left = 0; left < constraints.length + bounds.length; left++) expect(isFeasible(left)).toBe(true);
    },
  );

  const shipping = (extra: object) =>
    ({
      parameters: { n },
      variables: { x: { size: "n", bounds: [0, Infinity] } },
      minimize: { f: "sum(x[i] for i in 1..n)", g: "sum((n - i) * x[i] for i in 1..n)" },
      subject_to: { need: "x[i] + x[i + 1] >= 2 for i in 1..n - 1" },
      ...extra,
    }) as never;

  test("an infeasible problem names the few constraints that matter", async () => {
    const subject_to = { need: "x[i] + x[i + 1] >= 2 for i in 1..n - 1", cap: "x[2] + x[3] + x[5] <= 1" };
    const { summary } = await solve(shipping({ subject_to }), { threads: 1 });
    expect(summary.message).toContain("These 2 constraints cannot all hold: need[2], cap; with the bound x[5] >= 0.");
  });

  test("an unbounded one says which way", async () => {
    const { summary } = await solve(shipping({ maximize: { gain: "2 * x[3] - x[1]" } }), { threads: 1 });
    expect(summary.warnings).toEqual([expect.stringMatching(/gain is unbounded along it, and grows without limit/)]);
    if (n > 6) expect(summary.warnings[0]).toContain("x[3] by +0.5.");
    const alone = await solve(shipping({ minimize: undefined, maximize: { gain: "2 * x[3] - x[1]" } }), { threads: 1 });
    expect(alone.summary.message).toMatch(/^The objective gain is unbounded: it grows without limit/);
  });
});
