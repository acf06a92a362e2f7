/**
 * A batch: as many tasks as one worker can take in a slice of time. Threads claim tasks in shared memory, so none idles while
 * tasks are left, and the coordinator deals out nothing. A worker reports its results as it goes.
 */

import { deserialize, serialize } from "node:v8";
import { parentPort } from "node:worker_threads";
import type { Program } from "../../autodiff/program.js";
import type { SharedStore } from "../../cover/storage/point-store.js";
import { sharedBuffer } from "../../cover/storage/shared.js";
import { Control, type ControlState } from "../scheduling/control.js";
import { Executor } from "../tasks/executor.js";
import type { ModelPort } from "../model/host.js";
import type { Order, TaskResult, TaskSettings } from "../tasks/task.js";
import { compute, isComputation } from "../tasks/work.js";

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

type Packed = Pick<Order, "scales" | "task">[];

/** Tasks that were packed together. They are numbered from `first` on. */
export interface Bundle {
  first: number;
  tasks: SharedPayload;
  chunks: Float64Array[];
  /** Present if any of them is a computation. */
  store?: SharedStore;
  /** For each task: 0 while it is free, and then the number of the batch that has taken it. */
  owners: Int32Array;
}

export interface Batch {
  number: number;
  /** The program and the method. */
  run: SharedPayload;
  bundles: Bundle[];
  control: ControlState;
  model?: ModelPort;
}

export type TaskResults = [task: number, result: TaskResult][];

/** What a worker posts while its batch goes on. */
export interface Report {
  run: string;
  results: TaskResults;
}

/** A worker starts tasks for so many milliseconds, and then other runs have their turn. */
const SLICE = 250;
/** It reports at most once in so many. */
const BETWEEN_REPORTS = 2;

export function claim({ owners }: Pick<Bundle, "owners">, at: number, owner: number): boolean {
  return Atomics.compareExchange(owners, at, 0, owner) === 0;
}

const runs = new Map<string, { control: Control; executor?: Executor; unpacked: Map<string, Packed> }>();

/** What a worker thread does with a batch. Returns the results that it has not reported. */
export async function runBatch({ number, run, bundles, control: state, model }: Batch): Promise<TaskResults> {
  if (!runs.has(run.id)) runs.set(run.id, { control: new Control(state), unpacked: new Map() });
  const own = runs.get(run.id)!;
  for (const [id, { control, executor }] of runs) if (control.reason() && runs.delete(id)) executor?.release();
  const { control, unpacked } = own;
  const executor = (): Executor => {
    const { program, method } = deserialize(run.bytes) as { program: Program; method: TaskSettings };
    return new Executor(program, method, control, model);
  };
  for (const id of unpacked.keys()) if (!bundles.some(({ tasks }) => tasks.id === id)) unpacked.delete(id);

  const began = performance.now();
  let [results, reported]: [TaskResults, number] = [[], began];
  for (const bundle of bundles) {
    const { first, tasks, chunks, owners } = bundle;
    for (let at = owners.indexOf(0); at >= 0; at = owners.indexOf(0, at + 1)) {
      if (control.reason() || performance.now() - began > SLICE) return results;
      if (results.length > 0 && performance.now() - reported > BETWEEN_REPORTS) {
        parentPort!.postMessage({ run: run.id, results } satisfies Report);
        [results, reported] = [[], performance.now()];
      }
      if (!claim(bundle, at, number)) continue;
      if (!unpacked.has(tasks.id)) unpacked.set(tasks.id, deserialize(tasks.bytes));
      const { scales, task } = unpacked.get(tasks.id)![at];
      const result = isComputation(task)
        ? compute(task, bundle.store!)
        : await (own.executor ??= executor()).run({ scales, chunks }, task);
      results.push([first + at, result]);
    }
  }
  return results;
}
