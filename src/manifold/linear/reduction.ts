/**
 * The presolve of a linear program (Andersen and Andersen 1995), as far as it leaves every basis meaningful. Coefficients
 * that are rounding dust go. A constraint that has only one variable, besides fixed ones, becomes a bound of that variable.
 * Modelling tools write many such rows, and each would slow every pivot.
 */

import type { Program } from "../../autodiff/program.js";
import { logarithmsOf } from "./equilibrate.js";
import type { Matrix } from "./matrix.js";

/** A variable that one pass fixes can leave more such rows to the next. */
const MOST_PASSES = 8;

/** A row, by its place in z, that is now the bound of a column on these sides. */
interface Folded {
  row: number;
  column: number;
  coefficient: number;
  isLower: boolean;
  isUpper: boolean;
}

export class Reduction {
  /** For each entry that is left, its place in z. All before the constraints keep their places. */
  readonly places: Int32Array;
  /** In the order of folding. */
  private readonly folded: Folded[] = [];

  /** The columns of `rows` are the program's rows. It drops their dust, and tightens the columns' bounds, in place. */
  constructor(
    private readonly program: Program,
    private readonly rows: Matrix,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
  ) {
    const { firstRow, objectives, size } = program;
    logarithmsOf(rows).forEach((log, at) => {
      // The slopes in t only stand in for those that are set later.
      if (Number.isNaN(log) && rows.indices[at] < program.t) rows.values[at] = 0;
    });
    const isDiscrete = new Uint8Array(size);
    for (const { variable } of program.discrete) isDiscrete[variable] = 1;
    const isGone = new Uint8Array(size);
    for (let pass = 0, hasFixed = true; pass < MOST_PASSES && hasFixed; pass++) {
      const before = this.folded.length;
      for (let row = firstRow + objectives; row < size; row++) isGone[row] ||= Number(this.fold(row, isDiscrete));
      hasFixed = this.folded.slice(before).some(({ column }) => lower[column] === upper[column]);
    }
    this.places = new Int32Array(size).map((_, place) => place).filter((place) => !isGone[place]);
  }

  /** The rows that are left, as `rows` has them. */
  remaining(): Matrix {
    const { rows, program } = this;
    const kept = this.places.subarray(program.t + 1).map((place) => place - program.t - 1);
    const starts = new Int32Array(kept.length + 1);
    kept.forEach((row, i) => (starts[i + 1] = starts[i] + rows.starts[row + 1] - rows.starts[row]));
    const [indices, values] = [new Int32Array(starts[kept.length]), new Float64Array(starts[kept.length])];
    kept.forEach((row, i) => {
      for (let from = rows.starts[row], to = starts[i]; to < starts[i + 1]; from++, to++) {
        indices[to] = rows.indices[from];
        values[to] = rows.values[from];
      }
    });
    return { ...rows, numCols: kept.length, starts, indices, values };
  }

  /** Gives each folded row the multiplier of the bound that it stands for. It uses up the columns' `reducedCosts`. */
  recover(reducedCosts: Float64Array, z: Float64Array): void {
    const { folded, rows, program } = this;
    for (let f = folded.length - 1; f >= 0; f--) {
      const { row, column, coefficient, isLower, isUpper } = folded[f];
      if (!(reducedCosts[column] > 0 ? isLower : reducedCosts[column] < 0 && isUpper)) continue;
      z[row] = -reducedCosts[column] / coefficient;
      for (let at = rows.starts[row - program.t - 1]; at < rows.starts[row - program.t]; at++)
        reducedCosts[rows.indices[at]] += z[row] * rows.values[at];
      reducedCosts[column] = 0;
    }
  }

  /** Whether the row can go. One that cannot be met stays, so that the simplex method finds the program infeasible. */
  private fold(row: number, isDiscrete: Uint8Array): boolean {
    const { rows, lower, upper, program } = this;
    let [column, coefficient, rest] = [-1, 0, upper[row]];
    for (let at = rows.starts[row - program.t - 1]; at < rows.starts[row - program.t]; at++) {
      const j = rows.indices[at];
      if (rows.values[at] === 0) continue;
      if (lower[j] === upper[j]) rest -= rows.values[at] * lower[j];
      else if (column >= 0 || isDiscrete[j]) return false;
      else [column, coefficient] = [j, rows.values[at]];
    }
    const isEquality = program.equality[row] === 1;
    if (column < 0) return isEquality ? rest === 0 : rest >= 0;
    const bound = rest / coefficient + 0;
    const [limitsBelow, limitsAbove] = [isEquality || coefficient < 0, isEquality || coefficient > 0];
    if (!Number.isFinite(bound) || (limitsBelow && bound > upper[column]) || (limitsAbove && bound < lower[column]))
      return false;
    // Of a row and a bound that are equal, the row gets the multiplier, since it has a name.
    const [isLower, isUpper] = [limitsBelow && bound >= lower[column], limitsAbove && bound <= upper[column]];
    if (isLower) lower[column] = bound;
    if (isUpper) upper[column] = bound;
    if (isLower || isUpper) this.folded.push({ row, column, coefficient, isLower, isUpper });
    return true;
  }
}
