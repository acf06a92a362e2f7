/** The same run on different numbers of threads, beside what the machine itself can give. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { type Request, threadsFor } from "../../engine/engine.js";
import { availableCores } from "../../machine.js";
import { mergeOptions, METHOD_OPTIONS, type Options } from "../../engine/options.js";
import { Pool } from "../../engine/threads/pool.js";
import { ProblemError } from "../../problem/error.js";
import { LOAD_OPTIONS, type LoadOptions, loadProblem } from "../../problem/load.js";
import type { ScaleRow } from "../../report/client/payload.js";
import { optionsFor, type ProblemInput, readStarts } from "../../run/settings.js";
import { checkKeys } from "../../problem/arguments.js";
import { branchOf, sharing } from "../shared-signal.js";
import { checkVacant, type ScaleResult, writeScale } from "./files.js";
import { project, type Shares, sharesOf, type Timed } from "./projection.js";
import { type AloneJob, timeRun, type Trial } from "./trial.js";

/** The options of a solve that apply. A limit would make the runs differ. */
export const SCALE_OPTIONS = [...METHOD_OPTIONS, "allowCommand", "format", "out", "force", "report"] as const;

export interface ScaleOptions extends Pick<Options, (typeof SCALE_OPTIONS)[number]>, LoadOptions {
  /** One thread is always measured too. Default: the powers of two up to the available cores, and that number. */
  threads?: readonly number[];
  /** Each figure is the median of this many runs. Default: 3. */
  repeats?: number;
  /** Makes the call reject. */
  signal?: AbortSignal;
  /** Called before each timing. */
  onProgress?: (progress: { done: number; timings: number }) => void;
}

const PROJECTED = [16, 64];
/** On a machine that is not busy, a one-thread run has this share of a core, and its repeats lie within this factor. */
const STEADY = { processor: 0.85, spread: 1.3 };
const MOST_REPEATS = 1000;
const OWN = ["threads", "repeats", ...LOAD_OPTIONS, "signal", "onProgress"];
const UNLIMITED = { maxBoxes: undefined, maxSteps: undefined, maxEvaluations: undefined, maxSeconds: undefined };

export async function scale(input: ProblemInput, given: ScaleOptions = {}): Promise<ScaleResult> {
  checkKeys("scale", given, [...SCALE_OPTIONS, ...OWN]);
  const { repeats = 3, signal, onProgress, out } = given;
  if (!Number.isInteger(repeats) || repeats < 1 || repeats > MOST_REPEATS) {
    throw new ProblemError(`--repeats must be a whole number from 1 to ${MOST_REPEATS}, and is ${repeats}.`);
  }
  const counts = countsOf(given.threads);
  const most = counts.at(-1)!;
  const problem = await loadProblem(input, given);
  const options = { ...optionsFor(problem, input, { ...given, threads: undefined }, OWN), ...UNLIMITED };
  threadsFor(problem, { ...options, threads: most }, most);
  if (out !== undefined && !given.force) checkVacant(out);
  const request = { problem, options, given: await readStarts(problem, options), pool: new Pool(most), signal };

  let done = 0;
  const measure = async (threads: number): Promise<{ run: Trial; beside: Trial[] }> => {
    onProgress?.({ done: done++, timings: 1 + repeats * counts.length });
    const [run] = accepted([await timeRun({ ...request, options: { ...options, threads } })]);
    return { run, beside: threads === 1 ? [run] : accepted(await sideBySide(request, threads)) };
  };
  const rounds: Awaited<ReturnType<typeof measure>>[][] = counts.map(() => []);
  try {
    await request.pool.start();
    // Untimed, so that every thread has compiled its hot code.
    await measure(most);
    for (let round = 0; round < repeats; round++) {
      for (const [i, threads] of counts.entries()) rounds[i].push(await measure(threads));
    }
  } finally {
    await request.pool.close();
  }

  const runs = rounds.map((each) => middle(each, ({ run }) => run.seconds).run);
  const [one] = runs;
  const rowOf = (threads: number, run: Timed): Omit<ScaleRow, "projected"> & Shares => {
    const speedup = one.seconds / run.seconds;
    return { threads, seconds: run.seconds, speedup, efficiency: speedup / threads, ...sharesOf(run, threads) };
  };
  const throughput = ({ beside }: { beside: Trial[] }): number =>
    beside.reduce((total, { seconds }) => total + one.seconds / seconds, 0);
  // Both runs of one round meet the machine in much the same state, which makes this steadier than the two medians.
  const shareOfCeiling = (round: { run: Trial; beside: Trial[] }): number =>
    one.seconds / round.run.seconds / throughput(round);
  const rows = [
    ...counts.map((threads, i) => {
      const ceiling = i === 0 ? 1 : throughput(middle(rounds[i], throughput));
      return {
        ...rowOf(threads, runs[i]),
        ceiling,
        shareOfCeiling: shareOfCeiling(middle(rounds[i], shareOfCeiling)),
        expected: one.seconds / project(one, threads).seconds,
        projected: false,
      };
    }),
    ...PROJECTED.filter((threads) => !counts.includes(threads)).map((threads) => ({
      ...rowOf(threads, project(one, threads)),
      projected: true,
    })),
  ];
  const identical = rounds.flat().every(({ run }) => run.checksum === one.checksum);
  const cores = availableCores();
  const alone = rounds[0].map(({ run }) => run.seconds);
  // A model works in processes of its own, or waits.
  const isStarved = !problem.model && one.processor < STEADY.processor * one.seconds;
  const busy = isStarved || Math.max(...alone) > STEADY.spread * Math.min(...alone);
  const result = { problem: problem.source.name, boxes: one.boxes, cores, repeats, identical, busy, rows };
  return { ...result, files: out === undefined ? [] : await writeScale(out, result, options.report !== false) };
}

function countsOf(asked: ScaleOptions["threads"]): number[] {
  const cores = availableCores();
  const counts = [asked ?? [...Array.from({ length: Math.log2(cores) + 1 }, (_, i) => 2 ** i), cores]].flat();
  for (const threads of counts) mergeOptions({}, { threads: threads ?? null });
  return [...new Set([1, ...counts])].sort((a, b) => a - b);
}

/** Independent one-thread runs at once. They share only the machine, so their pace is its ceiling. */
function sideBySide(shared: Request, count: number): Promise<Trial[]> {
  const { problem, given, pool, signal } = shared;
  const options = { ...shared.options, threads: 1 };
  const here = (): Promise<Trial> => timeRun({ ...shared, options, signal: branchOf(signal) });
  return sharing(signal, async (stop) => {
    const job: AloneJob = { source: problem.source, options, given, stop };
    // A model's run only waits on this thread, and works in the pool anyway.
    const others = Array.from({ length: count - 1 }, () =>
      problem.model ? here() : pool.run<Trial>("timeAlone", job),
    );
    return Promise.all([...others, nextTurn().then(here)]);
  });
}

function accepted(trials: Trial[]): Trial[] {
  const stopped = trials.find(({ status }) => status !== "complete");
  if (stopped?.status === "interrupted") throw new DOMException("The measurement was interrupted.", "AbortError");
  if (stopped) throw new Error(`Only a complete run can be timed. ${stopped.message}`);
  return trials;
}

function middle<T>(items: T[], size: (item: T) => number): T {
  return items.toSorted((a, b) => size(a) - size(b))[(items.length - 1) >> 1];
}
