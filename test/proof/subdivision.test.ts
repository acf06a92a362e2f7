import { expect, test } from "vitest";
import { Evaluator } from "../../src/autodiff/evaluator.js";
import { formulaEvaluator } from "../../src/autodiff/formulas.js";
import { graphOf } from "../../src/autodiff/intervals/graph.js";
import { compile } from "../../src/autodiff/program.js";
import { localUpperBounds } from "../../src/cover/dominance/upper-bounds.js";
import { claimFor } from "../../src/engine/methods/intervals/written.js";
import type { Claim } from "../../src/engine/methods/intervals/boxes/claim.js";
import { Subdivision } from "../../src/engine/methods/intervals/boxes/subdivision.js";
import { withUnits } from "../../src/manifold/scaling/scales.js";
import { survey } from "../../src/manifold/scaling/survey.js";
import { Workspace } from "../../src/manifold/workspace.js";
import { ProblemError } from "../../src/problem/error.js";
import { loadProblem } from "../../src/problem/load.js";
import type { Problem } from "../../src/problem/problem.js";
import { range, seeded } from "../fronts/plain.js";
import { valuesAt } from "../problem/support.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 200);

/** Subdivides the bounds. With `blind`, it stops for no design, so a claim that is false leaves boxes for ever. */
function subdivide(problem: Problem, claim: Claim, work: number, blind = false) {
  const graph = graphOf(problem)!;
  const workspace = new Workspace(new Evaluator(compile(problem)));
  const { scales } = survey(workspace, 1);
  workspace.configure(withUnits(scales, scales.unit));
  const setting = {
    graph,
    claim,
    units: graph.lower.map((low, j) => graph.upper[j] - low),
    slack: Float64Array.from(graph.rows, () => 1e-12),
    nearlyFeasible: blind ? -1 : 1e-9,
  };
  const root = graph.coordinates.flatMap((_, j) => [graph.lower[j] ?? -Infinity, graph.upper[j] ?? Infinity]);
  return new Subdivision(workspace, setting).run([Float64Array.from(root)], work);
}

const isIn = (x: number[]) => (box: Float64Array) =>
  x.every((value, j) => box[2 * j] <= value && value <= box[2 * j + 1]);

function formula(random: () => number, depth: number): string {
  const pick = <T>(list: T[]) => list[Math.floor(random() * list.length)];
  if (depth === 0)
    return pick(["x", "y", "z", "x", "y", "n", "w", "(x + 2 * y - z)", "level[3]", "sum(level)", "0.7", "2"]);
  const forms = [
    ...["(# + #)", "(# - #)", "(# + #)", "(# * #)", "(# * #)", "(# / #)", "min(#, #)", "max(#, #)", "atan2(#, #)"],
    ...["(#)^2", "(#)^3", "(#)^-2", "(#)^-1", "(#)^0.3", "2^(#)", "abs(#)^(#)", "mod(#, 0.7)", "mod(#, #)"],
    ...["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs"].map(
      (f) => `${f}(#)`,
    ),
    ...["floor(#)", "round(#)", "if(# > #, #, #)", "if(x >= 0 and y < z, sqrt(x) + #, #)", "if(n == 2, #, log(# + 3))"],
    ...["interp(#, xs, ys)", "spline(#, xs, ys)"],
  ];
  return pick(forms).replaceAll("#", () => formula(random, random() < 0.25 ? 0 : depth - 1));
}

test("a box is never dropped or cut while it holds a feasible design that beats a target", async () => {
  let [tried, divided] = [0, 0];
  for (let seed = 1; seed <= RUNS; seed++) {
    const random = seeded(seed);
    const real = () => (random() < 0.2 ? Math.floor(5 * random()) - 2 : 4 * random() - 2);
    const design = [real(), real(), real(), Math.floor(5 * random()), [-1, 0.1, 2.5][seed % 3]];
    const [f, g, c, h] = range(1, 4).map(
      () => `${formula(random, 3)} + ${(random() - 0.5).toFixed(2)} * ${"xyz"[seed % 3]}`,
    );
    const base = {
      parameters: { xs: [-1, 0, 0.5, 2], ys: [1, -1, 0.2, 3] },
      variables: {
        x: [-2, 2],
        y: [-2, 2],
        z: [-2, 2],
        n: { bounds: [0, 4], type: "integer" },
        w: { values: [-1, 0.1, 2.5] },
      },
      let: { level: "if(t == 0, x, 0.5 * level[t - 1] + y * z) for t in 0..3" },
    };
    const free = await loadProblem({ ...base, minimize: { f, g, c, h } }).catch((error) => {
      if (!(error instanceof ProblemError)) throw error;
    });
    const rows =
      free &&
      formulaEvaluator(
        free,
        free.objectives.map(({ value }) => value),
      )(design);
    if (!rows || !rows.every((value) => Math.abs(value) < 1e6)) continue;
    const values = valuesAt(free, design);
    const limits = [`${c} <= ${values.c}`, `${h} == ${values.h}`].slice(0, seed % 3);
    const problem = await loadProblem({
      ...base,
      minimize: { f, g },
      ...(limits.length > 0 && { subject_to: limits }),
    });
    // With the other designs' targets out of reach, the boxes close in on this one.
    const targets = Float64Array.of(values.f + 1e-9, values.g + 1e-9, values.f - 0.5, values.g + 0.1);
    const none = new Float64Array(0);
    const claim = { targets, count: 2, points: none, cell: Float64Array.of(1, 1), reach: none };
    const { left, stuck } = subdivide(problem, claim, 4e6, true);
    expect([...left, ...stuck].some(isIn(design)), `seed ${seed}: ${[f, g, ...limits].join("; ")} at ${design}`).toBe(
      true,
    );
    tried++;
    divided += Number(left.length > 3);
  }
  expect(tried).toBeGreaterThan(RUNS / 8);
  expect(divided).toBeGreaterThan(tried / 2);
});

test("a front is proved when it is whole, and never with a piece removed", async () => {
  for (let seed = 1; seed <= RUNS / 10; seed++) {
    const random = seeded(seed);
    const [a, b, wave] = [random(), random(), 5 + 20 * random()];
    // The Pareto set lies on y = a x, z = b.
    const g = (x: number) => 1 - x + 0.1 * Math.sin(wave * x);
    const problem = await loadProblem({
      variables: { x: [0, 1], y: [-1, 2], z: [-1, 2] },
      minimize: { f: "x", g: `1 - x + 0.1 * sin(${wave} * x) + (y - ${a} * x)^2 * (2 + cos(9 * z)) + abs(z - ${b})` },
    });
    const cell = Float64Array.of(0.01, 0.01);
    const front = range(0, 1000)
      .map((i) => Float64Array.of(i / 1000, g(i / 1000)))
      .filter(([, own], i, all) => all.slice(0, i).every(([, other]) => other > own));
    const claimOf = (points: Float64Array[]) =>
      claimFor({ points: new Map(points.entries()), cell }, localUpperBounds(points, 2), 1);
    expect(subdivide(problem, claimOf(front), 1e10)).toMatchObject({ left: [], stuck: [], suspect: undefined });

    // Only the points that come within a cell of dominating one design go, so it is missing by little more than that.
    const [x, value] = front[Math.floor(random() * front.length)];
    const holed = claimOf(front.filter((point) => point[0] > x + 0.01001 || point[1] > value + 0.01001));
    expect(subdivide(problem, holed, 1e10).suspect).toBeDefined();
    expect(subdivide(problem, holed, 1e7, true).left.some(isIn([x, a * x, b]))).toBe(true);
  }
});

test("a zero set is proved when it is whole, and never with a piece removed", async () => {
  const problem = await loadProblem({ variables: { x: [-2, 2], y: [-2, 2] }, zeros: { H: "x^2 + y^2 - 1" } });
  const circle = range(0, 199).map((i) => Float64Array.of(Math.cos(i / 31.8), Math.sin(i / 31.8)));
  const claimOf = (points: Float64Array[]) =>
    claimFor({ points: new Map(points.entries()), cell: Float64Array.of(0.05, 0.05) }, undefined, 2);
  expect(subdivide(problem, claimOf(circle), 1e10)).toMatchObject({ left: [], stuck: [], suspect: undefined });
  for (const [x, y] of circle.filter((_, i) => i % 17 === 0)) {
    const holed = claimOf(circle.filter((point) => Math.max(Math.abs(point[0] - x), Math.abs(point[1] - y)) > 0.1001));
    expect(subdivide(problem, holed, 1e10).suspect).toBeDefined();
    expect(subdivide(problem, holed, 1e7, true).left.some(isIn([x, y]))).toBe(true);
  }
});
