/** What `--minimize` and `--maximize` may name in a problem file: variables, named formulas and constraints. */

import { quote } from "../error.js";
import type { Expression } from "../expression.js";
import { valueAt } from "../formula/fold.js";
import { constant } from "../formula/nodes.js";
import type { Scope } from "../formula/scope.js";
import { canonicalName } from "../formula/tokens.js";
import { type Constraint, instanceNames, type Problem, variableNames } from "../problem.js";
import type { Candidate } from "./senses.js";

/** A family of constraints without their limits: `mass` of `mass <= 3`. */
export interface Bodies {
  names: string[];
  body: Expression;
}

/** A constraint has a body if only one of its sides varies. */
export function bodiesOf(constraints: readonly Constraint[]): (Bodies & { equality: boolean })[] {
  return constraints.flatMap(({ names, equality, body }) =>
    body ? [{ names: names.map((name) => name.replace(/\.lower$/, "")), equality, body }] : [],
  );
}

export function* candidatesOf(
  { blocks, formulas, constraints }: Pick<Problem, "blocks" | "formulas" | "constraints">,
  scope: Scope,
): Iterable<Candidate<Expression>> {
  const instanceOf = (source: Expression, i: number): Expression =>
    source.kind === "constant"
      ? constant(valueAt(source.value, i), 1)
      : { kind: "gather", count: 1, source, index: Int32Array.of(i) };
  for (const [j, name] of variableNames(blocks).entries()) {
    const value = (): Expression => {
      scope.used.add(canonicalName(scope.blockOf(j).name));
      return { kind: "variable", count: 1, index: Int32Array.of(j) };
    };
    yield { name, value };
  }
  for (const { name: stem, indices, value } of formulas) {
    for (const [i, name] of instanceNames(stem, indices).entries()) yield { name, value: () => instanceOf(value, i) };
  }
  for (const { names, equality, body } of bodiesOf(constraints)) {
    for (const [i, name] of names.entries()) yield { name, value: () => instanceOf(body, i), isFixed: equality };
  }
}

/** For the body of a constraint in another tool's file. */
export function movedConstant(name: string): string {
  return `${quote(name)} is a constraint, and the tool that wrote it has moved any constant from its body into its bound. Its values here lack that constant. To keep it, make it an objective or a variable in the model.`;
}
