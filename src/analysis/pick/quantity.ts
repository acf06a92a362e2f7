/** `--best` of something that is no objective. It becomes one more, so the design is found as any other. */

import { formulaEvaluator } from "../../autodiff/formulas.js";
import { ProblemError, quote } from "../../problem/error.js";
import { withConstraints } from "../../problem/load.js";
import { type Objective, type Problem, variableNames } from "../../problem/problem.js";
import { suggestFrom } from "../../problem/text/nearest.js";
import { atMost } from "./limits.js";
import type { Solver } from "./solver.js";
import { type Stored, storedOf } from "./stored.js";

/** It is evaluated at no more of the run's points than this. */
const MOST_POINTS = { formulas: 1000, model: 20 };

/** `text` is a name, with a minus before it for the most. An objective that it asks for in its own sense is given as it is. */
export function quantityFor(problem: Problem, text: string): { objective: Objective; warnings: string[] } {
  if (typeof text !== "string") throw new ProblemError("`best` must be a name.");
  const variables = variableNames(problem.blocks);
  const own = [...problem.objectives.map(({ name }) => name), ...variables];
  const isMost = text.startsWith("-") && !own.includes(text);
  const [name, sign] = [isMost ? text.slice(1).trim() : text, isMost ? (-1 as const) : (1 as const)];
  const objective = problem.objectives.find((each) => each.name === name);
  if (objective) return { objective: isMost && objective.sign > 0 ? { ...objective, sign } : objective, warnings: [] };
  const known = [
    ...own,
    ...problem.formulas.map((each) => each.name),
    ...problem.constraints.flatMap(({ names }) => names),
  ];
  const refuse = (why: string, suggestion: string, cause?: unknown): never => {
    throw new ProblemError(`--best: ${quote(name)} ${why}.`, { suggestion, cause });
  };
  let limited: Problem;
  try {
    limited = withConstraints(problem, [
      `${problem.source.format && known.includes(name) ? `\`${name}\`` : name} <= 0`,
    ]);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const isName = known.includes(name) || /[-+*/(]/.test(name);
    return refuse(
      "is not an objective, a variable or a named formula",
      isName ? error.reason : suggestFrom(name, known, "names"),
      error,
    );
  }
  const added = limited.constraints.slice(problem.constraints.length);
  if (added.length !== 1 || added[0].value.count !== 1 || !added[0].body)
    refuse("is not one number that depends on the design", "Name one element, or write a sum.");
  return {
    objective: { name, sign, value: added[0].value },
    warnings: limited.warnings.slice(problem.warnings.length),
  };
}

/** Some of the run's points, with the quantity as their last objective. */
export async function withQuantity(
  stored: Stored,
  problem: Problem,
  { sign, value }: Objective,
  solver: Solver,
): Promise<Stored> {
  const stride = Math.ceil(stored.costs.length / MOST_POINTS[problem.model ? "model" : "formulas"]);
  const points = [...stored.costs.keys()].filter((point) => point % stride === 0 || point === stored.costs.length - 1);
  const xs = points.map(stored.variables);
  const valueAt = problem.model ? undefined : formulaEvaluator(problem, [value]);
  const values = valueAt
    ? xs.map((x) => valueAt(x)[0])
    : await solver.probe({ ...problem, constraints: [atMost(value, 0)] }, async (probe) =>
        (await probe.constraintsAt(xs)).map(([own]) => own),
      );
  const kept = [...points.keys()].filter((at) => Number.isFinite(values[at]));
  if (kept.length === 0) throw new ProblemError("--best: that is not a finite number at any point of the run.");
  return storedOf(
    kept.map((at) => [...stored.costs[points[at]], sign * values[at]]),
    (point) => xs[kept[point]],
  );
}
