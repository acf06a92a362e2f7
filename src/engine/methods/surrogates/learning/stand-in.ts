/** The user's problem with a surrogate in place of its model: the same formulas, and the same local solver. */

import { Evaluator } from "../../../../autodiff/evaluator.js";
import { sequence } from "../../../../autodiff/nodes.js";
import { compile, type Program } from "../../../../autodiff/program.js";
import type { Constraint, Problem } from "../../../../problem/problem.js";
import { CorrectorLog } from "../../../../manifold/correctors/log.js";
import { LocalSolver } from "../../../../manifold/local-solver.js";
import { pascolettiSerafini, type Scalarization, weightedSum } from "../../../../manifold/scalarization.js";
import { scaleRows, steepestSlopes } from "../../../../manifold/scaling/fit.js";
import { type Scales, withExtents } from "../../../../manifold/scaling/scales.js";
import { Workspace } from "../../../../manifold/workspace.js";
import type { Coordinates } from "./coordinates.js";
import { TRADE_OFF } from "./observations.js";
import type { Surrogate } from "./surrogate.js";

export type Heading = { weights: number[] } | { target: ArrayLike<number> };

/** A surrogate is not worth solving more closely. */
const TOLERANCES = { stationary: 1e-4, feasible: 1e-7, leastWeight: 2 * TRADE_OFF };
/** An equality may be a formula of the variables alone, and then it can be met exactly. */
const EQUALITY = 1e-10;
/** The most iterations of the interior-point method on the surrogate. */
const ITERATIONS = 30;
/** The most Newton steps on it. */
const NEWTON_STEPS = 8;
/** How far a solution is taken to lie from its start, as a share of the extent. */
const DISTANCE = 0.03;

/** Each of so many hidden limits is a constraint after the user's. */
export function standInProgram(problem: Problem, limits: number): Program {
  const model = problem.model!;
  const names = new Array<string>(limits).fill("");
  const index = sequence(limits, model.outputs.length);
  const hidden: Constraint = { names, equality: false, value: { kind: "output", count: limits, index } };
  return compile({
    ...problem,
    constraints: limits > 0 ? [...problem.constraints, hidden] : problem.constraints,
    model: { ...model, outputs: [...model.outputs, ...names], hasGradients: true },
  });
}

export class StandIn {
  readonly workspace: Workspace;
  private readonly solver: LocalSolver;
  private readonly constants: Float64Array;

  constructor(
    readonly program: Program,
    private readonly surrogate: Surrogate,
    private readonly coordinates: Coordinates,
  ) {
    this.workspace = new Workspace(new Evaluator(this.program, undefined, surrogate));
    Object.assign(this.workspace, {
      effort: { ...this.workspace.effort, trialIterations: ITERATIONS, newtonSteps: NEWTON_STEPS },
    });
    this.solver = new LocalSolver(this.workspace, "auto", new CorrectorLog(false));
    this.constants = this.program.kernels.rowConstants.slice();
  }

  /** The objectives and constraints at x, as predicted or where the outputs are these. Undefined if one is not a number. */
  rowsAt(x: Float64Array, outputs?: Float64Array): Float64Array | undefined {
    const { evaluator, z } = this.workspace;
    this.surrogate.fixed = outputs;
    z.set(x);
    evaluator.model!.forget();
    const rows = evaluator.writtenValues(z)?.slice(0, this.program.objectives + this.program.userConstraints);
    this.surrogate.fixed = undefined;
    return rows;
  }

  /** The predicted rows, and the standard deviation of each. */
  predict(x: Float64Array): { rows: Float64Array; deviations: Float64Array } | undefined {
    const rows = this.rowsAt(x);
    if (!rows) return undefined;
    const { outputs, processes } = this.surrogate.regression;
    const first = this.program.variables;
    const means = this.workspace.z.slice(first, first + outputs);
    const upper = means.slice();
    for (const process of processes) process.upperValues(upper);
    const deviations = new Float64Array(rows.length);
    upper.forEach((value, o) => {
      const moved = this.rowsAt(x, means.with(o, value));
      for (let i = 0; moved && i < rows.length; i++) deviations[i] = Math.hypot(deviations[i], moved[i] - rows[i]);
    });
    return { rows, deviations };
  }

  /** Takes its scales from the slopes at x, and from the front's extents. */
  fitScales(x: Float64Array, extents: Float64Array): Scales {
    const { workspace, program, coordinates } = this;
    const { z, evaluator } = workspace;
    const unit = new Float64Array(program.size).fill(1);
    for (const j of coordinates.free) unit[j] = coordinates.widthAt(j, x[j]);
    workspace.configure({ unit: unit.slice().fill(0, program.userVariables, program.variables), span: 1, noise: 0 });
    workspace.place(x);
    for (let j = program.userVariables; j < program.variables; j++) unit[j] = Math.abs(z[j]) || 1;
    if (evaluator.jacobian(z)) scaleRows(program, [steepestSlopes(workspace, unit)], unit);
    workspace.configure(withExtents({ unit, span: 1, noise: 0 }, program, extents));
    const hasEquality = program.equality.includes(1, program.firstRow);
    workspace.tolerances = { ...TOLERANCES, feasible: hasEquality ? EQUALITY : TOLERANCES.feasible };
    return workspace.scales;
  }

  /**
   * The point that is best for the heading, within a radius of x. It keeps a margin from each inequality, which may
   * depend on the point. Where the solver fails, its last point is returned, since any point can be judged by `predict`.
   */
  minimize(
    x: Float64Array,
    radius: number,
    heading: Heading,
    marginsAt: (x: Float64Array) => Float64Array | undefined,
  ): Float64Array {
    const { workspace, program, solver } = this;
    const { z, evaluator } = workspace;
    return this.solve(x, radius, heading, (scalarization, found) => {
      if (!scalarization || program.userConstraints === 0) return found;
      const solved = z.slice();
      this.setMargins(marginsAt(found));
      z.set(solved);
      evaluator.model!.forget();
      const status = solver.newton.solve(scalarization, false);
      this.setMargins();
      return status === "converged" ? z.slice(0, x.length) : found;
    });
  }

  /** As `minimize` with no margins. If the solver converges, the record has the multipliers and the outputs' Hessians too. */
  solution(x: Float64Array, radius: number, heading: Heading): { x: Float64Array; record?: Float64Array } {
    const { workspace, program, surrogate } = this;
    const { z, evaluator, layout } = workspace;
    return this.solve(x, radius, heading, (scalarization, found) => {
      const record = new Float64Array(layout.length);
      if (!scalarization || !evaluator.jacobian(z) || !workspace.storeUnchecked(record)) return { x: found };
      const [{ outputs }, { length }] = [program.model!, program.modelSlots];
      // The model's own Jacobian is still to be measured.
      record.fill(NaN, layout.carried);
      for (let o = 0, at = layout.carried; o < outputs && at < layout.length; o++, at += length)
        surrogate.hessian(found, new Float64Array(outputs).fill(1, o, o + 1), record.subarray(at, at + length));
      return { x: found, record };
    });
  }

  /** `conclude` is called while the radius still holds, with the scalarisation if it was solved. */
  private solve<T>(
    x: Float64Array,
    radius: number,
    heading: Heading,
    conclude: (solved: Scalarization | undefined, found: Float64Array) => T,
  ): T {
    const { workspace, program, coordinates, solver } = this;
    const { z, lower, upper, evaluator } = workspace;
    const moving = coordinates.free.filter((j) => !coordinates.domains[j]);
    for (const j of moving)
      [lower[j], upper[j]] = [-radius, radius].map((by) =>
        coordinates.valueAt(j, coordinates.positionOf(j, x[j]) + by),
      );
    const scalarization =
      "weights" in heading ? weightedSum(heading.weights, workspace) : pascolettiSerafini(heading.target, workspace);
    workspace.place(x);
    const status =
      evaluator.jacobian(z) && solver.solve({ scalarization, distance: DISTANCE, isTrial: true, step: undefined });
    const found = z.slice(0, x.length);
    const concluded = conclude(
      status === "converged" ? scalarization : undefined,
      found.every(Number.isFinite) ? found : x,
    );
    for (const j of moving) [lower[j], upper[j]] = [program.lower[j], program.upper[j]];
    return concluded;
  }

  private setMargins(margins?: Float64Array): void {
    const { kernels, objectives, equality, firstRow } = this.program;
    kernels.rowConstants.set(this.constants);
    for (let i = objectives; margins && i < margins.length; i++)
      if (!equality[firstRow + i]) kernels.rowConstants[i] += margins[i];
  }
}
