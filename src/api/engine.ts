/** One pool of threads for many solves. */

import { defaultThreads } from "../machine.js";
import { mergeOptions } from "../engine/options.js";
import { Pool } from "../engine/threads/pool.js";
import type { ProblemInput } from "../run/settings.js";
import { checkKeys } from "../problem/arguments.js";
import type { Result } from "./result.js";
import type { Caller, ResumeOptions, SolveOptions } from "./solve.js";

export interface Engine {
  /** Resolves when the threads have started. A solve need not wait for it, and begins on the calling thread. */
  readonly ready: Promise<void>;
  /** Any number of solves may run at once. `threads` can only lower the engine's own number. */
  solve(problem: ProblemInput, options?: SolveOptions): Promise<Result>;
  resume(folder: string, options?: ResumeOptions): Promise<Result>;
  /** Waits for the solves that are under way, and then ends the threads. */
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

/** Starts its threads at once. By default there is one for each available core, the calling thread among them. */
export function createEngine(options: { threads?: number } = {}): Engine {
  checkKeys("createEngine", options, ["threads"]);
  const { threads } = mergeOptions({}, options);
  const pool = new Pool(threads ?? defaultThreads());
  const ready = Promise.all([threads === undefined ? pool.load() : pool.start(), load()]).then(() => {});
  const running = new Set<Promise<unknown>>([ready.catch(() => {})]);
  let closing: Promise<void> | undefined;
  const track = async (start: () => Promise<Result>): Promise<Result> => {
    if (closing) throw new Error("This engine has been closed. Make another with createEngine().");
    const work = start();
    running.add(work);
    return work.finally(() => running.delete(work));
  };
  return {
    ready,
    solve: (problem, options) => track(() => solveOn({ pool }, problem, options)),
    resume: (folder, options) => track(() => resumeOn({ pool }, folder, options)),
    close: () => (closing ??= Promise.allSettled(running).then(() => pool.close())),
  };
}
