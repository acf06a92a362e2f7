/**
 * A jump becomes a discrete choice, with its condition as a constraint. While the choice is held, all is smooth.
 *
 *   floor(a)  becomes  k, whole,  with  k <= a < k + 1
 *   step(g)   becomes  b, 0 or 1, with  (2 b - 1) g >= 0;  or, where rows must be affine,  L (1 - b) <= g <= U b
 *
 * L and U bound g. The side that holds the jump reaches it, so that a design exactly on a jump is found; manifold/gate.ts
 * sees to it that rounding leaves a point on its side. The open side keeps a margin, unless the bounds leave no room.
 */

import { childrenOf, type Expression } from "../../../problem/expression.js";
import { foldBinary, spread } from "../../../problem/formula/fold.js";
import { binary, constantLike, negate, unary } from "../../nodes.js";
import type { Bounds } from "../facts.js";
import { LARGER, type Lifting, SMALLER } from "./lifting.js";

type Unary = Extract<Expression, { kind: "unary" }>;
type Binary = Extract<Expression, { kind: "binary" }>;

/** As a share of the values compared: well above the error of a converged point, and below what anyone would notice. */
const MARGIN = 1e-7;
/** A mixed-integer solver accepts violations of 1e-7, and would take a smaller margin for the jump itself. */
const OPEN_MARGIN_OF_LINEAR = 1e-6;
/** Thresholds that differ by this share are one, but for rounding. */
const SAME_THRESHOLD = 1e-13;
/** A bound may be rounded otherwise than the formula as written, by this share. So one that all but reaches a jump is taken to reach it. */
const ROUNDING = 8 * Number.EPSILON;
/** A larger bound in an affine row would drown the margin in rounding, and the choice in the solver's tolerance. */
const WIDEST_SPAN = 1e6;

export function liftFloor(lifting: Lifting, node: Unary): Expression {
  const { lower, upper } = lifting.boundsOf(node.argument);
  const most = upper.map((bound) => Math.floor(bound + ROUNDING * Math.abs(bound)));
  const k = lifting.hide(node, lower.map(Math.floor), most, "choice");
  const fraction = binary("sub", lifting.rewrite(node.argument), k);
  lifting.constrain(negate(fraction));
  lifting.constrain(binary("sub", fraction, 1 - (lifting.keepsAffine ? OPEN_MARGIN_OF_LINEAR : MARGIN)));
  return k;
}

/** Undefined if rows must be affine and the argument has no close bounds. */
export function liftStep(lifting: Lifting, node: Unary): Expression | undefined {
  const { argument } = node;
  const { lower, upper } = lifting.boundsOf(argument);
  const sizes = sizesAtJump(lifting, argument);
  if (lifting.keepsAffine && !areClose({ lower, upper }, sizes)) return undefined;
  const share = lifting.keepsAffine ? OPEN_MARGIN_OF_LINEAR : MARGIN;
  const closed = new Float64Array(sizes.length);
  const open = sizes.map((size, i) => {
    const margin = Math.min(
      share * Math.min(size, upper[i] - lower[i]),
      lifting.closestJumps / 4,
      Math.max(0, -lower[i] / 2),
    );
    return lifting.isWhole(argument) ? 1 : margin;
  });
  const [least, most] = [
    lower.map((bound) => Number(bound >= 0)),
    upper.map((bound, i) => Number(bound >= -ROUNDING * sizes[i])),
  ];
  const b = lifting.hide(node, least, most, "choice");
  const g = lifting.rewrite(argument);
  /** The affine function of b with these values at 0 and at 1. */
  const between = (off: Float64Array, on: Float64Array): Expression =>
    binary("add", off, binary("mul", foldBinary("sub", on, off), b));
  if (lifting.keepsAffine) {
    lifting.constrain(binary("sub", between(lower, closed), g));
    lifting.constrain(
      binary(
        "sub",
        g,
        between(
          open.map((margin) => -margin),
          upper,
        ),
      ),
    );
  } else
    lifting.constrain(binary("sub", between(open, closed), binary("mul", binary("sub", binary("mul", 2, b), 1), g)));
  return b;
}

/** Near its jump, a comparison with a constant is between numbers of that constant's size. */
function sizesAtJump(lifting: Lifting, difference: Expression): Float64Array {
  const sides =
    difference.kind === "binary" && difference.operator === "sub" ? [difference.left, difference.right] : [];
  const threshold = sides.find(({ kind }) => kind === "constant");
  const typical = lifting.sizesOf(difference);
  return threshold ? lifting.boundsOf(threshold).lower.map((value, i) => Math.abs(value) || typical[i]) : typical;
}

/** The least distance between two constants that conditions compare with. No margin may close a window between them. */
export function closestJumpsIn(formulas: Expression[]): number {
  const nodes = new Set(formulas);
  const thresholds: number[] = [];
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.add(child);
    if (node.kind !== "unary" || node.operator !== "step") continue;
    for (const side of childrenOf(node.argument))
      if (side.kind === "constant") for (const value of spread(side.value, side.count)) thresholds.push(value);
  }
  const sorted = Float64Array.from(thresholds).sort();
  const isApart = (at: number): boolean => sorted[at] - sorted[at - 1] > SAME_THRESHOLD * Math.abs(sorted[at]);
  return sorted.reduce((least, value, at) => (isApart(at) ? Math.min(least, value - sorted[at - 1]) : least), Infinity);
}

function areClose({ lower, upper }: Bounds, sizes: Float64Array): boolean {
  return sizes.every((size, i) => upper[i] - lower[i] <= WIDEST_SPAN * size);
}

/**
 * The product of a condition c with a branch a. Where rows must be affine it is a variable within the envelope of
 * McCormick (1976), which is the product itself when c is 0 or 1:  L c <= u <= U c,  L (1 - c) <= a - u <= U (1 - c).
 */
export function liftBranch(lifting: Lifting, node: Binary): Expression {
  const [c, a] = [lifting.rewrite(node.left), lifting.rewrite(node.right)];
  if (c.kind === "constant" && c.value === 0) return constantLike(node, 0);
  if (!lifting.isDefined(node.right)) return binary("when", c, a);
  if (!lifting.keepsAffine || c.kind === "constant" || a.kind === "constant") return binary("mul", c, a);
  const { lower, upper } = lifting.boundsOf(node.right);
  if (!areClose({ lower, upper }, lifting.sizesOf(node.right))) return binary("mul", c, a);
  const u = lifting.hide(node, foldBinary("min", lower, 0), foldBinary("max", upper, 0), "value");
  const [rest, notC] = [binary("sub", a, u), binary("sub", 1, c)];
  if (lifting.directionOf(node) & SMALLER) {
    lifting.constrain(binary("sub", binary("mul", lower, c), u));
    lifting.constrain(binary("sub", rest, binary("mul", upper, notC)));
  }
  if (lifting.directionOf(node) & LARGER) {
    lifting.constrain(binary("sub", u, binary("mul", upper, c)));
    lifting.constrain(binary("sub", binary("mul", lower, notC), rest));
  }
  return u;
}

/**
 * A kink that no epigraph can stand for, in affine rows: max(a, b) = b + p,  where p is the positive part of d = a - b,
 * and  max(0, d) <= p <= min(U c, d - L (1 - c))  for a c of 0 or 1. Nothing jumps, so it needs no margin.
 */
export function kinkByChoice(lifting: Lifting, node: Unary | Binary): Expression | undefined {
  const difference = node.kind === "unary" ? node.argument : binary("sub", node.left, node.right);
  const { lower, upper } = lifting.boundsOf(difference);
  if (!areClose({ lower, upper }, lifting.sizesOf(difference))) return undefined;
  const [low, high] = [foldBinary("min", lower, 0), foldBinary("max", upper, 0)];
  const c = lifting.hide(unary("step", difference), 0, 1, "choice");
  const p = lifting.hide(binary("max", difference, 0), 0, high, "value");
  const d = lifting.rewrite(difference);
  lifting.constrain(binary("sub", d, p));
  lifting.constrain(binary("sub", p, binary("mul", high, c)));
  lifting.constrain(binary("add", binary("sub", p, d), binary("mul", low, binary("sub", 1, c))));
  if (node.kind === "unary") return binary("sub", binary("mul", 2, p), d);
  return node.operator === "max"
    ? binary("add", lifting.rewrite(node.right), p)
    : binary("sub", lifting.rewrite(node.left), p);
}
