/** Why a problem has no feasible point, where its linear constraints alone are the reason. */

import { affinity } from "../../autodiff/analysis/convexity.js";
import { compile, type Program } from "../../autodiff/program.js";
import { findConflict } from "../../manifold/linear/certificate.js";
import { LinearForm } from "../../manifold/linear/form.js";
import type { RunView } from "../driver/driver.js";
import { NoSolution } from "../results/causes.js";
import { defineWork } from "../tasks/work.js";

const FIND_CONFLICT = defineWork("conflict", ({ program }: { program: Program }, { workspace }) => ({
  conflict: findConflict(new LinearForm(program), workspace.evaluator.checkpoint),
}));

/** Throws the error again, or in its place the constraints that conflict. */
export async function explainFailure(run: RunView, error: unknown): Promise<never> {
  const { problem } = run;
  const isEmpty = error instanceof NoSolution && ["infeasible", "unsolved", "choices"].includes(error.cause.kind);
  const isAffine = affinity();
  const constraints = isEmpty ? problem.constraints.filter(({ value }) => run.program.linear || isAffine(value)) : [];
  if (constraints.length === 0 || problem.objectives.length === 0) throw error;
  // The objective is only a stand-in, and the bounds have to be the user's own, which the conflict names.
  const value = { kind: "variable", count: 1, index: Int32Array.of(0) } as const;
  const program = compile(
    { ...problem, model: undefined, objectives: [{ name: "", sign: 1, value }], constraints },
    false,
  );
  const conflict = program.linear && (await run.ask(FIND_CONFLICT, [{ program }]))[0].conflict;
  throw conflict
    ? new NoSolution({ kind: "conflict", conflict, names: constraints.flatMap(({ names }) => names) })
    : error;
}
