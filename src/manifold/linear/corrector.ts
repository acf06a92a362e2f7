/**
 * The corrector of a linear problem. A step follows the front's edges from the basis of the last point, and HiGHS solves
 * the starts and the steps that cross many vertices.
 */

import type { Program } from "../../autodiff/program.js";
import type { ContinuationStep, Corrector, CorrectorChoice, Subproblem } from "../correctors/corrector.js";
import type { Scalarization } from "../scalarization.js";
import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import type { Ray } from "./certificate.js";
import { ParametricSimplex } from "./parametric.js";
import type { BasicSolution } from "./point.js";
import { ScalarizedProgram } from "./scalarized.js";
import { type Simplex, TOLERANCE } from "./simplex.js";

/**
 * A step is left to HiGHS after this many pivots: in a small program, in a large one, and once HiGHS has been set up.
 * Its pivots skip the zeros, and ours pass over every entry.
 */
const MOST_PIVOTS = { small: 150, large: 30, later: 10 };
/** A program is large from this many rows and columns on. */
const LARGE = 10_000;
/** With more entries than this, a front has vertices everywhere. */
const MANY_ENTRIES = 2000;
/** A vertex is then a corner only if the weights jump by this much. */
const SHARP = 0.05;
/** Newton's method finds the whole front of a problem below this size in less time than HiGHS takes to load. */
const TINY = 60;

/** Whether it comes before Newton's method or after it, if at all. A user who names a corrector gets that one. */
export function simplexRole(
  { linear, size, discrete }: Program,
  choice: CorrectorChoice,
): "first" | "second" | undefined {
  return !linear || choice !== "auto" ? undefined : size < TINY && discrete.length === 0 ? "second" : "first";
}

export class LinearCorrector implements Corrector {
  readonly name = "simplex";
  readonly isLocal = false;
  readonly isConclusive = true;
  private readonly program: ScalarizedProgram;
  private readonly simplex: Simplex;
  private readonly path: ParametricSimplex;
  /** The record that the simplex is at, and the pivots that it took to get there. */
  private held?: { record: Float64Array; pivots: number };
  /** The least jump of the weights that makes a corner. */
  private readonly sharp: number;
  /** Of a curve whose last step was followed all the way: the largest jump, and its vertex if that is a corner. */
  private passed?: { jump: number; vertex?: BasicSolution };

  constructor(private readonly workspace: Workspace) {
    this.program = new ScalarizedProgram(workspace);
    this.simplex = this.program.simplex;
    this.path = new ParametricSimplex(this.simplex);
    this.sharp = this.simplex.form.matrix.values.length > MANY_ENTRIES ? SHARP : 0;
  }

  get iterations(): number {
    return this.simplex.iterations;
  }

  get ray(): Ray | undefined {
    return this.program.ray;
  }

  suits(): boolean {
    return true;
  }

  /** To be called at the end of each task. */
  forget(): void {
    this.simplex.release();
    this.held = this.program.ray = undefined;
  }

  correct({ scalarization, step }: Pick<Subproblem, "scalarization" | "step">): Status {
    const { simplex, program, held } = this;
    const { iterations } = simplex;
    this.held = this.passed = program.ray = undefined;
    // A free objective's target cannot be moved to along a line.
    if (!step || scalarization.target.includes(Infinity)) return program.solve(scalarization);
    if (this.stays(scalarization.target, step)) return "converged";
    const isHeld = held?.record === step.from && program.hasSameChoice();
    if (!isHeld) program.begin(scalarization.target);
    const status = this.step(program.scaled(scalarization.target), step, isHeld ? held.pivots : 0);
    if (status === "converged") this.held = { record: step.into, pivots: simplex.iterations - iterations };
    return status;
  }

  /** After a step over which the weights have jumped: the vertex, which this weighted sum also leads to. */
  corner(scalarization: Scalarization, jump: number): Status {
    if (this.passed) return this.passed.vertex ? this.program.moveTo(this.passed.vertex) : "failed";
    return jump < this.sharp ? "failed" : this.correct({ scalarization, step: undefined });
  }

  /** A point on the front's edge is also the solution for the targets beyond it, and its ties have been broken already. */
  private stays(target: Float64Array, { from }: ContinuationStep): boolean {
    const { z, unit, evaluator, program, layout, choice } = this.workspace;
    const heights = target.map((value, i) => (from[i] - value) * unit[program.firstRow + i]);
    const highest = Math.max(...heights);
    const isBeyond = heights.every((height, i) => height === highest || from[layout.weights + i] === 0);
    this.workspace.residual = from[layout.residual];
    return isBeyond && from[layout.residual] <= TOLERANCE && choice.domains.length === 0 && evaluator.values(z);
  }

  /** `pivots` are those that the step before took. */
  private step(targets: Float64Array, { farthest }: ContinuationStep, pivots: number): Status {
    const { simplex, program, workspace } = this;
    const mostPivots = MOST_PIVOTS[simplex.model ? "later" : simplex.status.length > LARGE ? "large" : "small"];
    if (pivots <= mostPivots && this.follow(targets, mostPivots)) {
      const status = program.conclude("converged", farthest);
      if (status !== "converged" || workspace.residual <= TOLERANCE) return status;
    }
    this.passed = undefined;
    simplex.upper.set(targets, workspace.program.firstRow);
    return program.conclude(simplex.solve("dual"), farthest);
  }

  /** Whether the simplex got to the targets by pivots alone. */
  private follow(targets: Float64Array, mostPivots: number): boolean {
    const { simplex, program } = this;
    if (!simplex.isFactored && !simplex.factor()) return false;
    let before = program.shares();
    return this.path.moveTo(targets, mostPivots, () => {
      if (targets.length !== 2) return;
      const after = program.shares();
      const jump = Math.min(...before, ...after) > TOLERANCE ? Math.abs(after[0] - before[0]) : 0;
      before = after;
      if (jump <= (this.passed?.jump ?? 0)) return;
      const { values, duals, status } = simplex;
      this.passed = { jump };
      if (jump >= this.sharp)
        this.passed.vertex = { values: values.slice(), duals: duals.slice(), status: status.slice() };
    });
  }
}
