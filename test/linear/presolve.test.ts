import { expect, test } from "vitest";
import { boundsFromRows } from "../../src/autodiff/analysis/single-rows.js";
import { solve } from "../../src/index.js";
import { loadProblem } from "../../src/problem/load.js";
import { rowsOf } from "../fronts/judge.js";

test("rows in one variable are bounds, and no others are", async () => {
  const subject_to = {
    scaled: "2 * x[1] - 1 <= 5",
    turned: "-(x[2] + x[2]) / 4 <= 1",
    held: "3 == x[3] + 1",
    two: "x[4] + x[1] <= 0",
    curved: "x[4]^2 <= 1",
    cancelled: "x[4] - x[4] <= 1",
  };
  const variables = { x: { size: 4, bounds: [-9, 9] } };
  const { lower, upper } = boundsFromRows(await loadProblem({ variables, minimize: { f: "sum(x)" }, subject_to }));
  expect([...lower]).toEqual([-9, -2, 2, -9]);
  expect([...upper]).toEqual([3, 9, 2, 9]);
});

/** Unit i costs i for each of its two units of output, so the front is a merit order. */
const n = 80;
const meritOrder = {
  parameters: { n },
  variables: { p: { size: n, bounds: ["-inf", "inf"] }, size: [1, 1] },
  minimize: { cost: "sum(i * p[i] for i in 1..n)" },
  maximize: { output: "sum(p)" },
  subject_to: {
    off: "p[i] >= 0 for i in 1..n",
    full: "p[i] + 1e-17 * p[1 + mod(i, n)] <= 2 * size for i in 1..n",
  },
};

test("a row that became a bound keeps its multiplier", async () => {
  const { summary, objectives, weights, multipliers, variables } = await solve(meritOrder, {
    threads: 1,
    cells: 10,
  });
  expect(summary.proof.status).toBe("proved");
  const [fs, alphas, lambdas, xs] = [objectives, weights, multipliers, variables].map(rowsOf);
  expect(fs.length).toBeGreaterThan(15);
  fs.forEach(([cost, output], row) => {
    const whole = Math.floor(output / 2);
    expect(cost).toBeCloseTo(whole * (whole + 1) + (whole + 1) * (output - 2 * whole), 6);
    for (let i = 0; i < n; i++) {
      const [off, full] = [lambdas[row][i], lambdas[row][n + i]];
      expect(alphas[row][0] * (i + 1) - alphas[row][1] - off + full).toBeCloseTo(0, 7);
      expect(off * xs[row][i] + full * (2 - xs[row][i])).toBeCloseTo(0, 7);
    }
  });
});
