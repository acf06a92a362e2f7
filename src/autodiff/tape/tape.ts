/**
 * Formulas as sums of small terms.
 *
 * A long sum inside a nonlinear function becomes an auxiliary value s, itself a sum of terms, so that every
 * term has few inputs:  exp(-sum(x[j]^2 ...))  is  s = x[1]^2 + x[2]^2 + ...  and  exp(-s).  Terms read
 *
 *   u = [ variables | model outputs | auxiliary values ]
 *
 * and each auxiliary value reads only what comes before it. Those of a recurrence do not, and need a schedule.
 */

import {
  COMBINE,
  type Constant,
  type Expression,
  isLinear,
  type Reduce,
  segmentStarts,
} from "../../problem/expression.js";
import { foldBinary, valueAt } from "../../problem/formula/fold.js";
import { exponentOf, sequence } from "../nodes.js";
import { scheduleTerms } from "./schedule.js";
import { joinShortTerms, sameIndices, type Term, TermBuilder } from "./term.js";
import { TermSizes } from "./term-size.js";

export interface Tape {
  variables: number;
  /** The terms whose targets are in u, in the order to compute them. */
  auxiliaryTerms: Term[];
  rowTerms: Term[];
  /** The constant part of each entry of u after the variables, and of each row. */
  auxiliaryConstants: Float64Array;
  rowConstants: Float64Array;
  /** Present if the auxiliary terms must take turns: see schedule.ts. */
  schedule?: Int32Array;
}

/** Which instance of a node each instance of a term reads. */
type View = Int32Array;

/** Instance i adds factor[i] * (each cofactor) * (the node at view[i]) to target[i]. */
interface Context {
  view: View;
  target: Int32Array;
  factor: Constant;
  cofactors: { node: Expression; view: View }[];
}

interface Sum {
  terms: Term[];
  constants: Float64Array;
}

/** A product with this many separate sums is multiplied out: w[i] * sum(C[i, j] * w[j] ...) needs no values. */
const MANY_SUMS = 5;

/** What a tape is for. The slopes of rows that are all affine are read off its terms, each a constant times one input. */
export type Purpose = "values" | "derivatives" | "slopes";

/** The instances of `rows`, one after another, are the tape's rows. */
export function record(rows: Expression[], variables: number, outputs: number, purpose: Purpose): Tape {
  const recorder = new Recorder(new TermSizes(rows), variables, outputs, purpose);
  const sum: Sum = { terms: [], constants: new Float64Array(rows.reduce((total, row) => total + row.count, 0)) };
  let first = 0;
  for (const row of rows) {
    recorder.add(row, { ...whole(row), target: sequence(row.count, first) }, sum);
    first += row.count;
  }
  const scheduled = recorder.hasRecurrence
    ? scheduleTerms(recorder.terms, variables + recorder.constants.length)
    : undefined;
  return {
    variables,
    auxiliaryTerms: scheduled?.terms ?? recorder.terms,
    schedule: scheduled?.schedule,
    rowTerms: joinShortTerms(sum.terms),
    auxiliaryConstants: Float64Array.from(recorder.constants),
    rowConstants: sum.constants,
  };
}

class Recorder {
  readonly terms: Term[] = [];
  readonly constants: number[];
  hasRecurrence = false;
  private readonly slots = new Map<Expression, number>();

  constructor(
    private readonly sizes: TermSizes,
    private readonly variables: number,
    outputs: number,
    private readonly purpose: Purpose,
  ) {
    this.constants = new Array<number>(outputs).fill(0);
  }

  add(node: Expression, at: Context, sum: Sum): void {
    if (at.view.length === 0) return;
    const staysWhole =
      this.sizes.isShared(node) && (this.sizes.isLarge(node) || !(this.purpose === "slopes" || isFlat(node)));
    if (staysWhole) this.addTerm(node, at, sum, true);
    else this.split(node, at, sum);
  }

  /** Passes the context down through sums and multiples. */
  private split(node: Expression, at: Context, sum: Sum): void {
    const { view, factor } = at;
    if (node.kind === "constant" && at.cofactors.length === 0) {
      const value = multiply(factor, select(node.value, view));
      for (let i = 0; i < view.length; i++) sum.constants[at.target[i]] += valueAt(value, i);
    } else if (node.kind === "gather") {
      this.add(node.source, { ...at, view: pick(node.index, view) }, sum);
    } else if (node.kind === "unary" && node.operator === "neg") {
      this.add(node.argument, { ...at, factor: multiply(factor, -1) }, sum);
    } else if (node.kind === "reduce" && node.operator === "sum") {
      this.add(node.body, inside(node, at), sum);
    } else if (node.kind === "binary" && (node.operator === "add" || node.operator === "sub")) {
      this.add(node.left, at, sum);
      this.add(node.right, node.operator === "add" ? at : { ...at, factor: multiply(factor, -1) }, sum);
    } else if (node.kind === "binary" && this.purpose === "slopes" && exponentOf(node) === 1) {
      this.add(node.left, at, sum);
    } else if (node.kind !== "binary" || !this.splitProduct(node, at, sum)) {
      this.addTerm(node, at, sum, node.kind === "reduce");
    }
  }

  private splitProduct(node: Extract<Expression, { kind: "binary" }>, at: Context, sum: Sum): boolean {
    if (node.operator === "div" && node.right.kind === "constant") {
      const divisor = select(node.right.value, at.view);
      const inverse = typeof divisor === "number" ? 1 / divisor : divisor.map((value) => 1 / value);
      this.add(node.left, { ...at, factor: multiply(at.factor, inverse) }, sum);
      return true;
    }
    if (node.operator !== "mul") return false;
    for (const [one, other] of [
      [node.left, node.right],
      [node.right, node.left],
    ]) {
      if (one.kind === "constant") {
        this.add(other, { ...at, factor: multiply(at.factor, select(one.value, at.view)) }, sum);
        return true;
      }
      const { sizes } = this;
      if (node.count >= MANY_SUMS && !sizes.isLarge(one) && sizes.isLarge(other) && isLinear(other)) {
        this.add(other, { ...at, cofactors: [...at.cofactors, { node: one, view: at.view }] }, sum);
        return true;
      }
    }
    return false;
  }

  private addTerm(node: Expression, at: Context, sum: Sum, mayBeValue: boolean): void {
    const builder = new TermBuilder();
    const written: Written = new Map();
    let value = mayBeValue ? this.write(node, at.view, builder, written) : this.spell(node, at.view, builder, written);
    for (const cofactor of at.cofactors) {
      value = builder.step("mul", 0, this.write(cofactor.node, cofactor.view, builder, written), value);
    }
    sum.terms.push(builder.finish(value, at.factor, at.target));
  }

  /** The step that gives a node inside a term: an input if the node has a value of its own, else its formula. */
  private write(node: Expression, view: View, builder: TermBuilder, written: Written): number {
    const earlier = written.get(node) ?? [];
    const same = earlier.find((entry) => sameIndices(entry.view, view));
    if (same) return same.step;
    const step =
      this.sizes.isLarge(node) || (this.purpose === "values" && this.sizes.isWorthReusing(node))
        ? builder.input(shifted(view, this.slotOf(node)))
        : this.spell(node, view, builder, written);
    written.set(node, [...earlier, { view, step }]);
    return step;
  }

  private spell(node: Expression, view: View, builder: TermBuilder, written: Written): number {
    const write = (child: Expression, at = view): number => this.write(child, at, builder, written);
    switch (node.kind) {
      case "constant":
        return builder.column(select(node.value, view));
      case "variable":
        return builder.input(pick(node.index, view));
      case "output":
        return builder.input(shifted(pick(node.index, view), this.variables));
      case "gather":
        return write(node.source, pick(node.index, view));
      case "curve":
        return builder.curve(node.curve, write(node.argument));
      case "recurrence":
        return builder.input(shifted(view, this.slotOf(node)));
      case "earlier":
        return builder.input(shifted(pick(node.index, view), this.slotOf(node.source)));
      case "unary":
        return builder.step(node.operator, 0, write(node.argument));
      case "binary": {
        const p = exponentOf(node);
        const left = write(node.left);
        return builder.step(node.operator, 0, left, p === undefined ? write(node.right) : builder.step("number", p));
      }
      case "reduce": {
        const firsts = pick(segmentStarts(node), view);
        let step = write(node.body, firsts);
        for (let j = 1; j < node.body.count / node.count; j++) {
          step = builder.step(COMBINE[node.operator], 0, step, write(node.body, shifted(firsts, j)));
        }
        return step;
      }
    }
  }

  /** Where in u the instances of a node lie, one after another. */
  private slotOf(node: Expression): number {
    if (this.slots.has(node)) return this.slots.get(node)!;
    const sum: Sum = { terms: [], constants: new Float64Array(node.count) };
    const reserve = (): number => {
      this.slots.set(node, this.variables + this.constants.length);
      for (let i = 0; i < node.count; i++) this.constants.push(0);
      return this.slots.get(node)!;
    };
    // The body of a recurrence asks for this very slot.
    const early = node.kind === "recurrence" ? reserve() : undefined;
    this.hasRecurrence ||= early !== undefined;
    if (node.kind === "recurrence") this.add(node.body, whole(node), sum);
    // A small node is not split, so that it is rounded just as it would be inside a term.
    else if (!this.sizes.isLarge(node)) this.addTerm(node, whole(node), sum, false);
    else if (node.kind === "reduce" && node.operator !== "sum") this.fold(node, sum);
    else this.split(node, whole(node), sum);
    const slot = early ?? reserve();
    sum.constants.forEach((constant, i) => (this.constants[slot - this.variables + i] = constant));
    for (const term of joinShortTerms(sum.terms)) this.terms.push({ ...term, target: shifted(term.target, slot) });
    return slot;
  }

  /** A long product, minimum or maximum as running values: s[j] = s[j - 1] * body[j]. */
  private fold(node: Reduce, sum: Sum): void {
    const all = sequence(node.body.count);
    const starts = segmentStarts(node);
    const parts = [true, false].map((first) => {
      const view = all.filter((j) => (j === starts[node.parent[j]]) === first);
      const builder = new TermBuilder();
      return { first, view, builder, value: this.write(node.body, view, builder, new Map()) };
    });
    const slot = this.variables + this.constants.length;
    all.forEach(() => this.constants.push(0));
    for (const { first, view, builder, value } of parts) {
      const step = first
        ? value
        : builder.step(COMBINE[node.operator], 0, builder.input(shifted(view, slot - 1)), value);
      if (view.length > 0) this.terms.push(builder.finish(step, 1, shifted(view, slot)));
    }
    sum.constants.forEach((_, i) => (sum.constants[i] = starts[i] === starts[i + 1] ? 1 : 0));
    const filled = sequence(node.count).filter((i) => starts[i] < starts[i + 1]);
    if (filled.length === 0) return;
    const builder = new TermBuilder();
    sum.terms.push(builder.finish(builder.input(filled.map((i) => slot + starts[i + 1] - 1)), 1, filled));
  }
}

type Written = Map<Expression, { view: View; step: number }[]>;

function isFlat(node: Expression): boolean {
  return node.kind === "constant" || node.kind === "variable" || node.kind === "output";
}

function whole({ count }: Expression): Context {
  const view = sequence(count);
  return { view, target: view, factor: 1, cofactors: [] };
}

/** The context of a sum's body: one instance for each term of each instance of the sum. */
function inside(node: Reduce, at: Context): Context {
  const starts = segmentStarts(node);
  let count = 0;
  for (const i of at.view) count += starts[i + 1] - starts[i];
  const [view, outer] = [new Int32Array(count), new Int32Array(count)];
  for (let i = 0, next = 0; i < at.view.length; i++) {
    for (let j = starts[at.view[i]]; j < starts[at.view[i] + 1]; j++, next++) {
      view[next] = j;
      outer[next] = i;
    }
  }
  return {
    view,
    target: pick(at.target, outer),
    factor: select(at.factor, outer),
    cofactors: at.cofactors.map((cofactor) => ({ node: cofactor.node, view: pick(cofactor.view, outer) })),
  };
}

function pick(index: Int32Array, view: View): Int32Array {
  const picked = new Int32Array(view.length);
  for (let i = 0; i < view.length; i++) picked[i] = index[view[i]];
  return picked;
}

function shifted(index: Int32Array, by: number): Int32Array {
  const moved = new Int32Array(index.length);
  for (let i = 0; i < index.length; i++) moved[i] = index[i] + by;
  return moved;
}

function select(value: Constant, view: View): Constant {
  if (typeof value === "number") return value;
  if (view.length === 1) return value[view[0]];
  const picked = new Float64Array(view.length);
  for (let i = 0; i < view.length; i++) picked[i] = value[view[i]];
  return picked;
}

function multiply(a: Constant, b: Constant): Constant {
  return a === 1 ? b : foldBinary("mul", a, b);
}
