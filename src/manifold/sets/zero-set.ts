/** The set H(x) = 0: its tangent space, ker H'(x), and its correctors. */

import { orthonormalize } from "../../linalg/dense/qr.js";
import type { LocalSolver } from "../local-solver.js";
import type { CorrectorChoice } from "../correctors/corrector.js";
import type { SmoothSet, Tangents } from "./patch.js";
import { LEEWAY } from "../tolerances.js";
import { randomStream } from "../random.js";
import { MOST_NELDER_MEAD_VARIABLES, simplexCorrect } from "../correctors/nelder-mead-corrector.js";

/** A singular value of H' below the root of this, as a share of the typical one, counts as zero. */
const RANK_DROP = 1e-10;
/** What is left of a projected probe must be this long to be a new direction. */
const NEW_DIRECTION = 1e-3;
const MOST_DIRECTIONS = 32;
const MOST_STEPS = 60;

export class ZeroSet implements SmoothSet {
  constructor(
    private readonly solver: LocalSolver,
    private readonly corrector: CorrectorChoice,
  ) {}

  /** Projects probes onto ker H' until no new direction comes; a QR factorisation makes them orthonormal. */
  tangents(): Tangents {
    const { workspace } = this.solver;
    const { z, step, unit, removed, lower, upper, evaluator, program } = workspace;
    const { variables, t, firstRow, size, equality } = program;
    let expected = 0;
    removed.fill(0).fill(1, t, t + 1);
    for (let j = 0; j < variables; j++) expected += 1 - (removed[j] = Number(lower[j] === upper[j]));
    for (let row = firstRow; row < size; row++) expected -= 1 - (removed[row] = 1 - equality[row]);
    unit.set(workspace.scales.unit);
    evaluator.clearHessian();
    workspace.regularize(1, RANK_DROP);
    if (!evaluator.jacobian(z) || workspace.factor() < 0) return { basis: [], regular: false };

    const weights = unit.map((value, j) => (j < variables ? 1 / value ** 2 : 0));
    const random = randomStream(1);
    const basis: Float64Array[] = [];
    for (let rank = 0; rank === basis.length && rank < MOST_DIRECTIONS;) {
      step.fill(0);
      for (let j = 0; j < variables; j++) step[j] = (random() - 0.5) / unit[j];
      workspace.solver.solve(step);
      basis.push(step.slice().fill(0, t));
      rank = orthonormalize(basis, weights, NEW_DIRECTION);
      if (rank < basis.length) return { basis: basis.slice(0, rank), regular: rank === Math.max(0, expected) };
    }
    return { basis, regular: true };
  }

  correct(): boolean {
    const { corrector, solver } = this;
    const { workspace, projector } = solver;
    const { z, evaluator, program, tolerances } = workspace;
    const predictor = program.nonsmooth ? z.slice() : undefined;
    if (corrector !== "nelder-mead") {
      if (projector.project(tolerances.feasible, MOST_STEPS, corrector === "chord")) return true;
      if (corrector !== "auto" || !predictor || program.variables > MOST_NELDER_MEAD_VARIABLES) return false;
      z.set(predictor);
    }
    const { unit } = workspace.scales;
    const squares = (): number => (evaluator.values(z) ? workspace.violation(unit).squares : Infinity);
    const unknowns = [...workspace.lower.keys()].filter((j) => workspace.lower[j] < workspace.upper[j]);
    return simplexCorrect(workspace, unknowns, squares, tolerances.feasible / LEEWAY);
  }
}
