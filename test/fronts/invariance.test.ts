/** The same problem, written in other ways, has the same front. Each is checked against a closed form. */

import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { compareFronts, costsOf } from "./judge.js";
import { range, seeded } from "./plain.js";

const SEEDS = range(1, Number(process.env.PROPERTY_RUNS ?? 8));
const CELLS = 30;

interface Case {
  /** Bounds that bind somewhere on the front, and null for a side that never does. */
  limits: Record<string, [number | null, number | null]>;
  objectives: [string, string];
  rows: [left: string, relation: string, right: string][];
  /** The front's point at t in [0, 1], and a design on it. */
  front(t: number): number[];
  design: Record<string, number>;
}

const FAMILIES: Record<string, (a: number, b: number) => Case> = {
  "flat ends": (a, b) => ({
    limits: { x: [null, null], y: [b, null] },
    objectives: [`x^4 + y`, `(x - ${a})^4 + y`],
    rows: [],
    front: (t) => [(a * t) ** 4 + b, (a * t - a) ** 4 + b],
    design: { x: a / 2, y: b },
  }),
  "a curved row": (a, b) => ({
    limits: { x: [0, a], y: [0, null] },
    objectives: ["x", "y"],
    rows: [["x^2 + y", ">=", `${a * a + b}`]],
    front: (t) => [a * t, a * a + b - (a * t) ** 2],
    design: { x: a, y: b },
  }),
  "an exponential": (a, b) => ({
    limits: { x: [0, a], y: [null, null] },
    objectives: ["-x", "y"],
    rows: [[`exp(${b} * x)`, "<=", "y"]],
    front: (t) => [-a * t, Math.exp(b * a * t)],
    design: { x: 0, y: 1 },
  }),
  "a balance": (a, b) => ({
    limits: { x: [null, null], y: [null, null], z: [null, null] },
    objectives: ["x^2 + y^2 + z^2", `(x - ${a})^2 + (y - ${b})^2 + (z - ${a + b})^2`],
    rows: [["x + y", "==", "z"]],
    front: (t) => [t, 1 - t].map((share) => share ** 2 * (a * a + b * b + (a + b) ** 2)),
    design: { x: 0.1, y: 0.2, z: 0.3 },
  }),
  "a polygon": (a, b) => ({
    limits: { x: [0, null], y: [0, null] },
    objectives: ["x", "y"],
    rows: [
      [`2 * x / ${a} + y / ${b}`, ">=", "3"],
      [`x / ${a} + 2 * y / ${b}`, ">=", "3"],
    ],
    front: (t) => [3 * a * t, b * Math.max(3 - 6 * t, 1.5 - 1.5 * t)],
    design: { x: a, y: b },
  }),
};

const WAYS = ["wide bounds", "no bounds", "limits as rows", "units", "offsets", "a feasible start", "a far start"];

function written({ limits, objectives, rows, design }: Case, ways: string[], random: () => number) {
  const has = (way: string) => ways.includes(way);
  const power = (way: string, most: number) => (has(way) ? 10 ** Math.round(most * (2 * random() - 1)) : 1);
  const far = () => (has("no bounds") ? Infinity : has("wide bounds") ? 10 ** (3 + Math.round(7 * random())) : 100);
  const [variables, formulas, constraints] = [{}, {}, rows.slice()];
  for (const [name, [low, high]] of Object.entries(limits)) {
    const [unit, shift] = [power("units", 4), has("offsets") ? Math.round(200 * random() - 100) : 0];
    const stated = (value: number) => (value + shift) * unit;
    const bounds = has("limits as rows") ? [-far(), far()] : [low ?? -far(), high ?? far()];
    if (has("limits as rows") && low !== null) constraints.push([name, ">=", `${low}`]);
    if (has("limits as rows") && high !== null) constraints.push([name, "<=", `${high}`]);
    const start = has("a feasible start") ? design[name] : Math.min(bounds[1], 90);
    const hasStart = has("a feasible start") || has("a far start");
    variables[`${name}_`] = { bounds: bounds.map(stated), ...(hasStart && { start: stated(start) }) };
    formulas[name] = `${name}_ / ${unit} - (${shift})`;
  }
  const changes = objectives.map(() => ({ by: power("units", 6), plus: has("offsets") ? 1e5 * random() : 0 }));
  const problem = {
    variables,
    let: formulas,
    minimize: Object.fromEntries(changes.map(({ by, plus }, i) => [`f${i}`, `${by} * (${objectives[i]} + ${plus})`])),
    subject_to: constraints.map(([left, relation, right]) => {
      const by = power("units", 4);
      return `${by} * (${left}) ${relation} ${by} * (${right})`;
    }),
  };
  return { problem, restore: (costs: number[]) => costs.map((cost, i) => cost / changes[i].by - changes[i].plus) };
}

describe.each(Object.entries(FAMILIES))("%s", (_, family) => {
  const mixtures = SEEDS.map((seed) => {
    const random = seeded(1000 + seed);
    return WAYS.filter(() => random() < 0.45);
  });

  test.each([...WAYS.map((way) => [way]), ...mixtures].map((ways, at) => ({ ways, seed: at + 1 })))(
    "seed $seed, with $ways",
    async ({ ways, seed }) => {
      const random = seeded(seed);
      const given = family(0.5 + 2 * random(), 0.5 + 2 * random());
      const { problem, restore } = written(given, ways, random);
      const result = await solve(problem, { cells: CELLS, threads: 1 });
      expect(result.summary.status, result.summary.message).toBe("complete");
      expect(result.summary.warnings).toEqual([]);
      const [found, truth] = [costsOf(result).map(restore), range(0, 500).map((step) => given.front(step / 500))];
      const { gap, behind } = compareFronts(found, truth, CELLS);
      expect(gap).toBeLessThan(1.5);
      expect(behind).toBeLessThan(1e-3);
      expect(compareFronts(truth, found, CELLS).behind, "how far a point beats the front").toBeLessThan(1e-3);
      for (const i of [0, 1]) {
        const [best, least] = [found, truth].map((points) => Math.min(...points.map((costs) => costs[i])));
        expect(best, `the least of objective ${i}`).toBeCloseTo(least, 5);
      }
    },
  );
});
