/**
 * A linear program in the form that the simplex method works on, scaled:
 *
 *   A x = r,   lower <= (x, r) <= upper.
 *
 * The entries of (x, r) are numbered as those of a point z (see autodiff/tape/layout.ts): the columns end with t, and
 * a row has the place of its multiplier, but for the constraints that a `reduction` has taken out. Objective i is the row  f[i] - direction[i] t,  whose upper bound is a target.
 */

import type { ModelData } from "highs";
import type { Program } from "../../autodiff/program.js";
import { tightenBigM } from "./big-m.js";
import { equilibrate, powerOfTwo } from "./equilibrate.js";
import { addColumn, type Matrix, transposed } from "./matrix.js";
import { Reduction } from "./reduction.js";

/** The slopes in t stay within this factor of 1, which only a first guess at the extents can reach. */
const WIDEST_SLOPE = 1e8;

/** A mixed-integer program has to tell small shares of a cell apart, with tolerances that are absolute. */
const SCALED_EXTENT = 100;

/** HiGHS refuses a model with an entry of this size. */
export const LARGEST_ENTRY = 1e15;

export class LinearForm {
  /** The number of columns, which is also the place of the first row. */
  readonly columns: number;
  readonly matrix: Matrix;
  /** Its transpose, whose columns are the rows. */
  readonly byRows: Matrix;
  /** A variable is its scaled value times this. A row is multiplied by this. */
  readonly scale: Float64Array;
  /** As the problem has them. t is free, and so are the objectives. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Absent in a mixed-integer program, which HiGHS presolves, and where the user's own rows are wanted. */
  readonly reduction?: Reduction;

  /** With the front's extents, it is scaled for a mixed-integer program. */
  constructor(
    readonly program: Program,
    extents?: Float64Array,
  ) {
    const { variables, t, firstRow, objectives, size, kernels, equality } = program;
    const columns = (this.columns = t + 1);
    let lower: Float64Array = new Float64Array(size).fill(-Infinity);
    let upper: Float64Array = new Float64Array(size).fill(Infinity);
    lower.set(program.lower);
    upper.set(program.upper);
    for (let row = columns; row < size; row++) {
      if (row >= firstRow && row < firstRow + objectives) continue;
      upper[row] = -(row < firstRow ? kernels.auxiliaryConstants[row - columns] : kernels.rowConstants[row - firstRow]);
      if (equality[row]) lower[row] = upper[row];
    }

    let rows = jacobianOf(program);
    if (program.isPresolved) tightenBigM(program, rows, lower, upper);
    if (program.isPresolved && !extents) {
      const reduction = (this.reduction = new Reduction(program, rows, lower, upper));
      [lower, upper] = [lower, upper].map((all) => new Float64Array(reduction.places).map((place) => all[place]));
      rows = reduction.remaining();
    }
    [this.lower, this.upper] = [lower, upper];
    const matrix = (this.matrix = transposed(rows));
    const finite = (value: number): number => (Number.isFinite(value) ? Math.abs(value) : 0);
    const sizes = upper.map((bound, j) => Math.max(finite(bound), finite(lower[j])));
    // The bounds of hidden variables are only estimates, and t has no entries yet.
    sizes.fill(0, program.userVariables, variables);
    const withoutT = { ...matrix, starts: matrix.starts.slice().fill(matrix.starts[t], t) };
    for (const { variable } of program.discrete) sizes[variable] = 0;
    const whole = extents ? program.discrete.flatMap(({ variable, values }) => (values ? [] : [variable])) : [];
    const scale = (this.scale = equilibrate(
      withoutT,
      { rows: sizes.subarray(columns), columns: sizes.subarray(0, columns) },
      whole,
    ));
    extents?.forEach((extent, i) => (scale[firstRow + i] = powerOfTwo(Math.log2(SCALED_EXTENT / extent))));
    for (let j = 0; j < t; j++) {
      for (let at = matrix.starts[j]; at < matrix.starts[j + 1]; at++)
        matrix.values[at] *= scale[j] * scale[columns + matrix.indices[at]];
    }
    for (let j = 0; j < lower.length; j++) {
      lower[j] = this.scaled(j, lower[j]);
      upper[j] = this.scaled(j, upper[j]);
    }
    this.byRows = transposed(matrix);
    if (extents) this.setDirection(extents);
  }

  /** The first entry that is too large for HiGHS, by the places of its row and its column. */
  hugeEntry(): { row: number; column: number } | undefined {
    const { starts, indices, values } = this.matrix;
    const at = values.findIndex((value) => Math.abs(value) >= LARGEST_ENTRY);
    return at < 0
      ? undefined
      : { row: this.columns + indices[at], column: starts.findLastIndex((start) => start <= at) };
  }

  /** The scaled value of a variable or a row. */
  scaled(j: number, value: number): number {
    return j < this.columns ? value / this.scale[j] : value * this.scale[j];
  }

  /** Makes t lead along these extents of the objectives, and returns its slope in each of their rows. */
  setDirection(extents: Float64Array): Float64Array {
    const { matrix, byRows, scale, columns } = this;
    const { t, firstRow } = this.program;
    const slopes = extents.map((extent, i) => extent * scale[firstRow + i]);
    const mean = Math.sqrt(Math.min(...slopes)) * Math.sqrt(Math.max(...slopes));
    return slopes.map((slope, i) => {
      const direction = Math.min(WIDEST_SLOPE, Math.max(1 / WIDEST_SLOPE, slope / mean));
      matrix.values[matrix.starts[t] + i] = byRows.values[byRows.starts[firstRow - columns + i + 1] - 1] = -direction;
      return direction;
    });
  }

  /** The columns' costs for a weighted sum of the scaled objectives. */
  costsOf(weights: Float64Array): Float64Array {
    const { t, firstRow } = this.program;
    const costs = new Float64Array(this.columns);
    weights.forEach((weight, i) => addColumn(this.byRows, firstRow - this.columns + i, weight, costs));
    costs[t] = 0;
    return costs;
  }

  modelData(costs: Float64Array, lower: Float64Array, upper: Float64Array): ModelData {
    const { matrix, columns } = this;
    return {
      numCols: columns,
      numRows: matrix.numRows,
      colCost: costs,
      colLower: lower.subarray(0, columns),
      colUpper: upper.subarray(0, columns),
      rowLower: lower.subarray(columns),
      rowUpper: upper.subarray(columns),
      matrix,
    };
  }
}

/** The transpose of A, with a slope of -1 in t, which ends each objective's row. */
function jacobianOf({ plan, constantSlopes, t, firstRow, objectives, size }: Program): Matrix {
  const { rowStart, columns } = plan.pattern;
  const first = rowStart[t + 1];
  const values = constantSlopes.slice();
  for (let row = firstRow; row < firstRow + objectives; row++) values[rowStart[row + 1] - 1 - first] = -1;
  const starts = rowStart.slice(t + 1, size + 1).map((start) => start - first);
  return { format: "csc", numRows: t + 1, numCols: size - t - 1, starts, indices: columns.subarray(first), values };
}
