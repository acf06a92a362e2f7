/**
 * A problem's objectives and constraints as a plain list of operations, in the order in which they were written.
 * Nothing is simplified, regrouped or scaled.
 *
 * Each operation has a _slot_ for its value. The first slots hold the variables, and then a model's outputs.
 */

import { childrenOf, COMBINE, type Expression, segmentStarts } from "../problem/expression.js";
import { NEUTRAL } from "../problem/formula/fold.js";
import { interpreter } from "../problem/formula/interpret.js";
import type { Curve } from "../problem/operators/curve.js";
import { type OperatorName, OPERATORS } from "../problem/operators/table.js";
import type { Discrete, Problem } from "../problem/problem.js";

/** What a slot's value depends on: some continuous variable, or only constants and discrete variables. */
export const CONTINUOUS = 0;
export const HELD = 1;
/** Held, and a whole number. */
export const WHOLE = 2;

/** Consecutive slots that have one operator. */
export interface Stretch {
  operator: OperatorName | Curve;
  first: number;
  end: number;
}

/** Plain data. */
export interface Listing {
  lower: Float64Array;
  upper: Float64Array;
  discrete: Discrete[];
  stretches: Stretch[];
  /** For each slot: its value if it is a constant, the slots of its arguments, and what it depends on. */
  constants: Float64Array;
  left: Int32Array;
  right: Int32Array;
  kinds: Uint8Array;
  /** The slots from this one on serve only the objectives. */
  constraintSlots: number;
  /** The slot of each objective in the user's sign, and of each constraint's left side less its right. */
  objectives: Int32Array;
  constraints: Int32Array;
  equality: Uint8Array;
}

const KEEP_WHOLE = new Set<Stretch["operator"]>(["add", "sub", "mul", "when", "neg", "abs", "min", "max", "mod"]);

export function listingOf(problem: Problem): Listing {
  const { lower, upper, discrete } = problem;
  const lister = new Lister(problem);
  const constraints = joined(problem.constraints.map(({ value }) => lister.slotsOf(value)));
  const constraintSlots = lister.count;
  const objectives = joined(problem.objectives.map(({ value }) => lister.slotsOf(value)));
  const equality = new Uint8Array(constraints.length);
  problem.constraints.reduce((at, { value, equality: isEquality }) => {
    equality.fill(Number(isEquality), at, at + value.count);
    return at + value.count;
  }, 0);
  return { lower, upper, discrete, ...lister.finish(), constraintSlots, objectives, constraints, equality };
}

function joined(parts: Int32Array[]): Int32Array {
  const all = new Int32Array(parts.reduce((count, part) => count + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

class Lister {
  count = 0;
  private readonly stretches: Stretch[] = [];
  private constants = new Float64Array(0);
  private left = new Int32Array(0);
  private right = new Int32Array(0);
  private kinds = new Uint8Array(0);
  private readonly known = new Map<Expression, Int32Array>();
  private readonly numbers = new Map<number, number>();
  private readonly variables: number;

  constructor({ lower, discrete, model }: Problem) {
    this.variables = lower.length;
    this.reserve(lower.length + (model?.outputs.length ?? 0));
    for (const { variable, values } of discrete)
      this.kinds[variable] = (values?.every(Number.isInteger) ?? true) ? WHOLE : HELD;
  }

  finish(): Pick<Listing, "stretches" | "constants" | "left" | "right" | "kinds"> {
    const { stretches, constants, left, right, kinds, count } = this;
    return {
      stretches,
      constants: constants.slice(0, count),
      left: left.slice(0, count),
      right: right.slice(0, count),
      kinds: kinds.slice(0, count),
    };
  }

  /** The slot of each instance of a formula. */
  slotsOf(node: Expression): Int32Array {
    if (!this.known.has(node)) this.known.set(node, this.list(node));
    return this.known.get(node)!;
  }

  private list(node: Expression): Int32Array {
    if (node.kind === "variable") return node.index;
    if (node.kind === "recurrence") return this.listSteps(node);
    const slots = new Int32Array(node.count);
    const [a, b = a] = childrenOf(node).map((child) => this.slotsOf(child));
    if (node.kind === "constant") {
      if (typeof node.value === "number") return slots.fill(this.shared(node.value));
      for (let i = 0; i < slots.length; i++) slots[i] = this.constant(node.value[i]);
    } else if ("index" in node) {
      for (let i = 0; i < slots.length; i++) slots[i] = a ? a[node.index[i]] : this.variables + node.index[i];
    } else if (node.kind === "reduce") {
      const [starts, operator] = [segmentStarts(node), COMBINE[node.operator]];
      for (let i = 0; i < slots.length; i++) {
        slots[i] = starts[i] < starts[i + 1] ? a[starts[i]] : this.shared(NEUTRAL[node.operator]);
        for (let j = starts[i] + 1; j < starts[i + 1]; j++) slots[i] = this.apply(operator, slots[i], a[j]);
      }
    } else {
      const operator = node.kind === "curve" ? node.curve : node.operator;
      for (let i = 0; i < slots.length; i++) slots[i] = this.apply(operator, a[i], b[i]);
    }
    return slots;
  }

  /** Each step of a recurrence has to be listed whole before the next. */
  private listSteps(node: Expression): Int32Array {
    const names = new Map(Object.entries(OPERATORS).map(([name, entry]): [object, string] => [entry, name]));
    const slotOf = interpreter<number>({
      constant: (value) => this.shared(value),
      variable: (j) => j,
      output: (o) => this.variables + o,
      apply: (entry, [a, b = a]) =>
        this.apply("curve" in entry ? (entry.curve as Curve) : (names.get(entry) as OperatorName), a, b),
    });
    return Int32Array.from({ length: node.count }, (_, i) => slotOf(node, i));
  }

  private shared(value: number): number {
    if (!this.numbers.has(value)) this.numbers.set(value, this.constant(value));
    return this.numbers.get(value)!;
  }

  private constant(value: number): number {
    const slot = this.reserve(1);
    this.constants[slot] = value;
    this.kinds[slot] = Number.isSafeInteger(value) ? WHOLE : HELD;
    return slot;
  }

  private apply(operator: Stretch["operator"], a: number, b: number): number {
    const slot = this.reserve(1);
    const last = this.stretches[this.stretches.length - 1];
    if (last?.operator === operator && last.end === slot) last.end++;
    else this.stretches.push({ operator, first: slot, end: slot + 1 });
    this.left[slot] = a;
    this.right[slot] = b;
    const kind = Math.min(this.kinds[a], this.kinds[b]);
    if (operator === "floor" || operator === "step") this.kinds[slot] = WHOLE;
    else this.kinds[slot] = kind === WHOLE && !KEEP_WHOLE.has(operator) ? HELD : kind;
    return slot;
  }

  /** Returns the first of so many new slots. */
  private reserve(slots: number): number {
    if ((this.count += slots) > this.kinds.length) {
      const grown = <T extends Float64Array | Int32Array | Uint8Array>(from: T, into: T): T => (into.set(from), into);
      const room = Math.max(256, 2 * this.count);
      this.constants = grown(this.constants, new Float64Array(room));
      this.left = grown(this.left, new Int32Array(room));
      this.right = grown(this.right, new Int32Array(room));
      this.kinds = grown(this.kinds, new Uint8Array(room));
    }
    return this.count - slots;
  }
}
