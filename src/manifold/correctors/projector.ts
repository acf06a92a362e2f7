/**
 * Moves a point onto the constraints: Gauss-Newton with the Moore-Penrose step dx = -J⁺ c, found from
 *
 *   [ I  J' ] [ dx ]   [  0 ]
 *   [ J  -ν ] [ λ  ] = [ -c ]
 *
 * with ν near 0. A step that does not lower |c| raises ν, which is the method of Levenberg and Marquardt.
 * Only violated inequalities count, and a variable that a step pushes against its bound stays there.
 */

import type { SymmetricSolver } from "../../linalg/symmetric.js";
import { FrozenSolver } from "./frozen.js";
import { REGULARIZATION } from "../tolerances.js";
import type { Workspace } from "../workspace.js";

/** The first value of ν. */
const FIRST_DAMPING = 1e-2;
/** ν rises and falls by this factor. */
const DAMPING_FACTOR = 10;
/** Below this, ν is dropped. */
const LEAST_DAMPING = 1e-4;
/** Above this, the projection is given up. */
const MOST_DAMPING = 1e9;
/** The ν of a full step, which may be millions of units long. */
const UNDAMPED = 1e-15;
/** A step that leaves more than this share of |c|² barely helps. */
const SLOW = 0.98;
/** The chord method keeps its Jacobian while |c|² falls to this share at each step. */
const CHORD_PROGRESS = 0.25;
/** How often a step is solved again with more variables held on their bounds. */
const MOST_BLOCKINGS = 4;
/** This many steps in a row that barely help mean a local minimum of |c|. */
const MOST_SLOW_STEPS = 6;
/** At a multiple root rounding ends the progress early; there |c| must be this much below the tolerance. */
const MULTIPLE_ROOT = 1e-4;

export class Projector {
  private readonly base: Float64Array;
  private readonly excess: Float64Array;
  private readonly frozen: FrozenSolver;

  constructor(private readonly workspace: Workspace) {
    this.base = new Float64Array(workspace.program.size);
    this.excess = new Float64Array(workspace.evaluator.rows.length);
    this.frozen = new FrozenSolver(workspace);
  }

  /** True if z now meets the constraints. The chord method keeps the first Jacobian while that works. */
  project(tolerance: number, iterations: number, chord = false): boolean {
    const { workspace, base, excess } = this;
    const { z, step, evaluator, program } = workspace;
    const first = program.firstRow + program.objectives;
    if (!this.begin()) return false;

    let damping = REGULARIZATION;
    let kept: SymmetricSolver | undefined;
    for (let iteration = 0, slow = 0; iteration < iterations && slow < MOST_SLOW_STEPS; iteration++) {
      if (!kept) workspace.rescaleConstraints();
      const before = workspace.violation();
      if ((workspace.residual = before.largest) <= tolerance) return true;
      base.set(z);
      excess.set(evaluator.rows);
      if (!kept) this.chooseActive();
      const solver: SymmetricSolver | undefined = this.solveStep(damping, chord, kept);
      for (let j = 0; j < program.variables; j++) z[j] += step[j];
      workspace.clamp();
      const after = solver && evaluator.values(z) ? workspace.violation().squares : Infinity;
      if (after < before.squares) {
        slow = after > SLOW * before.squares ? slow + 1 : 0;
        damping = damping <= LEAST_DAMPING ? REGULARIZATION : damping / DAMPING_FACTOR;
        kept = chord && after < CHORD_PROGRESS * before.squares ? solver : undefined;
        for (let row = first; row < program.size; row++) z[row] = step[row];
      } else {
        z.set(base);
        if (!kept) damping = Math.max(FIRST_DAMPING, damping * DAMPING_FACTOR);
        kept = undefined;
        if (damping > MOST_DAMPING) slow = MOST_SLOW_STEPS;
      }
      if (!kept && !evaluator.jacobian(z)) return false;
    }
    workspace.residual = workspace.violation(workspace.scales.unit).largest;
    return workspace.residual <= tolerance * MULTIPLE_ROOT;
  }

  /** One whole step, whether it helps or not. Returns the share of |c|² that is left, or NaN if there is no such step. */
  takeFullStep(): number {
    const { workspace } = this;
    const { z, step, evaluator, program } = workspace;
    if (!this.begin()) return NaN;
    workspace.rescaleConstraints();
    const before = workspace.violation().squares;
    this.excess.set(evaluator.rows);
    this.chooseActive();
    if (!this.solveStep(UNDAMPED, false)) return NaN;
    for (let j = 0; j < program.variables; j++) z[j] += step[j];
    workspace.clamp();
    return evaluator.values(z) ? workspace.violation().squares / before : NaN;
  }

  private begin(): boolean {
    const { z, removed, evaluator, program } = this.workspace;
    const { t, firstRow, objectives } = program;
    z.fill(0, t);
    removed.fill(0).fill(1, firstRow, firstRow + objectives)[t] = 1;
    return evaluator.jacobian(z);
  }

  /** An inequality that the last step had to mend stays active, so that steps do not zigzag between two. */
  private chooseActive(): void {
    const { z, removed, lower, upper, program } = this.workspace;
    const { firstRow, objectives, size, equality } = program;
    for (let j = 0; j < lower.length; j++) removed[j] = Number(lower[j] === upper[j]);
    for (let row = firstRow + objectives; row < size; row++) {
      removed[row] = Number(!equality[row] && this.excess[row - firstRow] <= 0 && z[row] <= 0);
    }
  }

  private solveStep(damping: number, chord: boolean, kept?: SymmetricSolver): SymmetricSolver | undefined {
    const { workspace } = this;
    const { z, step, removed, lower, upper, program } = workspace;
    for (let round = 0; ; round++) {
      let solver = kept;
      if (!solver) {
        workspace.evaluator.clearHessian();
        workspace.regularize(1, damping);
        solver = chord ? this.frozen.copy() : workspace.solver;
        if (workspace.factor(solver) < 0) return undefined;
      }
      step.fill(0);
      for (let row = program.firstRow; row < program.size; row++) step[row] = -this.excess[row - program.firstRow];
      solver.solve(step);
      let blocked = 0;
      for (let j = 0; j < lower.length && !kept && round < MOST_BLOCKINGS; j++) {
        if ((z[j] === lower[j] && step[j] < 0) || (z[j] === upper[j] && step[j] > 0)) blocked += removed[j] = 1;
      }
      if (blocked === 0) return solver;
    }
  }
}
