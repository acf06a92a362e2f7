/** The bounds that constraints in one variable stand for, in time that is linear in the problem's linear part. */

import { type Expression, isLinear } from "../../problem/expression.js";
import { valueAt } from "../../problem/formula/fold.js";
import type { Problem } from "../../problem/problem.js";
import type { Bounds } from "./facts.js";

const [NONE, OTHER] = [-1, -2];

/** Instance i is  slope[i] x[variable[i]] + offset[i];  or a constant; or anything else. */
interface Lines {
  variable: Int32Array;
  slope: Float64Array;
  offset: Float64Array;
}

/** Within the user's own. They may cross. */
export function boundsFromRows(problem: Problem): Bounds {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const known = new Map<Expression, Lines>();
  const linesOf = (node: Expression): Lines => known.get(node) ?? known.set(node, compute(node, linesOf)).get(node)!;
  for (const { value, equality } of problem.constraints) {
    const { variable, slope, offset } = linesOf(value);
    for (let i = 0; i < value.count; i++) {
      const [j, bound] = [variable[i], -offset[i] / slope[i]];
      if (j < 0 || !Number.isFinite(bound)) continue;
      if (equality || slope[i] < 0) lower[j] = Math.max(lower[j], bound);
      if (equality || slope[i] > 0) upper[j] = Math.min(upper[j], bound);
    }
  }
  return { lower, upper };
}

function compute(node: Expression, linesOf: (node: Expression) => Lines): Lines {
  const { count } = node;
  const lines = {
    variable: new Int32Array(count).fill(NONE),
    slope: new Float64Array(count),
    offset: new Float64Array(count),
  };
  const { variable, slope, offset } = lines;
  /** Adds a multiple of another node's instance `from` to instance `to`. */
  const add = (to: number, factor: number, other: Lines, from: number): void => {
    const j = other.variable[from];
    if (j !== NONE) variable[to] = variable[to] === NONE || variable[to] === j ? j : OTHER;
    slope[to] += factor * other.slope[from];
    offset[to] += factor * other.offset[from];
  };
  if (node.kind === "constant") for (let i = 0; i < count; i++) offset[i] = valueAt(node.value, i);
  else if (node.kind === "variable") return { variable: node.index, slope: slope.fill(1), offset };
  else if (!isLinear(node)) variable.fill(OTHER);
  else if (node.kind === "gather" || node.kind === "reduce") {
    const other = linesOf(node.kind === "gather" ? node.source : node.body);
    if (node.kind === "gather") node.index.forEach((from, to) => add(to, 1, other, from));
    else node.parent.forEach((to, from) => add(to, 1, other, from));
  } else if (node.kind === "unary")
    for (let i = 0, other = linesOf(node.argument); i < count; i++) add(i, -1, other, i);
  else if (node.kind === "binary") {
    const [a, b, { operator }] = [linesOf(node.left), linesOf(node.right), node];
    for (let i = 0; i < count; i++) {
      if (operator === "mul" && node.left.kind === "constant") add(i, a.offset[i], b, i);
      else add(i, operator === "mul" ? b.offset[i] : operator === "div" ? 1 / b.offset[i] : 1, a, i);
      if (operator === "add" || operator === "sub") add(i, operator === "add" ? 1 : -1, b, i);
    }
  }
  return lines;
}
