/**
 * Follows an optimal basic solution while the objectives' targets move along a line: the parametric dual simplex method
 * (Gass and Saaty, 1955). Along an edge of the front nothing is solved, and at a vertex one entry leaves the basis. A
 * call of HiGHS costs as much as some tens of such pivots.
 */

import { AT_LOWER, AT_UPPER, BASIC, FREE } from "./basis.js";
import { NEGLIGIBLE } from "./factors.js";
import { addColumn, addProduct } from "./matrix.js";
import { type Simplex, TOLERANCE } from "./simplex.js";

/** After this many pivots the basis is factored afresh, which also clears the rounding errors. */
const MOST_UPDATES = 64;
/** A smaller pivot is left to HiGHS. */
const LEAST_PIVOT = 1e-7;
/** So is one whose row and column disagree by more than this share. */
const PIVOT_ERROR = 1e-9;
/** How far a ratio test may overstep a bound to find a larger pivot. */
const OVERSTEP = TOLERANCE / 100;

/** The entry at this place of the basis reaches that bound, after this share of the move. */
interface Leaving {
  place: number;
  length: number;
  side: number;
}

export class ParametricSimplex {
  /** For each place of the basis: how fast its value changes, and a column of B⁻¹ (A, -I). */
  private readonly rates: Float64Array;
  private readonly column: Float64Array;
  /** The row of B⁻¹ (A, -I) of the entry that leaves. */
  private readonly row: Float64Array;
  /** For each entry, how fast its upper bound moves. */
  private readonly speeds: Float64Array;
  /** Those that a ratio test has still to choose among. */
  private readonly candidates: Int32Array;

  constructor(private readonly simplex: Simplex) {
    const [size, rows] = [simplex.status.length, simplex.factors.basic.length];
    this.rates = new Float64Array(rows);
    this.column = new Float64Array(rows);
    this.row = new Float64Array(size);
    this.speeds = new Float64Array(size);
    this.candidates = new Int32Array(size);
  }

  /**
   * Moves the objectives' upper bounds to these, and calls `onVertex` after each pivot. The simplex must be optimal and
   * factored. False if it gives up on the way, which leaves a basis for HiGHS to go on from.
   */
  moveTo(targets: Float64Array, mostPivots: number, onVertex: () => void): boolean {
    const { simplex, rates, speeds, column } = this;
    const { upper, factors, form } = simplex;
    const { firstRow } = form.program;
    targets.forEach((target, i) => (speeds[firstRow + i] = target - upper[firstRow + i]));
    this.findRates();
    for (let left = 1, pivots = 0; ; pivots++) {
      const { place, length, side } = this.firstToLeave(left);
      this.advance(length, targets, (left -= length));
      if (place < 0) return true;
      const entering = pivots < mostPivots ? this.firstToEnter(place, side) : -1;
      if (entering < 0 || !this.findColumn(entering, place)) return false;
      // The entering entry takes up what would carry the leaving one past its bound.
      const step = (rates[place] - speeds[factors.basic[place]]) / column[place];
      subtract(rates, step, column);
      rates[place] = step + speeds[entering];
      this.exchange(place, side, entering);
      onVertex();
      if (factors.updates.count < MOST_UPDATES) continue;
      simplex.check();
      if (!simplex.factor()) return false;
      this.findRates();
    }
  }

  private findRates(): void {
    const { rates, speeds } = this;
    const { status, factors, form } = this.simplex;
    const { firstRow, objectives } = form.program;
    rates.fill(0);
    for (let j = firstRow; j < firstRow + objectives; j++) if (status[j] !== BASIC) rates[j - form.columns] = speeds[j];
    factors.solve(rates);
  }

  /** The primal ratio test of Harris (1973): of those that reach a bound first, within the tolerance, the fastest. */
  private firstToLeave(left: number): Leaving {
    const { rates, speeds, candidates } = this;
    const { lower, upper, values, factors } = this.simplex;
    const { basic } = factors;
    let reach = left;
    let count = 0;
    for (let place = 0; place < basic.length; place++) {
      const j = basic[place];
      const rate = rates[place] - speeds[j];
      const speed = Math.abs(rate);
      const slack = rate > 0 ? upper[j] - values[j] : values[j] - lower[j];
      if (speed < NEGLIGIBLE || slack > reach * speed) continue;
      candidates[count++] = place;
      reach = Math.min(reach, (Math.max(0, slack) + OVERSTEP) / speed);
    }
    const first = { place: -1, length: left, side: AT_LOWER };
    for (let at = 0, fastest = 0; at < count && reach < left; at++) {
      const j = basic[candidates[at]];
      const rate = rates[candidates[at]] - speeds[j];
      const speed = Math.abs(rate);
      const slack = rate > 0 ? upper[j] - values[j] : values[j] - lower[j];
      if (slack > reach * speed || speed <= fastest) continue;
      fastest = speed;
      first.place = candidates[at];
      first.length = Math.max(0, slack) / speed;
      first.side = rate > 0 ? AT_UPPER : AT_LOWER;
    }
    return first;
  }

  private advance(length: number, targets: Float64Array, left: number): void {
    const { rates, speeds } = this;
    const { values, upper, status, factors, form } = this.simplex;
    const { basic } = factors;
    for (let place = 0; place < basic.length; place++) values[basic[place]] += length * rates[place];
    for (let i = 0, j = form.program.firstRow; i < targets.length; i++, j++) {
      upper[j] = targets[i] - left * speeds[j];
      if (status[j] !== BASIC) values[j] = upper[j];
    }
  }

  /** The dual ratio test, in the same way: the entry whose reduced cost reaches 0 first. -1 if there is none. */
  private firstToEnter(place: number, side: number): number {
    const { row, column, candidates } = this;
    const { lower, upper, status, duals, factors, form } = this.simplex;
    column.fill(0)[place] = 1;
    factors.solveTransposed(column);
    addProduct(form.byRows, column, row.fill(0));
    subtract(row.subarray(form.columns), 1, column);
    const sign = side === AT_UPPER ? 1 : -1;
    let reach = Infinity;
    let count = 0;
    for (let j = 0; j < row.length; j++) {
      const size = Math.abs(row[j]);
      const hasToRise = sign * row[j] > 0;
      const slack = hasToRise ? duals[j] : -duals[j];
      if (size < NEGLIGIBLE || slack > reach * size || lower[j] === upper[j]) continue;
      if (status[j] !== (hasToRise ? AT_LOWER : AT_UPPER) && status[j] !== FREE) continue;
      candidates[count++] = j;
      reach = Math.min(reach, (Math.max(0, slack) + OVERSTEP) / size);
    }
    let entering = -1;
    for (let at = 0, largest = LEAST_PIVOT; at < count; at++) {
      const j = candidates[at];
      const size = Math.abs(row[j]);
      if ((sign * row[j] > 0 ? duals[j] : -duals[j]) > reach * size || size <= largest) continue;
      entering = j;
      largest = size;
    }
    return entering;
  }

  /** False if the column disagrees with the row. */
  private findColumn(entering: number, place: number): boolean {
    const { row, column } = this;
    const { form, factors } = this.simplex;
    column.fill(0);
    if (entering < form.columns) addColumn(form.matrix, entering, 1, column);
    else column[entering - form.columns] = -1;
    factors.solve(column);
    return Math.abs(column[place] - row[entering]) <= PIVOT_ERROR * Math.abs(row[entering]);
  }

  private exchange(place: number, side: number, entering: number): void {
    const { simplex, row } = this;
    const { status, duals, values, lower, upper, factors } = simplex;
    const leaving = factors.basic[place];
    subtract(duals, duals[entering] / row[entering], row);
    status[leaving] = side;
    status[entering] = BASIC;
    values[leaving] = side === AT_UPPER ? upper[leaving] : lower[leaving];
    factors.replace(place, entering, this.column);
    for (let p = 0; p < factors.basic.length; p++) duals[factors.basic[p]] = 0;
    simplex.iterations++;
  }
}

function subtract(from: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) from[i] -= factor * vector[i];
}
