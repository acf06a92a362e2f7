/** Runs with closed-form fronts, shaped as the engine leaves them. */

import type { LabelledRun } from "../../src/report/page.js";
import type { GridSummary, Summary } from "../../src/run/summary.js";

interface Recipe {
  objectives: string[];
  variables: Summary["variables"];
  constraints?: string[];
  grid: GridSummary;
  rows: number;
  /** Writes the objectives, variables, weights and multipliers; the rest of the row is already filled. */
  write(row: number, into: Float64Array): void;
  summary?: Partial<Summary>;
}

export function makeRun(label: string, recipe: Recipe): LabelledRun {
  const { objectives, constraints = [], rows } = recipe;
  const variables = recipe.variables.flatMap(({ name, size }) =>
    size ? Array.from({ length: size }, (_, i) => `${name}[${i + 1}]`) : [name],
  );
  const weights = objectives.map((name) => `alpha[${name}]`);
  const multipliers = constraints.map((name) => `lambda[${name}]`);
  const summary: Summary = {
    problem: label,
    status: "complete",
    message: `Found ${rows} points.`,
    warnings: [],
    boxes: rows,
    points: rows,
    pieces: 1,
    starts: 12,
    steps: 40,
    evaluations: 12_345,
    failedEvaluations: 0,
    residual: 1e-11,
    solveSeconds: 0.25,
    threads: 2,
    workerBatches: 7,
    columns: [...objectives, ...variables, ...weights, ...multipliers, "_residual", "_dominated"],
    senses: objectives.map(() => "minimize"),
    variables: recipe.variables,
    grid: recipe.grid,
    options: { cells: 100 },
    versions: { paretobox: "0.1.0", node: "20", format: 1 },
    ...recipe.summary,
  };
  const read = (row: number, into: Float64Array): void => {
    into.fill(0);
    into[into.length - 2] = 1e-11;
    recipe.write(row, into);
  };
  return { label, run: { summary, names: { objectives, variables, constraints }, table: { rows, read } } };
}

/**
 * Minimise cost = load · t and maximise gain = 2t - t², for t in [0, 0.4] and [0.6, 1]. The slope d gain / d cost is
 * (2 - 2t) / load. The constraint is active on the first piece, and `spare` is on its upper bound.
 */
export function brokenCurve(
  { rows = 82, load = 1, names = ["cost", "gain", "t", "stress"], label = "broken curve" } = {},
  summary: Partial<Summary> = {},
): LabelledRun {
  return makeRun(label, {
    objectives: names.slice(0, 2),
    variables: [
      { name: names[2], lower: 0, upper: 1 },
      { name: "spare", lower: null, upper: 3 },
    ],
    constraints: [names[3]],
    grid: { space: "objective", lower: [0, 0], width: [(0.82 * load) / rows, 1.64 / rows] },
    rows,
    summary: { senses: ["minimize", "maximize"], ...summary },
    write(row, into) {
      const half = rows / 2;
      const t = (row < half ? 0 : 0.6) + (0.4 * (row % half)) / (half - 1);
      const slope = (2 - 2 * t) / load;
      into.set([load * t, 2 * t - t * t, t, 3, slope / (1 + slope), 1 / (1 + slope), row < half ? 0.5 : 0]);
    },
  });
}

/** Minimise |x - eᵢ|² for the first k unit vectors of n. The Pareto set is their simplex, with x = α. */
export function sites(k: number, rows: number, n = k): LabelledRun {
  return makeRun(`${k} sites`, {
    objectives: Array.from({ length: k }, (_, j) => `f${j + 1}`),
    variables: [{ name: "x", size: n, lower: -1, upper: 1 }],
    grid: { space: "objective", lower: new Array(k).fill(0), width: new Array(k).fill(0.05) },
    rows,
    write(row, into) {
      const cuts = [2, 3, 5, 7, 11, 13, 17].slice(0, k - 1).map((prime) => (row * Math.sqrt(prime)) % 1);
      const ends = [0, ...cuts.sort((a, b) => a - b), 1];
      const alpha = ends.slice(1).map((end, j) => end - ends[j]);
      const square = alpha.reduce((sum, a) => sum + a * a, 0);
      alpha.forEach((a, j) => {
        into[j] = square - 2 * a + 1;
        into[k + j] = into[k + n + j] = a;
      });
    },
  });
}

/**
 * One point in each box of [-1, 1]ⁿ that the sphere of radius 0.8 meets.
 * With `kkt`, minimise x: one orthant is the front and the opposite one is dominated.
 */
export function sphere(n: number, cells: number, kkt = false): LabelledRun {
  const width = 2 / cells;
  const boxes = new Map<string, number[]>();
  const side = 2 * cells;
  for (let sample = 0; sample < side ** n; sample++) {
    const at = Array.from({ length: n }, (_, j) => (Math.floor(sample / side ** j) % side) - cells + 0.5);
    const x = at.map((value) => (0.8 * value) / Math.hypot(...at));
    boxes.set(String(x.map((value) => Math.floor((value + 1) / width))), x);
  }
  const points = [...boxes.values()].filter((x) => !kkt || x.every((value) => value * x[0] > 0));
  return makeRun("sphere", {
    objectives: kkt ? points[0].map((_, j) => `f${j + 1}`) : [],
    variables: [{ name: "x", size: n, lower: -1, upper: 1 }],
    grid: { space: "parameter", lower: new Array(n).fill(-1), width: new Array(n).fill(width) },
    rows: points.length,
    write(row, into) {
      const x = points[row];
      const total = x.reduce((a, b) => a + b);
      into.set(kkt ? [...x, ...x, ...x.map((value) => value / total)] : x);
      into[into.length - 1] = +(kkt && total > 0);
    },
  });
}
