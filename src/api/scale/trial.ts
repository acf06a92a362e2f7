/** One timed run, with its timeline. */

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { type Request, runEngine } from "../../engine/engine.js";
import { Pool } from "../../engine/threads/pool.js";
import { restoreProblem } from "../../problem/load.js";
import type { ProblemSource } from "../../problem/problem.js";
import { describeRun } from "../../run/describe.js";
import { encodeTable } from "../../run/encoding.js";
import { Journal } from "../../run/journal.js";
import type { Summary } from "../../run/summary.js";
import { heeding } from "../shared-signal.js";
import type { Timed } from "./projection.js";

export interface Trial extends Timed, Pick<Summary, "status" | "message" | "boxes"> {
  /** From the problem read to the last row of the table encoded. */
  seconds: number;
  /** The seconds of the processor that the whole process has had meanwhile. */
  processor: number;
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
  const [{ summary, table }, { timeline }] = [run, solution.driver.waves];
  const [solved, pieces] = [performance.now(), [] as number[]];
  // The pieces go to no disk, whose speed is not the engine's.
  for await (const piece of encodeTable(run, request.pool, (seconds) => pieces.push(seconds))) void piece;
  const seconds = (performance.now() - began) / 1000;
  const { user, system } = process.cpuUsage(used);
  const tasks = [...timeline.tasks, ...pieces.map((seconds) => ({ seconds, width: 1 }))];
  const waits = [
    ...timeline.waits,
    ...pieces.map((_, at) => ({ serial: 0, sent: tasks.length, task: timeline.tasks.length + at })),
  ];
  const waited = timeline.waited + (began - solved) / 1000 + seconds;
  const row = new Float64Array(summary.columns.length);
  let checksum = 0;
  for (let index = 0; index < table.rows; index++) {
    table.read(index, row);
    checksum = crc32(row, checksum);
  }
  const { status, message, boxes } = summary;
  return { status, message, boxes, seconds, processor: (user + system) / 1e6, tasks, waits, waited, checksum };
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
