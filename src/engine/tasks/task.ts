/**
 * The work that leaves the coordinator. Every evaluation of the problem happens in a task, and a task's
 * result depends only on the task and its wave. So threads, a queue and saved state all give the same run.
 */

import type { Program } from "../../autodiff/program.js";
import type { CoveringState } from "../../cover/boxes/covering.js";
import type { InsertionSettings } from "../../cover/boxes/insertion.js";
import type { Block } from "../../cover/storage/point-store.js";
import type { TileRules, TileTask } from "../../cover/tile.js";
import type { CorrectorChoice } from "../../manifold/correctors/corrector.js";
import type { CorrectorCounts, TraceLine } from "../../manifold/correctors/log.js";
import type { Conflict, Ray } from "../../manifold/linear/certificate.js";
import type { Island } from "../../manifold/population/island.js";
import type { ProofSetting } from "../../manifold/proof/subdivision.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import type { Violation } from "../../manifold/starts/diagnosis.js";
import type { Segments } from "../../manifold/starts/hill-valley.js";
import type { Start } from "../../manifold/starts/starts.js";
import type { Status } from "../../manifold/status.js";
import type { Job } from "../model/runner.js";

/** `points` are numbers of points in the wave's chunks. */
export type Task =
  | { kind: "survey"; seed: number }
  | { kind: "fit"; points: number[]; extents?: Float64Array; widest: Float64Array }
  | { kind: "start"; points: number[]; start: Start }
  | { kind: "evaluate"; x: Float64Array }
  | { kind: "call"; job: Job; x: Float64Array }
  | { kind: "own"; points: number[] }
  | { kind: "end"; points: number[]; objective: number }
  | { kind: "planes"; points: number[]; enough: number }
  | { kind: "conflict"; program: Program }
  | { kind: "valleys"; points: number[]; segments: Segments }
  | { kind: "evolve"; points: number[]; island: Island }
  | ({ kind: "tile" } & TileTask)
  | { kind: "enumerate"; points: number[]; first: number; end: number }
  | { kind: "neighbours"; points: number[]; most: number }
  | { kind: "branch"; nodes: Float64Array; solves: number }
  | { kind: "integer"; open: number[]; isBrief: boolean }
  | { kind: "subdivide"; boxes: Float64Array[]; work: number }
  | { kind: "junction"; points: number[] };

/** What the tasks of a wave have in common. Plain data. */
export interface Setting {
  scales?: Scales;
  level?: { insertion: InsertionSettings; tiles: TileRules };
  /** What a search over choices has to beat: see discrete/targets.ts. */
  targets?: { values: Float64Array; margin: number };
  /** The objectives of known points, one after another. */
  front?: Float64Array;
  proof?: ProofSetting;
}

export interface Wave {
  setting: Setting;
  tasks: Task[];
  /** Shared memory. While the wave runs, entries are added only to the tiles of finished tasks. */
  covering?: CoveringState;
  chunks: Float64Array[];
}

/** How corrections are done throughout a run. */
export interface Method {
  corrector: CorrectorChoice;
  tolerance?: number;
  trace?: boolean;
}

/** The part of a result that is small and fit for JSON. */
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
  /** Of a start. */
  outcome?: Status;
  violation?: Violation;
  /** The objective that has no least value, or the row that is not a number. */
  culprit?: number;
  /** Of an end: see starts/ends.ts. */
  reached?: number;
  /** The evidence that a linear problem is unbounded, or infeasible. */
  ray?: Ray;
  conflict?: Conflict;
  /** Of a search over choices: its local solves, and those that failed and so proved nothing. */
  solves?: number;
  doubts?: number;
  /** Of a subdivision: see subdivide.ts. */
  subdivided?: { work: number; stuck: number; suspect?: number[] };
  /** Of a survey or a fit, whose units are the result's `numbers`. */
  scales?: Omit<Scales, "unit">;
  defined?: number[];
}

export interface TaskResult {
  statistics: TaskStatistics;
  block: Block;
  /** For a tile, its entries and handovers: see tile.ts. For an evaluation, the objectives and constraints. */
  numbers: Float64Array;
  handovers: Float64Array;
  /** All that it asked of a model: see model/calls.ts. */
  calls?: Float64Array;
  seconds: number;
  /** The task was stopped part of the way. What it found is right, but it has to be run again for the run to go on. */
  cut?: boolean;
}

/** A result as saved state holds it. */
export interface SavedResult {
  wave: number;
  /** A digest of the wave, which tells whether a later run has taken the same course. */
  fingerprint: number;
  task: number;
  result: TaskResult;
}

/** A place to send tasks. */
export interface Dispatcher {
  /**
   * Runs the listed tasks of a wave, starting them in that order, and hands over each result once. It may
   * leave tasks out only when the run's control says to stop or to start no more.
   */
  run(wave: Wave, pending: number[], deliver: (task: number, result: TaskResult) => void): Promise<void>;
  /** How many batches have gone to other threads or processes. */
  readonly batches: number;
  close(): Promise<void>;
}
