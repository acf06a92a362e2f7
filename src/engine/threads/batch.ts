/**
 * A batch: as many tasks of a wave as one thread can take in a slice of time. Threads take tasks from one
 * shared counter, so none idles while tasks are left and the coordinator deals out nothing.
 */

import { deserialize, serialize } from "node:v8";
import type { Program } from "../../autodiff/program.js";
import { sharedBuffer } from "../../cover/storage/shared.js";
import { Control, type ControlState } from "../scheduling/control.js";
import { Executor } from "../tasks/executor.js";
import type { ModelPort } from "../model/host.js";
import type { TaskResult, TaskSettings, Wave } from "../tasks/task.js";

/** A value in shared memory: sending it costs nothing, and a thread unpacks it only once. */
export interface SharedPayload {
  id: string;
  bytes: Uint8Array;
}

export function pack(value: unknown): SharedPayload {
  const serialized = serialize(value);
  const bytes = new Uint8Array(sharedBuffer(serialized.length));
  bytes.set(serialized);
  return { id: Math.random().toString(36).slice(2), bytes };
}

export interface Batch extends Omit<Wave, "scales" | "tasks"> {
  /** The program and the method. */
  run: SharedPayload;
  /** The scales and the tasks. */
  wave: SharedPayload;
  control: ControlState;
  model?: ModelPort;
  /** [ how many have been taken | the numbers of the tasks to take ] */
  claims: Int32Array;
  milliseconds: number;
}

export type TaskResults = [task: number, result: TaskResult][];

export function claimsFor(pending: number[]): Int32Array {
  const claims = new Int32Array(new SharedArrayBuffer(4 * (1 + pending.length)));
  claims.set(pending, 1);
  return claims;
}

export function unclaimed(claims: Int32Array): number {
  return Math.max(0, claims.length - 1 - Atomics.load(claims, 0));
}

/** Starts tasks for so many milliseconds. One that takes more than `longest` is cut. */
export async function takeTasks(
  executor: Executor,
  wave: Wave,
  claims: Int32Array,
  milliseconds: number,
  longest = Infinity,
): Promise<TaskResults> {
  const until = performance.now() + milliseconds;
  const results: TaskResults = [];
  while (executor.control.mayStartTask()) {
    const at = 1 + Atomics.add(claims, 0, 1);
    if (at >= claims.length) break;
    results.push([claims[at], await executor.run(wave, wave.tasks[claims[at]], longest)]);
    if (performance.now() >= until) break;
  }
  return results;
}

const runs = new Map<string, { executor: Executor; waveId?: string; wave?: Pick<Wave, "scales" | "tasks"> }>();

/** What a worker thread does with a batch. */
export async function runBatch({
  run,
  wave,
  control,
  model,
  claims,
  milliseconds,
  chunks,
}: Batch): Promise<TaskResults> {
  for (const [id, { executor }] of runs) {
    if (executor.control.reason() && runs.delete(id)) executor.release();
  }
  if (unclaimed(claims) === 0) return [];
  let known = runs.get(run.id);
  if (!known) {
    const { program, method } = deserialize(run.bytes) as { program: Program; method: TaskSettings };
    runs.set(run.id, (known = { executor: new Executor(program, method, new Control(control), model) }));
  }
  if (known.waveId !== wave.id) [known.waveId, known.wave] = [wave.id, deserialize(wave.bytes)];
  const { scales, tasks } = known.wave!;
  return takeTasks(known.executor, { scales, tasks, chunks }, claims, milliseconds);
}
