/** A number that stands for a formula of the variables. Code that runs on these writes its own formulas into a graph. */

import type { Graph, Node, Scalar } from "../formats/graph.js";

/** What cannot be compiled. Its stack has the place in the user's code. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly suggestion: string,
  ) {
    super(message);
  }
}

export const NEEDS_VALUE = [
  "This needs the value of a number that depends on the variables.",
  "Use it only in arithmetic, in Math and in conditional expressions. Sorting by it, printing it and passing it to an installed package cannot be compiled.",
] as const;

/** The values of a number that depends on one discrete variable alone, for each value of that variable. */
export interface Cases {
  variable: Node;
  at: number[];
  values: (number | string | boolean)[];
}

export class Symbolic {
  /** Whether it is true or false, which its formula has as 1 or 0. */
  isTruth = false;
  cases?: Cases;
  /** Of a minimum or a maximum: what it is taken of. A running one becomes one node, once something else reads it. */
  private extreme?: { operator: "min" | "max"; parts: (Symbolic | number)[] };

  constructor(
    readonly graph: Graph,
    private known?: Scalar,
  ) {}

  static extreme(graph: Graph, operator: "min" | "max", parts: (Symbolic | number)[]): Symbolic {
    const made = new Symbolic(graph);
    made.extreme = { operator, parts };
    return made;
  }

  get formula(): Scalar {
    if (this.known !== undefined) return this.known;
    if (!this.extreme) throw new Refusal("A label is not a number.", "Compare it with ===, or use it as a key.");
    const { operator } = this.extreme;
    const [open, args] = [this.extreme.parts.toReversed(), new Set<Scalar>()];
    for (const seen = new Set<Symbolic>(); open.length > 0;) {
      const part = open.pop()!;
      if (typeof part === "number") args.add(part);
      else if (part.known !== undefined || part.extreme?.operator !== operator) args.add(part.formula);
      else if (seen.size < seen.add(part).size) for (const inner of part.extreme.parts.toReversed()) open.push(inner);
    }
    return (this.known = this.graph.extreme(operator, [...args]));
  }

  [Symbol.toPrimitive](): never {
    throw new Refusal(...NEEDS_VALUE);
  }

  toJSON(): never {
    throw new Refusal(...NEEDS_VALUE);
  }

  toFixed(): never {
    throw new Refusal(...NEEDS_VALUE);
  }
}

export function isSymbolic(value: unknown): value is Symbolic {
  return value instanceof Symbolic;
}

export function formulaOf(value: unknown): Scalar {
  if (isSymbolic(value)) return value.formula;
  if (typeof value === "boolean" || Number.isFinite(value)) return Number(value);
  const what =
    typeof value === "number" || value === undefined || value === null
      ? String(value)
      : `a value of type ${typeof value}`;
  throw new Refusal(
    `This joins ${what} with a number that depends on the variables.`,
    typeof value === "number"
      ? "Where a design is not valid, say so by a constraint."
      : "Check for an index that is out of range. Text cannot be compiled.",
  );
}

/** A formula that has folded to a constant is a plain number again. */
export function numberOf(graph: Graph, formula: Scalar, isTruth = false): Symbolic | number | boolean {
  if (typeof formula === "number") return isTruth ? formula !== 0 : formula;
  const made = new Symbolic(graph, formula);
  made.isTruth = isTruth;
  return made;
}
