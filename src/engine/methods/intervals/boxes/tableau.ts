/**
 * The dual simplex method with the bound-flipping ratio test (Maros 2003), on a small dense tableau:
 *
 *   minimise the last column's unknown   such that   s = A ξ,   and every ξ and s lies within its finite bounds.
 *
 * It only proposes multipliers, which the caller verifies. So it needs no care for rounding, and may stop early.
 */

/** Entries and violations below this count as 0. Rows and columns are scaled to about 1. */
const SMALL = 1e-9;
/** A solve makes at most this many pivots for each row. */
const PIVOTS_PER_ROW = 4;

export class Tableau {
  /** Of the columns' unknowns, and then of the rows'. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  /** After a solve: positive where a row's upper bound holds the solution back, negative for its lower one. */
  readonly multipliers: Float64Array;
  /** The entries that have been worked on. */
  work = 0;
  private rows = 0;
  private readonly entries: Float64Array;
  private readonly costs: Float64Array;
  private readonly basic: Int32Array;
  private readonly nonbasic: Int32Array;

  constructor(
    readonly columns: number,
    mostRows: number,
  ) {
    const vector = (): Float64Array => new Float64Array(columns + mostRows);
    [this.lower, this.upper, this.values] = [vector(), vector(), vector()];
    this.multipliers = new Float64Array(mostRows);
    this.entries = new Float64Array(columns * mostRows);
    this.costs = new Float64Array(columns);
    [this.basic, this.nonbasic] = [new Int32Array(mostRows), new Int32Array(columns)];
  }

  clear(): void {
    this.rows = 0;
    this.values.fill(0);
    this.costs.fill(0)[this.columns - 1] = 1;
    for (let j = 0; j < this.columns; j++) this.nonbasic[j] = j;
  }

  /** Only before the first solve. Between solves, bounds may change. */
  addRow(row: Float64Array, lower: number, upper: number): void {
    const unknown = (this.basic[this.rows] = this.columns + this.rows);
    this.entries.set(row, this.columns * this.rows++);
    this.lower[unknown] = lower;
    this.upper[unknown] = upper;
  }

  /** If there is no solution, the multipliers show that. */
  solve(): void {
    const { columns, rows, entries, values, lower, upper, basic, nonbasic, costs } = this;
    for (let pivots = 0; ; pivots++) {
      this.work += rows * columns;
      for (let j = 0; j < columns; j++) {
        const u = nonbasic[j];
        values[u] =
          costs[j] > SMALL
            ? lower[u]
            : costs[j] < -SMALL
              ? upper[u]
              : Math.max(lower[u], Math.min(upper[u], values[u]));
      }
      let leaving = -1;
      let excess = 0;
      for (let i = 0; i < rows; i++) {
        let value = 0;
        for (let j = 0; j < columns; j++) value += entries[i * columns + j] * values[nonbasic[j]];
        values[basic[i]] = value;
        const over = value - Math.max(lower[basic[i]], Math.min(upper[basic[i]], value));
        if (Math.abs(over) > Math.max(SMALL, Math.abs(excess))) [leaving, excess] = [i, over];
      }
      if (leaving < 0 || pivots > PIVOTS_PER_ROW * rows) return this.readMultipliers(costs, 0, 1);
      const entering = this.ratioTest(leaving, excess);
      if (entering < 0) {
        this.readMultipliers(entries, leaving * columns, Math.sign(excess));
        if (basic[leaving] >= columns) this.multipliers[basic[leaving] - columns] = Math.sign(excess);
        return;
      }
      values[basic[leaving]] -= excess;
      this.pivot(leaving, entering);
    }
  }

  private readMultipliers(from: Float64Array, at: number, sign: number): void {
    const { columns, nonbasic, multipliers } = this;
    multipliers.fill(0);
    for (let j = 0; j < columns; j++) {
      if (nonbasic[j] >= columns && Math.abs(from[at + j]) > SMALL)
        multipliers[nonbasic[j] - columns] = -sign * from[at + j];
    }
  }

  /** Moves the cheapest unknowns to their other bounds, and returns the one that takes up the rest of the excess. */
  private ratioTest(row: number, excess: number): number {
    const { columns, entries, values, lower, upper, nonbasic, costs } = this;
    for (let left = Math.abs(excess); ;) {
      let best = -1;
      let least = Infinity;
      let end = 0;
      for (let j = 0; j < columns; j++) {
        const entry = entries[row * columns + j];
        const bound = entry * excess > 0 ? lower[nonbasic[j]] : upper[nonbasic[j]];
        if (Math.abs(entry) < SMALL || bound === values[nonbasic[j]]) continue;
        const ratio = (Math.abs(costs[j]) + SMALL) / Math.abs(entry);
        if (ratio < least) [best, least, end] = [j, ratio, bound];
      }
      if (best < 0) return -1;
      left -= Math.abs(entries[row * columns + best] * (end - values[nonbasic[best]]));
      if (left <= SMALL) return best;
      values[nonbasic[best]] = end;
    }
  }

  private pivot(row: number, column: number): void {
    const { columns, rows, entries, basic, nonbasic, costs } = this;
    const at = row * columns;
    const inverse = 1 / entries[at + column];
    for (let j = 0; j < columns; j++) entries[at + j] *= -inverse;
    entries[at + column] = inverse;
    for (let i = 0; i <= rows; i++) {
      const target = i < rows ? entries : costs;
      const from = i < rows ? i * columns : 0;
      const factor = target[from + column];
      if (i === row || factor === 0) continue;
      target[from + column] = 0;
      for (let j = 0; j < columns; j++) target[from + j] += factor * entries[at + j];
    }
    [basic[row], nonbasic[column]] = [nonbasic[column], basic[row]];
  }
}
