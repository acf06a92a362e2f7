/**
 * The factors of a simplex basis, whose columns are some of (A, -I):
 *
 *   B = L U E[1] ... E[n],   with one elementary matrix E for each pivot since it was factored.
 *
 * Most of a basis is triangular, and is found by peeling off columns and rows of one entry (Suhl and Suhl, 1990). The
 * rest is eliminated column by column, the shortest first. HiGHS has factors too, but to set it up for a task and to
 * pass vectors in and out takes many times longer than the task's own pivots.
 */

import { BASIC } from "./basis.js";
import { Etas } from "./etas.js";
import type { LinearForm } from "./form.js";

/** A pivot is at least this share of the largest in its column. */
const THRESHOLD = 0.1;
/** A column with no entry above this is singular. */
const SINGULAR = 1e-11;
/** Factors with more than this many times the entries of A are left to HiGHS's better ordering. */
const MOST_FILL = 10;
/** They may have this many entries besides. */
const ALWAYS_ALLOWED = 1e5;
/** Smaller entries of a solve are rounding errors. */
export const NEGLIGIBLE = 1e-13;

export class BasisFactors {
  /** The entry at each place of the basis. Its place is the row of its pivot. */
  readonly basic: Int32Array;
  readonly updates = new Etas();
  private readonly lower = new Etas();
  private readonly upper = new Etas();
  /** For a basic column that has no pivot yet, its entries in rows that have none; else 0. The same for such a row. */
  private readonly counts: Int32Array;
  /** For each row, the number of the matrix of L that has its pivot there, or -1. */
  private readonly eliminator: Int32Array;
  /** A bit for each matrix of L that is still to be applied to the column at hand. */
  private readonly pending: Int32Array;
  private readonly column: Float64Array;
  private readonly isListed: Uint8Array;

  constructor(private readonly form: LinearForm) {
    const { numRows } = form.matrix;
    this.basic = new Int32Array(numRows);
    this.counts = new Int32Array(form.columns + numRows);
    this.eliminator = new Int32Array(numRows);
    this.pending = new Int32Array((numRows >> 5) + 1);
    this.column = new Float64Array(numRows);
    this.isListed = new Uint8Array(numRows);
  }

  /** False if the basis is singular, or fills in too much. */
  factor(status: Int32Array): boolean {
    const { basic, counts, form, lower, upper } = this;
    const columns = this.count(status);
    if (columns.length + upper.count !== basic.length) return false;
    const singletons = columns.filter((j) => counts[j] === 1);
    while (singletons.length > 0) {
      const j = singletons.pop()!;
      if (counts[j] === 1 && !this.eliminate(j, singletons)) return false;
    }
    for (let i = 0; i < basic.length; i++) if (counts[form.columns + i] === 1) singletons.push(form.columns + i);
    const rest = columns.filter((j) => counts[j] > 0).sort((a, b) => counts[b] - counts[a] || b - a);
    const most = MOST_FILL * form.matrix.values.length + ALWAYS_ALLOWED;
    while (rest.length > 0) {
      const next = singletons.pop() ?? rest.pop()!;
      const j = next < form.columns ? next : this.onlyColumnOf(next - form.columns);
      if (j < 0 || counts[j] === 0) continue;
      if (!this.eliminate(j, singletons) || lower.entries + upper.entries > most) return false;
    }
    return upper.count === basic.length;
  }

  /** Overwrites x with B⁻¹ x. */
  solve(x: Float64Array): void {
    this.lower.solve(x, 1);
    this.upper.solve(x, -1);
    this.updates.solve(x, 1);
  }

  /** Overwrites y with B⁻ᵀ y. */
  solveTransposed(y: Float64Array): void {
    this.updates.solveTransposed(y, 1);
    this.upper.solveTransposed(y, -1);
    this.lower.solveTransposed(y, 1);
  }

  /** Puts an entry at a place of the basis. `solved` is B⁻¹ times its column. */
  replace(place: number, entering: number, solved: Float64Array): void {
    for (let p = 0; p < solved.length; p++)
      if (p !== place && Math.abs(solved[p]) > NEGLIGIBLE) this.updates.push(p, solved[p]);
    this.updates.close(place, solved[place]);
    this.basic[place] = entering;
  }

  /** Starts afresh with the basic rows as pivots, and returns the basic columns. */
  private count(status: Int32Array): number[] {
    const { basic, counts, form } = this;
    const { starts, indices } = form.matrix;
    for (const etas of [this.lower, this.upper, this.updates]) etas.clear();
    counts.fill(0);
    this.eliminator.fill(-1);
    for (let i = 0; i < basic.length; i++) {
      basic[i] = status[form.columns + i] === BASIC ? form.columns + i : -1;
      if (basic[i] >= 0) this.upper.close(i, -1);
    }
    const columns: number[] = [];
    for (let j = 0; j < form.columns; j++) {
      if (status[j] !== BASIC) continue;
      columns.push(j);
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        if (basic[indices[at]] >= 0) continue;
        counts[j]++;
        counts[form.columns + indices[at]]++;
      }
    }
    return columns;
  }

  private onlyColumnOf(row: number): number {
    const { starts, indices } = this.form.byRows;
    if (this.basic[row] >= 0) return -1;
    for (let at = starts[row]; at < starts[row + 1]; at++) if (this.counts[indices[at]] > 0) return indices[at];
    return -1;
  }

  /** Gives a column its pivot, in the shortest row that is safe. Adds what that leaves with one entry to `singletons`. */
  private eliminate(j: number, singletons: number[]): boolean {
    const { basic, counts, column, lower, upper, form } = this;
    const rows = this.reduce(j);
    let [largest, row] = [SINGULAR, -1];
    for (const i of rows) if (basic[i] < 0) largest = Math.max(largest, Math.abs(column[i]));
    for (const i of rows) {
      const isSafe = basic[i] < 0 && Math.abs(column[i]) >= THRESHOLD * largest;
      if (isSafe && (row < 0 || counts[form.columns + i] < counts[form.columns + row])) row = i;
    }
    const [pivot, before] = [column[row], lower.entries];
    for (const i of rows) {
      if (i !== row && column[i] !== 0) {
        if (basic[i] < 0) lower.push(i, column[i] / pivot);
        else upper.push(i, column[i]);
      }
      column[i] = this.isListed[i] = 0;
    }
    if (row < 0) return false;
    if (lower.entries > before) {
      this.eliminator[row] = lower.count;
      lower.close(row, 1);
    }
    upper.close(row, pivot);
    basic[row] = j;
    counts[j] = 0;
    const { byRows, columns } = form;
    // Each row that is eliminated from loses this column, and gains at most the pivot row's others.
    for (let at = before; at < lower.entries; at++) {
      const i = columns + lower.indices[at];
      if ((counts[i] = Math.min(basic.length, counts[i] + counts[columns + row] - 2)) === 1) singletons.push(i);
    }
    // Once L has entries, a column's count says nothing of its fill, and only marks it as open.
    for (let at = byRows.starts[row]; at < byRows.starts[row + 1] && lower.count === 0; at++) {
      const other = byRows.indices[at];
      if (counts[other] > 0 && --counts[other] === 1) singletons.push(other);
    }
    return true;
  }

  /** Leaves L⁻¹ times a column in `column`, and returns the rows where that has entries. */
  private reduce(j: number): number[] {
    const { column, pending, lower } = this;
    const { matrix } = this.form;
    const rows: number[] = [];
    this.add(matrix, j, 1, rows);
    for (let word = 0; word << 5 < lower.count; word++) {
      while (pending[word] !== 0) {
        const bit = 31 - Math.clz32(pending[word] & -pending[word]);
        pending[word] ^= 1 << bit;
        const e = (word << 5) + bit;
        this.add(lower, e, -column[lower.places[e]], rows);
      }
    }
    return rows;
  }

  private add(from: Etas | LinearForm["matrix"], j: number, factor: number, rows: number[]): void {
    const { column, isListed, eliminator, pending } = this;
    const { starts, indices, values } = from;
    for (let at = starts[j], end = starts[j + 1]; at < end; at++) {
      const i = indices[at];
      column[i] += factor * values[at];
      if (isListed[i]) continue;
      isListed[i] = 1;
      rows.push(i);
      if (eliminator[i] >= 0) pending[eliminator[i] >> 5] |= 1 << eliminator[i];
    }
  }
}
