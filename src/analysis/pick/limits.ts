/** Problems and constraints that are derived from a run's own. */

import { binary, negate } from "../../autodiff/nodes.js";
import type { Expression } from "../../problem/expression.js";
import type { Constraint, Problem } from "../../problem/problem.js";
import type { Rule } from "./rule.js";

/** A constraint from outside the problem, and how the user would write it. */
export interface Limit {
  text: string;
  constraint: Constraint;
}

/** The sum of the objectives, negated where they are maximised, with these weights. */
export function weightedCost({ objectives }: Problem, weights: number[]): Expression {
  return objectives
    .flatMap(({ value, sign }, i) => (weights[i] === 0 ? [] : [binary("mul", value, sign * weights[i])]))
    .reduce((a, b) => binary("add", a, b));
}

export function atMost(value: Expression, bound: number): Constraint {
  return { names: ["held"], equality: false, value: binary("sub", value, bound) };
}

/** The problem with the goal as its one objective. */
export function scalarized(problem: Problem, goal: Rule["goal"], extents: Float64Array): Problem {
  const value =
    "weights" in goal
      ? weightedCost(problem, goal.weights)
      : problem.objectives
          .map(({ value, sign }, i) =>
            binary("div", binary("sub", binary("mul", value, sign), goal.target[i]), extents[i]),
          )
          .reduce((a, b) => binary("max", a, b));
  return { ...problem, objectives: [{ name: "goal", sign: 1, value }] };
}

/** The problem without the limits, and with their largest scaled violation as one more objective, the first. */
export function leastViolation(problem: Problem, limits: Constraint[], scales: Float64Array): Problem {
  let at = 0;
  const violations = limits.map(({ value, equality }): Expression => {
    const { count } = value;
    const scaled = binary("div", value, { kind: "constant", count, value: scales.slice(at, (at += count)) });
    const body = equality ? binary("max", scaled, negate(scaled)) : scaled;
    return count === 1 ? body : { kind: "reduce", count: 1, operator: "max", body, parent: new Int32Array(count) };
  });
  const value = violations.reduce((a, b) => binary("max", a, b));
  return { ...problem, objectives: [{ name: "violation", sign: 1, value }, ...problem.objectives] };
}

/** The limits, each moved by this much. */
export function loosened(limits: Constraint[], amounts: number[]): Constraint[] {
  let at = 0;
  return limits.map((limit) => {
    const { count } = limit.value;
    const value = Float64Array.from(amounts.slice(at, (at += count)));
    return { ...limit, value: binary("sub", limit.value, { kind: "constant", count, value }) };
  });
}
