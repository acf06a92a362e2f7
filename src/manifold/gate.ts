/** What stands between a solver's point and a record: the checker, and the small mends that get a point past it. */

import type { Evaluator } from "../autodiff/evaluator.js";
import { Checker, FEASIBLE } from "../checker/checker.js";
import { extentsOf, type Scales } from "./scaling/scales.js";
import { DEFAULT_TOLERANCE, type Tolerances, tolerancesFor } from "./tolerances.js";

/** A variable is snapped by at most these shares of its unit, the smallest first. */
const SNAPS = [1e-12, 1e-9, 1e-7];
/** It is snapped to a decimal number whose last digit is worth this many times as much. */
const SIMPLER = 1e4;
/** Elsewhere on the front, a constraint's terms are taken to reach this share of its scale, or of 1. */
const UNSEEN = 0.01;
/** A mend may make an objective worse by this share of its extent. */
const HARMLESS = 1e-6;
/** The compiled formulas may differ from the written ones by this share of their value, and of their extent. */
const ROUNDING = 1e-10;

/** A point that plainly misses this many constraints is beyond any mend. */
const HOPELESS = 16;
/** A miss of up to this many times what is allowed may be the root of a rounding error. */
const NARROW = 100;
/** Such an inequality is tightened by this many times its miss. */
const MARGIN = 3;
/** A point that rounding puts across a jump is moved this far to its own side, in scaled units. */
const ASIDE = 1e-11;

/** Faults that are not those of one constraint. */
const UNDEFINED = -1;
const WRONG_SIDE = -2;
const NONE: number[] = [];

/** The share of its size by which a constraint may be missed in a run with these tolerances. */
export function allowedViolation({ feasible }: Tolerances): number {
  return FEASIBLE * Math.max(1, feasible / tolerancesFor(DEFAULT_TOLERANCE, undefined).feasible);
}

interface Point {
  evaluator: Evaluator;
  z: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  scales: Scales;
  tolerances: Tolerances;
}

export class Gate {
  readonly checker: Checker;
  /** Of the design that was judged last, by its own terms alone. NaN if it is undefined. */
  private violation = NaN;
  private failures: number[] = [];
  /** The last point for which `mend` has done what it can. */
  private mended?: Float64Array;
  private readonly judged: Float64Array;
  private readonly inputs: Float64Array;
  readonly hasJumps: boolean;

  constructor(private readonly point: Point) {
    const { listing, userVariables, discrete, model } = point.evaluator.program;
    this.checker = new Checker(listing);
    this.inputs = point.z.subarray(0, userVariables);
    this.judged = new Float64Array(userVariables + (model?.outputs ?? 0)).fill(NaN);
    this.hasJumps = discrete.some(({ variable }) => variable >= userVariables);
  }

  /** The largest share of its size by which the point misses a constraint. */
  measure(): number {
    const { checker, judged, inputs } = this;
    const { z, evaluator, tolerances } = this.point;
    const { variables } = evaluator.program;
    const tolerance = allowedViolation(tolerances);
    if (checker.listing.constraints.length + checker.listing.objectives.length === 0) return (this.violation = 0);
    const n = inputs.length;
    let same = 0;
    while (same < n && judged[same] === z[same]) same++;
    while (same >= n && same < judged.length && judged[same] === z[variables + same - n]) same++;
    if (same === judged.length && tolerance === checker.tolerance) return this.violation;
    checker.tolerance = tolerance;
    judged.set(inputs);
    for (let o = n; o < judged.length; o++) judged[o] = z[variables + o - n];
    this.violation = checker.evaluate(judged) ? checker.judge(undefined, HOPELESS) : NaN;
    this.failures = checker.failures;
    return this.violation;
  }

  /** Whether the point is feasible by its own terms alone. */
  isFeasible(): boolean {
    return this.measure() <= this.checker.tolerance;
  }

  /**
   * Whether a solver's point may be feasible once the reach of each constraint on the whole front is known. Until then
   * the scales stand in for that, and the front's last check decides.
   */
  mayBeFeasible(): boolean {
    const { scales, evaluator } = this.point;
    if (this.faults().length === 0) return true;
    if (scales.hasTrueReach) return false;
    const { firstRow, objectives, userConstraints } = evaluator.program;
    const first = firstRow + objectives;
    return (
      this.faults(
        scales.unit
          .slice(first, first + userConstraints)
          .map((unit, c) => Math.max(scales.reach?.[c] ?? 0, UNSEEN * Math.min(1, 1 / unit))),
      ).length === 0
    );
  }

  /** The constraints that a solver's point misses, by their own terms and by this reach. */
  private faults(reach = this.point.scales.reach): number[] {
    if (this.isFeasible()) return NONE;
    if (Number.isNaN(this.violation)) return [UNDEFINED];
    const { checker } = this;
    const { z, scales, evaluator } = this.point;
    const first = evaluator.program.firstRow + evaluator.program.objectives;
    // Near 0 / 0, a miss that is tiny by any reach can still buy a whole objective.
    const gain = this.failures.reduce((sum, c) => sum + Math.abs(z[first + c]) * checker.miss(c), 0);
    if (!reach || gain > (checker.tolerance / FEASIBLE) * HARMLESS * scales.span) return this.failures;
    return this.failures.filter((c) => checker.miss(c) > checker.tolerance * checker.sizeOf(c, reach));
  }

  /**
   * For each row, a margin that would let the point meet the inequalities that it misses narrowly, or keep it on its side
   * of each jump. Undefined if none would help.
   */
  margins(): Float64Array | undefined {
    const { checker } = this;
    const { evaluator, scales } = this.point;
    const { objectives, userConstraints, firstRow, equality } = evaluator.program;
    const missed = this.measure() <= NARROW * checker.tolerance ? this.failures : [];
    const isAcross = !this.isOnItsSide();
    if ((missed.length === 0 && !isAcross) || missed.some((c) => checker.listing.equality[c])) return undefined;
    const margins = evaluator.rows.map((_, row) =>
      isAcross && row >= objectives + userConstraints && !equality[firstRow + row]
        ? ASIDE / scales.unit[firstRow + row]
        : 0,
    );
    for (const c of missed) margins[objectives + c] = MARGIN * checker.miss(c);
    return margins;
  }

  /** After `values`: whether rounding has left the point on the side of each jump that the solver takes it to be on. */
  isOnItsSide(): boolean {
    if (!this.hasJumps) return true;
    const { evaluator, scales } = this.point;
    const { rows, program } = evaluator;
    this.measure();
    return extentsOf(scales, program).every(
      (extent, i) => this.costOf(i) <= rows[i] + this.errorOf(i, HARMLESS * extent),
    );
  }

  /** After `measure`: an objective as records hold it. The compiled value stands where it agrees, for it has more digits. */
  objective(i: number, compiled: number): number {
    if (this.checker.listing.objectives.length === 0) return compiled;
    const { scales, evaluator } = this.point;
    const error = this.errorOf(i, (ROUNDING * scales.span) / scales.unit[evaluator.program.firstRow + i]);
    return Math.abs(this.costOf(i) - compiled) <= error ? compiled : this.costOf(i);
  }

  /**
   * After `values`: whether the point is feasible and, if it `hasSides`, on its side of each jump. If not, variables
   * that are all but on a bound, on 0 or on another simple number are put onto it, as far as that helps. A row whose
   * terms are all rounding errors is met in no other way, and neither is a jump itself.
   */
  mend(hasSides: boolean): boolean {
    const faultsNow = (): number[] =>
      hasSides && !this.isOnItsSide() ? [...this.faults(), WRONG_SIDE] : this.faults();
    let faults = faultsNow();
    const { inputs } = this;
    const { z, lower, upper, evaluator, scales } = this.point;
    const { rows, program } = evaluator;
    if (faults.length === 0 || program.model || this.isMended()) return faults.length === 0;
    const worst = extentsOf(scales, program).map((extent, i) => rows[i] + HARMLESS * extent);
    const unitOf = (j: number): number => Math.max(scales.unit[j], Math.min(1, program.upper[j] - program.lower[j]));
    let best = inputs.slice();
    for (const share of SNAPS) {
      for (const isChosen of [this.variablesOf(faults), (): boolean => true]) {
        const snapped = best.map((x, j) => (isChosen(j) ? simpleNear(x, share * unitOf(j), lower[j], upper[j]) : x));
        if (snapped.every((x, j) => x === inputs[j]) || snapped.every((x, j) => x === best[j])) continue;
        inputs.set(snapped);
        if (!evaluator.values(z) || worst.some((most, i) => rows[i] > most)) continue;
        const [left, before] = [faultsNow(), new Set(faults)];
        if (left.length === 0) return true;
        if (left.length < faults.length && left.every((c) => before.has(c))) [best, faults] = [snapped, left];
      }
    }
    inputs.set((this.mended = best));
    evaluator.values(z);
    return false;
  }

  /** Tells whether a variable is a term of one of these constraints. */
  private variablesOf(constraints: number[]): (j: number) => boolean {
    const { plan, firstRow, objectives } = this.point.evaluator.program;
    const { rowStart, columns } = plan.pattern;
    const rows = constraints.filter((c) => c >= 0).map((c) => firstRow + objectives + c);
    const variables = new Set(rows.flatMap((row) => [...columns.subarray(rowStart[row], rowStart[row + 1])]));
    return (j) => variables.has(j);
  }

  /** No result may depend on what a thread did before. */
  forget(): void {
    this.mended = undefined;
  }

  private isMended(): boolean {
    return this.mended?.every((x, j) => x === this.inputs[j]) ?? false;
  }

  private costOf(i: number): number {
    const { signs, offsets } = this.point.evaluator.program;
    return signs[i] * this.checker.objective(i) - offsets[i];
  }

  private errorOf(i: number, least: number): number {
    return least + 16 * Number.EPSILON * Math.abs(this.checker.objective(i));
  }
}

function simpleNear(x: number, reach: number, lower: number, upper: number): number {
  if (x - lower <= reach) return lower;
  if (upper - x <= reach) return upper;
  const digits = -Math.ceil(Math.log10(SIMPLER * reach));
  const simple =
    digits > 0 ? Math.round(x * 10 ** digits) / 10 ** digits : Math.round(x / 10 ** -digits) * 10 ** -digits;
  return Math.abs(simple - x) <= reach ? simple + 0 : x;
}
