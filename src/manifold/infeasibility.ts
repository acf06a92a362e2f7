/**
 * Evidence that a convex patch or relaxation has no feasible point. A solver that ends "infeasible" has only given up.
 *
 * The sum of the squared violations  ψ = ½ Σ y²  is convex where the constraints are, so its least value is above 0 if it
 * cannot fall by much from where it is: see duality.ts. Newton's method goes down ψ until it sees that, by
 *
 *   [ Σ y ∇²c   J' ] [ dx ]     [ ∇ψ ]
 *   [ J         -I ] [ w  ] = - [ 0  ]      over the rows that are violated.
 */

import { holdPressed, inOwnSizes, tangentFall } from "./duality.js";
import type { Status } from "./status.js";
import type { Workspace } from "./workspace.js";

const MOST_STEPS = 60;
/** ψ is at its least if a Newton step predicts a fall of this share of it. */
const SETTLED = 1e-3;
/** The curvature that is added, as a share of the violation: at first, and at most. It grows tenfold when a step fails. */
const DAMPING = { least: 1e-9, most: 1e6 };
const HALVINGS = 6;
/** The rounding error of a row, as a share of its terms. */
const ROUNDING = 64 * Number.EPSILON;

/** `infeasible` on evidence, `converged` if the workspace's point has become feasible after all, and else `failed`. */
export function confirmInfeasible(workspace: Workspace): Status {
  // The units fit the front so far, which may be tiny, and say nothing of where another patch lies.
  return inOwnSizes(workspace, lowerViolation, 1);
}

function lowerViolation(workspace: Workspace): Status {
  const { z, gradient, step, removed, unit, evaluator, program, tolerances } = workspace;
  const { variables, firstRow, objectives, size, equality } = program;
  if (!evaluator.jacobian(z)) return "failed";
  workspace.rescaleConstraints();
  for (let steps = 0, damping = DAMPING.least; steps < MOST_STEPS && damping < DAMPING.most; steps++) {
    const { largest, squares } = workspace.violation();
    if (largest <= tolerances.feasible || missesOnlyByRounding(workspace)) return "converged";
    z.fill(0, program.t);
    for (let row = firstRow + objectives; row < size; row++) {
      const value = evaluator.rows[row - firstRow];
      if (value > 0 || equality[row]) z[row] = value * unit[row] ** 2;
    }
    evaluator.gradient(z, gradient);
    // With the violations for multipliers, Σ y c is above 0 all over the bounds (Farkas).
    if (tangentFall(workspace) < squares / 2) return "infeasible";

    const pressed = holdPressed(workspace);
    for (let row = firstRow + objectives; row < size; row++) removed[row] = Number(z[row] === 0 && !equality[row]);
    evaluator.hessian(z);
    workspace.regularize(damping * largest, 1);
    const isSolved = workspace.factor() === 0;
    if (isSolved) workspace.solver.solve(step);
    let fall = pressed;
    for (let j = 0; j < variables; j++) if (!removed[j]) fall -= gradient[j] * step[j];
    if (isSolved && damping === DAMPING.least && fall < SETTLED * squares) return "infeasible";
    damping = isSolved && lowers(workspace, squares) ? Math.max(DAMPING.least, damping / 100) : 10 * damping;
    if (!evaluator.jacobian(z)) return "failed";
  }
  return "failed";
}

/** After `jacobian`. Such a miss is no evidence, however large it is in the row's unit. */
function missesOnlyByRounding({ z, solver, evaluator, program }: Workspace): boolean {
  const { firstRow, objectives, size, equality } = program;
  const { rowStart, columns } = program.plan.pattern;
  for (let row = firstRow + objectives; row < size; row++) {
    const value = evaluator.rows[row - firstRow];
    let terms = 0;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++)
      terms += Math.abs(solver.values[size + at] * z[columns[at]]);
    if ((equality[row] ? Math.abs(value) : value) > ROUNDING * terms) return false;
  }
  return true;
}

/** Backtracks along the step, within the bounds. False, with z as it was, if no part of it lowers the violation. */
function lowers(workspace: Workspace, squares: number): boolean {
  const { z, step, removed, evaluator, program } = workspace;
  const base = z.slice();
  for (let halving = 0; halving < HALVINGS; halving++) {
    for (let j = 0; j < program.variables; j++) if (!removed[j]) z[j] = base[j] + step[j] / 2 ** halving;
    workspace.clamp();
    if (evaluator.values(z) && workspace.violation().squares < squares) return true;
  }
  z.set(base);
  return false;
}
