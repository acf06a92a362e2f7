/** Why a start found nothing, read off the point where it ended. */

import type { Workspace } from "../workspace.js";

/** An objective that has fallen by this many times the front's extent has no least value. */
const UNBOUNDED = 1e10;
/** A variable this close to a bound, in its unit, is tried on it. */
const ON_BOUND = 1e-9;

export interface Violation {
  /** The sum of the scaled violations, for comparing points. */
  total: number;
  /** The user's constraint that is violated most, and by how much in its own units. */
  constraint: number;
  amount: number;
}

export function violationAt({ z, evaluator, program, scales }: Workspace): Violation | undefined {
  if (!evaluator.values(z)) return undefined;
  const { firstRow, objectives, userConstraints, equality } = program;
  const rows = evaluator.asWritten(z);
  const violation = { total: 0, constraint: 0, amount: 0 };
  for (let c = 0, worst = 0; c < userConstraints; c++) {
    const row = firstRow + objectives + c;
    const amount = equality[row] ? Math.abs(rows[objectives + c]) : Math.max(0, rows[objectives + c]);
    const scaled = amount * scales.unit[row];
    violation.total += scaled;
    if (scaled > worst) [worst, violation.constraint, violation.amount] = [scaled, c, amount];
  }
  return violation.total > 0 ? violation : undefined;
}

/**
 * The objective that is falling without limit at z, if any. `before` holds the objectives where the search began,
 * and `ranOff` says that z itself is far away.
 */
export function unboundedObjectiveAt(
  workspace: Workspace,
  before: Float64Array,
  ranOff: boolean,
  isMinimum = false,
): number {
  const { z, evaluator, program, scales, lower, upper } = workspace;
  const { unit, span } = scales;
  if (!evaluator.values(z)) return -1;
  const depths = Array.from(before, (value, i) => {
    if (program.intervals[i][0] > -Infinity) return 0;
    const extent = span / unit[program.firstRow + i];
    return (value - evaluator.rows[i]) / (ranOff ? extent : Math.max(extent, Math.abs(value)));
  });
  const deepest = Math.max(...depths);
  if (!isMinimum && deepest > (ranOff ? 1 : UNBOUNDED)) return depths.indexOf(deepest);
  if (!workspace.effort.isCheap) return -1;
  // A pole on a bound, as of log(x) at 0, is approached for ever.
  const ended = z.slice();
  for (let j = 0; j < program.variables; j++) {
    if (z[j] - lower[j] < ON_BOUND * unit[j]) z[j] = lower[j];
    if (upper[j] - z[j] < ON_BOUND * unit[j]) z[j] = upper[j];
  }
  evaluator.values(z);
  const pole = evaluator.rows.subarray(0, program.objectives).indexOf(-Infinity);
  workspace.gate.measure();
  const isReached = pole >= 0 && workspace.gate.checker.judge() <= workspace.gate.checker.tolerance;
  z.set(ended);
  evaluator.values(z);
  return isReached ? pole : -1;
}

/** The first objective or constraint that is not a number at z, counting the objectives first; else -1. */
export function undefinedAt({ z, evaluator, program }: Workspace): number {
  const rows = evaluator.asWritten(z).subarray(0, program.objectives + program.userConstraints);
  return rows.findIndex((value) => !Number.isFinite(value));
}
