import type { PointSet } from "./point-set.js";

/**
 * The least cost from the query at `query[at...]` to any point of the box with corners `lower[from...]` and
 * `upper[from...]`. A point is the box whose corners coincide, so one function both prunes and measures.
 */
export type Cost = (
  query: Float64Array,
  at: number,
  lower: Float64Array,
  upper: Float64Array,
  from: number,
  dimension: number,
) => number;

interface Cell {
  start: number;
  end: number;
  /** The lower corner of the points' bounding box, in `lower`, and the upper one, in `upper`, start here. */
  box: number;
  halves: [Cell, Cell] | undefined;
}

const LEAF_SIZE = 8;

/** A k-d tree that splits a cell when a query first enters it, so that few queries pay for few cells. */
export class KdTree {
  private readonly data: Float64Array;
  private readonly dimension: number;
  /** The number that each stored point had in the given set. */
  private readonly numbers: Int32Array;
  private lower: Float64Array;
  private upper: Float64Array;
  private used = 0;
  private readonly root: Cell;

  constructor(
    points: PointSet,
    private readonly cost: Cost,
  ) {
    this.data = points.data.slice();
    this.dimension = points.dimension;
    this.numbers = new Int32Array(points.count).map((_, i) => i);
    this.lower = new Float64Array(this.dimension);
    this.upper = new Float64Array(this.dimension);
    this.root = this.enclose(0, points.count);
  }

  /** The least cost from point i of `queries` to a stored point other than number `except`. */
  least(queries: PointSet, i: number, except = -1): number {
    return this.search(this.root, queries.data, i * this.dimension, except, Infinity);
  }

  private search(cell: Cell, query: Float64Array, at: number, except: number, best: number): number {
    const { data, dimension, cost } = this;
    if (!cell.halves && cell.end - cell.start > LEAF_SIZE) this.split(cell);
    if (!cell.halves) {
      for (let i = cell.start; i < cell.end; i++) {
        const value = cost(query, at, data, data, i * dimension, dimension);
        if (value < best && this.numbers[i] !== except) best = value;
      }
      return best;
    }
    const first = cost(query, at, this.lower, this.upper, cell.halves[0].box, dimension);
    const second = cost(query, at, this.lower, this.upper, cell.halves[1].box, dimension);
    const near = +(second < first);
    if (Math.min(first, second) < best) best = this.search(cell.halves[near], query, at, except, best);
    if (Math.max(first, second) < best) best = this.search(cell.halves[1 - near], query, at, except, best);
    return best;
  }

  /** Halves the widest side. The box is tight, so both halves hold points. */
  private split(cell: Cell): void {
    const { data, dimension, numbers } = this;
    const side = (j: number): number => this.upper[cell.box + j] - this.lower[cell.box + j];
    let axis = 0;
    for (let j = 1; j < dimension; j++) if (side(j) > side(axis)) axis = j;
    if (side(axis) === 0) {
      // The points coincide. Two are enough, since a query leaves out at most one.
      cell.end = cell.start + 2;
      return;
    }
    const lowest = this.lower[cell.box + axis];
    const middle = lowest / 2 + this.upper[cell.box + axis] / 2;
    let boundary = cell.start;
    for (let i = cell.start; i < cell.end; i++) {
      const value = data[i * dimension + axis];
      // Between neighbouring doubles the middle may round down to the lowest.
      if (value >= middle && value > lowest) continue;
      for (let j = 0; j < dimension; j++) {
        const moved = data[i * dimension + j];
        data[i * dimension + j] = data[boundary * dimension + j];
        data[boundary * dimension + j] = moved;
      }
      const number = numbers[i];
      numbers[i] = numbers[boundary];
      numbers[boundary++] = number;
    }
    cell.halves = [this.enclose(cell.start, boundary), this.enclose(boundary, cell.end)];
  }

  private enclose(start: number, end: number): Cell {
    const { data, dimension } = this;
    if (this.used === this.lower.length) {
      this.lower = doubled(this.lower);
      this.upper = doubled(this.upper);
    }
    const box = this.used;
    this.used += dimension;
    for (let j = 0; j < dimension; j++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const value = data[i * dimension + j];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      this.lower[box + j] = low;
      this.upper[box + j] = high;
    }
    return { start, end, box, halves: undefined };
  }
}

function doubled(array: Float64Array): Float64Array {
  const larger = new Float64Array(2 * array.length);
  larger.set(array);
  return larger;
}
