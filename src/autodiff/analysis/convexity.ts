/**
 * Where a formula is monotone, convex or concave, by the composition rules of disciplined convex programming (Grant,
 * Boyd and Ye, 2006): g(h) is convex if g is, and each h is affine, convex where g rises, or concave where g falls.
 */

import { analysisOf, childrenOf, type Expression, isLinear } from "../../problem/expression.js";
import { EVERYTHING, signOf } from "../../problem/operators/interval.js";
import { AFFINE, CONCAVE, CONVEX, type Operand, throughMonotone, UNPROVED } from "../../problem/operators/operator.js";
import { interpreter } from "../../problem/formula/interpret.js";
import { OPERATORS } from "../../problem/operators/table.js";
import { hullOf, type Intervals } from "./intervals.js";
import type { Row } from "./lift/lifting.js";
import { isProduct, Quadratics } from "./quadratic.js";
import { exponentOf } from "../nodes.js";

const OF_REDUCTION = { sum: AFFINE, prod: UNPROVED, min: CONCAVE, max: CONVEX };

type Test = (node: Expression) => boolean;

const isLiteral: Test = ({ kind }) => kind === "constant";

function operandsOf(node: Expression, intervals: Intervals, isConstant = isLiteral): Operand[] {
  return childrenOf(node).map((child) => ({ interval: intervals(child), isConstant: isConstant(child) }));
}

/** 1 if the node never falls as its child number `which` grows, -1 if it never rises, 0 if neither is proved. */
export function monotonicityOf(node: Expression, which: number, intervals: Intervals): number {
  if (node.kind === "reduce") return node.operator === "prod" ? Math.max(0, signOf(intervals(node.body))) : 1;
  if (node.kind !== "unary" && node.kind !== "binary" && node.kind !== "curve") return node.kind === "gather" ? 1 : 0;
  return analysisOf(node).monotonicity(which, ...operandsOf(node, intervals));
}

/** Whether rows of the form value <= 0 or value == 0 make a convex problem, with the nodes that `isHeld` taken as constants. */
export function areConvex(rows: Row[], intervals: Intervals, isHeld = isLiteral): boolean {
  const byRules = composition(intervals, isHeld, convexityOf);
  const quadratics = new Quadratics((leaf) => (isProduct(leaf) ? byRules(leaf) : convexityOf(leaf)));
  const known = new Map<Expression, number>();

  function convexityOf(node: Expression): number {
    if (!known.has(node)) {
      const isRoot = (node.kind === "unary" && node.operator === "sqrt") || exponentOf(node) === 0.5;
      const isNorm = isRoot && !byRules(node) && quadratics.isSquaredNorm(childrenOf(node)[0]);
      known.set(node, isNorm ? CONVEX : byRules(node) || quadratics.convexity(node));
    }
    return known.get(node)!;
  }

  return rows.every(({ value, equality }) => (equality ? byRules(value) === AFFINE : convexityOf(value) & CONVEX));
}

/** Gives the bits CONVEX and CONCAVE that the rules prove. `ofArgument` may prove more, of what a function is applied to. */
function composition(
  intervals: Intervals,
  isConstant: Test,
  ofArgument?: (node: Expression) => number,
): (node: Expression) => number {
  const known = new Map<Expression, number>();

  function convexityOf(node: Expression): number {
    let bits = isConstant(node) ? AFFINE : known.get(node);
    if (bits === undefined) {
      bits = outerConvexity(node, intervals, isConstant);
      for (const [which, child] of childrenOf(node).entries()) {
        const inner = bits === UNPROVED ? UNPROVED : ((!isLinear(node) && ofArgument) || convexityOf)(child);
        if (inner !== AFFINE) bits &= throughMonotone(inner, monotonicityOf(node, which, intervals), UNPROVED);
      }
      known.set(node, bits);
    }
    return bits;
  }

  return convexityOf;
}

/** Tells whether a formula is affine by its form alone, whatever the bounds. */
export function affinity(): (node: Expression) => boolean {
  const convexityOf = composition((node) => (node.kind === "constant" ? hullOf(node.value) : EVERYTHING), isLiteral);
  return (node) => convexityOf(node) === AFFINE;
}

/** The convexity of a node's own operation in its children. */
function outerConvexity(node: Expression, intervals: Intervals, isConstant: Test): number {
  switch (node.kind) {
    case "constant":
    case "variable":
    case "gather":
    case "recurrence":
    case "earlier":
      return AFFINE;
    case "output":
      return UNPROVED;
    case "reduce":
      return OF_REDUCTION[node.operator];
    case "curve":
    case "unary":
    case "binary":
      return analysisOf(node).convexity(...operandsOf(node, intervals, isConstant));
  }
}

/** 1 for each instance of these formulas that is affine. Unlike `affinity`, it tells the instances of one formula apart. */
export function affineInstances(formulas: Expression[]): Uint8Array {
  const { add, sub, neg, mul, div } = OPERATORS;
  const degreeOf = interpreter<number>({
    constant: () => 0,
    variable: () => 1,
    output: () => 2,
    apply(operator, [a, b = 0]) {
      if (operator === add || operator === sub || operator === neg) return Math.max(a, b);
      return operator === mul ? a + b : operator === div ? a + 2 * b : 2 * (a + b);
    },
  });
  return Uint8Array.from(
    formulas.flatMap((node) => Array.from({ length: node.count }, (_, i) => Number(degreeOf(node, i) <= 1))),
  );
}
