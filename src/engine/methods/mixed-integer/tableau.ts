/**
 * The dual simplex method on a dense tableau, for the relaxations of a small mixed-integer program. It minimises t, which
 * stays basic. Its rounding errors grow, so it decides nothing: it only suggests multipliers, which tree.ts checks.
 */

import type { LinearForm } from "../../../manifold/linear/form.js";

/** On a scaled value. */
export const TOLERANCE = 1e-7;
const LEAST_PIVOT = 1e-8;
/** How far the ratio test may overstep a reduced cost, to find a larger pivot (Harris 1973). */
const OVERSTEP = 1e-10;
/** A solve has stalled after this many pivots for each row, and for ten rows more. */
const MOST_PIVOTS = 20;

export class Tableau {
  /** For each entry of the form. */
  readonly values: Float64Array;
  /** The operations that it has done. */
  work = 0;
  private readonly rows: number;
  /** Column after column: how each basic entry changes with a nonbasic one. */
  private readonly slopes: Float64Array;
  private readonly basic: Int32Array;
  private readonly nonbasic: Int32Array;
  /** The columns that are kept up to date come first. */
  private live = 0;
  /** The row of t. */
  private goal = 0;

  constructor(
    private readonly form: LinearForm,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
  ) {
    this.rows = form.matrix.numRows;
    this.values = new Float64Array(lower.length);
    this.slopes = new Float64Array(this.rows * form.columns);
    this.basic = new Int32Array(this.rows);
    this.nonbasic = new Int32Array(form.columns);
  }

  /** Begins with all rows basic, but for that of an objective, whose place t takes. */
  reset(objective: number): void {
    const { rows, slopes, basic, nonbasic, form } = this;
    const { starts, indices, values } = form.matrix;
    slopes.fill(0);
    this.values.fill(0);
    for (let j = 0; j < form.columns; j++) {
      nonbasic[j] = j;
      for (let at = starts[j]; at < starts[j + 1]; at++) slopes[j * rows + indices[at]] = values[at];
    }
    for (let i = 0; i < rows; i++) basic[i] = form.columns + i;
    this.live = form.columns;
    this.pivot((this.goal = form.program.firstRow + objective - form.columns), form.program.t);
  }

  /** From now on, the nonbasic entries that are fixed will stay so. */
  dropFixed(): void {
    const { rows, slopes, nonbasic, lower, upper, form } = this;
    for (let c = this.live - 1; c >= 0; c--) {
      const j = nonbasic[c];
      if (j >= form.columns || lower[j] < upper[j] || this.values[j] !== lower[j]) continue;
      const last = --this.live;
      nonbasic[c] = nonbasic[last];
      slopes.copyWithin(c * rows, last * rows, (last + 1) * rows);
    }
  }

  /**
   * Under the present bounds. It ends when t is least, or is above its upper bound, or another entry cannot be brought
   * within its own. `y` then has the rows' multipliers that show this. False if it has failed.
   */
  solve(y: Float64Array): "optimal" | "cut off" | false {
    const { rows, basic, values, lower, upper, goal } = this;
    if (!this.placeNonbasic()) return false;
    for (let pivots = MOST_PIVOTS * (rows + 10); pivots > 0; pivots--) {
      const isCutOff = values[basic[goal]] > upper[basic[goal]] + TOLERANCE;
      let [row, miss] = [-1, TOLERANCE];
      for (let i = 0; i < rows && !isCutOff; i++) {
        const own = Math.max(lower[basic[i]] - values[basic[i]], values[basic[i]] - upper[basic[i]]);
        if (own <= miss) continue;
        row = i;
        miss = own;
      }
      if (row < 0) return (this.writeMultipliers(goal, 1, y), isCutOff ? "cut off" : "optimal");
      const leaving = basic[row];
      const side = values[leaving] > upper[leaving] ? 1 : -1;
      const column = this.entering(row, side);
      if (column < 0) return (this.writeMultipliers(row, side, y), "cut off");
      const bound = side > 0 ? upper[leaving] : lower[leaving];
      this.move(column, (bound - values[leaving]) / this.slopes[column * rows + row]);
      values[leaving] = bound;
      this.pivot(row, column);
    }
    return false;
  }

  /** Puts each nonbasic entry on the bound that its reduced cost asks for. False if that is infinite. */
  private placeNonbasic(): boolean {
    const { rows, slopes, nonbasic, values, lower, upper, goal } = this;
    for (let c = 0; c < this.live; c++) {
      const j = nonbasic[c];
      const cost = slopes[c * rows + goal];
      const isFlat = Math.abs(cost) <= 10 * OVERSTEP;
      const isUp = isFlat ? values[j] >= upper[j] || lower[j] === -Infinity : cost < 0;
      const bound = isUp ? upper[j] : lower[j];
      if (!Number.isFinite(bound) && !isFlat) return false;
      if (bound !== values[j] && Number.isFinite(bound)) this.move(c, bound - values[j]);
      if (Number.isFinite(bound)) values[j] = bound;
    }
    this.work += this.live;
    return true;
  }

  /** The ratio test: the column that brings a row back from this side at the least cost, or -1. */
  private entering(row: number, side: number): number {
    const { rows, slopes, nonbasic, values, lower, upper, goal } = this;
    let [best, reach, largest] = [-1, Infinity, 0];
    for (let pass = 0; pass < 2; pass++) {
      for (let c = 0; c < this.live; c++) {
        const slope = side * slopes[c * rows + row];
        const size = Math.abs(slope);
        const j = nonbasic[c];
        if (size < LEAST_PIVOT || !(slope > 0 ? values[j] > lower[j] : values[j] < upper[j])) continue;
        const cost = Math.abs(slopes[c * rows + goal]);
        if (pass === 0) reach = Math.min(reach, (cost + OVERSTEP) / size);
        else if (cost <= reach * size && size > largest) {
          best = c;
          largest = size;
        }
      }
    }
    return best;
  }

  private move(column: number, by: number): void {
    const { rows, slopes, basic, values } = this;
    values[this.nonbasic[column]] += by;
    for (let i = 0, at = column * rows; i < rows; i++, at++) values[basic[i]] += by * slopes[at];
    this.work += rows;
  }

  private pivot(row: number, column: number): void {
    const { rows, slopes, basic, nonbasic } = this;
    const own = column * rows;
    const inverse = 1 / slopes[own + row];
    for (let c = 0; c < this.live; c++) {
      const factor = slopes[c * rows + row] * inverse;
      if (factor === 0 || c === column) continue;
      for (let i = 0, at = c * rows; i < rows; i++, at++) slopes[at] -= factor * slopes[own + i];
      slopes[c * rows + row] = -factor;
      this.work += rows;
    }
    for (let i = 0; i < rows; i++) slopes[own + i] *= inverse;
    slopes[own + row] = inverse;
    const leaving = basic[row];
    basic[row] = nonbasic[column];
    nonbasic[column] = leaving;
    this.work += 3 * this.live;
  }

  /** A row of the tableau is a sum of the form's equations  A x - r = 0.  These are its factors, times a sign. */
  private writeMultipliers(row: number, side: number, y: Float64Array): void {
    const { rows, slopes, basic, nonbasic, form } = this;
    y.fill(0);
    if (basic[row] >= form.columns) y[basic[row] - form.columns] = side;
    for (let c = 0; c < this.live; c++)
      if (nonbasic[c] >= form.columns) y[nonbasic[c] - form.columns] = -side * slopes[c * rows + row];
  }
}
