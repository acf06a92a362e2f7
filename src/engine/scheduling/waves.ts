/**
 * Sends a run's tasks and hands back their results: from saved state where it has them, else from the dispatcher.
 *
 * The coordinator may send more tasks while others are under way, and waits only for the one that it is to read next. It
 * reads them in an order of its own, never in that in which they end. So what it sends does not depend on the threads.
 */

import type { PointStore } from "../../cover/storage/point-store.js";
import type { CorrectorCounts, TraceLine } from "../../manifold/correctors/log.js";
import { memoryLimit } from "../../machine.js";
import { fingerprintOf } from "../tasks/fingerprint.js";
import type { Dispatcher, Order, SavedResult, TaskResult, TaskStatistics, Wave } from "../tasks/task.js";
import { type Control, Stopped } from "./control.js";
import { Timeline } from "./timeline.js";
import { isComputation } from "../tasks/work.js";

/** Saved state was written by a version of the method that took another course. */
export class Diverged extends Error {}

/** A result whose points are in the store, from number `first` on. */
export type Adopted<Answer = unknown> = TaskResult<Answer> & { first: number };

/** Waits for one task. It gives nothing if the run was stopped before that. To be called once. */
export type Ticket<Answer> = () => Promise<Adopted<Answer> | undefined>;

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
  /** In the order in which the results are read. */
  readonly trace: (TraceLine & { wave: number; task: number })[] = [];
  /** Points that tasks have returned. */
  points = 0;
  readonly results: SavedResult[] = [];
  /** What each task has asked of a model, in the order in which the results are read. */
  readonly calls: Float64Array[] = [];
  readonly timeline = new Timeline();
  private sent = 0;
  private readonly saved = new Map<number, SavedResult[]>();
  private readonly digests = new WeakMap<object, number>();
  private bytesToCheck = BETWEEN_CHECKS.bytes;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly control: Control,
    readonly store: PointStore,
    private readonly hooks: Hooks,
    /** Where computations go. */
    private readonly local = dispatcher,
  ) {
    for (const saved of hooks.saved ?? [])
      if (!this.saved.get(saved.wave)?.push(saved)) this.saved.set(saved.wave, [saved]);
  }

  /** Nothing that the tasks hold may be changed afterwards. */
  send<Answer>({ scales, tasks }: Omit<Wave, "chunks">): Ticket<Answer>[] {
    if (tasks.length === 0) return [];
    const { store, timeline } = this;
    const isKept = !isComputation(tasks[0]);
    const dispatcher = isKept ? this.dispatcher : this.local;
    const [wave, fingerprint] = isKept ? [this.sent++, fingerprintOf({ scales, tasks }, store, this.digests)] : [-1, 0];
    const saved: TaskResult[] = [];
    for (const each of this.saved.get(wave) ?? []) {
      if (each.fingerprint !== fingerprint) throw new Diverged();
      saved[each.task] = each.result;
    }
    return tasks.map((own, task) => {
      const number = timeline.add();
      let adopted: Adopted<Answer> | undefined;
      const deliver = (result: TaskResult): void => {
        const began = performance.now();
        const { statistics, block, answer, calls, seconds, cut } = result as TaskResult<Answer>;
        adopted = { statistics, block, answer, calls, seconds, cut, first: store.adopt(block) };
        if (isKept && !cut) this.results.push({ wave, fingerprint, task, result });
        this.tally(result);
        if (isKept && !cut && !saved[task]) this.hooks.onResult?.(this.results[this.results.length - 1]);
        if (!saved[task]) timeline.ended(number, result, began);
      };
      const order: Order = { scales, chunks: store.chunks, store, task: own, deliver };
      if (saved[task]) deliver(saved[task]);
      else dispatcher.send(order);
      return async () => {
        timeline.wait(number);
        while (!adopted && (await dispatcher.advance(order)));
        timeline.goOn();
        this.firstFailure ??= adopted?.statistics.firstFailure;
        if (adopted?.calls?.length) this.calls.push(adopted.calls);
        for (const line of adopted?.statistics.trace ?? []) this.trace.push({ wave, task, ...line });
        return adopted;
      };
    });
  }

  /**
   * Gives `merge` the results of all these tasks. If the run is stopped, some are missing or cut, and Stopped is thrown
   * after the merge.
   */
  async gather<Answer, T>(
    tickets: Ticket<Answer>[],
    merge: (results: (Adopted<Answer> | undefined)[]) => T,
  ): Promise<T> {
    const results: (Adopted<Answer> | undefined)[] = [];
    for (const ticket of tickets) results.push(await ticket());
    const merged = merge(results);
    if (results.some((result) => !result || result.cut)) throw new Stopped(this.control.reason()!);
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
