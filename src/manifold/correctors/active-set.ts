/**
 * The paper's map F̃(x, α, λ) on the constraints that are active, and the rules that change which are.
 *
 * A variable that a step takes past a bound is held there, and a violated inequality becomes active. Either
 * is let go when its multiplier has the wrong sign. An objective whose weight falls to its floor is let go
 * too: that is the front's edge.
 */

import type { Scalarization } from "../scalarization.js";
import type { Workspace } from "../workspace.js";

/** A point need meet its target only this closely, as a share of the tolerance's root; the front, exactly. */
const TARGET_TOLERANCE = 1e-3;
/** A weight above this is large. */
const LARGE_WEIGHT = 0.4;
/** A step may take a large weight down by at most this share of itself. */
const MOST_FALL = 0.7;
/** A step this long, in scaled units, comes from a singular matrix. */
const HUGE_STEP = 1e3;
/** A pivot goes this share past a bound or a floor, so that rounding cannot leave it short. */
const OVERSHOOT = 1e-9;

export class ActiveSet {
  /** Whether the last call changed the set. */
  changed = false;
  /** After `measure`, in scaled objectives: the most by which an active target is missed, and an inactive one is slack. */
  miss = NaN;
  slack = NaN;
  /** After `measureStep`: the scaled length of the step in x. */
  length = NaN;
  private leavesBounds = false;
  /** The rows let go since the point last moved. They are not taken up again before it does, which would cycle. */
  private readonly released: number[] = [];

  constructor(private readonly workspace: Workspace) {}

  /** Reads the set off z: variables on their bounds, and multipliers above their floors. `warm` keeps the variables' part. */
  adopt(scalarization: Scalarization, warm = false): void {
    const { z, removed, lower, upper, unit, program } = this.workspace;
    const { variables, firstRow, objectives, size, equality } = program;
    let changes = 0;
    if (this.released.length > 0) this.released.length = 0;
    for (let j = 0; j < variables && !warm; j++) {
      const held = z[j] <= lower[j] || z[j] >= upper[j] ? 1 : 0;
      changes |= removed[j] ^ held;
      removed[j] = held;
    }
    removed.fill(0, variables, firstRow);
    for (let i = 0, row = firstRow; row < size; i++, row++) {
      const floor = i < objectives ? scalarization.floor[i] * unit[row] : 0;
      const inactive =
        equality[row] || (z[row] > floor && (i >= objectives || scalarization.target[i] < Infinity)) ? 0 : 1;
      if (inactive) z[row] = floor;
      changes |= removed[row] ^ inactive;
      removed[row] = inactive;
    }
    this.changed = changes !== 0;
  }

  /** Sets t to where the tangent plane at z meets the scalarisation's diagonal. */
  estimateT(scalarization: Scalarization): void {
    const { z, removed, unit, evaluator, program } = this.workspace;
    let [sum, weights] = [0, 0];
    for (let i = 0, row = program.firstRow; i < program.objectives; i++, row++) {
      if (removed[row]) continue;
      sum += z[row] * (evaluator.rows[i] - scalarization.target[i]);
      weights += z[row] / unit[row];
    }
    z[program.t] = weights > 0 ? sum / weights : 0;
  }

  /**
   * After `jacobian`: updates the set, writes -F̃ to `step`, and returns the largest scaled residual. With
   * `hasTarget`, the scalarisation's rows count too; without, any point of the KKT set will do.
   */
  measure(scalarization: Scalarization, hasTarget: boolean): number {
    const { workspace } = this;
    const { z, gradient, step, removed, lower, upper, unit, bounded, evaluator, program, tolerances } = workspace;
    const { variables, t, firstRow, objectives, size } = program;
    const { stationary, feasible } = tolerances;
    evaluator.gradient(z, gradient);
    bounded.descend();
    let worst = bounded.results[0];
    let changed = bounded.results[1] > stationary;
    if (changed) {
      worst = Math.max(worst, bounded.results[1]);
      for (let j = 0; j < variables; j++) {
        const slope = gradient[j] * unit[j];
        if (slope < -stationary ? z[j] < upper[j] : slope > stationary && z[j] > lower[j]) removed[j] = 0;
      }
    }
    for (let j = variables; j < firstRow; j++) step[j] = 0;
    step[t] = -1 - gradient[t];
    worst = Math.max(worst, Math.abs(step[t]));
    let violation = 0;
    let miss = 0;
    this.slack = 0;
    const { span, searched } = workspace.scales;
    const freeMiss = searched ? searched.miss * span : 0;
    const allowedMiss = Math.max(feasible, TARGET_TOLERANCE * Math.sqrt(stationary) * span, freeMiss);
    for (let i = 0, row = firstRow; row < size; i++, row++) {
      const isObjective = i < objectives;
      const excess = !isObjective
        ? evaluator.rows[i]
        : hasTarget
          ? evaluator.rows[i] - scalarization.target[i] - z[t] / unit[row]
          : 0;
      step[row] = excess === -Infinity ? 0 : -excess;
      if (removed[row]) {
        if (isObjective) this.slack = Math.max(this.slack, -excess * unit[row]);
        if (!(excess * unit[row] > (isObjective ? allowedMiss : feasible))) continue;
        if (!this.released.includes(row)) {
          removed[row] = 0;
          changed = true;
        }
      }
      if (isObjective) miss = Math.max(miss, Math.abs(excess) * unit[row]);
      else violation = Math.max(violation, Math.abs(excess) * unit[row]);
    }
    // A model's point that is near enough to its target stays where it is, so that its gradient serves again.
    if (miss < freeMiss) for (let row = firstRow; row < firstRow + objectives; row++) if (!removed[row]) step[row] = 0;
    this.changed = changed;
    this.miss = miss;
    workspace.residual = Math.max(worst, violation);
    return Math.max(worst, (violation * stationary) / feasible, (miss * stationary) / allowedMiss);
  }

  /** Whether an objective has been let go. */
  isOnEdge(): boolean {
    const { removed, program } = this.workspace;
    for (let i = 0; i < program.objectives; i++) if (removed[program.firstRow + i]) return true;
    return false;
  }

  /** Whether `step` would take an objective's weight below its floor. */
  passesEdge(scalarization: Scalarization): boolean {
    const { z, step, removed, unit, program } = this.workspace;
    for (let i = 0, row = program.firstRow; i < program.objectives; i++, row++) {
      if (!removed[row] && z[row] + step[row] < scalarization.floor[i] * unit[row]) return true;
    }
    return false;
  }

  /**
   * Where the front bends sharply, a step can take a large weight past zero only because it is linear in the
   * weights. This shortens the multipliers' part of such a step.
   */
  dampWeights(): void {
    const { z, step, unit, program } = this.workspace;
    let share = 1;
    for (let row = program.firstRow; row < program.firstRow + program.objectives; row++) {
      if (z[row] > LARGE_WEIGHT * unit[row] && z[row] + step[row] < 0)
        share = Math.min(share, (MOST_FALL * z[row]) / -step[row]);
    }
    for (let row = program.firstRow; share < 1 && row < program.size; row++) step[row] *= share;
  }

  /** Moves the multipliers along `step` until the first weight is on its floor, and lets that objective go. */
  releaseObjective(scalarization: Scalarization): void {
    const { z, step, removed, unit, program } = this.workspace;
    let [nearest, first] = [Infinity, -1];
    for (let i = 0, row = program.firstRow; i < program.objectives; i++, row++) {
      const fraction = (scalarization.floor[i] * unit[row] - z[row]) / step[row];
      if (!removed[row] && step[row] < 0 && fraction < nearest) [nearest, first] = [fraction, row];
    }
    for (let row = program.firstRow; row < program.size; row++) {
      z[row] += nearest * step[row];
      if (z[row] < 0 && !program.equality[row]) z[row] = 0;
    }
    this.release(first, scalarization);
  }

  /** Makes the row that was let go last active again. */
  takeBack(): void {
    this.workspace.removed[this.released.pop()!] = 0;
  }

  private release(row: number, scalarization: Scalarization): void {
    const { z, removed, unit, program } = this.workspace;
    z[row] = row < program.firstRow + program.objectives ? scalarization.floor[row - program.firstRow] * unit[row] : 0;
    removed[row] = 1;
    this.released.push(row);
  }

  /** Measures `step`. True if it is so long that it must come from a singular K. */
  measureStep(): boolean {
    const { step, unit, z, bounded, program } = this.workspace;
    this.leavesBounds = bounded.survey();
    this.length = bounded.results[0];
    for (let row = program.firstRow; row < program.size; row++) {
      if (Math.abs(step[row]) > HUGE_STEP * (unit[row] + Math.abs(z[row]))) return true;
    }
    return this.length > HUGE_STEP;
  }

  /** After `measureStep`: takes this fraction of `step`. */
  advance(scalarization: Scalarization, fraction: number): void {
    const { z, step, removed, lower, upper, unit, bounded, program } = this.workspace;
    const { variables, t, firstRow, objectives, size, equality } = program;
    let changed = false;
    if (this.released.length > 0) this.released.length = 0;
    if (fraction === 1 && !this.leavesBounds) bounded.add();
    else {
      for (let j = 0; j < variables; j++) {
        const next = z[j] + fraction * step[j];
        if (next < lower[j] || next > upper[j]) {
          z[j] = next < lower[j] ? lower[j] : upper[j];
          removed[j] = 1;
          changed = true;
        } else z[j] = next;
      }
    }
    z[t] += fraction * step[t];
    for (let i = 0, row = firstRow; row < size; i++, row++) {
      z[row] += fraction * step[row];
      const floor = i < objectives ? scalarization.floor[i] * unit[row] : 0;
      if (removed[row] || equality[row] || z[row] >= floor) continue;
      z[row] = floor;
      removed[row] = 1;
      changed = true;
    }
    this.changed = changed;
  }

  /**
   * Where K is singular, as at a vertex, its regularised step is huge and only its direction means anything.
   * This follows it to the first constraint that it meets or multiplier that it empties, as the simplex
   * method does. False if nothing stops it.
   */
  pivot(scalarization: Scalarization, scratch: Float64Array): boolean {
    const { z, step, gradient, removed, lower, upper, unit, evaluator, solver, program } = this.workspace;
    const { variables, t, firstRow, objectives, size, equality } = program;
    let [nearest, blocking] = [1, -1];
    const consider = (index: number, distance: number, rate: number, scale: number): void => {
      if (rate * scale > 1 && Math.max(0, distance) < nearest * rate)
        [nearest, blocking] = [Math.max(0, distance) / rate, index];
    };
    scratch.fill(0);
    solver.addRows(t + 1, size, step, scratch);
    for (let j = 0; j < variables; j++) {
      const side = z[j] === lower[j] ? 1 : -1;
      if (!removed[j]) consider(j, step[j] > 0 ? upper[j] - z[j] : z[j] - lower[j], Math.abs(step[j]), 1 / unit[j]);
      else if (lower[j] < upper[j]) consider(j, side * gradient[j], -side * scratch[j], unit[j]);
    }
    for (let i = 0, row = firstRow; row < size; i++, row++) {
      if (equality[row]) continue;
      const isObjective = i < objectives;
      const slack = (isObjective ? scalarization.target[i] + z[t] / unit[row] : 0) - evaluator.rows[i];
      if (removed[row]) consider(row, slack, evaluator.rowTimes(row, step), unit[row]);
      else consider(row, z[row] - (isObjective ? scalarization.floor[i] * unit[row] : 0), -step[row], 1 / unit[row]);
    }
    if (blocking < 0) return false;
    const wasRemoved = removed[blocking];
    const released = this.released.slice();
    this.advance(scalarization, nearest * (wasRemoved ? 1 : 1 + OVERSHOOT));
    this.released.push(...released);
    removed[blocking] = 1 - wasRemoved;
    if (!wasRemoved && blocking < variables) z[blocking] = step[blocking] > 0 ? upper[blocking] : lower[blocking];
    if (!wasRemoved && blocking >= firstRow) this.release(blocking, scalarization);
    return true;
  }
}
