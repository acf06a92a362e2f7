/**
 * The interior-point method as a corrector: the method itself, restoration where it is stuck, and the crossover.
 * ../local-solver.ts tries Newton's method first, then predictor-corrector.ts, and last this.
 * In a Subproblem, `step` is the step along the front that is being corrected, and is absent for a start.
 */

import type { Corrector, Subproblem } from "../correctors/corrector.js";
import type { Newton } from "../correctors/newton.js";

import type { Scalarization } from "../scalarization.js";
import type { Status } from "../status.js";
import { DEGENERATE } from "../record.js";
import { LEEWAY } from "../tolerances.js";
import type { Workspace } from "../workspace.js";
import { InteriorPoint } from "./interior-point.js";
import { Restoration } from "./restoration.js";
import { RESTORATION } from "./parameters.js";

/** A step or a trial that surrogates can stand in for gets this many iterations. */
const BACKED_ITERATIONS = 30;

export class InteriorPointCorrector implements Corrector {
  readonly name = "interior-point";
  readonly isLocal = false;
  private parts?: { method: InteriorPoint; restoration: Restoration };
  private readonly interior: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly newton: Newton,
  ) {
    this.interior = new Float64Array(workspace.program.size);
  }

  get iterations(): number {
    return this.parts ? this.parts.method.iterations + this.parts.restoration.iterations : 0;
  }

  /** Made at first use, since many runs never need it. */
  get method(): InteriorPoint {
    if (!this.parts) {
      const method = new InteriorPoint(this.workspace);
      this.parts = { method, restoration: new Restoration(this.workspace, method.barrier) };
    }
    return this.parts.method;
  }

  suits(): boolean {
    return true;
  }

  correct({ scalarization, distance, isTrial, step }: Subproblem): Status {
    const { workspace, method } = this;
    const { z, evaluator, effort, tolerances } = workspace;
    const most = isTrial ? effort.trialIterations : effort.iterations;
    const limit = this.iterations + ((step || isTrial) && workspace.scales.searched ? BACKED_ITERATIONS : most);
    const isHasty = isTrial && effort.isLarge;

    // The variables that stand for kinks and roots get the values of their formulas.
    workspace.defineHidden();
    if (!evaluator.values(z)) return "undefined";
    for (let round = 0; ; round++) {
      const nearer = RESTORATION.tightening ** round;
      const status = method.minimize(scalarization, distance / nearer, limit - this.iterations, isHasty);
      if (status === "unbounded" || status === "failed") return status;
      if (status !== "infeasible") return this.crossOver(scalarization, status);
      if (isHasty || round === RESTORATION.most) return "failed";
      const restored = this.parts!.restoration.restore(Math.max(tolerances.feasible, RESTORATION.violation / nearer));
      if (restored !== "converged") return restored;
    }
  }

  /** Lands on the active set. Where Newton's method cannot, as on the tip of a cone, the interior point is the answer. */
  crossOver(scalarization: Scalarization, status: Status, falls?: Float64Array): Status {
    const { workspace, interior } = this;
    const { crossover } = this.method;
    const { z, evaluator, program, tolerances, effort, residual } = workspace;
    crossover.copyInteriorPoint(interior);
    evaluator.model?.measureHessians();
    crossover.moveToActiveSet(falls);
    if (this.newton.polish(scalarization, false)) return "converged";
    z.set(interior);
    workspace.residual = residual;
    // The mark tells the next step along the front not to try Newton's method.
    if (effort.isLarge) workspace.mark = DEGENERATE;
    const mayStall =
      program.nonsmooth ||
      !(effort.isExact || workspace.scales.searched) ||
      residual < Math.sqrt(tolerances.stationary);
    if (!(status === "converged" || (status === "stalled" && mayStall))) return status;
    if (!evaluator.jacobian(z)) return "undefined";
    workspace.rescaleConstraints();
    return workspace.violation().largest <= LEEWAY * tolerances.feasible ? "converged" : "failed";
  }
}
