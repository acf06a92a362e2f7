/** From what the user gives to a finished run. The command line and the library both come through here. */

import { defaultThreads } from "../machine.js";
import { mergeOptions, type Options } from "../engine/options.js";
import { Pool } from "../engine/threads/pool.js";
import { ProblemError } from "../problem/error.js";
import { LOAD_OPTIONS, loadProblem, type LoadOptions } from "../problem/load.js";
import { findFolder } from "../run/folder.js";
import { type Context, type Finished, solveProblem, type Watch } from "../run/perform.js";
import type { Changes } from "../run/resume.js";
import { optionsFor, type ProblemInput, type Texts } from "../run/settings.js";
import { checkKeys } from "../problem/arguments.js";
import { type RowObjects, textOfObjects } from "../problem/tables/objects.js";
import { render } from "./render.js";

/** The flags of `solve`, in camelCase. */
export interface SolveOptions extends Omit<Options, keyof Texts>, LoadOptions, Watch {
  /** Rough start points: a table with variables for columns, or its rows. */
  start?: string | RowObjects;
  /** A model's inputs and outputs from earlier work: a table, such as a run's evaluations.csv, or its rows. */
  evaluations?: string | RowObjects;
}

/** The flags of `resume`, in camelCase. */
export interface ResumeOptions extends Changes, Watch {}

export interface Caller {
  /** Without it, the run has a pool of its own. */
  pool?: Pool;
  mustSave?: boolean;
  /** Is told the options that hold, the file's among them. */
  onOptions?: (options: Options) => void;
}

const WATCH = ["signal", "onProgress"];

export function solveInput(input: ProblemInput, given: SolveOptions, caller: Caller = {}): Promise<Finished> {
  return withContext(given, caller, async (contextFor) => {
    const problem = await loadProblem(input, given);
    const [named, texts]: [SolveOptions, Texts] = [{ ...given }, {}];
    for (const name of ["start", "evaluations"] as const) {
      const rows = given[name];
      if (Array.isArray(rows)) [named[name], texts[name]] = [`the table of ${name}`, textOfObjects(rows, name)];
    }
    const options = optionsFor(problem, input, named as Options, [...LOAD_OPTIONS, ...WATCH]);
    return solveProblem(problem, options, contextFor(options), texts);
  });
}

export function resumeFolder(folder: string, given: ResumeOptions, caller: Caller = {}): Promise<Finished> {
  return withContext(given, caller, async (contextFor) => {
    const { RESUME_OPTIONS, resumeRun } = await import("../run/resume.js");
    checkKeys("resume", given, [...RESUME_OPTIONS, ...WATCH]);
    return resumeRun(findFolder(folder), mergeOptions({}, given, WATCH), contextFor);
  });
}

async function withContext(
  watch: Watch,
  { pool, mustSave, onOptions }: Caller,
  work: (contextFor: (options: Options) => Context) => Promise<Finished>,
): Promise<Finished> {
  checkKeys("a run", watch);
  const { signal, onProgress } = watch;
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw new ProblemError("The option signal must be an AbortSignal.");
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new ProblemError("The option onProgress must be a function.");
  }
  let own: Pool | undefined;
  return work((options) => {
    onOptions?.(options);
    return {
      pool: pool ?? (own = new Pool(options.threads ?? defaultThreads())),
      signal,
      onProgress,
      render,
      mustSave,
    };
  }).finally(() => own?.close());
}
