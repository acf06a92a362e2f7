/**
 * state.bin: all that was asked for, so that the run can be made again with no other file. It is only ever
 * replaced whole. What the run has found since is in the journal.
 *
 *   "paretobox state 1\n"  |  a record: Setup  |  a record for each given start: its line, and its variables
 */

import { closeSync, existsSync, fstatSync, openSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Program } from "../autodiff/program.js";
import type { GivenStarts } from "../engine/driver/driver.js";
import { METHOD_VERSION } from "../engine/engine.js";
import { METHOD_OPTIONS, type Options } from "../engine/options.js";
import { planFor } from "../engine/plan.js";
import { recordLayout } from "../manifold/record.js";
import { ProblemError } from "../problem/error.js";
import type { Problem, ProblemSource } from "../problem/problem.js";
import { FILES, FORMAT_VERSION, newerFormat, type Pieces, writeWhole } from "./files.js";
import { bytesOf, checksum } from "../engine/tasks/encoded.js";
import { encodeRecord, readAt, RecordReader } from "./records.js";

export interface Setup {
  /** The journal that belongs to this state starts with the same. */
  id: string;
  method: number;
  /** A checksum of the problem, the options and the starts as they were first given. */
  request: number;
  source: ProblemSource;
  /** Where the run lay when this was written, so that a model that has moved with it is found again. */
  folder?: string;
  options: Options;
  /** The first grid, whether it was given or a default, and the cells of each later one. */
  grid: { space: "objective" | "parameter"; cells: number; depth?: number };
  refinements: number[];
  /** For the first grid and each later one, the proof's multiple of its budget: 0 where there was none. */
  proofEfforts?: number[];

  /** The length of a point in the journal, and where its variables lie: all that another method needs of it. */
  row: { length: number; first: number; variables: number };
  starts?: { name: string; count: number };
  /** Whether the calls of a given table follow the starts. */
  hasEarlier?: boolean;
  warnings: string[];
}

export interface State {
  setup: Setup;
  given?: GivenStarts;
  /** The calls of a given table, as `packCalls` gives them. */
  earlier?: Float64Array;
}

/** Limits, permissions and a queue's URL hold for one command only. */
const KEPT = [...METHOD_OPTIONS, "threads", "format", "report", "trace"] as const;
/** The first states summed this many options even where they were not given. */
const ALWAYS_SUMMED = 9;
const MARK = /^paretobox state (\d+)\n/;
const LONGEST_MARK = 32;

export function keptOptions(options: Options): Options {
  return Object.fromEntries(KEPT.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]));
}

/** Whether the state is that of just this problem, these options and these starts, wherever the model lies now. */
export function isRequestOf(
  { request, source: stored }: Setup,
  { source }: Problem,
  options: Options,
  given?: GivenStarts,
): boolean {
  // The first states summed the model's place too.
  return [undefined, stored.model?.code].some((place) => request === requestSum(source, options, given, place));
}

/** The starts count by their values, and a model by its digest. */
export function requestSum(source: ProblemSource, options: Options, given?: GivenStarts, place?: object): number {
  const values = METHOD_OPTIONS.filter((name) => name !== "start").map((name) => options[name]);
  while (values.length > ALWAYS_SUMMED && values.at(-1) === undefined) values.pop();
  const text = JSON.stringify([{ ...source, model: source.model && { ...source.model, code: place } }, values]);
  return checksum([Buffer.from(text), ...(given?.rows ?? []).map(bytesOf)]);
}

export function newState(problem: Problem, program: Program, options: Options, given?: GivenStarts): State {
  const { space, cells, depth } = planFor(problem, program, options);
  const { length, z } = recordLayout(program);
  const setup: Setup = {
    id: Date.now().toString(36) + Math.random().toString(36).slice(1),
    method: METHOD_VERSION,
    request: requestSum(problem.source, options, given),
    source: problem.source,
    options: keptOptions(options),
    grid: { space, cells, depth },
    refinements: [],
    row: { length, first: z, variables: program.userVariables },
    starts: given && { name: given.name, count: given.rows.length },
    warnings: [],
  };
  return { setup, given };
}

function* piecesOf({ setup, given, earlier }: State): Pieces {
  yield Buffer.concat([Buffer.from(`paretobox state ${FORMAT_VERSION}\n`), ...encodeRecord(setup)]);
  for (const [i, row] of given?.rows.entries() ?? []) yield Buffer.concat(encodeRecord(given!.lines[i], [row]));
  if (earlier) yield Buffer.concat(encodeRecord(0, [earlier]));
}

export function writeState(folder: string, state: State): Promise<void> {
  return writeWhole(
    join(folder, FILES.state),
    piecesOf({ ...state, setup: { ...state.setup, hasEarlier: state.earlier && true, folder: resolve(folder) } }),
  );
}

export function readState(folder: string): State {
  const file = join(folder, FILES.state);
  const descriptor = openState(folder);
  const damaged = (where: string): never => {
    const suggestion = `Put back a copy of it, or solve the problem again, with --start ${FILES.csv} if that is there.`;
    throw new ProblemError(`The saved state is damaged ${where}.`, { file, suggestion });
  };
  try {
    const start = Buffer.alloc(LONGEST_MARK);
    readAt(descriptor, 0, start);
    const [mark, version] = MARK.exec(start.toString("latin1")) ?? damaged("in its first line");
    if (Number(version) > FORMAT_VERSION) throw newerFormat(file, Number(version));
    const reader = new RecordReader(descriptor, fstatSync(descriptor).size, mark.length);
    const next = <T>(): { value: T; arrays: Float64Array[] } =>
      reader.next<T>() ?? damaged(`or cut short after byte ${reader.position}`);
    const setup = relocated(next<Setup>().value, folder);
    const starts = Array.from({ length: setup.starts?.count ?? 0 }, () => next<number>());
    const [rows, lines] = [starts.map(({ arrays }) => arrays[0]), starts.map(({ value }) => value)];
    const given = setup.starts && { name: setup.starts.name, rows, lines };
    return { setup, given, earlier: setup.hasEarlier ? next().arrays[0] : undefined };
  } finally {
    closeSync(descriptor);
  }
}

/** A model that is no longer in its place is looked for where it would be had it moved with the run. */
function relocated(setup: Setup, folder: string): Setup {
  const { model } = setup.source;
  if (!model || model.code.kind === "inline" || model.code.kind === "external" || setup.folder === undefined)
    return setup;
  const [key, before] = model.code.kind === "module" ? ["path", model.code.path] : ["folder", model.code.folder];
  const after = resolve(folder, relative(setup.folder, before));
  if (existsSync(before) || !existsSync(after)) return setup;
  return { ...setup, source: { ...setup.source, model: { ...model, code: { ...model.code, [key]: after } } } };
}

function openState(folder: string): number {
  try {
    return openSync(join(folder, FILES.state), "r");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== "ENOENT") throw new ProblemError(`Cannot read the saved state: ${message}`, { cause });
    const suggestion = "Give the folder that solve wrote. If the run ended before it had begun, solve it again.";
    throw new ProblemError(`${folder} has no saved state: there is no ${FILES.state} in it.`, { suggestion, cause });
  }
}
