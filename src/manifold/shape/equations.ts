/**
 * A zero set's equations in cells, bordered to a square system (Keller, 1977). For a curve, and a direction d,
 *
 *   [ H' ] step = [ -H ]     [ H' ] tangent = [ 0 ]
 *   [ d' ]        [  0 ]     [ d' ]           [ 1 ]
 *
 * and the determinant of that matrix changes its sign where the curve meets another.
 */

import { Evaluator } from "../../autodiff/evaluator.js";
import type { Program } from "../../autodiff/program.js";
import { LuFactor } from "../../linalg/dense/lu.js";
import { randomStream } from "../random.js";
import type { Surface } from "./triangles.js";
import { cellsBetween, dot, normalized, type Place, plus } from "./vectors.js";

/** A point of a curve. */
export interface Node {
  place: Place;
  tangent: Place;
  /** Of the determinant, with the tangent for d. */
  sign: number;
  /** Whether it is within the bounds and the inequalities. */
  isInside: boolean;
}

/** The matrix is stored whole. */
const MOST_UNKNOWNS = 500;
const MOST_STEPS = 8;
/** In cells: a step after which the next would be rounding, and a miss of a limit that is none. */
const SETTLED = 1e-6;
const SLACK = 1e-9;
/** A point within this many cells of a limit is beside it. */
const BESIDE = 1.5;
/** The border is this small beside the other rows, so that it is the last to be a pivot and fills nothing. */
const BORDER = 1e-3;

export class Equations {
  readonly dimension: number;
  private readonly evaluator: Evaluator;
  private readonly lu: LuFactor;
  private readonly z: Float64Array;
  private readonly residuals: Float64Array;
  /** For each place in z, its column of the matrix, or -1. */
  private readonly columns: Int32Array;
  /** Directions that no tangent space is likely to be normal to. */
  private readonly borders: Place[];

  private constructor(
    private readonly program: Program,
    readonly width: Float64Array,
    private readonly unknowns: number[],
    private readonly rows: number[],
  ) {
    this.dimension = unknowns.length - rows.length;
    const random = randomStream(0);
    this.borders = Array.from({ length: this.dimension }, () => width.map(() => random() - 0.5));
    this.evaluator = new Evaluator(program);
    this.lu = new LuFactor(unknowns.length);
    this.z = new Float64Array(program.size);
    this.residuals = new Float64Array(unknowns.length);
    this.columns = new Int32Array(program.size).fill(-1);
    unknowns.forEach((j, column) => (this.columns[j] = column));
  }

  /** Undefined unless formulas of a moderate size define a curve or a surface. */
  static of(program: Program, width: Float64Array): Equations | undefined {
    const { listing, userVariables, t, size, equality, discrete } = program;
    if (program.model || program.objectives > 0 || t > MOST_UNKNOWNS) return undefined;
    const isFree = (j: number): boolean =>
      j >= userVariables || (listing.lower[j] < listing.upper[j] && discrete.every(({ variable }) => variable !== j));
    const all = [...new Array(size).keys()];
    const [unknowns, rows] = [all.slice(0, t).filter(isFree), all.filter((row) => equality[row])];
    return [1, 2].includes(unknowns.length - rows.length) ? new Equations(program, width, unknowns, rows) : undefined;
  }

  /** The point of a curve on the plane through `guess` that is normal to `direction`, by Newton's method. */
  nodeNear(guess: Place, direction: Place): Node | undefined {
    for (let place = guess, steps = 0, last = Infinity; steps < MOST_STEPS; steps++) {
      const sign = this.linearize(place, [direction]);
      if (sign === 0) return undefined;
      const step = this.solve(this.residuals);
      const length = cellsBetween(step);
      if (!(length < last)) return undefined;
      [place, last] = [plus(place, -1, step), length];
      if (length < SETTLED) return { place, tangent: normalized(this.tangent(0)), sign, isInside: this.holds(place) };
    }
    return undefined;
  }

  /** An orthonormal basis of the tangent space; undefined where it has none. */
  tangentsAt(place: Place): Place[] | undefined {
    if (this.linearize(place, this.borders) === 0) return undefined;
    const first = normalized(this.tangent(0));
    if (this.dimension === 1) return [first];
    const second = this.tangent(1);
    return [first, normalized(plus(second, -dot(second, first), first))];
  }

  surfaceThrough(places: Place[]): Surface {
    const isBesideLimit: boolean[] = [];
    const planes = places.map((place) => {
      const plane = this.tangentsAt(place);
      isBesideLimit.push(!this.holds(place, -BESIDE));
      return plane;
    });
    return { places, planes, isBesideLimit };
  }

  private tangent(border: number): Place {
    const right = new Float64Array(this.unknowns.length);
    right[this.rows.length + border] = BORDER;
    return this.solve(right);
  }

  /** The part of a solution that moves the user's variables. The other unknowns follow from them. */
  private solve(right: Float64Array): Place {
    const [solution, move] = [this.lu.solve(right), new Float64Array(this.width.length)];
    for (let j = 0; j < move.length; j++) if (this.columns[j] >= 0) move[j] = solution[this.columns[j]];
    return move;
  }

  private linearize(place: Place, borders: Place[]): number {
    const { program, evaluator, z, width, columns, rows, residuals } = this;
    const [{ matrix, size: n }, { rowStart, columns: read }] = [this.lu, program.plan.pattern];
    for (let j = 0; j < place.length; j++) z[j] = place[j] * width[j];
    evaluator.defineHidden(z);
    if (!evaluator.jacobian(z)) return 0;
    const K = evaluator.solver.values;
    matrix.fill(0);
    residuals.fill(0);
    rows.forEach((row, i) => {
      const steepest = this.steepestOf(row);
      for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
        const j = read[at];
        if (columns[j] >= 0) matrix[i * n + columns[j]] = (K[program.size + at] * (width[j] ?? 1)) / steepest;
      }
      if (row >= program.firstRow) residuals[i] = evaluator.rows[row - program.firstRow] / steepest;
    });
    borders.forEach((border, i) => {
      for (let j = 0; j < border.length; j++)
        if (columns[j] >= 0) matrix[(rows.length + i) * n + columns[j]] = BORDER * border[j];
    });
    return this.lu.factor();
  }

  private steepestOf(row: number): number {
    const { size, rowStart, columns } = this.program.plan.pattern;
    let steepest = 0;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++)
      if (this.columns[columns[at]] >= 0)
        steepest = Math.max(
          steepest,
          Math.abs(this.evaluator.solver.values[size + at]) * (this.width[columns[at]] ?? 1),
        );
    return steepest;
  }

  /** Whether the last place that was looked at misses no bound or inequality by more than so many cells. */
  private holds(place: Place, slack = SLACK): boolean {
    const { program, width, evaluator } = this;
    const { listing, firstRow, size, equality } = program;
    for (let j = 0; j < place.length; j++)
      if (
        this.columns[j] >= 0 &&
        Math.max(listing.lower[j] / width[j] - place[j], place[j] - listing.upper[j] / width[j]) > slack
      )
        return false;
    for (let row = firstRow; row < size; row++)
      if (!equality[row] && evaluator.rows[row - firstRow] > slack * this.steepestOf(row)) return false;
    return true;
  }
}
