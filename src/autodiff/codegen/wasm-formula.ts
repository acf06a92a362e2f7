/** Writes a term's formulas as WebAssembly on pairs of doubles. A loop around them says where their leaves come from. */

import { type OperatorName, OPERATORS } from "../../problem/operators/table.js";
import { isWholePower, type Operator, type Scalar } from "../graph.js";
import { ARITHMETIC, type Bytes, OP, TYPE } from "./wasm-writer.js";

/** Thrown for an operator that a kind of loop cannot compute. */
export class Unsupported {}

/** Undefined if it meets such an operator. */
export function ifSupported<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

export abstract class FormulaWriter {
  /** The type of each local after the parameters. */
  protected readonly locals: number[] = [];
  /** The loop's body so far, and the nodes that it has computed. */
  protected body: Bytes = [];
  protected names = new Map<Scalar, number>();

  constructor(private readonly parameters: number) {}

  protected abstract input(j: number): Bytes;
  protected abstract column(j: number): Bytes;
  /** For an operator that WebAssembly lacks. */
  protected abstract call(operator: OperatorName, args: Bytes[]): Bytes;

  protected local(type: number): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  /** Code that pushes the node's value, which has been computed by then. */
  protected emit(node: Scalar): Bytes {
    const { operator } = node;
    if (operator === "number") return OP.twice(node.value);
    let local = this.names.get(node);
    if (local === undefined) this.names.set(node, (local = this.keep(this.formula(operator, node))));
    return OP.get(local);
  }

  protected keep(code: Bytes, type = TYPE.v128): number {
    const local = this.local(type);
    this.body.push(...code, ...OP.set(local));
    return local;
  }

  private formula(operator: Exclude<Operator, "number">, node: Scalar): Bytes {
    if (operator === "input") return this.input(node.value);
    if (operator === "column") return this.column(node.value);
    if (operator === "curve") throw new Unsupported();
    const args = node.args.map((arg) => this.emit(arg));
    if (isWholePower(node)) return this.power(args[0], node.args[1].value);
    const words = OPERATORS[operator].simd?.(...args);
    if (!words) return this.call(operator, args);
    return words.flatMap((word) =>
      typeof word === "string" ? ARITHMETIC[word] : typeof word === "number" ? OP.twice(word) : word,
    );
  }

  private power(base: Bytes, p: number): Bytes {
    if (p < 0) return OP.twice(1).concat(this.power(base, -p), ARITHMETIC.div);
    if (p === 1) return base;
    const half = OP.get(this.keep(this.power(base, p >> 1)));
    return half.concat(half, ARITHMETIC.mul, p % 2 === 1 ? base.concat(ARITHMETIC.mul) : []);
  }
}
