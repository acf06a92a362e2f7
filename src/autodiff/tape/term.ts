/** A term: one small scalar formula, and the tables that tell each of its instances what to read. */

import type { Constant } from "../../problem/expression.js";
import { type Curve, derivativeOfCurve } from "../../problem/operators/curve.js";
import type { Operator } from "../graph.js";

/** One step of a formula in postfix order. `args` are the numbers of earlier steps. */
export type Step = [operator: Operator, value: number, ...args: number[]];

/** For i below `count`: result[target[i]] += formula(u[inputs[0][i]], ..., columns[0][i], ...). */
export interface Term {
  count: number;
  /** The last step is the formula's value. */
  steps: Step[];
  inputs: Int32Array[];
  columns: Constant[];
  /** Each curve that the formula reads, followed by its first and second derivatives. */
  curves: Curve[];
  target: Int32Array;
}

export function hasOneTarget({ target }: Pick<Term, "target">): boolean {
  for (let i = 1; i < target.length; i++) if (target[i] !== target[0]) return false;
  return true;
}

/** Terms with fewer instances than this are joined with those of the same formula, to save calls. */
const SHORT_TERM = 24;

export class TermBuilder {
  private readonly steps: Step[] = [];
  private readonly inputs: Int32Array[] = [];
  private readonly columns: Constant[] = [];
  private readonly curves: Curve[] = [];
  private readonly inputSteps: number[] = [];

  step(operator: Operator, value: number, ...args: number[]): number {
    return this.steps.push([operator, value, ...args]) - 1;
  }

  input(index: Int32Array): number {
    const known = this.inputs.findIndex((other) => sameIndices(other, index));
    if (known >= 0) return this.inputSteps[known];
    const step = this.step("input", this.inputs.push(index) - 1);
    this.inputSteps.push(step);
    return step;
  }

  column(value: Constant): number {
    return this.step("column", this.columns.push(value) - 1);
  }

  curve(curve: Curve, argument: number): number {
    const derivative = derivativeOfCurve(curve);
    return this.step("curve", this.curves.push(curve, derivative, derivativeOfCurve(derivative)) - 3, argument);
  }

  /** The term that adds `factor` times step number `value` to `target`. */
  finish(value: number, factor: Constant, target: Int32Array): Term {
    const count = target.length;
    const weight = factor === 1 && count >= SHORT_TERM ? this.step("number", 1) : this.column(factor);
    this.step("mul", 0, weight, value);
    return { count, steps: this.steps, inputs: this.inputs, columns: this.columns, curves: this.curves, target };
  }
}

export function sameIndices(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The same sums in fewer terms. The terms must not read each other's results. */
export function joinShortTerms(terms: Term[]): Term[] {
  const isShort = ({ count, curves }: Term): boolean => count < SHORT_TERM && curves.length === 0;
  const alike = new Map<string, Term[]>();
  for (const term of terms.filter(isShort)) {
    const key = term.steps.join(";");
    if (!alike.get(key)?.push(term)) alike.set(key, [term]);
  }
  return [...terms.filter((term) => !isShort(term)), ...[...alike.values()].map(join)];
}

function join(terms: Term[]): Term {
  const [first] = terms;
  if (terms.length === 1) return first;
  const count = terms.reduce((sum, term) => sum + term.count, 0);
  function gathered<T extends Int32Array | Float64Array>(into: T, part: (term: Term) => Int32Array | Constant): T {
    let at = 0;
    for (const term of terms) {
      const values = part(term);
      if (typeof values === "number") into.fill(values, at, at + term.count);
      else into.set(values, at);
      at += term.count;
    }
    return into;
  }
  return {
    count,
    steps: first.steps,
    inputs: first.inputs.map((_, j) => gathered(new Int32Array(count), (term) => term.inputs[j])),
    columns: first.columns.map((_, j) => gathered(new Float64Array(count), (term) => term.columns[j])),
    curves: first.curves,
    target: gathered(new Int32Array(count), (term) => term.target),
  };
}
