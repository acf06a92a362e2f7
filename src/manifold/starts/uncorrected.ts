/**
 * A feasible point as it is, with the multipliers that make it most nearly stationary:
 *
 *   min | P (sum α[i] grad f[i] + sum λ[j] grad c[j]) |   over α >= 0 that sum to 1, and λ of the active constraints,
 *
 * where P leaves out what the active bounds absorb. What remains is its residual. It is found by coordinate descent.
 */

import { isPurelyDiscrete } from "../discrete/domains.js";
import { takeAsItIs } from "../discrete/evaluation.js";
import { UNCORRECTED } from "../record.js";
import type { Workspace } from "../workspace.js";

/** A constraint within this of its limit, in scaled units, is active. */
const ACTIVE = 1e-6;
const SWEEPS = 12;
/** Active constraints beyond this many get no multiplier, which overstates the residual. */
const MOST_ROWS = 200;

/** Writes the record of the user's variables x. False if the point is not feasible. A purely discrete one has nothing to correct. */
export function storeUncorrected(
  workspace: Workspace,
  x: Float64Array,
  record: Float64Array,
  active = ACTIVE,
): boolean {
  const { z, unit, evaluator, program, tolerances } = workspace;
  workspace.place(x);
  if (isPurelyDiscrete(program)) return takeAsItIs(workspace) === "converged" && workspace.store(record);
  const rows = evaluator.writtenValues(z);
  if (!rows || workspace.writtenViolation(rows) > tolerances.feasible || !workspace.gate.isFeasible()) return false;
  const hasSlopes = evaluator.jacobian(z);
  for (let row = program.firstRow; row < program.firstRow + program.objectives; row++)
    z[row] = unit[row] / program.objectives;
  workspace.residual = hasSlopes ? fitMultipliers(workspace, active) : NaN;
  // Where a slope is infinite, the point is as far from stationary as the scales can say.
  if (!(workspace.residual < Infinity)) workspace.residual = 1;
  const isStored = workspace.store(record);
  record[workspace.layout.stride] = UNCORRECTED;
  return isStored;
}

/** After `jacobian`: sets the multipliers in z, and returns the residual. */
export function fitMultipliers(workspace: Workspace, active = ACTIVE): number {
  const { z, gradient, unit, lower, upper, evaluator, program } = workspace;
  const { firstRow, objectives: k, variables, size, equality } = program;
  const rows: number[] = [];
  for (let row = firstRow; row < size && rows.length < k + MOST_ROWS; row++) {
    if (row < firstRow + k || equality[row] || evaluator.rows[row - firstRow] * unit[row] > -active) rows.push(row);
  }
  const slopes = rows.map((row) => {
    z.fill(0, firstRow)[row] = unit[row];
    evaluator.gradient(z, gradient);
    return gradient.slice(0, variables).map((slope, j) => slope * unit[j]);
  });
  const weights = rows.map((_, i): number => (i < k ? 1 / k : 0));
  const sum = new Float64Array(variables).map((_, j) =>
    slopes.reduce((total, own, i) => total + weights[i] * own[j], 0),
  );
  const left = (j: number): number => ((sum[j] > 0 ? z[j] <= lower[j] : z[j] >= upper[j]) ? 0 : sum[j]);
  /** The best move along a direction, within these limits. */
  const move = (direction: Float64Array, least: number, most: number): number => {
    let [slope, length] = [0, 0];
    for (let j = 0; j < variables; j++) {
      slope += left(j) * direction[j];
      if (lower[j] < upper[j]) length += direction[j] ** 2;
    }
    const by = Math.max(least, Math.min(most, -slope / length || 0));
    for (let j = 0; j < variables; j++) sum[j] += by * direction[j];
    return by;
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < k && k > 1; i++) {
      const other = (i + 1 + (sweep % (k - 1))) % k;
      const by = move(
        slopes[i].map((slope, j) => slope - slopes[other][j]),
        -weights[i],
        weights[other],
      );
      weights[i] += by;
      weights[other] -= by;
    }
    for (let i = k; i < rows.length; i++)
      weights[i] += move(slopes[i], equality[rows[i]] ? -Infinity : -weights[i], Infinity);
  }
  z.fill(0, firstRow);
  rows.forEach((row, i) => (z[row] = weights[i] * unit[row]));
  return sum.reduce((largest, _, j) => Math.max(largest, Math.abs(left(j))), 0);
}
