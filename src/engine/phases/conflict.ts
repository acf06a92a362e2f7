/** Why a problem has no feasible point, where its linear constraints alone are the reason. */

import { affinity } from "../../autodiff/analysis/convexity.js";
import { compile } from "../../autodiff/program.js";
import type { Problem } from "../../problem/problem.js";
import { NoSolution } from "../results/causes.js";
import type { Session } from "../session.js";

/** Throws the error again, or in its place the constraints that conflict. */
export async function explainFailure(session: Session, problem: Problem, error: unknown): Promise<never> {
  const isEmpty = error instanceof NoSolution && ["infeasible", "unsolved", "choices"].includes(error.cause.kind);
  const isAffine = affinity();
  const constraints = isEmpty
    ? problem.constraints.filter(({ value }) => session.program.linear || isAffine(value))
    : [];
  if (constraints.length === 0 || problem.objectives.length === 0) throw error;
  // The objective is only a stand-in, and the bounds have to be the user's own, which the conflict names.
  const value = { kind: "variable", count: 1, index: Int32Array.of(0) } as const;
  const program = compile(
    { ...problem, model: undefined, objectives: [{ name: "", sign: 1, value }], constraints },
    false,
  );
  const conflict = program.linear && (await session.runOne({ kind: "conflict", program })).statistics.conflict;
  throw conflict
    ? new NoSolution({ kind: "conflict", conflict, names: constraints.flatMap(({ names }) => names) })
    : error;
}
