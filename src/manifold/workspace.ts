/** The point that the solvers work on, with its derivatives, scales and active set. One for each thread and run. */

import type { Evaluator } from "../autodiff/evaluator.js";
import type { Program } from "../autodiff/program.js";
import { BoundedStep } from "../linalg/bounded-step.js";
import type { SymmetricSolver } from "../linalg/symmetric.js";
import { Choice } from "./discrete/choice.js";
import { type Effort, effortFor } from "./effort.js";
import { Gate } from "./gate.js";
import { recordLayout, type RecordLayout } from "./record.js";
import type { Scales } from "./scaling/scales.js";
import { REGULARIZATION, STEEPEST, type Tolerances, tolerancesFor } from "./tolerances.js";

/** A hidden variable stays this share of its size inside the edge of a formula's domain, so that rounding cannot give NaN. */
const DOMAIN_MARGIN = 1e-14;
/** A constraint's local scale stays between these multiples of its typical one. */
const FLATTEST = 1e-9;
const STEEP = 1e3;
/** It is also at least this share of its terms on the front, up to 1, so that their rounding is no violation. */
const ABOVE_ROUNDING = 1e-5;
/** A constraint whose scale falls below this share of the last has to be tested again. */
const TIGHTENED = 0.1;
/** An auxiliary value's row cannot be singular, and the value can be far below its unit. So it gets hardly any shift. */
const DEFINED = 1e-40;
/** A step of a program is measured by its value, down to this share of its unit. */
const SMALLEST_STEP = 1e-3;

export class Workspace {
  readonly program: Program;
  readonly solver: SymmetricSolver;
  readonly layout: RecordLayout;
  readonly effort: Effort;
  readonly bounded: BoundedStep;
  readonly choice: Choice;
  readonly gate: Gate;
  readonly z: Float64Array;
  readonly gradient: Float64Array;
  readonly step: Float64Array;
  /** What is added to the diagonal of K. */
  private readonly shift: Float64Array;
  /** 1 for a variable held on a bound, and for the multiplier of an inactive constraint. */
  readonly removed: Uint8Array;
  /** The scales' units, with each constraint's measured near z. */
  readonly unit: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** In a linear problem, the packed basis that the point came with. */
  readonly basis: Float64Array;
  scales!: Scales;
  tolerances: Tolerances;
  /** Of the last point that a solver accepted. */
  residual = 0;
  /** The stride or mark that `store` gives it. */
  mark = 0;
  /** The regularisation that `shift` holds for the variables; NaN when it holds something else. */
  private plainShift = NaN;

  constructor(
    readonly evaluator: Evaluator,
    private readonly tolerance?: number,
  ) {
    const program = (this.program = evaluator.program);
    this.solver = evaluator.solver;
    this.layout = recordLayout(program);
    this.effort = effortFor(program);
    this.basis = new Float64Array(program.linear ? this.layout.length - this.layout.carried : 0);
    const bounded = (this.bounded = new BoundedStep(this.solver, program.variables));
    this.z = bounded.z;
    this.gradient = bounded.gradient;
    this.step = bounded.step;
    this.unit = bounded.unit;
    this.removed = bounded.held;
    (this.lower = bounded.lower).set(program.lower);
    (this.upper = bounded.upper).set(program.upper);
    this.choice = new Choice(program, this);
    this.gate = new Gate(this);
    this.shift = this.solver.vector();
    this.tolerances = tolerancesFor(tolerance, undefined);
  }

  configure(scales: Scales): void {
    const { program, unit, evaluator } = this;
    this.scales = scales;
    this.gate.forget();
    unit.set(scales.unit);
    this.plainShift = NaN;
    this.tolerances = tolerancesFor(this.tolerance, program.model && scales.noise);
    for (const j of program.widths) [this.lower[j], this.upper[j]] = [program.lower[j], program.upper[j]];
    for (let i = 0; i < program.objectives; i++) evaluator.setDirection(i, -1 / unit[program.firstRow + i]);
    for (let j = program.userVariables; j < program.variables; j++) {
      if (!program.domain[j]) continue;
      const margin = DOMAIN_MARGIN * Math.max(unit[j], program.domain[j]);
      [this.lower[j], this.upper[j]] = [program.lower[j] + margin, program.upper[j] - margin];
    }
    evaluator.model?.configure(unit, scales.noise, scales.searched?.penalties);
  }

  /** Moves to a stored point, with its multipliers scaled so that the weights sum to 1. */
  load(record: Float64Array): void {
    const { z, layout } = this;
    z.set(record.subarray(layout.z, layout.carried));
    this.choice.follow();
    this.normalizeMultipliers();
    this.evaluator.model?.restart(record.subarray(layout.carried));
    if (this.program.linear) this.basis.set(record.subarray(layout.carried));
  }

  /** Moves to the user's variables x, or the nearest point within the bounds, with no multipliers. */
  place(x: ArrayLike<number>): void {
    this.z.fill(0);
    this.z.set(x);
    this.basis.fill(0);
    this.evaluator.model?.restart();
    this.choose();
  }

  /** Holds the choice that is nearest to the user's variables in z, and gives the hidden variables their values. */
  choose(): void {
    const { choice } = this;
    choice.hold();
    choice.releaseHidden();
    this.defineHidden();
    choice.hold();
  }

  defineHidden(): void {
    this.clamp();
    if (this.program.variables === this.program.userVariables) return;
    this.evaluator.defineHidden(this.z);
    this.clamp();
  }

  /** Rounds corners off by this share of their scale, or makes them sharp again with 0. */
  setWidths(share: number): void {
    for (const j of this.program.widths) this.z[j] = this.lower[j] = this.upper[j] = share * this.unit[j];
  }

  clamp(): void {
    const { z, lower, upper } = this;
    for (let j = 0; j < lower.length; j++) z[j] = z[j] < lower[j] ? lower[j] : z[j] > upper[j] ? upper[j] : z[j];
  }

  normalizeMultipliers(): void {
    const { z, unit } = this;
    const { firstRow, objectives, size } = this.program;
    let sum = 0;
    for (let row = firstRow; row < firstRow + objectives; row++) sum += z[row] / unit[row];
    if (sum > 0) for (let row = firstRow; row < size; row++) z[row] /= sum;
  }

  /** Writes the last point evaluated, if it gets past the checker. A relaxation's point is no design, and is not checked. */
  store(record: Float64Array): boolean {
    const { gate } = this;
    const isAdmitted = this.choice.isRelaxed || gate.mend(false) || gate.mayBeFeasible();
    return isAdmitted && this.storeUnchecked(record) && !this.scales.cutoffs?.some((cutoff, i) => record[i] < cutoff);
  }

  /** The same for any point. False if the formulas as written are not finite there. */
  storeUnchecked(record: Float64Array): boolean {
    const { layout, program, gate } = this;
    const { isRelaxed } = this.choice;
    const values = isRelaxed ? this.evaluator.rows : this.evaluator.asWritten(this.z);
    if (Number.isNaN((record[layout.violation] = isRelaxed ? 0 : gate.measure()))) return false;
    record[layout.leastWeight] = 1;
    for (let i = 0, at = program.firstRow; i < program.objectives; i++, at++) {
      record[i] = isRelaxed ? values[i] : gate.objective(i, values[i]);
      record[layout.leastWeight] = Math.min(record[layout.leastWeight], this.z[at] / this.unit[at]);
    }
    record[layout.residual] = this.residual;
    record[layout.stride] = this.mark;
    record.set(this.z, layout.z);
    if (layout.length > layout.carried) record.set(this.evaluator.model?.carried ?? this.basis, layout.carried);
    return true;
  }

  /**
   * After `jacobian`: scales each constraint by its steepest slope here, so that its residual is a distance. True if
   * that makes any residual much larger than it seemed.
   */
  rescaleConstraints(): boolean {
    let tightened = false;
    const { z, unit, lower, upper, program, scales } = this;
    const { size, rowStart, columns } = program.plan.pattern;
    const { firstRow, objectives, equality, variables } = program;
    const K = this.solver.values;
    const { rows } = this.evaluator;
    const { isLarge } = this.effort;
    const { reach, unit: typicalUnit } = scales;
    for (let row = firstRow + objectives; row < size; row++) {
      const typical = 1 / typicalUnit[row];
      // An inactive constraint may be flat here, as a circle's is at its centre, yet a few steps away.
      let steepest = isLarge && !equality[row] ? -rows[row - firstRow] : 0;
      // A variable that is held cannot mend a row, however large its coefficient, so it counts only where none can.
      let free = -1;
      let held = typical;
      for (let at = rowStart[row], end = rowStart[row + 1]; at < end; at++) {
        const j = columns[at];
        let slope = Math.abs(K[size + at]) * unit[j];
        const isVariable = j < variables;
        if (
          !(slope < STEEPEST * typical) &&
          (Number.isNaN(slope) || (isVariable && (z[j] === lower[j] || z[j] === upper[j])))
        )
          slope = 0;
        if (isVariable && lower[j] === upper[j]) held = slope > held ? slope : held;
        else if (slope > free) free = slope;
      }
      const term = reach && row - firstRow - objectives < reach.length ? reach[row - firstRow - objectives] : 0;
      if (free < 0) free = held;
      if (free > steepest) steepest = free;
      if (FLATTEST * typical > steepest) steepest = FLATTEST * typical;
      if (steepest < ABOVE_ROUNDING && ABOVE_ROUNDING * term > steepest) steepest = ABOVE_ROUNDING * Math.min(1, term);
      // Near a pole or a cusp, a steep slope would make any violation look small.
      if (steepest > STEEP * typical) steepest = STEEP * typical;
      tightened ||= steepest * unit[row] < TIGHTENED;
      unit[row] = 1 / steepest;
    }
    return tightened;
  }

  /** Sets `shift` to the regularisation: `primal` for the variables, `dual` for the constraints. */
  regularize(primal = REGULARIZATION, dual = this.scales.dualShift ?? REGULARIZATION): void {
    const { shift, unit } = this;
    const { variables, t, firstRow, objectives, size } = this.program;
    if (this.plainShift !== primal) for (let j = 0; j < variables; j++) shift[j] = primal / (unit[j] * unit[j]);
    this.plainShift = primal;
    shift[t] = REGULARIZATION;
    for (let j = variables, row = t + 1; j < t; j++, row++) {
      shift[j] = DEFINED / (unit[j] * unit[j]);
      shift[row] = -DEFINED / (unit[row] * unit[row]);
    }
    for (let row = firstRow; row < size; row++) {
      shift[row] = -(row < firstRow + objectives ? REGULARIZATION : dual) / (unit[row] * unit[row]);
    }
  }

  /** For a caller that adds to what `regularize` has set. */
  shiftToChange(): Float64Array {
    this.plainShift = NaN;
    return this.shift;
  }

  /** Factors K. Returns the number of directions of negative curvature along the active constraints, or -1 if singular. */
  factor(solver = this.solver): number {
    const { removed } = this;
    if (this.program.nonsmooth) this.removeCusps();
    const negative = solver.factor(this.shift, removed, this.program.kernels.schedule ? this.pivotUnits() : this.unit);
    let rows = 0;
    for (let row = this.program.t + 1; row < removed.length; row++) rows += 1 - removed[row];
    return negative < rows ? -1 : negative - rows;
  }

  /**
   * The steps of a program change their sizes manyfold from one design to another, and their curvatures mostly cancel. So
   * they are measured afresh, and in units so short that each step is eliminated by its own row.
   */
  private pivotUnits(): Float64Array {
    const { variables, t, size } = this.program;
    const { values } = this.solver;
    const unit = this.unit.slice();
    let curvature = 1;
    for (let j = variables, row = t + 1; j < t; j++, row++) {
      unit[j] = Math.max(Math.abs(this.z[j]), SMALLEST_STEP * unit[j]);
      unit[row] = 1 / unit[j];
      curvature = Math.max(curvature, Math.abs(values[j]) * unit[j] ** 2);
    }
    const share = 1 / Math.sqrt(curvature);
    for (let j = 0; j < size; j++) unit[j] *= j <= t ? share : 1 / share;
    return unit;
  }

  /** An auxiliary value on the cusp of a root has no finite derivatives. It needs none while all its inputs are held. */
  private removeCusps(): void {
    const { removed, unit } = this;
    const { variables, t, auxiliaryRows, plan } = this.program;
    const { rowStart, columns } = plan.pattern;
    for (let i = 0; i < auxiliaryRows.length; i++) {
      const row = auxiliaryRows[i];
      const value = variables + row - t - 1;
      let isHeld = Math.abs(this.solver.values[value]) * unit[value] ** 2 > STEEPEST ** 2;
      for (let at = rowStart[row]; isHeld && at < rowStart[row + 1]; at++)
        isHeld = columns[at] === value || removed[columns[at]] === 1;
      removed[value] = removed[row] = Number(isHeld);
    }
  }

  /** How far the last point evaluated is from meeting the constraints, in the given units. */
  violation(unit = this.unit): { largest: number; squares: number } {
    const { firstRow, objectives, size, equality } = this.program;
    const { rows } = this.evaluator;
    let largest = 0;
    let squares = 0;
    for (let row = firstRow + objectives; row < size; row++) {
      const value = rows[row - firstRow] * unit[row];
      if (value < 0 && !equality[row]) continue;
      largest = Math.max(largest, Math.abs(value));
      squares += value * value;
    }
    return { largest, squares };
  }

  /** The sum of the scaled violations of the user's constraints, given the rows as written. */
  writtenViolation(rows: Float64Array): number {
    const { firstRow, objectives, userConstraints, equality } = this.program;
    const { unit } = this.scales;
    let total = 0;
    for (let i = objectives; i < objectives + userConstraints; i++) {
      if (rows[i] > 0 || equality[firstRow + i]) total += Math.abs(rows[i]) * unit[firstRow + i];
    }
    return total;
  }

  /** The largest scaled entry of a vector among the variables; NaN if any is. */
  lengthOf(vector: Float64Array): number {
    const { unit } = this;
    let longest = 0;
    for (let j = 0; j < this.program.variables; j++) longest = Math.max(longest, Math.abs(vector[j]) / unit[j]);
    return longest;
  }
}
