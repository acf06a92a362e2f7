/** The names of an imported model for formulas, such as those of `--where`. */

import { bindElements } from "../formula/elements.js";
import { SCALAR } from "../formula/indexing.js";
import { Scope } from "../formula/scope.js";
import { canonicalName } from "../formula/tokens.js";
import { type Problem, variableNames } from "../problem.js";

export function scopeOf(problem: Omit<Problem, "source">): Scope {
  const scope = new Scope();
  scope.variables = problem;
  for (const { name, value } of problem.objectives) {
    scope.roles.set(canonicalName(name), "an objective");
    const meaning = value.kind === "constant" ? value : { kind: "formula" as const, source: value };
    scope.bindings.set(canonicalName(name), { ...meaning, layouts: [SCALAR] });
  }
  bindElements(scope, "a variable", variableNames(problem.blocks), (index) => ({
    kind: "variable",
    count: index.length,
    index,
  }));
  return scope;
}
