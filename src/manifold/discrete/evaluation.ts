/** The corrector of a purely discrete problem, where nothing is left to solve for. */

import type { Corrector, Subproblem } from "../correctors/corrector.js";
import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import { isPurelyDiscrete } from "./domains.js";

export class Evaluation implements Corrector {
  readonly name = "evaluation";
  readonly isLocal = true;
  readonly isConclusive = true;
  readonly iterations = 0;
  private readonly isPure: boolean;

  constructor(private readonly workspace: Workspace) {
    this.isPure = isPurelyDiscrete(workspace.program);
  }

  /** It also answers for any choice that breaks a constraint by itself, which no other variable can mend. */
  suits({ step }: Subproblem): boolean {
    const { choice, lower, upper, program } = this.workspace;
    if (step || choice.domains.length === 0) return false;
    const isHeld = choice.domains.every(
      ({ variable: j }) => lower[j] === upper[j] || (this.isPure && j >= program.userVariables),
    );
    return isHeld && (this.isPure || this.breaksOwnRow());
  }

  correct(): Status {
    return this.isPure ? takeAsItIs(this.workspace) : "infeasible";
  }

  private breaksOwnRow(): boolean {
    const { z, choice, evaluator, program, scales, tolerances, gate } = this.workspace;
    if (choice.ownRows.length === 0) return false;
    const { checker, hasJumps } = gate;
    evaluator.values(z);
    return choice.ownRows.some((row) => {
      const value = evaluator.rows[row - program.firstRow];
      const miss = program.equality[row] ? Math.abs(value) : value;
      const c = row - program.firstRow - program.objectives;
      if (!(miss > 0)) return !Number.isFinite(value);
      // As it is written, a row with a jump goes by the continuous variables, and not by the side that is held.
      if (hasJumps || c >= program.userConstraints) return miss * scales.unit[row] > tolerances.feasible;
      gate.measure();
      return checker.miss(c) > checker.tolerance * checker.sizeOf(c);
    });
  }
}

/** Evaluates the user's variables in z, and gives the objectives equal weights. */
export function takeAsItIs(workspace: Workspace): Status {
  const { z, unit, evaluator, program, gate } = workspace;
  workspace.choose();
  const rows = evaluator.writtenValues(z);
  if (!rows) return "undefined";
  z.fill(0, program.t);
  z.set(unit.subarray(program.firstRow, program.firstRow + program.objectives), program.firstRow);
  workspace.normalizeMultipliers();
  workspace.residual = 0;
  return gate.isFeasible() ? "converged" : Number.isNaN(gate.measure()) ? "undefined" : "infeasible";
}
