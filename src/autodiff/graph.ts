/**
 * A graph of scalar operations, with symbolic derivatives. Equal subterms are one node. It holds one term for the code
 * that is generated, and a whole problem for intervals.
 *
 * For (v0 - c0)^2 the graph holds a = v0 - c0 and a * a. Its derivative adds the node 2 * a, and the second
 * derivative folds to the number 2, so the kernel for the Hessian of a sum of squares reads no variable.
 */

import { type OperatorName, OPERATORS } from "../problem/operators/table.js";

export type Leaf = "number" | "input" | "column";
export type Operator = OperatorName | Leaf | "curve";

export interface Scalar {
  readonly id: number;
  readonly operator: Operator;
  readonly args: readonly Scalar[];
  /** A number's value, or which input, column of constants or curve this is. */
  readonly value: number;
}

/** Whole powers up to this are multiplied out. */
const LARGEST_PRODUCT = 64;

export class Graph {
  /** In the order of their ids, which is after that of their arguments. */
  readonly nodes = new Map<string, Scalar>();
  private readonly derivatives = new Map<string, Scalar>();
  readonly zero: Scalar;
  readonly one: Scalar;

  /** So many inputs are its first nodes. */
  constructor(inputs = 0) {
    for (let j = 0; j < inputs; j++) this.leaf("input", j);
    [this.zero, this.one] = [this.leaf("number", 0), this.leaf("number", 1)];
  }

  leaf(operator: Leaf, value: number): Scalar {
    return this.intern(operator, [], value);
  }

  apply(operator: OperatorName, ...args: Scalar[]): Scalar {
    return this.simplified(operator, args) ?? this.intern(operator, args, 0);
  }

  /** The term's curve number `which`, whose derivative is the next one. */
  curve(which: number, argument: Scalar): Scalar {
    return this.intern("curve", [argument], which);
  }

  derivative(node: Scalar, input: number): Scalar {
    const key = `${node.id} ${input}`;
    let found = this.derivatives.get(key);
    if (!found) this.derivatives.set(key, (found = this.differentiate(node, input)));
    return found;
  }

  /** The node just as it is given. Unlike `apply`, this keeps a factor of 0, and so the domain of the other. */
  intern(operator: Operator, args: Scalar[], value = 0): Scalar {
    const key = `${operator} ${value} ${args.map((arg) => arg.id).join()}`;
    let found = this.nodes.get(key);
    if (!found) this.nodes.set(key, (found = { id: this.nodes.size, operator, args, value }));
    return found;
  }

  /** Identities that keep the zeros and ones of derivatives out of the code. */
  private simplified(operator: OperatorName, [a, b, p, q]: Scalar[]): Scalar | undefined {
    const { zero, one } = this;
    const numbers = a.operator === "number" && b?.operator === "number";
    switch (operator) {
      case "neg":
        return a.operator === "number" ? this.leaf("number", 0 - a.value) : undefined;
      case "add":
        return numbers ? this.leaf("number", a.value + b.value) : a === zero ? b : b === zero ? a : undefined;
      case "sub":
        return b === zero ? a : a === zero ? this.apply("neg", b) : undefined;
      case "mul":
        if (numbers) return this.leaf("number", a.value * b.value);
        return a === zero || b === zero ? zero : a === one ? b : b === one ? a : undefined;
      case "when":
        return b === zero ? zero : undefined;
      case "div":
        return a === zero ? zero : undefined;
      case "pow":
        return b === zero ? one : b === one ? a : undefined;
      case "below":
        return p === q ? p : undefined;
      case "nudge":
        return a.operator === "nudge" ? a : undefined;
      default:
        return undefined;
    }
  }

  private differentiate(y: Scalar, input: number): Scalar {
    const { operator, args } = y;
    if (isLeaf(operator)) return operator === "input" && y.value === input ? this.one : this.zero;
    const [da, db, ...rest] = args.map((arg) => this.derivative(arg, input));
    if (operator === "curve") return this.apply("mul", this.curve(y.value + 1, args[0]), da);
    const f = (name: OperatorName, ...operands: (Scalar | number)[]): Scalar =>
      this.apply(name, ...operands.map((one) => (typeof one === "number" ? this.leaf("number", one) : one)));
    return OPERATORS[operator].derivative({
      f,
      y,
      a: args[0],
      b: args[1],
      da,
      db,
      rest,
      isWholePower: isWholePower(y),
    });
  }
}

export function isLeaf(operator: Operator): operator is Leaf {
  return operator === "number" || operator === "input" || operator === "column";
}

export function isWholePower({ operator, args: [, p] }: Scalar): boolean {
  return (
    operator === "pow" && p.operator === "number" && Number.isInteger(p.value) && Math.abs(p.value) <= LARGEST_PRODUCT
  );
}
