/** Runs a run's waves one after another: from saved state where it has them, else by the dispatcher. Keeps the tallies. */

import type { PointStore } from "../../cover/storage/point-store.js";
import type { CorrectorCounts, TraceLine } from "../../manifold/correctors/log.js";
import { memoryLimit } from "../../machine.js";
import { fingerprintOf } from "../tasks/fingerprint.js";
import type { Dispatcher, SavedResult, TaskResult, TaskStatistics, Wave } from "../tasks/task.js";
import { type Control, Stopped } from "./control.js";

/** Saved state was written by a version of the method that took another course. */
export class Diverged extends Error {}

/** A result whose points are in the store, from number `first` on. */
export type Adopted<Answer = unknown> = TaskResult<Answer> & { first: number };

/** For each wave: the seconds that the coordinator took before it and for its results, the rest that it lasted, and those of each task. */
export interface WaveTiming {
  serial: number;
  elapsed: number;
  tasks: number[];
  /** Where tasks call a model side by side: the share of each that would be left with evaluators enough. */
  sequential?: number[];
}

export interface Hooks {
  saved?: SavedResult[];
  onResult?: (saved: SavedResult) => void;
  /** Called after each result, saved or new. */
  onWork?: () => void;
}

/** A run stops when less than this share of the memory that it could have is left, since the end needs some too. */
const MEMORY_RESERVE = 0.25;
/** The system is asked again once the results have taken this share of what was left, and at least these bytes. */
const BETWEEN_CHECKS = { share: 1 / 32, bytes: 2 ** 24 };

/** With its entries and its answer, a point takes up to this many times the bytes of its record. */
const BYTES_PER_STORED = 2;

export class Waves {
  evaluations = 0;
  failures = 0;
  firstFailure: TaskStatistics["firstFailure"];
  readonly correctors: CorrectorCounts = {};
  /** In the order of the waves and their tasks. */
  readonly trace: (TraceLine & { wave: number; task: number })[] = [];
  /** Points that tasks have returned. */
  points = 0;
  readonly results: SavedResult[] = [];
  /** What each task has asked of a model, in the order of the waves and their tasks. */
  readonly calls: Float64Array[] = [];
  readonly timings: WaveTiming[] = [];
  private readonly saved = new Map<number, SavedResult[]>();
  private idleSince = performance.now();
  private bytesToCheck = BETWEEN_CHECKS.bytes;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly control: Control,
    readonly store: PointStore,
    private readonly hooks: Hooks,
  ) {
    for (const saved of hooks.saved ?? [])
      if (!this.saved.get(saved.wave)?.push(saved)) this.saved.set(saved.wave, [saved]);
  }

  /**
   * Gives `merge` the results in the order of the tasks. If the run is stopped, some are missing or cut, and
   * Stopped is thrown after the merge.
   */
  async run<Answer, T>(
    { scales, tasks }: Omit<Wave, "chunks">,
    merge: (results: (Adopted<Answer> | undefined)[]) => T,
  ): Promise<T> {
    if (tasks.length === 0) return merge([]);
    const wave: Wave = { scales, tasks, chunks: this.store.chunks.slice() };
    const [number, fingerprint] = [this.timings.length, fingerprintOf(wave, this.store)];
    const results = new Array<Adopted<Answer> | undefined>(wave.tasks.length).fill(undefined);
    const receive = (task: number, result: TaskResult): void => {
      const { statistics, block, answer, calls, seconds, cut } = result as TaskResult<Answer>;
      results[task] = { statistics, block, answer, calls, seconds, cut, first: this.store.adopt(block) };
      if (!result.cut) this.results.push({ wave: number, fingerprint, task, result });
      this.tally(result);
    };
    for (const saved of this.saved.get(number) ?? []) {
      if (saved.fingerprint !== fingerprint) throw new Diverged();
      if (!results[saved.task]) receive(saved.task, saved.result);
    }
    const pending = [...results.keys()].filter((task) => !results[task]);
    const began = performance.now();
    let merging = 0;
    await this.dispatcher.run(wave, pending, (task, result) => {
      merging -= performance.now();
      receive(task, result);
      if (!result.cut) this.hooks.onResult?.(this.results[this.results.length - 1]);
      merging += performance.now();
    });
    const [serial, elapsed] = [(began - this.idleSince + merging) / 1000, (performance.now() - began - merging) / 1000];
    const counts = pending.map((task) => results[task]?.statistics);
    const sequential = counts.some((count) => count?.waits)
      ? counts.map((count) => (count?.waits ? count.waits / count.evaluations : 1))
      : undefined;
    this.timings.push({ serial, elapsed, tasks: pending.map((task) => results[task]?.seconds ?? 0), sequential });
    this.idleSince = performance.now();

    results.forEach((result, task) => {
      this.firstFailure ??= result?.statistics.firstFailure;
      if (result?.calls?.length) this.calls.push(result.calls);
      for (const line of result?.statistics.trace ?? []) this.trace.push({ wave: number, task, ...line });
    });
    const merged = merge(results);
    if (results.some((result) => !result || result.cut)) throw new Stopped(this.control.reason() ?? "boxes");
    return merged;
  }

  pointsOf(result: Adopted | undefined): number[] {
    return Array.from(
      { length: (result?.block.rows.length ?? 0) / this.store.recordLength },
      (_, p) => result!.first + p,
    );
  }

  private tally({ statistics, block }: TaskResult): void {
    this.evaluations += statistics.evaluations;
    this.failures += statistics.failures ?? 0;
    for (const name in statistics.correctors) {
      const count = (this.correctors[name] ??= { tried: 0, answered: 0 });
      count.tried += statistics.correctors[name].tried;
      count.answered += statistics.correctors[name].answered;
    }
    this.points += block.rows.length / this.store.recordLength;
    this.bytesToCheck -= BYTES_PER_STORED * block.rows.byteLength;
    if (this.bytesToCheck < 0) this.checkMemory();
    this.hooks.onWork?.();
  }

  private checkMemory(): void {
    const left = (1 - MEMORY_RESERVE) * memoryLimit() - process.memoryUsage.rss();
    if (left < 0) this.control.stop("memory");
    this.bytesToCheck = Math.max(BETWEEN_CHECKS.bytes, BETWEEN_CHECKS.share * left);
  }
}
