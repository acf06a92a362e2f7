/** Reads a table of a model's evaluations: a run's own evaluations.csv, or any with the variables and outputs for columns. */

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Call } from "../engine/model/calls.js";
import { keyOf } from "../engine/model/outcome.js";
import type { Options } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import { nearestAllowed, type Problem, variableNames } from "../problem/problem.js";
import type { Table } from "../problem/tables/table.js";
import { counted } from "../problem/text/words.js";
import { FILES } from "./files.js";
import { labelsIn } from "./settings.js";
import { readState } from "./state.js";

export interface Earlier {
  calls: Call[];
  warnings: string[];
}

export const ERROR_COLUMN = "_error";
export const FAILED_GRADIENTS = "gradients: ";
/** What other programs write for an output that is not a number. */
const NO_NUMBER = /^(|[-+]?(nan|inf|infinity)|null|none|na|n\/a|#n\/a)$/i;

export function derivativeNames({ model, blocks }: Problem): string[] {
  const names = variableNames(blocks);
  return model!.hasGradients ? model!.outputs.flatMap((output) => names.map((name) => `d[${output}]/d[${name}]`)) : [];
}

/** The table that `--evaluations` names, with each point once, and without the rows that this problem does not allow. */
export async function readEarlier(
  problem: Problem,
  { evaluations: file }: Options,
  text?: string,
): Promise<Earlier | undefined> {
  if (file === undefined) return undefined;
  if (!problem.model) {
    const suggestion = "To start from the points of a table, give it with --start.";
    throw new ProblemError("--evaluations is for a problem with a model, and this one has only formulas.", {
      suggestion,
    });
  }
  const { readTable } = await import("../problem/tables/table.js");
  const table = await readTable(file, expectedOf(problem), text);
  const all = callsIn(table, problem);
  refuseEmptyOutputs(table, problem, file);
  const allowed = all.filter(({ x }) => isAllowed(problem, x));
  const distinct = new Map<string, Call>();
  // The last failures of a run may have come from an outage.
  const last = allowed.findLastIndex(({ numbers }) => numbers);
  for (const [at, call] of allowed.entries()) {
    const key = keyOf(call.job, call.x);
    if (!distinct.get(key)?.numbers && (at <= last || call.message === undefined)) distinct.set(key, call);
  }
  const warnings = text === undefined ? changesSince(file, problem) : [];
  if (allowed.length < all.length)
    warnings.push(
      `${counted(all.length - allowed.length, "row")} of ${file} lay outside the variables' bounds or values, and went unused.`,
    );
  return { calls: [...distinct.values()], warnings };
}

/** A row without one of its outputs counts as a failed call. Where that holds for a whole column, nothing would be used. */
function refuseEmptyOutputs(table: Table, { model }: Problem, file: string): void {
  const columns = table.requireColumns(model!.outputs);
  const isEmpty = (column: number): boolean =>
    table.lines.every((_, row) => NO_NUMBER.test(table.label(row, column).trim()));
  const empty = model!.outputs.filter((_, o) => isEmpty(columns[o]));
  // A run's own table may hold nothing but failures.
  if (
    empty.length === 0 ||
    table.lines.length === 0 ||
    (empty.length === columns.length && table.header.includes(ERROR_COLUMN))
  )
    return;
  throw new ProblemError(`The column ${quote(empty[0])} has no number in any row, so no row can be used.`, {
    file,
    suggestion: "Fill it in. To use only the designs, give the table with --start.",
  });
}

export async function parseEvaluations(text: string, file: string, problem: Problem): Promise<Call[]> {
  const { Table } = await import("../problem/tables/table.js");
  return callsIn(new Table(text, file, expectedOf(problem)), problem);
}

function expectedOf({ blocks, model }: Problem): { names: string[]; hasLabels: boolean } {
  return { names: [...variableNames(blocks), ...model!.outputs], hasLabels: true };
}

function callsIn(table: Table, problem: Problem): Call[] {
  const n = problem.lower.length;
  const columns = table.requireColumns(expectedOf(problem).names);
  const inputs = table.numbers(columns.slice(0, n), labelsIn(problem.blocks));
  const derivatives = derivativeNames(problem).map((name) => table.header.indexOf(name));
  const errors = table.header.indexOf(ERROR_COLUMN);
  return table.lines.flatMap((_, row): Call[] => {
    const numbersIn = (own: number[]): Float64Array | undefined =>
      own.length === 0 || own.some((column) => column < 0 || NO_NUMBER.test(table.label(row, column).trim()))
        ? undefined
        : Float64Array.from(own, (column) => table.number(row, column));
    const x = inputs.slice(row * n, (row + 1) * n).map((value) => value + 0);
    const [numbers, gradients] = [numbersIn(columns.slice(n)), numbersIn(derivatives)];
    const error = errors < 0 ? "" : table.text(row, errors);
    const job = error.startsWith(FAILED_GRADIENTS) ? "gradients" : "evaluate";
    if (!numbers && !gradients) return [{ job, x, message: error.replace(/^(evaluate|gradients): /, "") || undefined }];
    return [
      ...(numbers ? [{ job: "evaluate", x, numbers } as const] : []),
      ...(gradients ? [{ job: "gradients", x, numbers: gradients } as const] : []),
    ];
  });
}

function isAllowed({ lower, upper, blocks }: Problem, x: Float64Array): boolean {
  const isListed = (block: Problem["blocks"][number]): boolean =>
    x
      .subarray(block.offset, block.offset + (block.size ?? 1))
      .every((value) => nearestAllowed(block, value, -Infinity, Infinity) === value);
  return (
    x.every((value, j) => value >= lower[j] && value <= upper[j]) &&
    blocks.every((block) => !block.type || isListed(block))
  );
}

/** The outputs are taken on trust, so a table from a run of another model, or with other parameters, is worth a warning. */
function changesSince(file: string, { source }: Problem): string[] {
  if (!existsSync(join(dirname(file), FILES.state))) return [];
  const theirs = readState(dirname(file)).setup.source;
  const changes = [
    ...(theirs.model?.digest === source.model?.digest ? [] : ["the model's code"]),
    ...(JSON.stringify(theirs.set) === JSON.stringify(source.set) ? [] : ["--set"]),
  ];
  if (changes.length === 0) return [];
  return [
    `The run that wrote ${file} differs from this one in ${changes.join(" and in ")}. If that changes the outputs, points from that table are wrong.`,
  ];
}
