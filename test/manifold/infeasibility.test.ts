import { expect, test } from "vitest";
import { Evaluator } from "../../src/autodiff/evaluator.js";
import { compile } from "../../src/autodiff/program.js";
import { confirmInfeasible } from "../../src/manifold/infeasibility.js";
import { withUnits } from "../../src/manifold/scaling/scales.js";
import { survey } from "../../src/manifold/scaling/survey.js";
import { Workspace } from "../../src/manifold/workspace.js";
import { loadProblem } from "../../src/problem/load.js";

/** Of a unit disc and a half-plane, from the origin, with the scales of a front that is `share` of the usual size. */
async function verdict(distance, share) {
  const problem = await loadProblem({
    variables: { x: [-Infinity, Infinity], y: [-Infinity, Infinity] },
    minimize: { f: "x + y" },
    subject_to: ["(x - 4)^2 + (y - 4)^2 <= 1", `x + y >= 8 + ${distance} * sqrt(2)`],
  });
  const program = compile(problem, false);
  const workspace = new Workspace(new Evaluator(program, () => {}), undefined);
  const { scales } = survey(workspace, 1);
  const unit = scales.unit.map((each, j) => (j < program.t ? each * share : j > program.t ? each / share : each));
  workspace.configure(withUnits(scales, unit));
  workspace.place([0, 0]);
  return confirmInfeasible(workspace);
}

test.each([1, 1e-4, 1e-8, 1e-12, 1e-14])("units that are %d of the usual rule out nothing feasible", async (share) => {
  expect(await verdict(0.5, share)).not.toBe("infeasible");
});

test.each([1, 1e-4, 1e-8])(
  "sets that do not meet are seen not to, in units that are %d of the usual",
  async (share) => {
    expect(await verdict(1.5, share)).toBe("infeasible");
  },
);
