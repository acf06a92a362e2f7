/** Runs the engine on a loaded problem, and keeps its state and its results in a folder if there is one. */

import { join } from "node:path";
import type { Program } from "../autodiff/program.js";
import {
  type Progress,
  type Request,
  runEngine,
  type Solution,
  threadsDispatcher,
  threadsFor,
} from "../engine/engine.js";
import { type Call, packCalls, shapeOf, unpackCalls } from "../engine/model/calls.js";
import { ModelError, Outage, OutOfStep } from "../engine/model/error.js";
import type { ModelMemory } from "../engine/model/host.js";
import type { Options } from "../engine/options.js";
import { QueueError } from "../engine/queue/error.js";
import { type Cause, NoSolution } from "../engine/results/causes.js";
import type { Pool } from "../engine/threads/pool.js";
import { ProblemError } from "../problem/error.js";
import type { Problem } from "../problem/problem.js";
import { describeRun } from "./describe.js";
import type { EvaluationLog } from "./evaluations.js";
import { FAILED_FOLDERS, FILES } from "./files.js";
import type { Pending } from "./pending.js";
import { counted } from "../problem/text/words.js";
import { BATCH } from "../engine/plan.js";
import { type Claim, claimFolder, resumeCommand } from "./folder.js";
import { Journal, type Recorded } from "./journal.js";
import { readStarts, type Texts } from "./settings.js";
import { newState, type State, writeState } from "./state.js";
import type { Run } from "./summary.js";
import { type Renderer, writeResults } from "./write.js";

export interface Watch {
  /** Stops the run, which still gives the points so far. */
  signal?: AbortSignal;
  /** Called at most ten times a second. */
  onProgress?: (progress: Progress) => void;
}

export interface Context extends Watch {
  pool: Pool;
  /** Without it there is no report.html. */
  render?: Renderer;
  /** With no `out`, take runs/NAME rather than write nothing. */
  mustSave?: boolean;
}

export interface Finished {
  run: Run;
  /** As they were given, where the summary has those that the run chose. */
  options: Options;
  folder?: string;
  /** Why it has no points, if it has none. */
  cause?: Cause["kind"];
  /** The names of the results in the folder. */
  files: string[];
  /** Writes the run and its state into another folder. */
  save(folder: string, options: Pick<Options, "force" | "format" | "report">): Promise<void>;
}

export interface Job extends Pick<Request, "problem" | "options" | "given" | "refinements" | "proofEfforts"> {
  recorded?: Recorded;
  /** Called only once the problem and the options have passed every check, so that bad input changes no file. */
  begin(program: Program): Promise<{ state: State; folder?: string }>;
}

export async function solveProblem(
  problem: Problem,
  options: Options,
  context: Context,
  texts: Texts = {},
): Promise<Finished> {
  const given = await readStarts(problem, options, texts.start);
  const table =
    options.evaluations === undefined
      ? undefined
      : await (await import("./earlier.js")).readEarlier(problem, options, texts.evaluations);
  let claim: Claim | undefined;
  const begin: Job["begin"] = async (program) => {
    if (options.out !== undefined || context.mustSave) claim = await claimFolder(problem.source.name, options);
    const state = newState(problem, program, options, given);
    state.setup.warnings.push(...(table?.warnings ?? []));
    return { state: { ...state, earlier: table && packCalls(shapeOf(program), table.calls) }, folder: claim?.folder };
  };
  return carryOut({ problem, options, given, begin }, context, () => claim?.discard()).finally(() => claim?.release());
}

/** `discard` is for a new run that fails for a reason that resuming could not cure. */
export async function carryOut(job: Job, context: Context, discard?: () => void): Promise<Finished> {
  const { problem, options, recorded } = job;
  const { pool, signal, onProgress, render } = context;
  const began = performance.now();
  const seconds = (): number => (recorded?.seconds ?? 0) + (performance.now() - began) / 1000;
  const workingPoint = recorded?.results.find(({ result }) => result.statistics.workingPoint)?.result.statistics
    .workingPoint;
  const queue =
    options.queue &&
    (await (await import("../engine/queue/dispatcher.js")).queueDispatcher(problem, options.queue, workingPoint));
  let state: State | undefined, folder: string | undefined, journal: Journal | undefined;
  let log: EvaluationLog | undefined, pending: Pending | undefined;
  const batch = options.batch ?? BATCH;
  const earlier: Call[] = [];
  let results = 0;
  const dispatcher: Request["dispatcher"] = async (program, method, control) => {
    ({ state, folder } = await job.begin(program));
    if (folder !== undefined) {
      await writeState(folder, state);
      journal = new Journal(folder, state.setup, recorded?.bytes ?? 0, () => control.stop("interrupted"));
    }
    const memory: ModelMemory = { workingPoint };
    if (problem.model) {
      const { EvaluationLog, paidFor } = await import("./evaluations.js");
      for (const call of unpackCalls(shapeOf(program), state.earlier)) earlier.push(call);
      if (folder !== undefined)
        log = await EvaluationLog.open(folder, problem, earlier, () => control.stop("interrupted"));
      if (problem.model.code.kind === "external") {
        if (!log)
          throw new ProblemError("An external model needs a folder for its designs.", { suggestion: "Set `out`." });
        await (pending = new (await import("./pending.js")).Pending(folder!, problem, log)).takeIn();
        memory.onMissing = (x) => pending!.want(x).then(() => control.stop("waiting"));
      }
      memory.failedFolder = folder && join(folder, FAILED_FOLDERS);
      memory.paid = paidFor(problem, earlier, log?.held.slice(earlier.length) ?? [], recorded?.results ?? []);
      memory.onCall = (call) => log?.add(call);
    }
    if (queue) return queue(program, method, control);
    return threadsDispatcher(
      problem,
      program,
      method,
      control,
      pool,
      threadsFor(problem, options, pool.threads),
      memory,
      batch,
    );
  };
  const onResult: Request["onResult"] = (saved) => {
    // Failed calls alone are no work worth keeping.
    const { evaluations, failures = 0 } = saved.result.statistics;
    if (!problem.model || evaluations > failures) results++;
    journal?.add(saved, seconds());
    if (queue) log?.addFrom(saved);
  };
  let callersError: unknown;
  const blameOnCaller = (call: () => void): void => {
    try {
      call();
    } catch (error) {
      throw (callersError = error);
    }
  };

  let closing: Promise<Error | undefined> | undefined;
  try {
    const solution = await runEngine({
      ...job,
      earlier,
      saved: recorded?.results,
      pool,
      signal,
      onProgress: onProgress && ((progress) => blameOnCaller(() => onProgress(progress))),
      onResult,
      isSaved: options.out !== undefined || context.mustSave || recorded !== undefined,
      dispatcher,
    });
    const described = describeRun(problem, options, solution, seconds());
    described.summary.warnings.unshift(...state!.setup.warnings);
    const { status } = described.summary;
    const wanted = status === "waiting" ? await pending!.write(batch) : 0;
    if (status === "complete" || status === "empty") pending?.remove();
    const run = advised(described, job, folder, wanted);
    closing = journal?.close();
    const files = folder === undefined ? [] : await writeResults(folder, run, render, pool);
    if (log) files.push(FILES.evaluations);
    if (wanted > 0) files.push(FILES.pending);
    const failure = (await closing) ?? log?.close();
    if (failure) throw failure;
    const { ending } = solution.driver;
    const cause = ending instanceof NoSolution ? ending.cause.kind : undefined;
    return {
      run,
      options,
      folder,
      cause,
      files,
      save: saver(described, { problem, options }, state!, solution, render),
    };
  } catch (error) {
    await (closing ?? journal?.close());
    log?.close(error instanceof OutOfStep);
    const isBroken = error instanceof ProblemError || (error instanceof ModelError && !(error instanceof Outage));
    const isFutile = !journal || error instanceof OutOfStep || (results === 0 && isBroken);
    if (isFutile && discard) discard();
    else if (error instanceof OutOfStep) await journal?.withdraw();
    else if (
      journal &&
      error instanceof Error &&
      (error === callersError || mayPassOnResuming(error)) &&
      !problem.inline
    ) {
      error.message += `\nThe work so far is saved. ${advice(job, folder)}`;
    }
    throw error;
  }
}

/** A run takes the same course every time. So only a failure outside it can pass: of a disk, a queue or a model. */
function mayPassOnResuming(error: Error): boolean {
  const isOfSystem = (cause: unknown): boolean =>
    cause instanceof Error && ("code" in cause || isOfSystem(cause.cause));
  return error instanceof ModelError || error instanceof QueueError || isOfSystem(error);
}

type Asked = Pick<Job, "problem" | "options">;

function saver(run: Run, asked: Asked, state: State, { driver }: Solution, render?: Renderer): Finished["save"] {
  const { results } = driver.waves;
  return async (out, { force, ...changes }) => {
    const { folder, release } = await claimFolder(run.summary.problem, { out, force });
    try {
      const setup = { ...state.setup, options: { ...state.setup.options, ...changes } };
      await writeState(folder, { ...state, setup });
      const journal = new Journal(folder, setup, 0);
      for (const saved of results) journal.add(saved, run.summary.solveSeconds);
      const failure = (await journal.close()) ?? (await saveEvaluations(folder, asked.problem, state, driver));
      if (failure) throw failure;
      const summary = { ...run.summary, options: { ...run.summary.options, ...changes } };
      await writeResults(folder, advised({ ...run, summary }, asked, folder), render);
    } finally {
      release();
    }
  };
}

async function saveEvaluations(
  folder: string,
  problem: Problem,
  state: State,
  { program, waves }: Solution["driver"],
): Promise<Error | undefined> {
  if (!problem.model) return undefined;
  const { EvaluationLog } = await import("./evaluations.js");
  const log = await EvaluationLog.open(folder, problem, unpackCalls(shapeOf(program), state.earlier));
  for (const saved of waves.results) log.addFrom(saved);
  return log.close();
}

/** A stopped run's message ends with the way to go on. */
function advised(run: Run, asked: Asked, folder?: string, wanted = 0): Run {
  const { status, message } = run.summary;
  if (status === "complete" || status === "empty") return run;
  const task =
    wanted > 0 ? ` Fill in the outputs of the ${counted(wanted, "design")} in ${join(folder!, FILES.pending)}.` : "";
  return { ...run, summary: { ...run.summary, message: `${message}${task} ${advice(asked, folder)}` } };
}

function advice({ problem, options }: Asked, folder?: string): string {
  if (problem.inline) return "A model that is an inline function cannot be resumed; one in a module can.";
  if (folder === undefined) return "To go on, call save(folder) on this result, and then resume(folder).";
  const permission = problem.model?.code.kind === "command" && !options.queue ? " --allow-command" : "";
  return `Go on with${options.queue ? " this, and your --queue" : ""}: ${resumeCommand(folder)}${permission}`;
}
