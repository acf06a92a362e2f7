/** The corrector for a map that is only continuous: Nelder and Mead's method on the norm of its residual. */

import type { ActiveSet } from "./active-set.js";
import type { Scalarization } from "../scalarization.js";
import { nelderMead } from "./nelder-mead.js";
import type { Status } from "../status.js";
import type { Corrector, Subproblem } from "./corrector.js";
import type { Newton } from "./newton.js";
import type { Workspace } from "../workspace.js";

/** Beyond this many variables the method is too slow to be of use. */
export const MOST_NELDER_MEAD_VARIABLES = 20;
/** The first simplex, in scaled units. */
const SIZE = 0.005;

/** Moves the listed entries of z until the sum of squares that `squares` gives at z is below tolerance². */
export function simplexCorrect(
  workspace: Workspace,
  unknowns: number[],
  squares: () => number,
  tolerance: number,
): boolean {
  const { z, unit } = workspace;
  const units = unknowns.map((j) => unit[j]);
  const cost = (scaled: Float64Array): number => {
    unknowns.forEach((j, i) => (z[j] = scaled[i] * units[i]));
    workspace.clamp();
    return squares();
  };
  const scaled = Float64Array.from(unknowns, (j, i) => z[j] / units[i]);
  nelderMead(cost, scaled, SIZE, tolerance ** 2);
  workspace.residual = Math.sqrt(cost(scaled));
  return workspace.residual <= tolerance;
}

/** A step of a front: the tangent predictor, then the simplex search. It leaves the front's edges to the correctors after it. */
export class NelderMeadStep implements Corrector {
  readonly name = "nelder-mead";
  readonly isLocal = true;
  iterations = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly newton: Newton,
  ) {}

  suits({ step }: Subproblem): boolean {
    return step !== undefined;
  }

  correct({ scalarization, step }: Subproblem): Status {
    const { workspace, newton } = this;
    this.iterations++;
    if (!newton.predict(scalarization) || newton.active.isOnEdge()) return "failed";
    return simplexCorrectKkt(workspace, newton.active, scalarization, true) && step!.improves()
      ? "converged"
      : "failed";
  }
}

/** The same for F̃ on the present active set. False also if the solution has a multiplier of the wrong sign. */
export function simplexCorrectKkt(
  workspace: Workspace,
  active: ActiveSet,
  scalarization: Scalarization,
  hasTarget: boolean,
): boolean {
  const { z, step, unit, removed, evaluator, program, tolerances } = workspace;
  const held = removed.slice();
  const isUnknown = (j: number): boolean =>
    j < program.variables || j >= program.firstRow || (hasTarget && j === program.t);
  const unknowns = [...held.keys()].filter((j) => !held[j] && isUnknown(j));
  const squares = (): number => {
    if (!evaluator.jacobian(z)) return Infinity;
    active.measure(scalarization, hasTarget);
    removed.set(held);
    return held.reduce((sum, idle, j) => sum + (idle ? 0 : (step[j] * unit[j]) ** 2), 0);
  };
  if (!simplexCorrect(workspace, unknowns, squares, tolerances.feasible)) return false;
  active.adopt(scalarization);
  return active.measure(scalarization, hasTarget) <= tolerances.stationary;
}
