/**
 * Whether a design is feasible, by its own numbers and in the user's units. This folder shares no scales, state or
 * compiled code with the search.
 *
 * A constraint may be missed by a share `tolerance` of its _size_, which is its largest term at the design. Terms that
 * hold no continuous variable count as one, so the M of  x <= M (1 - b)  excuses nothing where b is 1. A row of whole
 * numbers holds exactly.
 *
 * Where all terms are tiny, a size of up to 1 is taken from elsewhere: from the terms inside the row's functions, as
 * for log(x) <= 0, or from the largest term that the row has anywhere on the front, which is its _reach_.
 */

import { valueOfCurve } from "../problem/operators/curve.js";
import { OPERATORS } from "../problem/operators/table.js";
import { CONTINUOUS, type Listing, type Stretch, WHOLE } from "./listing.js";

/** The share of its size by which a constraint may be missed, at the default tolerance of a run. */
export const FEASIBLE = 1e-7;
/** The rounding error of a formula, as a share of its largest inner term. */
const ROUNDING = 16 * Number.EPSILON;
/**
 * A variable that should be 0 comes out of a solver as rounding. So it counts as at least this share of the least of its
 * range, the design's largest variable, and 1. At the usual tolerance that excuses an error of 1e-12 in it.
 */
const LEAST_SIZE = 1e-5;
/** The share of its size by which an argument is moved, to see how a function passes that on. */
const PROBE = 1e-7;

/** A row holds plainly if it is missed by at most this share of what is allowed. Its size is then not sought in full. */
const PLAINLY = 0.01;
/** Beyond this many rows, one pass for the terms of all is quicker than the inner terms of each. */
const FEW_ROWS = 32;
/** No more operations of a row than this are opened to list its terms. */
const MOST_OPENED = 1000;
const SUMS = new Set<unknown>(["add", "sub", "neg"]);
const PRODUCTS = new Set<unknown>(["mul", "div", "when"]);

export class Checker {
  /** After `judge`: the constraint that is missed by the largest share of its size, or -1, and all that do not hold. */
  worst = -1;
  failures: number[] = [];
  private readonly values: Float64Array;
  /** For each slot: its largest continuous term, the sum of its other terms, and its largest inner term. */
  private readonly terms: Float64Array;
  private readonly held: Float64Array;
  private readonly inner: Float64Array;
  private hasTerms = false;
  /** The rows of this design whose size no witness has shown. */
  private sought = 0;
  /** For each constraint that has been missed at all, the slots of some of its terms. */
  private readonly witnesses: (number[] | undefined)[];
  /** For each slot, the number of the design for which its inner term was found. */
  private readonly innerAt: Int32Array;
  private design = 0;
  /** The design's largest variable, up to 1, or NaN until that is needed. */
  private largest = NaN;

  constructor(
    readonly listing: Listing,
    public tolerance = FEASIBLE,
  ) {
    const { constants, constraintSlots } = listing;
    this.values = constants.slice();
    this.terms = new Float64Array(constraintSlots);
    this.held = constants.slice(0, constraintSlots);
    this.inner = new Float64Array(constraintSlots);
    this.witnesses = new Array<number[] | undefined>(listing.constraints.length);
    this.innerAt = new Int32Array(constraintSlots);
  }

  /** Moves to a design: its variables, and then a model's outputs. False if a formula is not a finite number there. */
  evaluate(inputs: ArrayLike<number>): boolean {
    const { values, listing } = this;
    const { stretches, left, right, objectives, constraints } = listing;
    values.set(inputs);
    for (let s = 0; s < stretches.length; s++) compute(stretches[s], values, left, right);
    this.hasTerms = false;
    this.sought = 0;
    this.largest = NaN;
    this.design++;
    let zero = 0;
    for (let i = 0; i < objectives.length; i++) zero += 0 * values[objectives[i]];
    for (let c = 0; c < constraints.length; c++) zero += 0 * values[constraints[c]];
    return zero === 0;
  }

  /** In the user's sign. */
  objective(i: number): number {
    return this.values[this.listing.objectives[i]];
  }

  /** A constraint's left side less its right. */
  excess(c: number): number {
    return this.values[this.listing.constraints[c]];
  }

  /** By how much a constraint is missed, in its own units. */
  miss(c: number): number {
    const value = this.values[this.listing.constraints[c]];
    return this.listing.equality[c] ? Math.abs(value) : Math.max(0, value);
  }

  /** The first variable that is outside its bounds, or between its allowed values; else -1. */
  strayVariable(): number {
    const { values } = this;
    const { lower, upper, discrete } = this.listing;
    for (let j = 0; j < lower.length; j++) if (!(values[j] >= lower[j] && values[j] <= upper[j])) return j;
    for (const { variable: j, values: listed } of discrete)
      if (!(listed ? listed.includes(values[j]) : Number.isInteger(values[j]))) return j;
    return -1;
  }

  /**
   * The largest share of its size by which a constraint is missed. The design is feasible up to `tolerance`.
   * It looks no further once `enough` constraints have failed by more than any reach could excuse.
   */
  judge(reach?: Float64Array, enough = Infinity): number {
    let most = 0;
    this.worst = -1;
    if (this.failures.length > 0) this.failures = [];
    for (let c = 0; c < this.listing.constraints.length && enough > 0; c++) {
      const miss = this.miss(c);
      const share = miss === 0 ? 0 : miss / this.sizeOf(c, reach);
      if (!(share <= this.tolerance)) this.failures.push(c);
      if (share > this.tolerance && miss > this.tolerance) enough--;
      if (share <= most) continue;
      most = Number.isNaN(share) ? Infinity : share;
      this.worst = c;
    }
    return most;
  }

  /** A constraint's size, or as much of it as shows that the constraint holds. */
  sizeOf(c: number, reach?: Float64Array): number {
    const slot = this.listing.constraints[c];
    if (this.listing.kinds[slot] === WHOLE) return 0;
    // Most rows hold by so much that almost any term but 0 shows it, or else their inner terms.
    const needed = this.miss(c) / (PLAINLY * this.tolerance);
    const witnesses = (this.witnesses[c] ??= this.termsOf(slot));
    for (let at = 0; at < witnesses.length; at++) {
      const term = Math.abs(this.values[witnesses[at]]);
      if (term >= needed) return term;
    }
    if (++this.sought > FEW_ROWS && this.miss(c) <= this.tolerance * this.largestTerm(slot))
      return this.largestTerm(slot);
    this.findInnerTerm(slot);
    const inner = this.inner[slot] < Infinity ? this.inner[slot] : 0;
    const size = Math.max(Math.min(1, inner), (ROUNDING / this.tolerance) * inner, reach ? Math.min(1, reach[c]) : 0);
    return size >= needed ? size : Math.max(size, this.largestTerm(slot));
  }

  /** The slots of a sum's continuous terms, but for multiples of other sums. */
  private termsOf(root: number): number[] {
    const { stretches, left, right, kinds } = this.listing;
    const operatorOf = (slot: number): unknown => stretchOf(stretches, slot)?.operator;
    const isMultiple = (slot: number): boolean =>
      PRODUCTS.has(operatorOf(slot)) && (kinds[left[slot]] !== CONTINUOUS || kinds[right[slot]] !== CONTINUOUS);
    const terms: number[] = [];
    for (let open = [root], opened = 0; open.length > 0 && opened < MOST_OPENED; opened++) {
      const slot = open.pop()!;
      if (kinds[slot] !== CONTINUOUS) continue;
      let core = slot;
      while (isMultiple(core)) core = kinds[left[core]] === CONTINUOUS ? left[core] : right[core];
      if (!SUMS.has(operatorOf(core))) terms.push(slot);
      else if (core === slot && (slot === root || !this.isShift(slot)))
        open.push(...new Set([left[slot], right[slot]]));
    }
    return terms;
  }

  /** Whether an operation joins a continuous variable to something that holds none. */
  private isShift(slot: number): boolean {
    const { left, right, kinds, lower } = this.listing;
    const isLeft = kinds[left[slot]] === CONTINUOUS;
    return isLeft !== (kinds[right[slot]] === CONTINUOUS) && (isLeft ? left : right)[slot] < lower.length;
  }

  /** Raises each constraint's reach to its largest term at this design. */
  extend(reach: Float64Array): void {
    const { constraints } = this.listing;
    for (let c = 0; c < reach.length; c++) reach[c] = Math.max(reach[c], this.largestTerm(constraints[c]));
  }

  private largestTerm(slot: number): number {
    if (!this.hasTerms) this.findTerms();
    return Math.max(this.terms[slot], Math.abs(this.held[slot]));
  }

  /** Sums are opened, and so are their multiples, but for that of a shifted variable. Any other operation is one term. */
  private findTerms(): void {
    const { values, terms, held } = this;
    const { stretches, left, right, kinds, constraintSlots } = this.listing;
    const asOne = (slot: number): void => {
      terms[slot] = kinds[slot] === CONTINUOUS ? Math.abs(values[slot]) : 0;
      held[slot] = kinds[slot] === CONTINUOUS ? 0 : values[slot];
    };
    const isShiftedVariable = (slot: number): boolean => held[slot] !== 0 && this.isShift(slot);
    // The origin from which a variable is counted, as in (x - 1e4) + y, excuses nothing.
    const isOffset = (slot: number): boolean => Math.abs(values[slot]) < terms[slot] && isShiftedVariable(slot);
    for (let slot = Math.min(constraintSlots, stretches[0]?.first ?? Infinity) - 1; slot >= 0; slot--) asOne(slot);
    for (let s = 0; s < stretches.length && stretches[s].first < constraintSlots; s++) {
      const { operator, first } = stretches[s];
      const end = Math.min(stretches[s].end, constraintSlots);
      if (operator === "add" || operator === "sub") {
        const sign = operator === "add" ? 1 : -1;
        for (let slot = first; slot < end; slot++) {
          const a = left[slot];
          const b = right[slot];
          const isA = isOffset(a);
          const isB = isOffset(b);
          terms[slot] = Math.max(isA ? Math.abs(values[a]) : terms[a], isB ? Math.abs(values[b]) : terms[b]);
          held[slot] = (isA ? 0 : held[a]) + (isB ? 0 : sign * held[b]);
        }
        continue;
      }
      const isProduct = operator === "mul" || operator === "when";
      for (let slot = first; slot < end; slot++) {
        let sum = left[slot];
        let factor = operator === "neg" ? -1 : 0;
        if (isProduct && kinds[sum] !== CONTINUOUS) {
          factor = values[sum];
          sum = right[slot];
        } else if (kinds[right[slot]] !== CONTINUOUS && (isProduct || operator === "div"))
          factor = isProduct ? values[right[slot]] : 1 / values[right[slot]];
        if (factor === 0 || isShiftedVariable(sum)) asOne(slot);
        else {
          terms[slot] = Math.abs(factor) * terms[sum];
          held[slot] = factor * held[sum];
        }
      }
    }
    this.hasTerms = true;
  }

  /** A running error bound (Wilkinson 1971): each operation passes its arguments' sizes on, times its slopes. */
  private findInnerTerm(root: number): void {
    const { values, inner, innerAt, design } = this;
    const { stretches, left, right, kinds } = this.listing;
    for (const open = [root]; open.length > 0;) {
      const slot = open[open.length - 1];
      const [a, b, value] = [left[slot], right[slot], values[slot]];
      const stretch = innerAt[slot] === design ? undefined : stretchOf(stretches, slot);
      if (stretch && (innerAt[a] !== design || innerAt[b] !== design)) {
        open.push(a, b);
        continue;
      }
      if (stretch) {
        const f = functionOf(stretch.operator);
        const byLeft = kinds[a] === WHOLE ? 0 : f(values[a] + PROBE * inner[a], values[b]) - value;
        const byRight = kinds[b] === WHOLE ? 0 : f(values[a], values[b] + PROBE * inner[b]) - value;
        const passed = kinds[slot] === WHOLE ? 0 : Math.max(Math.abs(byLeft) || 0, Math.abs(byRight) || 0) / PROBE;
        inner[slot] = Math.max(Math.abs(value), passed);
      } else if (innerAt[slot] !== design) inner[slot] = Math.max(Math.abs(value), this.leastSizeOf(slot));
      innerAt[open.pop()!] = design;
    }
  }

  private leastSizeOf(slot: number): number {
    const { lower, upper, kinds } = this.listing;
    if (slot >= lower.length || kinds[slot] !== CONTINUOUS) return 0;
    if (Number.isNaN(this.largest)) {
      let largest = 0;
      for (let j = 0; j < lower.length && largest < 1; j++) largest = Math.max(largest, Math.abs(this.values[j]));
      this.largest = Math.min(1, largest);
    }
    return LEAST_SIZE * Math.min(this.largest, upper[slot] - lower[slot]);
  }
}

/** Undefined for the slot of a variable or a constant. */
function stretchOf(stretches: Stretch[], slot: number): Stretch | undefined {
  let [low, high] = [0, stretches.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (stretches[middle].end <= slot) low = middle + 1;
    else high = middle;
  }
  return stretches[low]?.first <= slot ? stretches[low] : undefined;
}

function functionOf(operator: Stretch["operator"]): (a: number, b: number) => number {
  return typeof operator === "string" ? OPERATORS[operator].value : (a) => valueOfCurve(operator, a);
}

/** The common operators have loops of their own, which the JIT keeps free of calls. */
function compute({ operator, first, end }: Stretch, v: Float64Array, a: Int32Array, b: Int32Array): void {
  if (operator === "add") for (let i = first; i < end; i++) v[i] = v[a[i]] + v[b[i]];
  else if (operator === "mul") for (let i = first; i < end; i++) v[i] = v[a[i]] * v[b[i]];
  else if (operator === "sub") for (let i = first; i < end; i++) v[i] = v[a[i]] - v[b[i]];
  else if (operator === "div") for (let i = first; i < end; i++) v[i] = v[a[i]] / v[b[i]];
  else if (operator === "pow")
    for (let i = first; i < end; i++) v[i] = v[b[i]] === 2 ? v[a[i]] * v[a[i]] : v[a[i]] ** v[b[i]];
  else {
    const f = functionOf(operator);
    for (let i = first; i < end; i++) v[i] = f(v[a[i]], v[b[i]]);
  }
}
