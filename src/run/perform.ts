/** Runs the engine on a loaded problem, into a folder if there is one. */

import { mkdirSync } from "node:fs";
import { type Progress, runEngine } from "../engine/engine.js";
import type { Options } from "../engine/options.js";
import type { Pool } from "../engine/pool.js";
import type { Problem } from "../problem/problem.js";
import { describeRun } from "./describe.js";
import { readStarts } from "./settings.js";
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
  render?: Renderer;
  mustSave?: boolean;
}

export interface Finished {
  run: Run;
  folder?: string;
  files: string[];
}

export async function solveProblem(problem: Problem, options: Options, context: Context): Promise<Finished> {
  const began = performance.now();
  const solution = await runEngine({ ...context, problem, options, given: await readStarts(problem, options) });
  const run = describeRun(problem, options, solution, (performance.now() - began) / 1000);
  const folder = options.out ?? (context.mustSave ? `runs/${problem.source.name}` : undefined);
  if (!folder) return { run, files: [] };
  mkdirSync(folder, { recursive: true });
  return { run, folder, files: await writeResults(folder, run, context.render) };
}
