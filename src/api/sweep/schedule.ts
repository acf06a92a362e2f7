/**
 * Keeps one pool busy across the cases of a sweep.
 *
 * A case that runs whole in one thread has no serial part, so that is the rule. The last few cases, and those too
 * large to hold one for each thread, are coordinated from the calling thread and share the pool. So are all cases of
 * a model or a queue, whose coordinators only wait.
 */

import { spareMemory } from "../../machine.js";
import { Pool } from "../../engine/threads/pool.js";
import type { Problem } from "../../problem/problem.js";
import { branchOf, sharing } from "../shared-signal.js";
import { type CaseOrder, type CaseReply, runCase, unsolved } from "./case.js";

/** While one shared case merges or writes, the other has work for the threads. */
const SHARED_AT_ONCE = 2;
const QUEUED_AT_ONCE = 16;
/** After this many cases in a row for each thread have taken less than this, the last are not worth sharing. */
const BRIEF = { cases: 4, seconds: 0.2 };
/** A run's memory as a multiple of its table, with room to spare. */
const FOOTPRINT = 8;

/** `receive` gets each case that was begun. None is begun after `signal` is aborted, or after a fatal reply. */
export async function schedule(
  { model }: Problem,
  orders: CaseOrder[],
  { threads, signal }: { threads: number; signal?: AbortSignal },
  receive: (order: CaseOrder, reply: CaseReply) => void,
): Promise<void> {
  const isQueued = orders[0].options.queue !== undefined;
  const [pool, memory] = [new Pool(threads), spareMemory()];
  const turns = new Turns(SHARED_AT_ONCE);
  let [next, largest, brief, isAbandoned] = [0, 0, 0, false];
  const here = (order: CaseOrder, most = threads): Promise<CaseReply> =>
    signal?.aborted
      ? Promise.resolve(unsolved("pending", ""))
      : runCase({ ...order, options: { ...order.options, threads: most } }, { pool, signal: branchOf(signal) });

  function run(order: CaseOrder, left: number, stop: Int32Array): Promise<CaseReply> {
    if (isQueued || threads === 1) return here(order);
    // Each thread of a case has a process or thread of the model to itself.
    if (model) return here(order, Math.ceil(threads / left));
    const isLast = left <= threads && brief < BRIEF.cases * threads;
    if (isLast || FOOTPRINT * largest * threads > memory) return turns.take(() => here(order));
    return pool
      .run<CaseReply>("runWholeCase", { ...order, stop })
      .catch((error: Error) => unsolved("failed", `Its thread died: ${error.message}`));
  }

  async function lane(stop: Int32Array): Promise<void> {
    while (next < orders.length && !signal?.aborted && !isAbandoned) {
      const order = orders[next];
      const reply = await run(order, orders.length - next++, stop);
      largest = Math.max(largest, reply.bytes);
      brief = (reply.outcome.solveSeconds ?? 0) < BRIEF.seconds ? brief + 1 : 0;
      isAbandoned ||= reply.fatal !== undefined;
      receive(order, reply);
    }
  }

  if (!isQueued && orders.length > threads) pool.start().catch(() => {});
  try {
    await sharing(signal, async (stop) => {
      const lanes = Array.from({ length: isQueued ? QUEUED_AT_ONCE : threads }, () =>
        lane(stop).catch((error: unknown) => ((isAbandoned = true), Promise.reject(error))),
      );
      await Promise.allSettled(lanes);
      await Promise.all(lanes);
    });
  } finally {
    await pool.close();
  }
}

/** Lets so many pieces of work run at once, in the order of asking. */
class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  async take<T>(work: () => Promise<T>): Promise<T> {
    if (this.free-- <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    return work().finally(() => {
      this.free++;
      this.waiting.shift()?.();
    });
  }
}
