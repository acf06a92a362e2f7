/** The search of a purely discrete problem: choices are evaluated, and those that nothing known dominates are kept. */

import { Checker } from "../../../checker/checker.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { takeAsItIs } from "../../../manifold/discrete/evaluation.js";

/** A choice with a larger scaled violation is not worth showing to the checker. */
const PLAINLY_INFEASIBLE = 1e-3;

export class PointSearch {
  private readonly front: { objectives: Float64Array; record?: Float64Array }[] = [];
  private checker?: Checker;
  private inputs?: Float64Array;
  private rows?: Float64Array;

  /** `known` holds the objectives of known points, one after another. */
  constructor(
    private readonly workspace: Workspace,
    known: Float64Array,
  ) {
    const k = workspace.program.objectives;
    for (let at = 0; at < known.length; at += k)
      this.front.push({ objectives: known.subarray(at, at + k), record: undefined });
  }

  /** Tries the user's variables in z. Returns their rows as written, until the next evaluation, if those are numbers. */
  try(): Float64Array | undefined {
    const { workspace } = this;
    const rows = workspace.program.isTabulated ? this.byChecker() : workspace.evaluator.writtenValues(workspace.z);
    const mayBeNew = rows && workspace.writtenViolation(rows) <= PLAINLY_INFEASIBLE && !this.isMatched(rows);
    if (mayBeNew && workspace.gate.isFeasible()) this.keep();
    return rows;
  }

  /** The compiled formulas would work out all the tables too. */
  private byChecker(): Float64Array | undefined {
    const { z, program, evaluator, gate } = this.workspace;
    const { objectives: k, signs, offsets } = program;
    const checker = (this.checker ??= new Checker(gate.checker.listing));
    evaluator.onEvaluation();
    if (!checker.evaluate((this.inputs ??= z.subarray(0, program.userVariables)))) return undefined;
    const rows = (this.rows ??= new Float64Array(k + program.userConstraints));
    for (let i = 0; i < k; i++) rows[i] = signs[i] * checker.objective(i) - offsets[i];
    for (let c = 0; c < program.userConstraints; c++) rows[k + c] = checker.miss(c);
    return rows;
  }

  private keep(): void {
    const { workspace } = this;
    const { program } = workspace;
    const record = new Float64Array(workspace.layout.length);
    if (takeAsItIs(workspace) !== "converged" || !workspace.store(record)) return;
    const objectives = record.subarray(0, program.objectives);
    const rest = this.front.filter((other) => other.objectives.some((value, i) => value < objectives[i]));
    this.front.length = 0;
    for (const other of rest) this.front.push(other);
    this.front.push({ objectives, record });
  }

  /** The records of the new points. */
  found(): Float64Array[] {
    return this.front.flatMap(({ record }) => (record ? [record] : []));
  }

  /** Whether a known point is as good in every objective. It moves to the front, as it will likely match the next one too. */
  private isMatched(rows: Float64Array): boolean {
    const { front } = this;
    for (let p = 0; p < front.length; p++) {
      const point = front[p];
      const { objectives } = point;
      let i = 0;
      while (i < objectives.length && objectives[i] <= rows[i]) i++;
      if (i < objectives.length) continue;
      front[p] = front[0];
      front[0] = point;
      return true;
    }
    return false;
  }
}
