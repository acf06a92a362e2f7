/** Goes on from saved state: by replaying the journal, or, where the method has changed since, from its points. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { GivenStarts } from "../engine/driver/driver.js";
import { METHOD_VERSION } from "../engine/engine.js";
import { mergeOptions, type Options } from "../engine/options.js";
import { Diverged } from "../engine/scheduling/waves.js";
import { recordLayout } from "../manifold/record.js";
import { ProblemError } from "../problem/error.js";
import { restoreProblem } from "../problem/load.js";
import type { Problem } from "../problem/problem.js";
import { FILES } from "./files.js";
import { readJournal, type Recorded } from "./journal.js";
import { lockFolder } from "./lock.js";
import { readSummary } from "./open.js";
import { carryOut, type Context, type Finished, type Job, solveProblem } from "./perform.js";
import { readStarts } from "./settings.js";
import { isRequestOf, keptOptions, newState, readState, requestSum, type Setup, type State } from "./state.js";

/** The options that may differ when a run is resumed. */
export const RESUME_OPTIONS = [
  "cells",
  "prove",
  "threads",
  "queue",
  "maxBoxes",
  "maxSteps",
  "maxEvaluations",
  "maxSeconds",
  "format",
  "report",
  "quiet",
  "allowCommand",
] as const;

export type Changes = Pick<Options, (typeof RESUME_OPTIONS)[number]>;

/** At most this many saved points become starts, and fewer if they would hold more numbers than this. */
const MOST_STARTS = 2000;
const MOST_NUMBERS = 1e7;

/** A proof that has used up its budget gets this many times as much when it is asked for again. */
const MORE_EFFORT = 4;

const OTHER_METHOD =
  "Another version of paretobox began this run, so it went on from the saved points instead of repeating the saved steps. " +
  "The set is the same, but its points may differ from those of an undisturbed run.";
const OTHER_GRID =
  "This run began on a finer grid and went on from the saved points, so its points may differ from those of a new run.";

/** `contextFor` is given the options that will hold. `same` is the stored request as it has been read again from its files. */
export async function resumeRun(
  folder: string,
  changes: Changes,
  contextFor: (options: Options) => Context,
  same?: { problem: Problem; request: number },
): Promise<Finished> {
  // Reading comes first too, so that a folder that is no run gets no lock.
  readState(folder);
  const release = await lockFolder(folder);
  try {
    const state = amended(readState(folder), changes, !same && hasSpentProof(folder));
    if (same) Object.assign(state.setup, { source: same.problem.source, request: same.request });
    const present = finestCells(state.setup);
    const isCoarser = (changes.cells ?? present) < present;
    if (isCoarser) refuseCoarser(folder, changes.cells!, present);
    const recorded = readJournal(folder, state.setup);
    const { space, cells, depth } = state.setup.grid;
    const options = {
      ...changes,
      ...state.setup.options,
      space,
      depth,
      cells: depth === undefined ? cells : undefined,
    };
    const job = {
      problem: same?.problem ?? (await restoreProblem(state.setup.source)),
      options: mergeOptions({}, options),
    };
    const context = contextFor(job.options);
    try {
      const canReplay = state.setup.method === METHOD_VERSION && !isCoarser;
      if (canReplay) return await carryOut(replay(job, folder, state, recorded), context);
    } catch (error) {
      if (!(error instanceof Diverged)) throw error;
    }
    const finest = isCoarser ? changes.cells : state.setup.refinements.at(-1);
    if (finest !== undefined) job.options = { ...job.options, depth: undefined, cells: finest };
    return await carryOut(restart(job, folder, state, recorded, isCoarser ? OTHER_GRID : OTHER_METHOD), context);
  } finally {
    release();
  }
}

/** Whether `options.out` holds a run, finished or not, of just this problem, these options and these starts. */
export async function holdsRunOf(problem: Problem, options: Options): Promise<boolean> {
  if (options.out === undefined || !existsSync(join(options.out, FILES.state))) return false;
  return isRequestOf(readState(options.out).setup, problem, options, await readStarts(problem, options));
}

/** As `solveProblem`, but goes on with an equal run that is in the folder already, unless `force` is set. */
export async function solveOrResume(problem: Problem, options: Options, context: Context): Promise<Finished> {
  if (options.force || !(await holdsRunOf(problem, options))) return solveProblem(problem, options, context);
  const names = RESUME_OPTIONS.filter((name) => name !== "cells");
  return resumeRun(options.out!, Object.fromEntries(names.map((name) => [name, options[name]])), () => context, {
    problem,
    request: requestSum(problem.source, options, await readStarts(problem, options)),
  });
}

function finestCells({ refinements, grid }: Setup): number {
  return refinements.at(-1) ?? grid.cells;
}

/** A grid that proved too fine to finish may be given up, but a finished result is never replaced by a coarser one. */
function refuseCoarser(folder: string, cells: number, present: number): void {
  const summary = existsSync(join(folder, FILES.summary)) ? readSummary(folder) : undefined;
  const finished = summary?.status === "complete" ? Number(summary.options.cells ?? present) : 0;
  if (cells >= finished) return;
  throw new ProblemError(`This run is finished on ${finished} cells, and resume can only make it finer.`, {
    suggestion: `For a coarser grid, solve the problem with --cells ${cells} into another folder.`,
  });
}

function hasSpentProof(folder: string): boolean {
  const summary = existsSync(join(folder, FILES.summary)) ? readSummary(folder) : undefined;
  const hasEnded = summary?.status === "complete" || summary?.status === "empty";
  return hasEnded && summary.proof?.method === "intervals" && summary.proof.status === "open";
}

/** Earlier grids keep the proofs that they had, or lacked, since the journal holds their waves. */
function proofEffortsOf(setup: Setup, grids: number, prove: boolean | undefined, isSpent: boolean): number[] {
  const before = setup.proofEfforts ?? [0, ...setup.refinements].map(() => Number(setup.options.prove ?? false));
  const last = grids > before.length ? 0 : before.at(-1)!;
  const effort = (prove && isSpent ? MORE_EFFORT * last : last) || 1;
  return [...before.slice(0, grids - 1), (prove ?? setup.options.prove) ? effort : 0];
}

function amended({ setup, ...rest }: State, { cells, ...changes }: Changes, isProofSpent: boolean): State {
  const present = finestCells(setup);
  const refinements = cells !== undefined && cells > present ? [...setup.refinements, cells] : setup.refinements;
  // Filtered again, since a folder from elsewhere must not be able to grant itself a permission.
  const options = { ...keptOptions(setup.options), ...keptOptions(changes) };
  const proofEfforts = proofEffortsOf(setup, 1 + refinements.length, changes.prove, isProofSpent);
  return { setup: { ...setup, options, refinements, proofEfforts }, ...rest };
}

type Asked = Pick<Job, "problem" | "options">;

function replay(asked: Asked, folder: string, state: State, recorded: Recorded): Job {
  const { refinements, proofEfforts, row } = state.setup;
  const begin: Job["begin"] = async (program) => {
    if (recordLayout(program).length !== row.length) throw new Diverged();
    return { state, folder };
  };
  return { ...asked, given: state.given, refinements, proofEfforts, recorded, begin };
}

function restart({ problem, options }: Asked, folder: string, state: State, recorded: Recorded, warning: string): Job {
  const { request } = state.setup;
  const given = savedPoints(state.setup, recorded) ?? state.given;
  const begin: Job["begin"] = async (program) => {
    const { setup } = newState(problem, program, options, given);
    return { state: { setup: { ...setup, request, warnings: [warning] }, given, earlier: state.earlier }, folder };
  };
  return { problem, options, given, recorded: { results: [], seconds: recorded.seconds, bytes: 0 }, begin };
}

/** Evenly among the results first, so that a start that found a small piece counts as much as a full tile. */
function savedPoints({ row }: Setup, { results }: Recorded): GivenStarts | undefined {
  const most = Math.ceil(Math.min(MOST_STARTS, MOST_NUMBERS / row.variables));
  // Earlier versions of the method had the outcome among the statistics, and the first said "solved".
  const sound = results.filter(({ result: { statistics, answer, block } }) => {
    const { outcome = "converged" } = (answer ?? statistics) as { outcome?: string };
    return block.rows.length > 0 && ["converged", "solved"].includes(outcome);
  });
  const blocks = evenly(sound.length, most).map((index) => sound[index].result.block.rows);
  const rows = blocks.flatMap((block) =>
    evenly(block.length / row.length, Math.floor(most / blocks.length)).map((index) =>
      block.subarray(index * row.length + row.first).slice(0, row.variables),
    ),
  );
  return rows.length > 0 ? { name: "the saved points", rows, lines: rows.map((_, i) => i + 1) } : undefined;
}

function evenly(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => Math.floor((i * count) / length));
}
