/**
 * What coordinators and workers keep in Redis. All of it is data, and all but the queue's counters expires.
 *
 *   paretobox:workers            the ids of the workers
 *   paretobox:worker:ID          a `WorkerStatus`, renewed while the worker lives
 *   paretobox:run:ID             a `RunSpec`, renewed while the run wants its batches done
 *   paretobox:run:ID:replies     a list of `SignedReply`, one for each batch
 *   paretobox:QUEUE:...          BullMQ's own; each job is a `JobData`
 */

import { problemDigest } from "../../problem/identity.js";
import type { Problem } from "../../problem/problem.js";
import type { Senses } from "../../problem/sections/senses.js";
import type { StopReason } from "../scheduling/control.js";
import { METHOD_VERSION } from "../engine.js";
import type { TaskResult, TaskSettings } from "../tasks/task.js";

export const PREFIX = "paretobox";
export const WORKERS_KEY = `${PREFIX}:workers`;
export const workerKey = (id: string): string => `${PREFIX}:worker:${id}`;
export const runKey = (id: string): string => `${PREFIX}:run:${id}`;
export const repliesKey = (id: string): string => `${PREFIX}:run:${id}:replies`;

/** Overrides and tables are left out, since they are the run's: one worker serves every case of a sweep. */
export function queueName({ source }: Problem): string {
  return `${METHOD_VERSION}-${problemDigest({ ...source, set: {}, tables: {}, minimize: [], maximize: [] }).slice(0, 24)}`;
}

export interface WorkerStatus {
  id: string;
  /** Its host and process, for messages. */
  name: string;
  problem: string;
  version: number;
  queue: string;
  threads: number;
}

export interface RunSpec extends Senses {
  problem: string;
  /** Of the problem with its overrides and tables. */
  digest: string;
  version: number;
  set: Record<string, unknown>;
  method: TaskSettings;
}

export interface JobData {
  run: string;
  batch: number;
  /** The most evaluations that the batch may make. */
  evaluations?: number;
  /** For a worker that joins the run: where its model is known to work. */
  workingPoint?: number[];
  /** A serialised wave from `payloadOf`, in base 64. */
  work: string;
}

export interface Reply {
  batch: number;
  /** Of the batch's first tasks. The others are to be sent again. */
  results: TaskResult[];
  stopped?: StopReason;
  /** With a model: whether it has yet given an answer on this worker. */
  hasWorked?: boolean;
  /** Why this worker cannot do the run's batches. */
  refusal?: string;
  /** With a refusal: what this worker has answered before is in doubt too. The parts of an `OutOfStep`. */
  outOfStep?: [summary: string, reason: string, input: string];
}

export type SignedReply = Reply & { worker: string };
