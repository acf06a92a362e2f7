/** One pool of threads for many solves. */

import { defaultThreads } from "../machine.js";
import { mergeOptions } from "../engine/options.js";
import { Pool } from "../engine/threads/pool.js";
import type { ProblemInput } from "../run/settings.js";
import { checkKeys } from "../problem/arguments.js";
import { ProblemError } from "../problem/error.js";
import type { Watch } from "../run/perform.js";
import { snapshot } from "./snapshot.js";
import { Turns } from "./turns.js";
import type { Result } from "./result.js";
import type { Caller, ResumeOptions, SolveOptions } from "./solve.js";

export interface Engine {
  /** Resolves when the threads have started. A solve need not wait for it, and begins on the calling thread. */
  readonly ready: Promise<void>;
  /** Any number of solves may be asked for at once. `threads` can only lower the engine's own number. */
  solve(problem: ProblemInput, options?: SolveOptions): Promise<Result>;
  resume(folder: string, options?: ResumeOptions): Promise<Result>;
  /** Waits for the solves that have been asked for, and then ends the threads. */
  close(): Promise<void>;
}

/** Not imported above, since every thread of a user's model imports the package too. */
function load(): Promise<[typeof import("./solve.js"), typeof import("./result.js")]> {
  return Promise.all([import("./solve.js"), import("./result.js")]);
}

export async function solveOn(caller: Caller, problem: ProblemInput, options: SolveOptions = {}): Promise<Result> {
  const [{ solveInput }, { resultOf }] = await load();
  return resultOf(await solveInput(problem, options, caller));
}

export async function resumeOn(caller: Caller, folder: string, options: ResumeOptions = {}): Promise<Result> {
  const [{ resumeFolder }, { resultOf }] = await load();
  return resultOf(await resumeFolder(folder, options, caller));
}

export interface EngineOptions {
  /** Default: one for each available core, the calling thread among them. */
  threads?: number;
  /** The most solves under way at once. The rest wait, in order. Default: two for each thread, and at least four. */
  concurrency?: number;
}

const LEAST_CONCURRENCY = 4;

/** Starts its threads at once. */
export function createEngine(options: EngineOptions = {}): Engine {
  checkKeys("createEngine", options, ["threads", "concurrency"]);
  const { threads } = mergeOptions({}, options, ["concurrency"]);
  const { concurrency } = options;
  if (concurrency !== undefined && !(concurrency >= 1 && Math.floor(concurrency) === concurrency))
    throw new ProblemError("The option concurrency must be a whole number from 1 on, or Infinity.");
  const pool = new Pool(threads ?? defaultThreads());
  const turns = new Turns(concurrency ?? Math.max(LEAST_CONCURRENCY, 2 * pool.threads));
  const ready = Promise.all([threads === undefined ? pool.load() : pool.start(), load()]).then(() => {});
  const running = new Set<Promise<unknown>>([ready.catch(() => {})]);
  let closing: Promise<void> | undefined;
  const admit = async <Input, Given extends Watch | undefined>(
    run: (caller: Caller, input: Input, given: Given) => Promise<Result>,
    ...args: [Input, Given]
  ): Promise<Result> => {
    if (closing) throw new Error("This engine has been closed. Make another with createEngine().");
    const [input, given] = snapshot(args);
    const start = (): Promise<Result> => run({ pool }, input, given);
    // An inline model may itself solve on this engine, and would wait for ever for a turn that its own solve holds.
    const isExempt = concurrency === undefined && hasInlineModel(input);
    const work = isExempt
      ? start()
      : turns.take(start, given?.signal instanceof AbortSignal ? given.signal : undefined);
    running.add(work);
    return work.finally(() => running.delete(work));
  };
  return {
    ready,
    solve: (problem, options) => admit(solveOn, problem, options),
    resume: (folder, options) => admit(resumeOn, folder, options),
    close: () => (closing ??= Promise.allSettled(running).then(() => pool.close())),
  };
}

function hasInlineModel(input: unknown): boolean {
  const { evaluate, symbolic } = (input as { model?: { evaluate?: unknown; symbolic?: unknown } })?.model ?? {};
  return typeof evaluate === "function" && !symbolic;
}
