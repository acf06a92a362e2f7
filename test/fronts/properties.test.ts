import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { CLASSICS } from "./classics.js";
import { DESIGNS } from "./designs.js";
import { compareFronts, costsOf, expectAttained, expectFront, rowsOf } from "./judge.js";
import { type PlainProblem, range, seeded } from "./plain.js";
import { randomPolyhedral } from "./polyhedra.js";
import { SUITES } from "./suites.js";

/** In seed 114, one task takes steps in the same direction both on and off a constraint. */
const SEEDS = [...new Set([...range(1, Number(process.env.PROPERTY_RUNS ?? 25)), 114])];
const dot = (a: number[], b: number[]) => a.reduce((total, value, i) => total + value * b[i], 0);

describe.each([
  ["convex quadratics under linear constraints", true],
  ["linear problems", false],
])("%s", (_, curved) => {
  test.each(SEEDS)("seed %i", async (seed) => {
    const { problem, minimum } = randomPolyhedral(seed, curved);
    const k = Object.keys(problem.minimize!).length;
    const result = await solve(problem, { cells: k === 2 ? 50 : 16, threads: 1 });
    const random = seeded(seed);
    expect(result.summary.warnings.filter((warning) => !/not use|unused/.test(warning))).toEqual([]);
    expectFront(
      result,
      range(1, 40).map(() => minimum(range(1, k).map(() => 1e-4 + random() ** 3))),
    );
    expectAttained(result, problem);
    const isInequality = problem.subject_to!.map((constraint) => constraint.includes("<="));
    for (const row of rowsOf(result.multipliers))
      expect(row.filter((value, c) => isInequality[c] && value < 0)).toEqual([]);
    // Each point minimises the sum with its own weights.
    const [costs, weights] = [costsOf(result), rowsOf(result.weights)];
    for (let p = 0; p < costs.length; p += Math.ceil(costs.length / 15)) {
      expect(dot(weights[p], costs[p])).toBeCloseTo(dot(weights[p], minimum(weights[p])), 5);
    }
  });
});

describe("other units and another order give the same front", () => {
  const all = Object.entries({ ...SUITES, ...CLASSICS, ...DESIGNS }).map(([name, entry], i) => ({
    name,
    seed: i + 1,
    ...entry,
  }));

  test.each(all)("$name", async ({ problem, seed }) => {
    const { changed, restore } = disguise(problem, seeded(seed));
    const cells = [24, 12, 5, 4, 2][Math.max(0, Object.keys({ ...problem.minimize, ...problem.maximize }).length - 2)];
    const [plain, result] = [await solve(problem, { cells, threads: 1 }), await solve(changed, { cells, threads: 1 })];
    expect(result.summary.status, result.summary.message).toBe("complete");
    const found = rowsOf(result.objectives).map((row) => restore(result.names.objectives, row));
    for (const { gap, behind } of [
      compareFronts(found, costsOf(plain), cells),
      compareFronts(costsOf(plain), found, cells),
    ]) {
      expect(gap).toBeLessThan(1.5);
      // A surface's patch may reach a little past its edge, until a point of the next patch shows that.
      expect(behind).toBeLessThan(plain.summary.pieces > 1 && found[0].length > 2 ? 0.15 : 0.01);
    }
  });
});

/** Multiplies everything by factors from 1e-9 to 1e9, adds constants to the objectives, and shuffles. */
function disguise(problem: PlainProblem, random: () => number) {
  const factor = () => 10 ** Math.round(18 * random() - 9);
  const shuffled = <T>(items: T[]) =>
    items
      .map((item) => ({ item, at: random() }))
      .sort((a, b) => a.at - b.at)
      .map(({ item }) => item);
  const variables = Object.entries(problem.variables).map(([name, bounds]) => ({ name, bounds, by: factor() }));
  const objectives = [
    ...Object.entries(problem.minimize ?? {}),
    ...Object.entries(problem.maximize ?? {}).map(([name, formula]) => [name, `-(${formula})`]),
  ].map(([name, formula]) => {
    const by = factor() * (random() < 0.3 ? -1 : 1);
    return { name, formula, by, plus: random() < 0.5 ? 1e8 * by : 0 };
  });
  const section = (sign: number) =>
    Object.fromEntries(
      shuffled(objectives.filter(({ by }) => by * sign > 0)).map((f) => [
        f.name,
        `(${f.by}) * (${f.formula}) + (${f.plus})`,
      ]),
    );
  const changed = {
    variables: Object.fromEntries(
      shuffled(variables).map(({ name, bounds, by }) => [`${name}_`, bounds.map((bound) => bound * by)]),
    ),
    let: { ...Object.fromEntries(variables.map(({ name, by }) => [name, `${name}_ / ${by}`])), ...problem.let },
    minimize: section(1),
    maximize: section(-1),
    subject_to: shuffled(problem.subject_to ?? []).map((constraint) => {
      const [[left, relation, right], by] = [constraint.split(/(<=|>=|==)/), factor()];
      return `${by} * (${left}) ${relation} ${by} * (${right})`;
    }),
  };
  const restore = (names: string[], row: number[]) =>
    objectives.map(({ name, by, plus }) => (row[names.indexOf(name)] - plus) / by);
  return { changed, restore };
}
