/** Formulas as other tools write them: one node for each operation on single numbers, with no loops. */

import { ProblemError } from "../error.js";
import { type Limit, LIMITS, overLimit } from "../limits.js";
import { type BinaryOperator, OPERATORS, type UnaryOperator } from "../operators/table.js";

export type Scalar = number | Node;

export interface Node {
  /** Its place in the graph, which is after that of each argument. */
  id: number;
  /** `min` and `max` take any number of arguments. Signs and constant factors are the weights of a `sum`. */
  operator: "variable" | "sum" | Applied;
  /** Those of a sum are all nodes. */
  args: Scalar[];
  weights: number[];
  /** The constant of a sum, or the number of a variable. */
  value: number;
}

export type Applied = Exclude<UnaryOperator | BinaryOperator, "neg" | "sub">;

const NONE: never[] = [];

/** Folds constants, and writes alike what tools write in several ways. Its errors have no place: the reader adds that. */
export class Graph {
  readonly nodes: Node[] = [];
  /**
   * While this is set, arithmetic keeps the order in which it is written. Readers set it within the arguments of a jump,
   * where another rounding would put a design on the other side.
   */
  keepsOrder = false;
  private operands = 0;

  /** For a caller that gives up long before the limits for a problem. */
  constructor(private readonly mostNodes = Infinity) {}

  variable(number: number): Node {
    return this.push("variable", NONE, NONE, number);
  }

  /** constant + Σ weights[i] * terms[i], with every weight 1 if there are none. */
  sum(terms: readonly Scalar[], weights?: readonly number[], constant = 0): Scalar {
    if (this.keepsOrder) {
      const parts = terms.map((term, i) => this.mul(weights?.[i] ?? 1, term));
      return [...parts, constant].reduce((a, b) => (a === 0 ? b : b === 0 ? a : this.apply("add", a, b)));
    }
    const args: Node[] = [];
    const factors: number[] = [];
    for (let i = 0; i < terms.length; i++) {
      const [term, weight] = [terms[i], weights?.[i] ?? 1];
      if (typeof term === "number") constant += weight * term;
      else if (weight !== 0) {
        args.push(withoutFactor(term));
        factors.push(finite(weight * factorOf(term)));
      }
    }
    if (args.length === 0) return finite(constant);
    const isPlain = args.length === 1 && factors[0] === 1 && constant === 0;
    return isPlain ? args[0] : this.push("sum", args, factors, finite(constant));
  }

  add(a: Scalar, b: Scalar): Scalar {
    return this.sum([a, b]);
  }

  sub(a: Scalar, b: Scalar): Scalar {
    return this.sum([a, b], [1, -1]);
  }

  neg(a: Scalar): Scalar {
    return this.sum([a], [-1]);
  }

  mul(a: Scalar, b: Scalar): Scalar {
    if (this.keepsOrder) return a === 1 ? b : b === 1 ? a : a === 0 || b === 0 ? 0 : this.apply("mul", a, b);
    if (typeof a === "number") return this.sum([b], [a]);
    if (typeof b === "number") return this.sum([a], [b]);
    const [p, q] = [withoutFactor(a), withoutFactor(b)];
    return this.mul(factorOf(a) * factorOf(b), p === q ? this.push("pow", [p, 2]) : this.push("mul", [p, q]));
  }

  div(a: Scalar, b: Scalar): Scalar {
    if (typeof b !== "number") return a === 0 ? 0 : this.push("div", [a, b]);
    return typeof a === "number" || this.keepsOrder ? this.apply("div", a, b) : this.mul(1 / b, a);
  }

  pow(a: Scalar, b: Scalar): Scalar {
    return b === 0 ? 1 : b === 1 ? a : this.apply("pow", a, b);
  }

  /** A branch where its condition is 1, and 0 where that is 0. */
  when(condition: Scalar, branch: Scalar): Scalar {
    const isProduct = typeof condition === "number" || typeof branch === "number";
    return isProduct ? this.mul(condition, branch) : this.push("when", [condition, branch]);
  }

  apply(operator: Applied, ...args: [Scalar] | [Scalar, Scalar]): Scalar {
    const isConstant = args.every((arg) => typeof arg === "number");
    return isConstant ? finite(OPERATORS[operator].value(...(args as number[]))) : this.push(operator, args);
  }

  extreme(operator: "min" | "max", args: Scalar[]): Scalar {
    const isShort = args.length <= 2 || args.every((arg) => typeof arg === "number");
    return isShort ? args.reduce((a, b) => this.apply(operator, a, b)) : this.push(operator, args);
  }

  private push(operator: Node["operator"], args: Scalar[], weights: number[] = NONE, value = 0): Node {
    if (this.nodes.length >= this.mostNodes) throw new RangeError("The formulas are too long.");
    this.operands += args.length;
    checkCount("terms", this.operands);
    checkCount("operations", this.nodes.length + 1);
    const node = { id: this.nodes.length, operator, args, weights, value };
    this.nodes.push(node);
    return node;
  }
}

export function checkCount(limit: Limit, count: number): void {
  if (count <= LIMITS[limit]) return;
  throw new ProblemError(overLimit(limit), { suggestion: "Write a smaller model, or a problem file with loops." });
}

function isMultiple({ operator, args, value }: Node): boolean {
  return operator === "sum" && args.length === 1 && value === 0;
}

function factorOf(node: Node): number {
  return isMultiple(node) ? node.weights[0] : 1;
}

function withoutFactor(node: Node): Node {
  return isMultiple(node) ? (node.args[0] as Node) : node;
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ProblemError(`A constant here ${Number.isNaN(value) ? "is not a number" : "is infinite"}.`, {
    suggestion: "Look for a division by zero, an overflow, or a function outside its domain.",
  });
}
