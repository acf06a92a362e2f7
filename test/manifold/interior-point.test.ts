import { expect, test } from "vitest";
import { Evaluator } from "../../src/autodiff/evaluator.js";
import { compile } from "../../src/autodiff/program.js";
import { Newton } from "../../src/manifold/correctors/newton.js";
import { InteriorPointCorrector } from "../../src/manifold/interior-point/corrector.js";
import { weightedSum } from "../../src/manifold/scalarization.js";
import { survey } from "../../src/manifold/scaling/survey.js";
import { Workspace } from "../../src/manifold/workspace.js";
import { loadProblem } from "../../src/problem/load.js";
import { range, seeded } from "../fronts/plain.js";

/** The one objective's minimum by this corrector alone, with the constraints' multipliers. */
async function minimise(problem, start) {
  const program = compile(await loadProblem(problem));
  const workspace = new Workspace(new Evaluator(program, () => {}), undefined);
  workspace.configure(survey(workspace, 1).scales);
  workspace.place(Float64Array.from(start));
  const corrector = new InteriorPointCorrector(workspace, new Newton(workspace, "auto"));
  const status = corrector.correct({ scalarization: weightedSum([1], workspace), distance: 0.3, isTrial: false });
  const [weight, ...multipliers] = workspace.z.subarray(program.firstRow);
  return {
    status,
    x: [...workspace.z.subarray(0, start.length)],
    multipliers: multipliers.map((value) => value / weight),
  };
}
const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

test.each(range(1, 10))("the projection onto a simplex is that of the closed form: seed %i", async (seed) => {
  const random = seeded(seed);
  const p = range(1, 12).map(() => 2 * random() - 1);
  let [sum, level] = [0, 0];
  p.toSorted((a, b) => b - a).forEach((value, at) => {
    if (value > ((sum += value) - 1) / (at + 1)) level = (sum - 1) / (at + 1);
  });
  const problem = {
    parameters: { p },
    variables: { x: { size: 12, bounds: [0, 2] } },
    minimize: { f: "sum((x[i] - p[i])^2 for i in 1..12) / 2" },
    subject_to: ["sum(x) == 1"],
  };
  const x = near(p.map((value) => Math.max(0, value - level)));
  expect(
    await minimise(
      problem,
      p.map(() => 2 * random()),
    ),
  ).toEqual({ status: "converged", x, multipliers: near([level]) });
});

test("problem 71 of Hock and Schittkowski has its published solution", async () => {
  const problem = {
    variables: { x: { size: 4, bounds: [1, 5] } },
    minimize: { f: "x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3]" },
    subject_to: ["prod(x) >= 25", "sum(x[i]^2 for i in 1..4) == 40"],
  };
  expect(await minimise(problem, [1, 5, 5, 1])).toMatchObject({ x: near([1, 4.7429994, 3.8211503, 1.3794082], 5) });
});

test("it leaves a saddle for a minimum", async () => {
  const problem = { variables: { x: [-2, 2], y: [-2, 2] }, minimize: { f: "(x^2 - 1)^2 + y^2" } };
  expect(await minimise(problem, [1e-3, 1])).toMatchObject({ status: "converged", x: near([1, 0]) });
});

test("constraints that cannot hold end in restoration, between the two", async () => {
  const subject_to = ["(x - 2)^2 + y^2 <= 1", "(x + 2)^2 + y^2 <= 1"];
  const { status, x } = await minimise(
    { variables: { x: [-4, 4], y: [-4, 4] }, minimize: { f: "x + y" }, subject_to },
    [1, 3],
  );
  expect([status, Math.abs(x[0]) < 1.01, Math.abs(x[1]) < 0.1]).toEqual(["infeasible", true, true]);
});
