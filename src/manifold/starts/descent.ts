/** A local solve from a rough point: under the run's scales or under its own, and what it shows if it finds no minimum. */

import type { Subproblem } from "../correctors/corrector.js";
import type { LocalSolver } from "../local-solver.js";
import type { Scalarization } from "../scalarization.js";
import { isFarOut, withGentlerSlopes } from "../scaling/fit.js";
import { misfitOfScales, ownScales } from "../scaling/own.js";
import { extentsOf, type Scales, withExtents } from "../scaling/scales.js";
import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import { unboundedObjectiveAt } from "./diagnosis.js";

/** How far a solution under other scales is taken to be from the front, as a share of its extent. */
export const NEAR = 0.02;
/** A solve is repeated, so many times at most, while the scales where it ends differ by this factor from those it had. */
const OWN_SCALES = { misfit: 100, mostSolves: 6 };

/** A start that lies far outside what the scales were fitted to is first solved under gentler ones. */
export function descend(solver: LocalSolver, subproblem: Subproblem): Status {
  const { workspace } = solver;
  const { z, evaluator, scales } = workspace;
  if (!evaluator.jacobian(z)) return "undefined";
  const gentler = withGentlerSlopes(workspace);
  if (gentler === scales) return solver.solve(subproblem);
  try {
    workspace.configure(gentler);
    const status = solver.solve(subproblem);
    if (status !== "converged") return status;
  } finally {
    workspace.configure(scales);
  }
  if (isFarOut(workspace)) return "converged";
  workspace.normalizeMultipliers();
  return solver.solve({ ...subproblem, distance: NEAR });
}

/** Under scales that are taken from where the solve begins, and again from where it ends. */
export function descendByOwnScales(solver: LocalSolver, subproblem: Subproblem): Status {
  const { workspace } = solver;
  const { z, scales, program, evaluator } = workspace;
  const { target, floor } = subproblem.scalarization;
  // A diagonal, and a sum of several objectives, are given in shares of the front's extents.
  const isOneObjective =
    target.filter(Number.isFinite).length === 1 && Math.max(...floor) <= workspace.tolerances.leastWeight;
  let status: Status = "undefined";
  let [last, solution]: [Scales?, { z: Float64Array; residual: number; rows: Float64Array }?] = [];
  try {
    for (let solves = 0; solves < OWN_SCALES.mostSolves && status !== "unbounded" && status !== "outside"; solves++) {
      let own = ownScales(workspace);
      if (own && !isOneObjective) own = withExtents({ ...own, span: scales.span }, program, extentsOf(scales, program));
      if (!own || (last && misfitOfScales(last, own) < OWN_SCALES.misfit)) break;
      workspace.configure((last = own));
      z.fill(0, program.t);
      status = solver.solve(solution ? { ...subproblem, distance: NEAR } : subproblem);
      if (status === "converged")
        solution = { z: z.slice(), residual: workspace.residual, rows: evaluator.rows.slice() };
      else if (solution && isAhead(workspace, target, solution.rows)) solution = undefined;
    }
  } finally {
    workspace.configure(scales);
  }
  if (solution && status !== "unbounded") {
    z.set(solution.z);
    workspace.residual = solution.residual;
    status = "converged";
  }
  workspace.normalizeMultipliers();
  evaluator.values(z);
  return status;
}

/** Whether the workspace's point is feasible, and clearly better than these rows in each objective that has a target. */
function isAhead({ z, evaluator, gate, unit, program }: Workspace, target: Float64Array, rows: Float64Array): boolean {
  const gainIn = (i: number): number => (rows[i] - evaluator.rows[i]) * unit[program.firstRow + i];
  return evaluator.values(z) && gate.isFeasible() && target.every((value, i) => value === Infinity || gainIn(i) > NEAR);
}

/**
 * After a solve that has not converged: the objective that falls without limit, or -1. The evidence is a design that the
 * checker passes, at which it has fallen beyond all measure from `before`, and from which scales of its own lead to no
 * minimum either. If they do, the workspace is left there and this gives -2.
 */
export function fallsWithoutLimit(
  solver: LocalSolver,
  scalarization: Scalarization,
  before: Float64Array,
  status: Status,
): number {
  const { workspace } = solver;
  const { gate, effort, program } = workspace;
  const initial = before.subarray(0, program.objectives);
  const objective = unboundedObjectiveAt(workspace, initial, status === "unbounded");
  if (objective < 0 || !effort.isCheap) return objective;
  const wasFeasible = gate.isFeasible();
  const again = descendByOwnScales(solver, { scalarization, distance: NEAR, isTrial: false, step: undefined });
  if (again === "converged")
    return unboundedObjectiveAt(workspace, initial, false, true) === objective ? objective : FOUND_MINIMUM;
  return wasFeasible || gate.isFeasible() ? objective : -1;
}

export const FOUND_MINIMUM = -2;
