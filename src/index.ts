/** The public API. Each function loads its own code at its first call, so importing this costs next to nothing. */

import { resumeOn, solveOn } from "./api/engine.js";
import type { Result } from "./api/result.js";
import type { ResumeOptions, SolveOptions } from "./api/solve.js";
import type { ProblemInput } from "./run/settings.js";

export { createEngine, type Engine } from "./api/engine.js";
export { ModelError } from "./engine/model/error.js";
export { defineProblem, type ProblemDefinition } from "./problem/define.js";
export { ProblemError } from "./problem/error.js";

export type { Checked, CheckOptions } from "./api/check.js";
export type { Progress } from "./engine/engine.js";
export type { Summary } from "./run/summary.js";
export type { Result, ResumeOptions, SolveOptions };

/** Computes a problem's Pareto front or zero set. It writes nothing unless `out` is set, and leaves no thread behind. */
export function solve(problem: ProblemInput, options?: SolveOptions): Promise<Result> {
  return solveOn({}, problem, options);
}

/** Goes on with the run in a folder; with `cells`, refines it. */
export function resume(folder: string, options?: ResumeOptions): Promise<Result> {
  return resumeOn({}, folder, options);
}

/** Reads a problem, and gives its sizes, its structure and the methods that `solve` would choose. */
export const check: typeof import("./api/check.js").check = async (...args) =>
  (await import("./api/check.js")).check(...args);

/** The bundled examples. Each `text` is a whole problem file, which needs no other. */
export async function examples(): Promise<{ name: string; description: string; text: string }[]> {
  const { exampleText, listExamples } = await import("./problem/examples.js");
  return listExamples().map((example) => ({ ...example, text: exampleText(example.name) }));
}
