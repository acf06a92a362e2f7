/** The public API. */

import { type Result, resultOf } from "./api/result.js";
import { solveInput, type SolveOptions } from "./api/solve.js";
import type { ProblemInput } from "./run/settings.js";

export { defineProblem } from "./problem/define.js";
export { ProblemError } from "./problem/error.js";

export async function solve(problem: ProblemInput, options: SolveOptions = {}): Promise<Result> {
  return resultOf(await solveInput(problem, options));
}
