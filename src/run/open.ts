/** Reads a run's results back from its folder. */

import { closeSync, createReadStream, existsSync, fstatSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ProblemError } from "../problem/error.js";
import { csvCell } from "../problem/text/csv.js";
import { csvHeader, npyHeader } from "./encoding.js";
import { FILES, FORMAT_VERSION, newerFormat } from "./files.js";
import { findFolder, resumeCommand } from "./folder.js";
import { bytesOf } from "../engine/tasks/encoded.js";
import { readAt } from "./records.js";
import { labelsOf, type Names, type Run, type Summary } from "./summary.js";

/** The whole table is held once, as doubles. `path` is the folder, or one of its files. */
export function openRun(path: string): Promise<Run> {
  return open(path, false);
}

/** The same, even if rows have been added to its table or taken out. */
export function openRunAsItIs(path: string): Promise<Run> {
  return open(path, true);
}

async function open(path: string, takesAnyRows: boolean): Promise<Run> {
  const folder = findFolder(path);
  const summary = readSummary(folder);
  const isBinary = summary.options.format === "npy";
  const file = join(folder, isBinary ? FILES.npy : FILES.csv);
  const refuse = (message: string): never => {
    throw new ProblemError(message, { file, suggestion: `To write it again: ${resumeCommand(folder)}` });
  };
  if (!existsSync(file)) refuse("The run's table of points is not there.");
  const [rows, width] = [summary.points, summary.columns.length];
  const values = isBinary
    ? readNpy(file, rows, width)
    : ((await readOwnCsv(file, summary)) ?? (await readAnyCsv(file, summary)));
  if (!values || (values.length !== rows * width && !takesAnyRows)) {
    return refuse(`This is not the table of ${rows} rows and ${width} columns that ${FILES.summary} describes.`);
  }
  const read = (row: number, into: Float64Array): void => into.set(values.subarray(row * width, (row + 1) * width));
  return { summary, names: namesIn(summary), table: { rows: values.length / width, read } };
}

export function readSummary(folder: string): Summary {
  const file = join(folder, FILES.summary);
  const hasState = existsSync(join(folder, FILES.state));
  const suggestion = hasState ? `To write it: ${resumeCommand(folder)}` : "Give the folder that solve wrote.";
  if (!existsSync(file)) {
    const what = hasState ? "holds a run that has not ended yet, or was killed" : "is not a run's folder";
    throw new ProblemError(`${folder} ${what}: it has no ${FILES.summary}.`, { suggestion });
  }
  let summary: Summary;
  try {
    summary = JSON.parse(readFileSync(file, "utf8").replace(/^\ufeff/, "")) as Summary;
  } catch (cause) {
    throw new ProblemError(`This summary cannot be read: ${(cause as Error).message}`, { file, suggestion, cause });
  }
  const { versions, columns, senses, variables, warnings, options, grid, points } = summary ?? {};
  if (versions?.format > FORMAT_VERSION) throw newerFormat(file, versions.format);
  const isSound = versions?.format && options && grid && [columns, senses, variables, warnings].every(Array.isArray);
  if (isSound && Number.isInteger(points) && points >= 0) return summary;
  throw new ProblemError("This is not the summary of a run, or it is damaged.", { file, suggestion });
}

function namesIn({ columns, senses, variables }: Summary): Names {
  const [k, n] = [senses.length, variables.reduce((count, { size = 1 }) => count + size, 0)];
  const constraints = columns.slice(2 * k + n, -2).map((name) => name.slice("lambda[".length, -1));
  return { objectives: columns.slice(0, k), variables: columns.slice(k, k + n), constraints };
}

function readNpy(file: string, rows: number, width: number): Float64Array | undefined {
  const [descriptor, header] = [openSync(file, "r"), npyHeader(rows, width)];
  try {
    const found = Buffer.alloc(header.length);
    if (fstatSync(descriptor).size !== header.length + 8 * rows * width) return undefined;
    if (!readAt(descriptor, 0, found) || !found.equals(header)) return undefined;
    const values = new Float64Array(rows * width);
    const step = 2 ** 24;
    for (let at = 0; at < values.length; at += step) {
      readAt(descriptor, header.length + 8 * at, bytesOf(values.subarray(at, at + step)));
    }
    return values;
  } finally {
    closeSync(descriptor);
  }
}

/** Streams a file of any size, if it is just as a run writes it. */
async function readOwnCsv(file: string, summary: Summary): Promise<Float64Array | undefined> {
  const { columns, points } = summary;
  const labelled = [...labelsOf(summary)].map(([column, labels]) => ({ column, written: labels.map(csvCell) }));
  const values = new Float64Array(points * columns.length);
  let [filled, rest, hasHeader] = [0, "", false];
  for await (const piece of createReadStream(file, { encoding: "utf8", highWaterMark: 2 ** 20 })) {
    const lines = (rest + piece).split("\n");
    rest = lines.pop()!;
    if (!hasHeader && lines.length > 0) {
      if (`${lines.shift()}\n` !== csvHeader(columns)) return undefined;
      hasHeader = true;
    }
    for (const cells of lines.map((line) => line.split(","))) {
      if (cells.length !== columns.length || filled === values.length) return undefined;
      for (const { column, written } of labelled) cells[column] = String(written.indexOf(cells[column]) + 1 || "");
      for (const cell of cells) {
        const value = cell.trim() === "" ? NaN : Number(cell);
        if (Number.isNaN(value) && cell !== "NaN") return undefined;
        values[filled++] = value;
      }
    }
  }
  return hasHeader && rest === "" && filled === values.length ? values : undefined;
}

/** For a table that has been through a spreadsheet since. */
async function readAnyCsv(file: string, summary: Summary): Promise<Float64Array> {
  const [names, labels] = [summary.columns, labelsOf(summary)];
  const table = await (
    await import("../problem/tables/table.js")
  ).readTable(file, { names, hasLabels: labels.size > 0 });
  return table.numbers(table.requireColumns(names), labels);
}
