/** The one list of correctors. They are tried in order until one answers, and each attempt is logged. */

import type { Corrector, CorrectorChoice, Subproblem } from "./correctors/corrector.js";
import { type CorrectorLog, isAnswer } from "./correctors/log.js";
import { NelderMeadStep } from "./correctors/nelder-mead-corrector.js";
import { ConvexStart, NewtonStep, RemeasuredStep } from "./correctors/newton-correctors.js";
import { Newton } from "./correctors/newton.js";
import { Projector } from "./correctors/projector.js";
import { Evaluation } from "./discrete/evaluation.js";
import { dualityGap } from "./duality.js";
import { InteriorPointCorrector } from "./interior-point/corrector.js";
import { PredictorCorrector } from "./interior-point/predictor-corrector.js";
import { LinearCorrector, simplexRole } from "./linear/corrector.js";
import type { Status } from "./status.js";
import type { Workspace } from "./workspace.js";

/** A vertex is optimal if its duality gap is no more than this share of the extent. */
const OPTIMAL = 1e-5;

export class LocalSolver {
  readonly newton: Newton;
  readonly projector: Projector;
  readonly linear?: LinearCorrector;
  /** The corrector that was tried last. */
  last: Corrector;
  private readonly correctors: Corrector[];
  private readonly guess: Float64Array;

  constructor(
    readonly workspace: Workspace,
    choice: CorrectorChoice,
    readonly log: CorrectorLog,
  ) {
    const newton = (this.newton = new Newton(workspace, choice));
    this.projector = new Projector(workspace);
    this.guess = new Float64Array(workspace.program.size);
    const interiorPoint = new InteriorPointCorrector(workspace, newton);
    const role = simplexRole(workspace.program, choice);
    this.linear = role && new LinearCorrector(workspace);
    this.correctors = [
      new Evaluation(workspace),
      ...(role === "first" ? [this.linear!] : []),
      ...(choice === "nelder-mead" ? [new NelderMeadStep(workspace, newton)] : []),
      new NewtonStep(newton),
      new RemeasuredStep(workspace, newton),
      new ConvexStart(workspace, newton),
      ...(role === "second" ? [this.linear!] : []),
      new PredictorCorrector(workspace, interiorPoint),
      interiorPoint,
    ];
    this.last = interiorPoint;
  }

  /** A start begins at the workspace's point, and leaves it where the last corrector ended. A step writes its record. */
  solve(subproblem: Subproblem): Status {
    const { workspace, correctors, guess, log } = this;
    const { step } = subproblem;
    let status: Status = "failed";
    if (!step) guess.set(workspace.z);
    for (let i = 0; i < correctors.length && !isAnswer(status); i++) {
      const corrector = correctors[i];
      if (!corrector.suits(subproblem)) continue;
      if (!step) workspace.z.set(guess);
      else if (!step.isWarm) workspace.load(step.from);
      workspace.mark = 0;
      const { iterations } = (this.last = corrector);
      status = corrector.correct(subproblem);
      if (status === "converged") status = this.confirm(subproblem);
      if (step) step.isWarm = false;
      log.add(corrector.name, corrector.iterations - iterations, status);
      if (corrector.isConclusive && status !== "failed") break;
    }
    if (!step) return status;
    workspace.mark = 0;
    log.close("correction");
    return status;
  }

  /** A solver has converged by its scales. This asks the checker, and goes on to full precision if that disagrees. */
  private confirm({ scalarization, step }: Subproblem): Status {
    const { workspace, newton } = this;
    const { gate, choice, effort, scales } = workspace;
    const mayHold = (): boolean => gate.mayBeFeasible() && gate.isOnItsSide();
    const isCostly = effort.isLarge || !effort.isCheap;
    if (!(choice.isRelaxed || gate.mend(true) || (isCostly && mayHold()))) {
      const hasMatrix = !(workspace.program.linear && effort.isLarge);
      if (hasMatrix && newton.sharpen(scalarization)) gate.mend(true);
      if (hasMatrix && !mayHold()) this.backOff(scalarization);
      if (!mayHold()) return "failed";
    }
    // The simplex method has scales of its own, under which an objective's slopes may vanish.
    if (this.last === this.linear && !effort.isLarge && dualityGap(workspace, scalarization, OPTIMAL) > OPTIMAL)
      return "failed";
    if (scales.cutoffs?.some((cutoff, i) => workspace.evaluator.rows[i] < cutoff)) return "outside";
    return !step || workspace.store(step.into) ? "converged" : "undefined";
  }

  /** Where rounding alone breaks an inequality, as under a root at a cusp, the point is solved for a little further inside. */
  private backOff(scalarization: Subproblem["scalarization"]): void {
    const { evaluator, gate, z, effort } = this.workspace;
    if (!effort.isCheap || !(evaluator.margins = gate.margins())) return;
    try {
      this.newton.sharpen(scalarization);
    } finally {
      evaluator.margins = undefined;
    }
    evaluator.jacobian(z);
  }
}
