/**
 * A kink, or the edge of a formula's domain, becomes an ordinary active constraint.
 *
 *   max(a, b) where smaller is better   becomes  u,        with a <= u and b <= u; likewise min and abs
 *   sqrt(a) where a may turn negative   becomes  sqrt(u),  with u == a and u >= 0; likewise powers and arcs
 *
 * What is left gets a width e, which is 0 except while the interior-point method rounds the corner off to find its way
 * along it:
 *
 *   abs(a) that may be wanted either way  becomes  sqrt(a^2 + e^2); likewise min and max
 *   sqrt(a) with a cone's tip at a = 0    becomes  sqrt(a + e^2);   likewise powers
 *
 * Where such a kink is a term of another's argument, solutions tend to lie on both, and Newton's method overshoots a
 * rounded corner there. It becomes a complementarity constraint, relaxed as by Scholtes (2001):
 *
 *   abs(a)  becomes  p + q,  with a = p - q,  p, q >= 0  and  p q <= e (p + q)
 */

import { childrenOf, type Expression } from "../../../problem/expression.js";
import type { Interval } from "../../../problem/operators/interval.js";
import { binary, constantLike, exponentOf, gather, negate, unary, withChildren } from "../../nodes.js";
import { affinity } from "../convexity.js";
import { property } from "../facts.js";
import type { Intervals } from "../intervals.js";
import { LARGER, type Lifting, SMALLER } from "./lifting.js";

export function epigraph(lifting: Lifting, node: Expression, better: number): Expression {
  const u = lifting.hide(node, ...lifting.intervals(node), "value");
  const limit = node.kind === "reduce" ? gather(u, node.parent) : u;
  const branches = branchesOf(node).map(lifting.rewrite);
  if (node.kind === "unary") branches.push(negate(branches[0]));
  for (const branch of branches) {
    lifting.constrain(better === SMALLER ? binary("sub", branch, limit) : binary("sub", limit, branch));
  }
  return u;
}

/** The arguments of a kink, with max(a, max(b, c)) read as max(a, b, c). */
function branchesOf(node: Expression): Expression[] {
  return childrenOf(node).flatMap((child) =>
    node.kind === "binary" && child.kind === "binary" && child.operator === node.operator ? branchesOf(child) : [child],
  );
}

export function rounded(lifting: Lifting, node: Expression): Expression {
  const [written, [a, b]] = [childrenOf(node), childrenOf(node).map(lifting.rewrite)];
  const width = lifting.hide(b ? binary("sub", written[0], written[1]) : written[0], 0, 0, "width");
  const distance = unary("sqrt", binary("add", square(b ? binary("sub", a, b) : a), square(width)));
  if (node.kind !== "binary") return distance;
  return binary("mul", 0.5, binary(node.operator === "max" ? "add" : "sub", binary("add", a, b), distance));
}

export function complementary(lifting: Lifting, node: Expression): Expression {
  const [written, [a, b]] = [childrenOf(node), childrenOf(node).map(lifting.rewrite)];
  const difference = b ? binary("sub", written[0], written[1]) : written[0];
  const width = lifting.hide(difference, 0, 0, "width");
  const [p, q] = [difference, negate(difference)].map((part) =>
    lifting.hide(binary("max", part, 0), 0, Infinity, "value"),
  );
  lifting.constrain(binary("sub", binary("sub", p, q), b ? binary("sub", a, b) : a), true);
  lifting.constrain(binary("sub", binary("mul", p, q), binary("mul", width, binary("add", p, q))));
  if (node.kind !== "binary") return binary("add", p, q);
  return node.operator === "max" ? binary("add", b, p) : binary("sub", a, p);
}

/** A root, a power or an arc, with its first argument kept within its domain. */
export function withinDomain(lifting: Lifting, node: Expression): Expression {
  const { intervals } = lifting;
  const [first] = childrenOf(node);
  const children = childrenOf(node).map(lifting.rewrite);
  const domain = domainOf(node, intervals);
  if (domain && !lifting.isDiscrete(first) && affinity()(first) && lifting.seemsZero(first)) {
    // Terms that cancel leave a root on its cusp wherever a solver goes.
    const zero = constantLike(first, 0);
    if (node.kind === "unary") return unary(node.operator, zero);
    if (node.kind === "binary") return binary(node.operator, zero, children[1]);
  } else if (domain && lifting.isDiscrete(first)) {
    // A held argument may lie on the very edge, which a hidden variable has to keep clear of.
    if (domain[1] < Infinity) lifting.constrain(binary("sub", children[0], domain[1]));
    lifting.constrain(binary("sub", domain[0], children[0]));
  } else if (domain) {
    const u = lifting.hide(first, ...domain, "domain");
    lifting.constrain(binary("sub", children[0], u), true);
    children[0] = u;
  } else if (hasCusp(node, intervals) && (exponentOf(node) ?? 0.5) < 1 && lifting.directionOf(node) !== LARGER) {
    // Through an even power, the argument can touch 0 from above away from any bound.
    const hasSquare = property((part, holds) => (exponentOf(part) ?? 1) % 2 === 0 || childrenOf(part).some(holds));
    if (hasSquare(first))
      children[0] = binary("add", children[0], square(lifting.hide(unary("sqrt", first), 0, 0, "width")));
  }
  return withChildren(node, children);
}

export function isKink(node: Expression): boolean {
  return "operator" in node && (node.operator === "abs" || node.operator === "max" || node.operator === "min");
}

/** The nodes that are terms of some kink's argument: nothing but sums and constant factors lies between them. */
export function termsOfKinks(roots: Expression[]): Set<Expression> {
  const [seen, terms] = [new Set<Expression>(), new Set<Expression>()];
  const visit = (node: Expression, isTerm: boolean): void => {
    if (isTerm ? terms.has(node) : seen.has(node)) return;
    (isTerm ? terms : seen).add(node);
    const children = childrenOf(node);
    const operator = "operator" in node ? node.operator : undefined;
    const isScaling = (operator === "mul" || operator === "div") && children.some(({ kind }) => kind === "constant");
    const isSum = node.kind === "gather" || operator === "add" || operator === "sub" || operator === "sum";
    for (const child of children) visit(child, isKink(node) || (isTerm && (isSum || isScaling)));
  };
  for (const root of roots) visit(root, false);
  return terms;
}

function square(node: Expression): Expression {
  return binary("pow", node, 2);
}

function isRoot(node: Expression): boolean {
  const p = exponentOf(node);
  return p === undefined ? node.kind === "unary" && node.operator === "sqrt" : p > 0 && !Number.isInteger(p);
}

/** Whether the node is a root whose argument may reach 0. */
export function hasCusp(node: Expression, intervals: Intervals): boolean {
  return isRoot(node) && intervals(childrenOf(node)[0])[0] <= 0;
}

/** The closed interval outside which the node is NaN, if its first child may leave it. */
export function domainOf(node: Expression, intervals: Intervals): Interval | undefined {
  const arc = node.kind === "unary" && (node.operator === "asin" || node.operator === "acos");
  if (!arc && !isRoot(node)) return undefined;
  const domain: Interval = arc ? [-1, 1] : [0, Infinity];
  const [low, high] = intervals(childrenOf(node)[0]);
  return low < domain[0] || high > domain[1] ? domain : undefined;
}
