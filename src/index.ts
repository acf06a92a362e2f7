/** The public API. Each function loads its own code at its first call, so importing this costs next to nothing. */

import { resumeOn, solveOn } from "./api/engine.js";
import type { Result } from "./api/result.js";
import { snapshot } from "./api/snapshot.js";
import type { ResumeOptions, SolveOptions } from "./api/solve.js";
import type { ProblemInput } from "./run/settings.js";

export { createEngine, type Engine } from "./api/engine.js";
export { ModelError } from "./engine/model/error.js";
export { QueueError } from "./engine/queue/error.js";
export { defineProblem, type ProblemDefinition } from "./problem/define.js";
export { ProblemError } from "./problem/error.js";

export type { Metrics, MetricsOptions } from "./analysis/metrics.js";
export type { PickOptions } from "./analysis/pick/pick.js";
export type { Picked } from "./analysis/pick/picked.js";
export type { Verification } from "./analysis/verify/verify.js";
export type { Checked, CheckOptions } from "./api/check.js";
export type { ScaleResult } from "./api/scale/files.js";
export type { ScaleOptions } from "./api/scale/scale.js";
export type { SweepOptions, SweepResult } from "./api/sweep/sweep.js";
export type { Progress } from "./engine/engine.js";
export type { ServeOptions } from "./engine/queue/serve.js";
export type { Served } from "./engine/queue/served.js";
export type { ReportOptions } from "./report/report.js";
export type { Summary } from "./run/summary.js";
export type { Result, ResumeOptions, SolveOptions };

/** Computes a problem's Pareto front or zero set. It writes nothing unless `out` is set, and leaves no thread behind. */
export async function solve(problem: ProblemInput, options?: SolveOptions): Promise<Result> {
  return solveOn({}, snapshot(problem), snapshot(options));
}

/** Goes on with the run in a folder; with `cells`, refines it. */
export async function resume(folder: string, options?: ResumeOptions): Promise<Result> {
  return resumeOn({}, folder, snapshot(options));
}

/** Reads a problem, and gives its sizes, its structure and the methods that `solve` would choose. */
export const check = lazily(async () => (await import("./api/check.js")).check);

/** The bundled examples. Each `text` is a whole problem file, which needs no other. */
export async function examples(): Promise<{ name: string; description: string; text: string }[]> {
  const { exampleText, listExamples } = await import("./problem/examples.js");
  return listExamples().map((example) => ({ ...example, text: exampleText(example.name) }));
}

/** Writes report.html for a run or a result, or for several drawn together. */
export const report = lazily(async () => (await import("./report/report.js")).report);

/** Chooses one design from a run or a result, under limits. */
export const pick = lazily(async () => (await import("./analysis/pick/pick.js")).pick);

/** Checks a run's table against the formulas of its problem, and the proof of a convex front. */
export const verify = lazily(async () => (await import("./analysis/verify/verify.js")).verify);

/** Measures the front of a run, a result or a table. */
export const metrics = lazily(async () => (await import("./analysis/metrics.js")).metrics);

/** Solves a problem for each of many values of its parameters, on one pool. */
export const sweep = lazily(async () => (await import("./api/sweep/sweep.js")).sweep);

/** Times the same run on different numbers of threads. */
export const scale = lazily(async () => (await import("./api/scale/scale.js")).scale);

/** Serves a problem's batches from a queue, as the `worker` command does. */
export const serve = lazily(async () => (await import("./engine/queue/serve.js")).serve);

function lazily<Args extends unknown[], Value>(
  load: () => Promise<(...args: Args) => Promise<Value>>,
): (...args: Args) => Promise<Value> {
  return async (...args) => {
    const taken = snapshot(args);
    return (await load())(...taken);
  };
}
