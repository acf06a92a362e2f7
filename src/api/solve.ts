/** From what the user gives to a finished run. */

import { availableParallelism } from "node:os";
import type { Options } from "../engine/options.js";
import { Pool } from "../engine/pool.js";
import { loadProblem, type LoadOptions } from "../problem/load.js";
import { type Finished, solveProblem, type Watch } from "../run/perform.js";
import { optionsFor, type ProblemInput } from "../run/settings.js";
import { render } from "./render.js";

/** The flags of `solve`, in camelCase. */
export interface SolveOptions extends Options, LoadOptions, Watch {}

export async function solveInput(
  input: ProblemInput,
  given: SolveOptions,
  { mustSave, onOptions }: { mustSave?: boolean; onOptions?: (options: Options) => void } = {},
): Promise<Finished> {
  const { set, signal, onProgress } = given;
  const problem = await loadProblem(input, { set });
  const options = optionsFor(problem, input, given, ["set", "signal", "onProgress"]);
  onOptions?.(options);
  const pool = new Pool(options.threads ?? availableParallelism());
  return solveProblem(problem, options, { pool, signal, onProgress, render, mustSave }).finally(() => pool.close());
}
