/**
 * The constraints that need no model, such as the sum of a mixture. A design that meets them is _admitted_, and the model is called at
 * no other. Any other is first moved onto them, by Gauss-Newton steps of least length.
 */

import { Checker } from "../../checker/checker.js";
import { CONTINUOUS } from "../../checker/listing.js";
import type { Program } from "../program.js";
import { Span } from "./span.js";

const MOST_STEPS = 30;
/** A design that is moved meets its constraints to this share of their sizes. */
const EXACTLY = 1e-14;
/** For the slopes of the constraints, as a share of a variable's unit. */
const STEP = 1e-6;

export class Admission {
  /** The continuous variables that can move, and the width of each variable's range, or 1. */
  readonly moving: number[];
  readonly unit: Float64Array;
  private readonly checker: Checker;
  private readonly inputs: Float64Array;
  private readonly reach: Float64Array;

  private constructor(
    private readonly program: Program,
    private readonly constraints: number[],
  ) {
    const { listing, lower, upper, userVariables: n, model } = program;
    const isDiscrete = new Set(program.discrete.map(({ variable }) => variable));
    this.unit = new Float64Array(n).map((_, j) => (upper[j] - lower[j] < Infinity ? upper[j] - lower[j] : 0) || 1);
    this.moving = [...this.unit.keys()].filter((j) => lower[j] < upper[j] && !isDiscrete.has(j));
    this.checker = new Checker(listing);
    this.inputs = new Float64Array(n + model!.outputs).fill(1);
    this.reach = new Float64Array(listing.constraints.length);
    for (const corner of [lower, upper]) {
      this.moveTo(
        this.unit.map((_, j) => (Number.isFinite(corner[j]) ? corner[j] : Math.max(lower[j], Math.min(upper[j], 1)))),
      );
      const own = this.reach.map(() => 0);
      this.checker.extend(own);
      own.forEach((term, c) => (this.reach[c] = Math.max(this.reach[c], term < Infinity ? term : 0)));
    }
  }

  /** Undefined if every constraint reads the model. */
  static of(program: Program): Admission | undefined {
    const { listing, userVariables, model } = program;
    const readsModel = new Uint8Array(listing.constants.length).fill(1, userVariables, userVariables + model!.outputs);
    for (const { first, end } of listing.stretches)
      for (let slot = first; slot < end; slot++)
        readsModel[slot] = readsModel[listing.left[slot]] | readsModel[listing.right[slot]];
    const constraints = [...listing.constraints.keys()].filter((c) => !readsModel[listing.constraints[c]]);
    return constraints.length > 0 ? new Admission(program, constraints) : undefined;
  }

  admits(x: Float64Array): boolean {
    const { checker, reach } = this;
    this.moveTo(x);
    return this.constraints.every(
      (c) => checker.miss(c) === 0 || checker.miss(c) <= checker.tolerance * checker.sizeOf(c, reach),
    );
  }

  /** The sum of the misses of the constraints that no continuous variable can mend. */
  missOfChoice(x: Float64Array): number {
    const { constraints, kinds } = this.program.listing;
    this.moveTo(x);
    return this.constraints.reduce(
      (sum, c) => sum + (kinds[constraints[c]] === CONTINUOUS ? 0 : this.checker.miss(c)),
      0,
    );
  }

  /** x or a design nearby with the same choice, if one is admitted. A simulator may take even a trace of a part as present. */
  nearest(x: Float64Array): Float64Array | undefined {
    return (
      this.moved(
        x,
        this.constraints.map(() => 0),
      ) ?? (this.admits(x) ? x : undefined)
    );
  }

  /** For a step from an admitted design: x, or a design near it, that misses no constraint by more than that design does. */
  beside(from: Float64Array): (x: Float64Array) => Float64Array | undefined {
    const { equality } = this.program.listing;
    const levels = this.valuesAt(from).map((value, at) =>
      equality[this.constraints[at]] ? value : Math.max(0, value),
    );
    const slopes = { at: from, rows: undefined };
    return (x) => this.moved(x, levels, slopes);
  }

  /** Brings each constraint to its level. A variable that reaches a bound stays there, and so does an inequality. */
  private moved(
    x: Float64Array,
    levels: number[],
    known?: { at: Float64Array; rows?: Float64Array[] },
  ): Float64Array | undefined {
    const { constraints, moving, unit, checker, reach } = this;
    const { lower, upper, listing } = this.program;
    const isActive = constraints.map((c) => listing.equality[c] === 1);
    const isHeld = moving.map(() => false);
    for (let y = x, steps = 0; steps < MOST_STEPS; steps++) {
      const excess = this.valuesAt(y).map((value, at) =>
        listing.equality[constraints[at]] ? value - levels[at] : Math.max(0, value - levels[at]),
      );
      const sizeOf = (c: number): number => Math.max(checker.sizeOf(c, reach), Math.min(1, reach[c]));
      const misses = excess.map((value, at) => value !== 0 && !(Math.abs(value) <= EXACTLY * sizeOf(constraints[at])));
      if (!misses.includes(true)) return this.admits(y) ? y : undefined;
      const rows = known ? (known.rows ??= this.slopesAt(known.at)) : this.slopesAt(y);
      const span = new Span();
      // Those that are missed come first, since a later row that depends on them is left out.
      const order = [...constraints.keys()]
        .filter((at) => (isActive[at] ||= misses[at]))
        .sort((a, b) => Number(misses[b]) - Number(misses[a]));
      const added = order.filter((at) => span.add(rows[at].map((slope, m) => (isHeld[m] ? 0 : slope))));
      const step = span.solve(
        added.map((at) => -excess[at]),
        moving.length,
      );
      if (!step.every(Number.isFinite) || !added.some((at) => misses[at]))
        return steps > 0 && this.admits(y) ? y : undefined;
      y = y.slice();
      moving.forEach((j, m) => {
        const value = y[j] + step[m] * unit[j];
        y[j] = Math.max(lower[j], Math.min(upper[j], value)) + 0;
        isHeld[m] ||= y[j] !== value;
      });
      if (steps === MOST_STEPS - 1 && this.admits(y)) return y;
    }
    return undefined;
  }

  /** For each constraint, by the moving variables in their units. */
  private slopesAt(x: Float64Array): Float64Array[] {
    const { moving, unit } = this;
    const { lower, upper } = this.program;
    const rows = this.constraints.map(() => new Float64Array(moving.length));
    moving.forEach((j, m) => {
      const h = STEP * Math.min(Math.max(unit[j], Math.abs(x[j])), Math.abs(x[j]) + STEP ** 0.5 * unit[j]);
      const [low, high] = [Math.max(lower[j], x[j] - h), Math.min(upper[j], x[j] + h)];
      const [below, above] = [low, high].map((value) => this.valuesAt(x.with(j, value)));
      rows.forEach((row, at) => (row[m] = ((above[at] - below[at]) / (high - low)) * unit[j] || 0));
    });
    return rows;
  }

  private valuesAt(x: Float64Array): number[] {
    this.moveTo(x);
    return this.constraints.map((c) => this.checker.excess(c));
  }

  /** The other formulas get outputs that mean nothing. */
  private moveTo(x: Float64Array): void {
    this.inputs.set(x);
    this.checker.evaluate(this.inputs);
  }
}
