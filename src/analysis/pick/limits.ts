/** Problems derived from one whose last constraints are the user's limits. */

import { binary, negate } from "../../autodiff/nodes.js";
import type { Expression } from "../../problem/expression.js";
import type { Constraint, Problem } from "../../problem/problem.js";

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
