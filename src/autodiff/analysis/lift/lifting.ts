/** What the rules of lifting share. */

import type { Constant, Expression } from "../../../problem/expression.js";
import type { Facts } from "../facts.js";

export interface Row {
  value: Expression;
  equality: boolean;
}

export interface Hidden {
  /** What the variables stand for, in the user's variables. */
  definition: Expression;
  lower: Constant;
  upper: Constant;
  /**
   * The bounds of a `domain` are kept clear of by a rounding error. A `width` takes only its unit from the definition.
   * A `choice` is a whole number.
   */
  role: "value" | "domain" | "width" | "choice";
}

/** Which way the problem wants a value to go. */
export const SMALLER = 1;
export const LARGER = 2;
export const EITHER = SMALLER | LARGER;

export interface Lifting extends Facts {
  /** Whether the aim is a mixed-integer linear program, so that every new row must be affine. */
  readonly keepsAffine: boolean;
  /** See `closestJumpsIn`. */
  readonly closestJumps: number;
  directionOf(node: Expression): number;
  /** A formula of the user's variables, in the hidden ones too. */
  rewrite(node: Expression): Expression;
  /** Rewrites an equal formula in the node's stead. */
  replace(node: Expression, equal: Expression): Expression;
  /** New variables, one for each instance of the definition. */
  hide(definition: Expression, lower: Constant, upper: Constant, role: Hidden["role"]): Expression;
  /** New rows: value <= 0, or value == 0. */
  constrain(value: Expression, equality?: boolean): void;
}
