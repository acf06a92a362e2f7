/**
 * The set F̃(x, α, λ) = 0 of all KKT points, saddles and maxima too, with the paper's Moore-Penrose corrector.
 *
 * F̃' is K (correctors/newton.ts) without the objectives' rows. With -1 on their diagonal K is nonsingular, and any
 * right-hand side in those rows leaves F̃' dz alone. So one factorisation gives a solution of F̃' dz = -F̃ and,
 * from unit right-hand sides, a basis N of ker F̃'. The Moore-Penrose step is that solution less its part in N.
 */

import ndarray from "ndarray";
import { solvePositiveDefinite } from "../../linalg/dense/small.js";
import type { SymmetricSolver } from "../../linalg/symmetric.js";
import { ActiveSet } from "../correctors/active-set.js";
import { FrozenSolver } from "../correctors/frozen.js";
import type { Scalarization } from "../scalarization.js";
import type { CorrectorChoice } from "../correctors/corrector.js";
import type { SmoothSet, Tangents } from "./patch.js";
import { simplexCorrectKkt } from "../correctors/nelder-mead-corrector.js";
import type { Workspace } from "../workspace.js";

const MOST_ITERATIONS = 40;
/** A step that leaves more than this share of the residual is a setback. */
const PROGRESS = 0.9;
const MOST_SETBACKS = 8;
/** The chord method keeps its matrix while the residual falls to this share at each step. */
const CHORD_PROGRESS = 0.5;
/** A longer step in x, in scaled units, is cut to this. */
const LONGEST_STEP = 0.15;

export class KktSet implements SmoothSet {
  private readonly active: ActiveSet;
  private readonly frozen: FrozenSolver;
  private readonly anywhere: Scalarization;

  constructor(
    private readonly workspace: Workspace,
    private readonly corrector: CorrectorChoice,
  ) {
    const zeros = new Float64Array(workspace.program.objectives);
    this.active = new ActiveSet(workspace);
    this.frozen = new FrozenSolver(workspace);
    this.anywhere = { target: zeros, floor: zeros };
  }

  /** On the set's edge, the tangents include those that lead back in. */
  tangents(): Tangents {
    const { workspace } = this;
    const { firstRow, objectives } = workspace.program;
    if (!this.begin()) return { basis: [], regular: false };
    this.active.measure(this.anywhere, false);
    workspace.removed.fill(0, firstRow, firstRow + objectives);
    const solver = this.factor();
    return { basis: solver ? this.kernel(solver) : [], regular: solver !== undefined };
  }

  correct(): boolean {
    const { workspace, active, anywhere, corrector } = this;
    const { z, step, evaluator, tolerances } = workspace;
    if (!this.begin()) return false;
    if (corrector === "nelder-mead") return simplexCorrectKkt(workspace, active, anywhere, false);
    let solver: SymmetricSolver | undefined;
    let kernel: Float64Array[] = [];
    for (let iteration = 0, setbacks = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
      const moved = active.changed;
      const residual = active.measure(anywhere, false);
      if (residual <= tolerances.stationary) {
        if (!workspace.rescaleConstraints()) return true;
        continue;
      }
      if (!(residual < Infinity) || (residual > PROGRESS * last && ++setbacks > MOST_SETBACKS)) return false;
      if (!solver || corrector !== "chord" || moved || active.changed || residual > CHORD_PROGRESS * last) {
        if (!(solver = this.factor())) return false;
        kernel = this.kernel(solver);
      }
      last = residual;
      solver.solve(step);
      this.removeKernel(kernel);
      active.measureStep();
      active.advance(anywhere, Math.min(1, LONGEST_STEP / active.length));
      if (!evaluator.jacobian(z)) return false;
    }
    return false;
  }

  private begin(): boolean {
    const { workspace } = this;
    if (!workspace.evaluator.jacobian(workspace.z)) return false;
    workspace.rescaleConstraints();
    this.active.adopt(this.anywhere);
    workspace.normalizeMultipliers();
    return true;
  }

  private factor(): SymmetricSolver | undefined {
    const { workspace } = this;
    const { unit, program } = workspace;
    workspace.evaluator.hessian(workspace.z);
    workspace.regularize();
    const shift = workspace.shiftToChange();
    for (let row = program.firstRow; row < program.firstRow + program.objectives; row++)
      shift[row] = -1 / unit[row] ** 2;
    const solver = this.corrector === "chord" ? this.frozen.copy() : workspace.solver;
    return workspace.factor(solver) < 0 ? undefined : solver;
  }

  /** One vector for each active objective but the first: the same right-hand side in all their rows moves only t. */
  private kernel(solver: SymmetricSolver): Float64Array[] {
    const { removed, unit, program } = this.workspace;
    const rows = Array.from({ length: program.objectives }, (_, i) => program.firstRow + i).filter(
      (row) => !removed[row],
    );
    return rows.slice(1).map((row) => {
      const vector = new Float64Array(program.size);
      vector[row] = 1 / unit[row];
      solver.solve(vector);
      return vector;
    });
  }

  private removeKernel(kernel: Float64Array[]): void {
    const { step, unit, program } = this.workspace;
    const dot = (a: Float64Array, b: Float64Array): number => {
      let sum = 0;
      for (let j = 0; j < program.size; j++) {
        if (j < program.variables || j >= program.firstRow) sum += (a[j] * b[j]) / (unit[j] * unit[j]);
      }
      return sum;
    };
    const order = kernel.length;
    const gram = Float64Array.from(kernel.flatMap((a) => kernel.map((b) => dot(a, b))));
    const parts = Float64Array.from(kernel, (vector) => dot(vector, step));
    if (order === 0 || !solvePositiveDefinite(ndarray(gram, [order, order]), parts)) return;
    kernel.forEach((vector, i) => {
      for (let j = 0; j < program.size; j++) step[j] -= parts[i] * vector[j];
    });
  }
}
