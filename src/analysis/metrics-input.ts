/** Fronts from run folders and from other solvers' tables, brought to the same columns and signs. */

import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import ndarray from "ndarray";
import { ProblemError, quote } from "../problem/error.js";
import { suggestFrom } from "../problem/text/nearest.js";
import { readTable, Table } from "../problem/tables/table.js";
import { FILES } from "../run/files.js";
import { type Held, heldRun } from "../run/held.js";
import { openRun } from "../run/open.js";
import type { Run } from "../run/summary.js";
import type { Points } from "./indicators/point-set.js";

export type Source = Table | (Run & { file: string });

/** An objective; for a zero set, a variable. */
export interface Axis {
  name: string;
  /** -1 if maximised. */
  sign: 1 | -1;
}

export async function openSource(path: string | Held): Promise<Source> {
  const held = heldRun(path);
  if (held) return { ...held.run, file: held.folder ?? "the result" };
  if (typeof path !== "string")
    throw new ProblemError("A front is given by the path of a run's folder or of a table, or as a result.");
  const isFolder = existsSync(path) ? statSync(path).isDirectory() : !basename(path).includes(".");
  // A run's own table does not say which objectives are maximised, but the summary beside it does.
  const isOwn = Object.values<string>(FILES).includes(basename(path)) && existsSync(join(dirname(path), FILES.summary));
  return isFolder || isOwn ? { ...(await openRun(path)), file: path } : readTable(path);
}

export function isZeroSet(source: Source): boolean {
  return !(source instanceof Table) && source.names.objectives.length === 0;
}

/** The objectives that the caller names; else a run's; else the columns of the narrower table. */
export function chooseAxes(sources: Source[], wanted: string[] | undefined, maximize: string[]): Axis[] {
  const runs = sources.filter((source) => "summary" in source);
  const tables = sources.filter((source) => source instanceof Table);
  const own = runs[0]?.names[isZeroSet(runs[0]) ? "variables" : "objectives"];
  const names = wanted ?? own ?? tables.map(objectivesOf).reduce((a, b) => (b.length < a.length ? b : a));
  const maximised = maximize.map((typed) => {
    const name = [typed, ...names].find((one) => names.includes(one) && one.toLowerCase() === typed.toLowerCase());
    if (name !== undefined) return name;
    const suggestion = suggestFrom(typed, names, "objectives");
    throw new ProblemError(`--maximize names ${quote(typed)}, which is not an objective.`, { suggestion });
  });
  if (new Set(names).size < names.length) {
    throw new ProblemError(`An objective is named twice among ${quote(names.join(", "))}.`, {
      suggestion: "Give each column its own name, and name each once.",
    });
  }
  return names.map((name) => {
    const senses = new Set(runs.flatMap(({ names, summary }) => summary.senses[names.objectives.indexOf(name)] ?? []));
    if (maximised.includes(name)) senses.add("maximize");
    if (senses.size < 2) return { name, sign: senses.has("maximize") ? -1 : 1 };
    throw new ProblemError(`${quote(name)} cannot be both minimised, as in a run here, and maximised.`, {
      suggestion: "Compare runs of the same problem. --maximize is only needed between tables.",
    });
  });
}

function numericColumns(table: Table): number[] {
  return [...Array(table.columnCount).keys()].filter((column) => table.header[column] !== "" && !table.isLabel(column));
}

/** In a copy of points.csv, the objectives are the columns that have weights. A table with no header has f1, f2, ... */
function objectivesOf(table: Table): string[] {
  const names = numericColumns(table).map((column, j) => table.header[column] ?? `f${j + 1}`);
  const weighted = names.flatMap((name) => /^alpha\[(.*)\]$/s.exec(name)?.[1] ?? []);
  return weighted.length > 0 ? weighted : names;
}

/** Every axis is minimised in the result. Rows that a run marks as dominated are left out. */
export function readPoints(source: Source, axes: Axis[], warnings: string[]): Points {
  const names = axes.map(({ name }) => name);
  const values = source instanceof Table ? fromTable(source, names, warnings) : fromRun(source, names);
  if (values.length === 0) {
    throw new ProblemError("There are no points to measure.", { file: source.file, suggestion: "Give another front." });
  }
  for (let i = 0; i < values.length; i++) values[i] *= axes[i % axes.length].sign;
  return ndarray(values, [values.length / axes.length, axes.length]);
}

function fromRun({ summary, table, file }: Exclude<Source, Table>, names: string[]): Float64Array {
  const columns = names.map((name) => {
    const column = summary.columns.indexOf(name);
    if (column >= 0) return column;
    const suggestion = suggestFrom(name, summary.columns, "columns");
    throw new ProblemError(`The run has no column ${quote(name)}.`, { file, suggestion });
  });
  const row = new Float64Array(summary.columns.length);
  const values = new Float64Array(table.rows * names.length);
  let filled = 0;
  for (let i = 0; i < table.rows; i++) {
    table.read(i, row);
    if (!row.at(-1)) for (const column of columns) values[filled++] = row[column];
  }
  return values.subarray(0, filled);
}

function fromTable(table: Table, names: string[], warnings: string[]): Float64Array {
  const values = table.numbers(findColumns(table, names, warnings));
  const [dominated] = table.findColumns(["_dominated"]);
  // In a run's own table, the word would be a variable's label.
  if (dominated < 0) table.refuseTotals();
  if (dominated < 0) return values;
  return values.filter((_, i) => table.number(Math.floor(i / names.length), dominated) === 0);
}

/** By name; or by position, where no name matches and there is just one column for each objective. */
function findColumns(table: Table, names: string[], warnings: string[]): number[] {
  const numeric = numericColumns(table);
  const isNamed = table.findColumns(names).some((column) => column >= 0);
  if (isNamed || numeric.length !== names.length) return table.requireColumns(names);
  if (table.header.length > 0) {
    const pairs = numeric.map((column, j) => `${quote(table.header[column])} as ${names[j]}`);
    warnings.push(`The columns of ${table.file} have other names, and were taken in order: ${pairs.join(", ")}.`);
  }
  return numeric;
}
