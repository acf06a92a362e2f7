/** The correctors that are Newton's method alone. */

import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import type { Corrector, Subproblem } from "./corrector.js";
import type { Newton } from "./newton.js";

/** The regular step of the continuation. */
export class NewtonStep implements Corrector {
  readonly name: string = "newton";
  readonly isLocal = true;

  constructor(protected readonly newton: Newton) {}

  get iterations(): number {
    return this.newton.iterations;
  }

  suits({ step }: Subproblem): boolean {
    return step !== undefined && step.hasActiveSet;
  }

  correct({ scalarization, step }: Subproblem): Status {
    return this.checked(this.newton.solve(scalarization, step!.isWarm, step!.farthest), step!);
  }

  /** The point that the step came from is a candidate too, so Newton's method has strayed if it ends on a worse one. */
  protected checked(status: Status, step: { improves(): boolean }): Status {
    return (status === "converged" || status === "outside") && !step.improves() ? "failed" : status;
  }
}

/** The step again, with a model's quasi-Newton Hessians replaced by measured ones. */
export class RemeasuredStep extends NewtonStep {
  override readonly name = "newton-remeasured";

  constructor(
    private readonly workspace: Workspace,
    newton: Newton,
  ) {
    super(newton);
  }

  override suits(subproblem: Subproblem): boolean {
    return super.suits(subproblem) && this.workspace.evaluator.model !== undefined;
  }

  override correct({ scalarization, step }: Subproblem): Status {
    const { z, evaluator } = this.workspace;
    if (evaluator.model!.values(z)) evaluator.model!.measureHessians();
    return this.checked(this.newton.solve(scalarization, false), step!);
  }
}

/** In a smooth convex problem any KKT point is the solution, so Newton's method may be tried from a mere guess. */
export class ConvexStart extends NewtonStep {
  override readonly name = "newton-convex";

  constructor(
    private readonly workspace: Workspace,
    newton: Newton,
  ) {
    super(newton);
  }

  override suits({ step }: Subproblem): boolean {
    const { z, program } = this.workspace;
    return !step && program.convexPatches && !program.nonsmooth && !z.subarray(program.firstRow).some(Boolean);
  }

  override correct({ scalarization }: Subproblem): Status {
    const { z, unit, program } = this.workspace;
    scalarization.target.forEach((target, i) => {
      z[program.firstRow + i] = target < Infinity ? unit[program.firstRow + i] : 0;
    });
    this.workspace.normalizeMultipliers();
    return this.newton.solve(scalarization, false);
  }
}
