/** Values, Jacobian and Hessian of a program at a point z, written straight into the entries of its KKT matrix. */

import { createSolver } from "../linalg/solver.js";
import type { SymmetricSolver } from "../linalg/symmetric.js";
import type { ModelChannel } from "./models/channel.js";
import { ModelDerivatives } from "./models/derivatives.js";
import type { Program } from "./program.js";
import { Runner } from "./codegen/runner.js";
import { roomFor } from "./codegen/wasm-terms.js";

export class Evaluator {
  readonly solver: SymmetricSolver;
  /** The objectives less their offsets, then the constraints, at the last point evaluated. */
  readonly rows: Float64Array;
  readonly model?: ModelDerivatives;
  /** How many evaluations have fallen outside the domain of a formula. */
  undefinedValues = 0;
  /** While it is set, it is added to the rows, which tightens the inequalities. */
  margins?: Float64Array;
  private readonly runner: Runner;
  private readonly constantSlopes: Float64Array;
  private readonly jacobianStart: number;
  private readonly written?: { runner: Runner; u: Float64Array; rows: Float64Array };

  /**
   * `onEvaluation` is told of each evaluation of formulas; a model's channel counts its own. `checkpoint` is called
   * many times a second within a long factorisation or linear program. Either may throw to end the work.
   */
  constructor(
    readonly program: Program,
    readonly onEvaluation: () => void = () => {},
    channel?: ModelChannel,
    readonly checkpoint: () => void = () => {},
  ) {
    const { plan, size, t, kernels, written, model } = program;
    const outputs = model?.outputs ?? 0;
    // The solver's room holds the tables of the kernels, then those of the formulas as written, and their point.
    const [first, second] = [roomFor(kernels), written ? roomFor(written) : 0];
    const length = written ? written.variables + written.auxiliaryConstants.length : 0;
    const { room, memory, values } = (this.solver = createSolver(
      plan,
      first + (second && second + length),
      checkpoint,
    ));
    this.rows = new Float64Array(size - program.firstRow);
    this.runner = new Runner(kernels, outputs, this.solver);
    this.constantSlopes = program.constantSlopes.slice();
    this.jacobianStart = size + plan.pattern.rowStart[t + 1];
    if (model) this.model = new ModelDerivatives(program, channel!);
    if (written) {
      this.written = {
        runner: new Runner(written, outputs, { room: room.subarray(first), memory, values }),
        u: second ? room.subarray(first + second) : new Float64Array(length),
        rows: new Float64Array(written.rowConstants.length),
      };
    }
  }

  /** Sets the slope of an objective's row in t, which is the row's last entry. */
  setDirection(objective: number, slope: number): void {
    const { size, firstRow, plan } = this.program;
    this.constantSlopes[size + plan.pattern.rowStart[firstRow + objective + 1] - 1 - this.jacobianStart] = slope;
  }

  /** Fills `rows` and the auxiliary values in z. False if any of them is not finite. */
  values(z: Float64Array): boolean {
    if (!this.begin(z)) return false;
    this.runner.forward("value", z, this.rows, this.solver.values);
    return this.isFinite(z);
  }

  /** As `values`, and fills the Jacobian. */
  jacobian(z: Float64Array): boolean {
    const K = this.solver.values;
    if (!this.begin(z, true)) return false;
    K.set(this.constantSlopes, this.jacobianStart);
    if (this.model && !this.model.writeJacobian(z, K)) return false;
    this.runner.forward("jacobian", z, this.rows, K);
    return this.isFinite(z);
  }

  /** After `jacobian`: the gradient of the Lagrangian. Sets the auxiliary values' multipliers in z by the chain rule. */
  gradient(z: Float64Array, into: Float64Array): void {
    const { variables, t, firstRow, size, auxiliaryRows } = this.program;
    into.fill(0);
    this.solver.addRows(firstRow, size, z, into);
    for (let i = auxiliaryRows.length - 1; i >= 0; i--) {
      const row = auxiliaryRows[i];
      z[row] = into[variables + row - t - 1];
      this.solver.addRows(row, row + 1, z, into);
    }
  }

  /** After `gradient`: fills the Hessian of the Lagrangian. */
  hessian(z: Float64Array): void {
    const K = this.solver.values;
    this.clearHessian();
    this.runner.hessian(z, K);
    this.model?.addHessian(z, K);
  }

  clearHessian(): void {
    this.solver.values.fill(0, 0, this.jacobianStart);
  }

  /** The product of one row of the Jacobian with a step. */
  rowTimes(row: number, step: Float64Array): number {
    const { size, rowStart, columns } = this.program.plan.pattern;
    const K = this.solver.values;
    let sum = 0;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) sum += K[size + at] * step[columns[at]];
    return sum;
  }

  /**
   * The objectives and constraints at the last point evaluated, as the user wrote them: with true kinks and
   * roots in place of hidden variables. What those variables stand for follows.
   */
  asWritten(z: Float64Array): Float64Array {
    if (!this.written) return this.rows;
    const { runner, u, rows } = this.written;
    const { userVariables, variables, model } = this.program;
    u.set(z.subarray(0, userVariables));
    u.set(z.subarray(variables, variables + (model?.outputs ?? 0)), userVariables);
    runner.forward("value", u, rows, this.solver.values);
    return rows;
  }

  /** Evaluates the formulas as written alone, at the user's variables in z. Undefined if a value is not finite. */
  writtenValues(z: Float64Array): Float64Array | undefined {
    if (!(this.written ? this.begin(z) : this.values(z))) return undefined;
    const rows = this.asWritten(z);
    let zero = 0;
    for (let i = this.program.objectives + this.program.userConstraints - 1; i >= 0; i--) zero += 0 * rows[i];
    return zero === 0 ? rows : undefined;
  }

  /** Gives each hidden variable the value that it stands for, or leaves it where that is not a number. */
  defineHidden(z: Float64Array): void {
    const { userVariables, variables, objectives, userConstraints } = this.program;
    if (!this.written || (this.model && !this.model.values(z))) return;
    const rows = this.asWritten(z);
    for (let j = userVariables; j < variables; j++) {
      const value = rows[objectives + userConstraints + j - userVariables];
      if (Number.isFinite(value)) z[j] = value;
    }
  }

  private begin(z: Float64Array, needsSlopes = false): boolean {
    if (this.model) return this.model.values(z, needsSlopes);
    this.onEvaluation();
    return true;
  }

  private isFinite(z: Float64Array): boolean {
    const { rows, margins } = this;
    for (let i = 0; margins && i < rows.length; i++) rows[i] += margins[i];
    let zero = 0;
    for (let i = 0; i < rows.length; i++) zero += 0 * rows[i];
    for (let j = this.program.variables; j < this.program.t; j++) zero += 0 * z[j];
    if (zero !== 0) this.undefinedValues++;
    return zero === 0;
  }
}
