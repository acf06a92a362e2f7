/**
 * The regular corrector for a front: Newton's method on F̃ = 0 together with a goal's rows (goal.ts).
 *
 *   [ H   0   Jf'  Jc' ] [ dx ]     [ gradient of the Lagrangian ]
 *   [ 0   0   -s'  0   ] [ dt ] = - [ 1 - sum(α)                 ]
 *   [ Jf  -s  0    0   ] [ dα ]     [ f - target - t s           ]
 *   [ Jc  0   0    0   ] [ dλ ]     [ c                          ]
 *
 * The system is square, so this is the Gauss-Newton step. From a point of the front towards a new target,
 * the first step runs along the tangent: it is the predictor.
 */

import type { SymmetricSolver } from "../linalg/symmetric.js";
import { ActiveSet } from "./active-set.js";
import { FrozenSolver } from "./frozen.js";
import { exactly, type Goal } from "./goal.js";
import { simplexCorrectKkt } from "./simplex-corrector.js";
import { REGULARIZATION } from "./tolerances.js";
import type { Workspace } from "./workspace.js";

export type Corrector = "auto" | "gauss-newton" | "chord" | "nelder-mead";

const MOST_ITERATIONS = 40;
/** Steps that do not lower the residual. A model gets twice as many, since each improves its Hessians. */
const MOST_SETBACKS = 3;
/** A step this long in scaled units comes from a singular K. */
const HUGE_STEP = 1e3;
/** Curvature this slightly negative is flat, and on an edge this much keeps a flat direction still. */
const FLAT = 1e-7;
/** Under `auto`, the last factorisation serves again when the residual is already this small. */
const CHORD_RESIDUAL = 1e-5;

export class Newton {
  private readonly active: ActiveSet;
  private readonly frozen: FrozenSolver;
  private readonly saved: Float64Array;
  private readonly scratch: Float64Array;
  /** A factorisation of K at or near z, for the present active set. */
  private factored?: SymmetricSolver;

  constructor(
    private readonly workspace: Workspace,
    private readonly corrector: Corrector,
  ) {
    this.active = new ActiveSet(workspace);
    this.frozen = new FrozenSolver(workspace);
    this.saved = new Float64Array(workspace.program.size);
    this.scratch = workspace.solver.vector();
  }

  /** Takes z to the goal. `warm` says that z is where the last call ended, so its derivatives are at hand. */
  reach(goal: Goal, warm: boolean): boolean {
    const { workspace, saved } = this;
    const { z, removed, program } = workspace;
    if (!this.begin(goal, warm) || !this.iterate(goal, REGULARIZATION)) return false;
    let onEdge = false;
    for (let i = 0; i < program.objectives; i++) onEdge ||= removed[program.firstRow + i] === 1;
    if (!onEdge) return true;
    // The floors have chosen among tied points; now the edge itself is hit. If that fails, the point beside it stands.
    const { residual } = workspace;
    saved.set(z);
    if (this.finish(goal, true)) return true;
    z.set(saved);
    workspace.residual = residual;
    this.factored = undefined;
    return workspace.evaluator.slopes(z);
  }

  /** Converges from a point that already solves the goal roughly, with the floors gone. */
  finish(goal: Goal, warm: boolean): boolean {
    const { z, unit, program } = this.workspace;
    const exact = exactly(goal, this.workspace);
    goal.floor.forEach((floor, i) => {
      if (z[program.firstRow + i] <= floor * unit[program.firstRow + i]) z[program.firstRow + i] = 0;
    });
    return this.begin(exact, warm) && this.iterate(exact, FLAT);
  }

  private begin(goal: Goal, warm: boolean): boolean {
    const { workspace, active } = this;
    if (!warm) this.factored = undefined;
    if (!warm && !workspace.evaluator.slopes(workspace.z)) return false;
    if (!this.factored) workspace.rescaleConstraints();
    active.adopt(goal);
    if (active.changed) this.factored = undefined;
    active.level(goal);
    return true;
  }

  private iterate(goal: Goal, regularization: number): boolean {
    const { workspace, active, corrector } = this;
    const { z, step, evaluator, tolerances } = workspace;
    let setbacks = evaluator.model ? -MOST_SETBACKS : 0;
    let last = Infinity;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const residual = active.measure(goal, true);
      if (residual <= tolerances.stationary && this.isDefined(iteration)) return true;
      if (!(residual < Infinity) || (iteration > 1 && residual > 0.8 * last && ++setbacks > MOST_SETBACKS))
        return false;
      if (corrector === "nelder-mead" && iteration === 1) return simplexCorrectKkt(workspace, active, goal, true);
      const keep =
        corrector === "chord"
          ? residual < 0.3 * last
          : corrector === "auto" && residual < CHORD_RESIDUAL && residual < 0.01 * last;
      if (active.changed || (iteration > 0 && !keep)) this.factored = undefined;
      if (iteration === 1 && corrector === "chord") this.factored = undefined;
      last = residual;
      const solver = (this.factored ??= this.factor(regularization));
      if (!solver) return false;
      solver.solve(step);
      if (this.isHuge()) {
        if (!active.pivot(goal, this.scratch)) return false;
        [this.factored, last] = [undefined, Infinity];
      } else {
        active.advance(goal, 1);
        if (active.changed) this.factored = undefined;
      }
      if (!evaluator.slopes(z)) return false;
    }
    return false;
  }

  /** On the edge of a formula's domain, a few more steps may be needed before the formula as written is a number. */
  private isDefined(iteration: number): boolean {
    const { evaluator, z, program } = this.workspace;
    if (!program.written || iteration === MOST_ITERATIONS - 1) return true;
    return evaluator.asWritten(z).every((value) => !Number.isNaN(value));
  }

  /** Undefined at a saddle: a front is made of minima. */
  private factor(regularization: number): SymmetricSolver | undefined {
    const { workspace } = this;
    workspace.evaluator.curvature(workspace.z);
    const solver = this.corrector === "chord" ? this.frozen.copy() : workspace.solver;
    workspace.regularize(regularization);
    if (workspace.factor(solver) === 0) return solver;
    workspace.regularize(Math.max(10 * FLAT, 10 * workspace.tolerances.stationary));
    return workspace.factor(solver) === 0 ? solver : undefined;
  }

  private isHuge(): boolean {
    const { step, unit, z, program } = this.workspace;
    for (let row = program.firstRow; row < program.size; row++) {
      if (Math.abs(step[row]) > HUGE_STEP * (unit[row] + Math.abs(z[row]))) return true;
    }
    for (let j = 0; j < program.variables; j++) if (Math.abs(step[j]) > HUGE_STEP * unit[j]) return true;
    return false;
  }
}
