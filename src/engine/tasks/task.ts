/**
 * The work that leaves the coordinator. Every evaluation of the problem happens in a task, and a task's
 * result depends only on the task and its wave. So threads, a queue and saved state all give the same run.
 */

import type { Block, SharedStore } from "../../cover/storage/point-store.js";
import type { CorrectorChoice } from "../../manifold/correctors/corrector.js";
import type { CorrectorCounts, TraceLine } from "../../manifold/correctors/log.js";
import type { Scales } from "../../manifold/scaling/scales.js";

/** Plain data. What several jobs of a wave share is sent only once. */
export type Job = object & {
  /** The numbers of the stored points that it reads. */
  points?: number[];
};

export interface Task {
  /** The name of the work that does the job: see work.ts. */
  work: string;
  job: Job;
}

/** What a task reads besides its job. */
export interface Setting {
  /** Absent until the survey has made some. */
  scales?: Scales;
  /** The stored points. */
  chunks: Float64Array[];
}

/** Tasks that are sent together. Others may be sent before they have ended. */
export interface Wave extends Setting {
  tasks: Task[];
}

/** What holds for every task of a run. */
export interface TaskSettings {
  corrector: CorrectorChoice;
  tolerance?: number;
  trace?: boolean;
  /** Whether results go into a journal as they come. */
  isSaved?: boolean;
}

/** What every task counts. */
export interface TaskStatistics {
  evaluations: number;
  failures?: number;
  /** How often it waited for a model, each time for evaluations that could all run at once. */
  waits?: number;
  firstFailure?: { input: string; message: string };
  /** Where the model has worked, said once in a run: the control that tells an outage from a bad point. */
  workingPoint?: number[];
  correctors?: CorrectorCounts;
  trace?: TraceLine[];
}

export interface TaskResult<Answer = unknown> {
  statistics: TaskStatistics;
  /** The points that it has kept. */
  block: Block;
  /** What JSON can hold, and Float64Arrays. */
  answer?: Answer;
  /** All that it asked of a model: see model/calls.ts. */
  calls?: Float64Array;
  seconds: number;
  /** As saved state has it, where the task's own thread has seen to that. */
  encoded?: EncodedResult;
  /** The task was stopped part of the way. What it found is right, but it has to be run again for the run to go on. */
  cut?: boolean;
}

/** See encoded.ts. */
export interface EncodedResult {
  /** Its fields as JSON, without the opening brace. */
  text: string;
  /** Its answer's arrays, one after another. */
  numbers: Float64Array;
  /** The CRC-32 of its points, those numbers and its calls. */
  checksum: number;
}

/** A result as saved state holds it. */
export interface SavedResult {
  wave: number;
  /** A digest of the wave, which tells whether a later run has taken the same course. */
  fingerprint: number;
  task: number;
  result: TaskResult;
}

/** A task on its way. Its result is delivered at most once. */
export interface Order extends Setting {
  task: Task;
  /** What a computation may read. */
  store: SharedStore;
  deliver(result: TaskResult): void;
}

/** A place to send tasks. It starts them in the order in which they are sent. */
export interface Dispatcher {
  send(order: Order): void;
  /**
   * Works or waits for a while on behalf of an order that has no result yet, and delivers whatever comes in. False if this
   * order will get none, since the run has been stopped.
   */
  advance(awaited: Order): Promise<boolean>;
  /** How many batches have gone to other threads or processes. */
  readonly batches: number;
  close(): Promise<void>;
}
