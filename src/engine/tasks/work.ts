/** What a thread does with a job. It evaluates the problem, may keep points, and returns an answer. */

import type { ModelChannel } from "../../autodiff/models/channel.js";
import { PointStore, type PointWriter, type SharedStore } from "../../cover/storage/point-store.js";
import type { LocalSolver } from "../../manifold/local-solver.js";
import type { SmoothSet } from "../../manifold/sets/patch.js";
import type { Workspace } from "../../manifold/workspace.js";
import type { Task, TaskResult } from "./task.js";

/** What work may use. All of it belongs to one thread and one run. */
export interface Context {
  workspace: Workspace;
  solver: LocalSolver;
  set: SmoothSet;
  channel: ModelChannel | undefined;
  /** The records of the job's points. */
  records: Float64Array[];
  /** Makes these records the task's points. Work that finds many writes them straight into `writer` instead. */
  keep(records: Float64Array[]): void;
  writer: PointWriter;
  /** Any evaluation may throw, to stop the run. Within this call that only ends `part`, so that its finds can be kept. */
  untilStopped(part: () => void): void;
}

/** The name of some work. Its `types` are only for the compiler. */
export interface Work<J, Answer> {
  name: string;
  types?(job: J): Answer;
}

const works = new Map<string, (job: never, context: Context) => unknown>();

/** To be called as a module loads. Every thread loads the same modules, and so finds the work by its name. */
export function defineWork<J extends object, Answer = void>(
  name: string,
  run: (job: J, context: Context) => Answer,
): Work<J, Answer> {
  if (works.has(name)) throw new Error(`Two kinds of work are named ${name}.`);
  works.set(name, run);
  return { name };
}

export function doTask({ work, job }: Task, context: Context): unknown {
  return works.get(work)!(job as never, context);
}

const computations = new Map<string, (job: never, store: PointStore) => unknown>();

/**
 * Work that evaluates nothing, and only spares the coordinator a long computation. It stays on this machine, and is not
 * saved but done again. So its job and its answer may be anything that can be sent to a thread, and it may read any point.
 */
export function defineComputation<J extends object, Answer>(
  name: string,
  run: (job: J, store: PointStore) => Answer,
): Work<J, Answer> {
  computations.set(name, run);
  return { name };
}

export function isComputation({ work }: Task): boolean {
  return computations.has(work);
}

export function compute({ work, job }: Task, { recordLength, chunks, headLength, heads }: SharedStore): TaskResult {
  const began = performance.now();
  const answer = computations.get(work)!(job as never, new PointStore(recordLength, chunks, headLength, heads));
  const seconds = (performance.now() - began) / 1000;
  return { statistics: { evaluations: 0 }, block: { rows: new Float64Array(0) }, answer, seconds };
}
