/** One timed run, and what its waves say of other numbers of threads. */

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { type Request, runEngine } from "../../engine/engine.js";
import type { WaveTiming } from "../../engine/scheduling/waves.js";
import { Pool } from "../../engine/threads/pool.js";
import { restoreProblem } from "../../problem/load.js";
import type { ProblemSource } from "../../problem/problem.js";
import { describeRun } from "../../run/describe.js";
import { encodeTable } from "../../run/encoding.js";
import { Journal } from "../../run/journal.js";
import type { Summary } from "../../run/summary.js";
import { heeding } from "../shared-signal.js";

export interface Trial extends Pick<Summary, "status" | "message" | "boxes"> {
  /** From the problem read to the last row of the table encoded. */
  seconds: number;
  /** The seconds of the processor that the whole process has had meanwhile. */
  processor: number;
  waves: WaveTiming[];
  /** Of its table of points. */
  checksum: number;
}

/** It keeps a journal as any saved run does, in a folder of its own that it removes. */
export async function timeRun(request: Request): Promise<Trial> {
  const folder = await mkdtemp(join(tmpdir(), "paretobox-scale-"));
  const journal = new Journal(folder, { id: "" }, 0);
  try {
    return await timed({ ...request, isSaved: true, onResult: (saved) => journal.add(saved, 0) });
  } finally {
    await journal.close();
    await rm(folder, { recursive: true, force: true });
  }
}

async function timed(request: Request): Promise<Trial> {
  const [began, used] = [performance.now(), process.cpuUsage()];
  const { source, inline } = request.problem;
  const problem = inline ? request.problem : await restoreProblem(source);
  const solution = await runEngine({ ...request, problem });
  const run = describeRun(problem, request.options, solution, 0);
  const [{ summary, table }, solved, tasks] = [run, performance.now(), [] as number[]];
  // The pieces go to no disk, whose speed is not the engine's.
  for await (const piece of encodeTable(run, request.pool, (seconds) => tasks.push(seconds))) void piece;
  const seconds = (performance.now() - began) / 1000;
  const { user, system } = process.cpuUsage(used);
  const waves = [...solution.driver.waves.timings, { serial: 0, elapsed: (performance.now() - solved) / 1000, tasks }];
  const row = new Float64Array(summary.columns.length);
  let checksum = 0;
  for (let index = 0; index < table.rows; index++) {
    table.read(index, row);
    checksum = crc32(row, checksum);
  }
  const { status, message, boxes } = summary;
  return { status, message, boxes, seconds, processor: (user + system) / 1e6, waves, checksum };
}

export interface AloneJob extends Pick<Request, "options" | "given"> {
  source: ProblemSource;
  stop: Int32Array;
}

/** A whole run in one thread of the pool. */
export async function timeAlone({ source, stop, ...request }: AloneJob): Promise<Trial> {
  const problem = await restoreProblem(source);
  const pool = new Pool(1);
  return heeding(stop, (signal) => timeRun({ ...request, problem, pool, signal })).finally(() => pool.close());
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The coordinator's share of the time, and the share of the threads' time that they had no task. A lone thread is never idle. */
export function sharesOf({ seconds, waves }: Pick<Trial, "seconds" | "waves">, threads: number): Shares {
  const inTasks = sum(waves.map(({ tasks }) => sum(tasks)));
  const inWaves = threads === 1 ? inTasks : sum(waves.map(({ elapsed }) => elapsed));
  return { serial: 1 - inWaves / seconds, idle: Math.max(0, inWaves - inTasks / threads) / seconds };
}

export interface Shares {
  serial: number;
  idle: number;
}

/** Tasks that can each use several threads end between the bounds of Graham (1969). This is their middle. */
function sharedOut(tasks: number[], sequential: number[], threads: number): number {
  const [even, longest] = [sum(tasks) / threads, Math.max(...tasks.map((seconds, i) => seconds * sequential[i]))];
  return (Math.max(even, longest) + even + longest * (1 - 1 / threads)) / 2;
}

/** A one-thread run as it would go if each task, no slower, went to the first free thread. All else stays serial. */
export function project(trial: Pick<Trial, "seconds" | "waves">, threads: number): Pick<Trial, "seconds" | "waves"> {
  const waves = trial.waves.map(({ serial, tasks, sequential }) => {
    if (sequential) return { serial, tasks, elapsed: sharedOut(tasks, sequential, threads) };
    const busyUntil = new Array<number>(threads).fill(0);
    for (const task of tasks) busyUntil[busyUntil.indexOf(Math.min(...busyUntil))] += task;
    return { serial, tasks, elapsed: Math.max(...busyUntil) };
  });
  return { seconds: trial.seconds - sum(waves.map(({ tasks, elapsed }) => sum(tasks) - elapsed)), waves };
}
