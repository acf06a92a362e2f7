/** Tables whose columns are found by name: start points, the cases of a sweep, fronts to measure. */

import { readText } from "../documents/decode.js";
import { ProblemError, quote } from "../error.js";
import { withoutApostrophes } from "../text/csv.js";
import { nearest, suggestFrom } from "../text/nearest.js";
import { Cells } from "./cells.js";
import { findOutline, type Outline, refuseRaggedRows, TOTAL } from "./outline.js";
import { canonicalName } from "../formula/tokens.js";

export interface Expected {
  /** Names that the header may hold, by which it is told from titles and from rows of words. */
  names?: readonly string[];
  /** Whether `label` will be called. */
  hasLabels?: boolean;
}

/** Rows and columns count from 0. A cell is checked when it is read, so columns that nobody wants may hold anything. */
export class Table {
  /** The name of each column; empty for a table with no header. */
  readonly header: string[] = [];
  /** The line of the file that each row starts on. */
  readonly lines: number[];
  readonly rowCount: number;
  readonly columnCount: number;
  private readonly cells: Cells;
  private readonly outline: Outline;

  constructor(
    text: string,
    readonly file: string,
    { names = [], hasLabels }: Expected = {},
  ) {
    this.cells = new Cells(text, file, hasLabels);
    const known = new Set(names.map(loosely));
    this.outline = findOutline(this.cells, (name) => known.has(loosely(withoutApostrophes(name))));
    const { header, firstRow, firstColumn, width } = this.outline;
    // Under a shorter header, names would slide onto the wrong columns.
    refuseRaggedRows(this.cells, { ...this.outline, width: header === undefined ? width : this.cells.width(header) });
    this.lines = this.cells.lines.slice(firstRow);
    this.rowCount = this.lines.length;
    this.columnCount = width - firstColumn;
    if (header === undefined) return;
    for (let column = firstColumn; column < width; column++)
      this.header.push(withoutApostrophes(this.cells.text(header, column)));
    // NumPy writes its header as a comment.
    this.header[0] = this.header[0].replace(/^#\s*(?=\S)/, "");
  }

  /** A cell as text, "" if it is empty; a number is written the plain way. */
  text(row: number, column: number): string {
    return this.cells.text(this.outline.firstRow + row, this.outline.firstColumn + column);
  }

  /** A cell just as it was written, even if it spells a number. */
  label(row: number, column: number): string {
    return this.cells.spelling(this.outline.firstRow + row, this.outline.firstColumn + column);
  }

  isText(row: number, column: number): boolean {
    return this.cells.isText(this.outline.firstRow + row, this.outline.firstColumn + column);
  }

  fail(row: number, column: number, predicate: string, suggestion: string): never {
    return this.cells.fail(this.outline.firstRow + row, this.outline.firstColumn + column, predicate, suggestion);
  }

  /** Refuses a row that sums up at least two above it. */
  refuseTotals(): void {
    for (let row = 2; row < this.rowCount; row++) {
      for (let column = 0; column < this.columnCount; column++) {
        if (!this.isText(row, column) || !TOTAL.test(this.text(row, column))) continue;
        this.fail(row, column, "labels a total", "Remove the row; or, if it is data, rename it.");
      }
    }
  }

  /** A cell as a finite number, or an error that names it. */
  number(row: number, column: number): number {
    const value = this.cells.number(this.outline.firstRow + row, this.outline.firstColumn + column);
    if (!Number.isFinite(value)) this.fail(row, column, "is infinite", "Give a finite number, or remove the row.");
    return value;
  }

  /** Whether a column holds no number at all, as a column of labels does. */
  isLabel(column: number): boolean {
    const { firstRow, firstColumn } = this.outline;
    for (let row = firstRow; row < this.cells.rowCount; row++) {
      if (this.cells.isNumber(row, firstColumn + column)) return false;
    }
    return true;
  }

  /** The position of a cell's label, from 1. A cell may also give that position itself. */
  position(row: number, column: number, labels: readonly string[]): number {
    const text = withoutApostrophes(this.label(row, column));
    const position =
      labels.indexOf(text) + 1 || labels.findIndex((label) => loosely(label) === loosely(text)) + 1 || Number(text);
    if (labels[position - 1] !== undefined) return position;
    return this.fail(
      row,
      column,
      `is ${quote(text)}, which is not one of its labels`,
      suggestFrom(text, labels, "labels"),
    );
  }

  /** The given columns as one array, row by row. `labels` has those that any of them holds, by its place among them. */
  numbers(columns: readonly number[], labels?: ReadonlyMap<number, readonly string[]>): Float64Array {
    const width = columns.length;
    // The shortest row is tried first, so that a table of gaps is refused before the array is allocated.
    const last = columns.reduce((a, b) => Math.max(a, b), -1);
    const { firstRow, firstColumn } = this.outline;
    for (let row = 0; row < this.rowCount && width > 0; row++) {
      if (this.cells.width(firstRow + row) <= firstColumn + last) this.number(row, last);
    }
    const values = new Float64Array(this.rowCount * width);
    for (let row = 0; row < this.rowCount; row++) {
      for (let k = 0; k < width; k++) {
        const own = labels?.get(k);
        values[row * width + k] = own ? this.position(row, columns[k], own) : this.number(row, columns[k]);
      }
    }
    return values;
  }

  /**
   * The column of each name, or -1. An exact match wins; otherwise letter case and spaces are ignored, among the
   * columns that no name matches exactly. A name may head several columns only if they hold the same values.
   */
  findColumns(names: readonly string[]): number[] {
    const exact = groupBy(this.header, canonicalName);
    const wanted = new Set(names.map(canonicalName));
    const loose = groupBy(this.header, (name) => (wanted.has(canonicalName(name)) ? "" : loosely(name)));
    const unmatched = groupBy(names, (name) => (exact.has(canonicalName(name)) ? "" : loosely(name)));
    return names.map((name) => {
      const isExact = exact.has(canonicalName(name));
      const columns = (isExact ? exact.get(canonicalName(name)) : loose.get(loosely(name))) ?? [-1];
      const rival = isExact ? undefined : unmatched.get(loosely(name))?.find((i) => names[i] !== name);
      if (columns[0] >= 0 && rival !== undefined) {
        const message = `The column ${quote(this.header[columns[0]])} could be ${name} or ${names[rival]}.`;
        this.failInHeader(message, "Write it in the same letter case as the problem does.");
      }
      for (const other of columns.slice(1)) this.refuseDifference(name, columns[0], other);
      return columns[0];
    });
  }

  /** As `findColumns`, but a name with no column is an error. */
  requireColumns(names: readonly string[]): number[] {
    const columns = this.findColumns(names);
    const missing = names.filter((_, i) => columns[i] < 0);
    if (missing.length === 0) return columns;
    const taken = new Set(columns);
    const spare = this.header.filter((_, column) => !taken.has(column));
    const guess = nearest(missing[0], spare);
    const others = missing.length > 1 ? `, nor for ${missing.length - 1} more` : "";
    const advice = guess ? `Is ${quote(guess)} meant to be it?` : "Name each column in a header row above the numbers.";
    return this.failInHeader(`The table has no column for ${quote(missing[0])}${others}.`, advice);
  }

  private refuseDifference(name: string, first: number, second: number): void {
    for (let row = 0; row < this.rowCount; row++) {
      if (this.text(row, first) === this.text(row, second)) continue;
      const predicate = `differs from column ${this.outline.firstColumn + first + 1}, though both are headed ${quote(name)}`;
      this.fail(row, second, predicate, "Remove or rename one of the two columns.");
    }
  }

  private failInHeader(message: string, suggestion: string): never {
    const line = this.cells.lines[this.outline.header ?? this.outline.firstRow];
    throw new ProblemError(message, { file: this.file, line, suggestion });
  }
}

function loosely(name: string): string {
  return canonicalName(name).replace(/\s/g, "").toLowerCase();
}

function groupBy(names: readonly string[], keyOf: (name: string) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  names.forEach((name, i) => {
    const key = keyOf(name);
    if (!groups.get(key)?.push(i)) groups.set(key, [i]);
  });
  groups.delete("");
  return groups;
}

export async function readTable(path: string, expected?: Expected, text = readText(path)): Promise<Table> {
  return new Table(text, path, expected);
}
