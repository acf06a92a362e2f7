/** What a solve takes besides its problem: the options from the file and the caller, and the given starts. */

import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { GivenStarts } from "../engine/driver/driver.js";
import { mergeOptions, type Options } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { FILES } from "./files.js";
import { labelsOf } from "./summary.js";

/** A path, a URL, the name of a bundled example, or an object shaped like a problem file. */
export type ProblemInput = string | URL | object;

/**
 * The checked options of a problem that was loaded from `input`. Paths in a file are relative to that file.
 * `extra` names keys of `given` that are not options.
 */
export function optionsFor(
  problem: Problem,
  input: ProblemInput,
  given: Options,
  extra: readonly string[] = [],
): Options {
  const options = mergeOptions(problem.options, given, extra);
  const isUrl = input instanceof URL || (typeof input === "string" && /^file:\/\//i.test(input));
  const file = isUrl ? relative(".", fileURLToPath(input)) : input;
  if (typeof file !== "string" || !existsSync(file)) return options;
  for (const name of ["start", "evaluations", "out"] as const) {
    const path = options[name];
    if (path && given[name] === undefined && !isAbsolute(path)) options[name] = join(dirname(file), path);
  }
  return options;
}

/** The tables that were given as lists of objects. The options of the same names then only name them. */
export type Texts = Partial<Record<"start" | "evaluations", string>>;

export async function readStarts(
  { blocks }: Problem,
  { start }: Options,
  text?: string,
): Promise<GivenStarts | undefined> {
  if (start === undefined) return undefined;
  const read: typeof startsInTable = basename(start) === FILES.npy ? startsInRun : startsInTable;
  const starts = await read(start, variableNames(blocks), labelsIn(blocks), text);
  if (starts.rows.length > 0) return { name: start, ...starts };
  throw new ProblemError("This table has no start points.", { file: start, suggestion: "Give one in each row." });
}

type Rows = Omit<GivenStarts, "name">;
/** By variable. */
type Labels = Map<number, string[]>;

export function labelsIn(blocks: Problem["blocks"]): Labels {
  return new Map(
    blocks.flatMap(({ offset, size = 1, labels }) =>
      labels ? Array.from({ length: size }, (_, i) => [offset + i, labels] as const) : [],
    ),
  );
}

async function startsInTable(file: string, names: string[], labels: Labels, text?: string): Promise<Rows> {
  const table = await (
    await import("../problem/tables/table.js")
  ).readTable(file, { names, hasLabels: labels.size > 0 }, text);
  if (labels.size === 0) table.refuseTotals();
  const n = names.length;
  // With no header, only a column for each variable and no other leaves no doubt.
  const isBare = table.header.length === 0 && table.columnCount === n;
  const values = table.numbers(isBare ? [...names.keys()] : table.requireColumns(names), labels);
  return { rows: table.lines.map((_, row) => values.subarray(row * n, (row + 1) * n)), lines: table.lines };
}

/** A binary table has its names in the summary beside it. */
async function startsInRun(file: string, names: string[], labels: Labels): Promise<Rows> {
  const { summary, table } = await (await import("./open.js")).openRun(file);
  const columns = new Map(summary.columns.map((name, column) => [name, column]));
  const missing = names.find((name) => !columns.has(name));
  if (missing)
    throw new ProblemError(`That run has no variable ${missing}.`, { file, suggestion: "Give a run of this problem." });
  const [wanted, row] = [names.map((name) => columns.get(name)!), new Float64Array(summary.columns.length)];
  const theirs = labelsOf(summary);
  // The problem may list its labels in another order by now.
  const valueOf = (column: number, j: number): number => {
    const [own, label] = [labels.get(j), theirs.get(column)?.[row[column] - 1]];
    if (!own || label === undefined) return row[column];
    if (own.includes(label)) return own.indexOf(label) + 1;
    throw new ProblemError(`That run has ${names[j]} = ${quote(label)}, which this problem does not allow.`, {
      file,
      suggestion: "Give a run of this problem.",
    });
  };
  const rows = Array.from({ length: table.rows }, (_, index) => {
    table.read(index, row);
    return Float64Array.from(wanted, valueOf);
  });
  return { rows, lines: rows.map((_, index) => index + 1) };
}
