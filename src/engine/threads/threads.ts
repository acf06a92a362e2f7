/** Sends tasks to the calling thread and to the pool. */

import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Program } from "../../autodiff/program.js";
import type { ModelHost } from "../model/host.js";
import type { Control } from "../scheduling/control.js";
import { Executor } from "../tasks/executor.js";
import type { Dispatcher, Order, TaskResult, TaskSettings } from "../tasks/task.js";
import { type Batch, pack, type SharedPayload, type TaskResults } from "./batch.js";
import { Board } from "./board.js";
import type { Pool } from "./pool.js";
import { compute, isComputation } from "../tasks/work.js";

/** Milliseconds of work before the calling thread sees to signals and messages, and the same while no worker is at work. */
const OWN_SLICE = { shared: 5, alone: 40 };
/** With this many workers, it takes only the task that it waits for. In any other it would hold up too many of them. */
const MANY_WORKERS = 7;
/** No more tasks than this are counted to tell whether workers are worth while. */
const MOST_COUNTED = 512;
/**
 * Workers take some tenths of a second to load and warm up, and slow this thread's compiler meanwhile. So unless they
 * were asked for by number, they are started only once a run or its pool has this much behind it, or its tasks seem to
 * have it left: first those that have cores to spare for their compilers, and then all.
 */
const WORTH_STARTING = { spare: 400, all: 3000 };
/** Tasks are sent to workers only if they should take this long. */
const WORTH_SENDING = 0.3;
/** The calling thread hears no signal within a task. So it gives one up after this long, and then leaves all to workers. */
const LONGEST_TASK = 1500;
/** It leaves all to workers from the start if the problem has this size. */
const HUGE = 30_000;
/** The same for a linear one, whose first program may well take that long. */
const HUGE_LINEAR = 10_000;
/** The same with discrete variables, since HiGHS cannot be stopped within the first relaxation of a mixed-integer program. */
const HUGE_DISCRETE = 3000;
/** Once a run is to stop, a worker is waited for at most twice this long. */
const GRACE = 300;
/** A run is given up when workers have died this often with no task done in between. */
const MOST_DEATHS = 4;

export class Threads implements Dispatcher {
  batches = 0;
  private readonly board = new Board();
  private executor?: Executor;
  private payload?: SharedPayload;
  private readonly began = performance.now();
  private yielded = performance.now();
  /** The milliseconds that a task of each kind has lately taken. */
  private readonly costs = new Map<string, number>();
  /** How many batches have been sent, and how many of them are not back. */
  private numbered = 0;
  private working = 0;
  /** What workers have died of since a task was last done. */
  private deaths: unknown[] = [];
  /** What was thrown while results were taken in, such as a model's outage. It ends the run. */
  private failure?: { error: unknown };
  private wake = (): void => {};
  private watch?: NodeJS.Timeout;
  /** Whether workers are no longer waited for. */
  private isOver = false;

  /** Whether all tasks go to workers. They do with a model, whose host needs the calling thread. */
  private delegates: boolean;

  constructor(
    private readonly program: Program,
    private readonly method: TaskSettings,
    private readonly control: Control,
    private readonly pool: Pool,
    private readonly threads: number,
    private readonly host?: ModelHost,
  ) {
    this.delegates =
      host !== undefined ||
      program.size >= (program.discrete.length > 0 ? HUGE_DISCRETE : program.linear ? HUGE_LINEAR : HUGE);
  }

  send(order: Order): void {
    this.board.add(order);
  }

  async advance(awaited: Order): Promise<boolean> {
    const { board, control, host } = this;
    if (this.failure) throw this.failure.error;
    if (this.deaths.length >= MOST_DEATHS) throw this.deaths[0];
    if (control.reason()) {
      if (this.isOver || board.take(awaited)) return false;
    } else if (this.delegates) this.employ(board.countFree(this.threads - this.working));
    else if (await this.workHere(awaited)) return true;
    if (!host) this.watch ??= this.watchForStop();
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    await (host ? Promise.race([woken, host.fatal]) : woken);
    return true;
  }

  async close(): Promise<void> {
    this.isOver = true;
    clearInterval(this.watch);
    if (this.payload) this.pool.listeners.delete(this.payload.id);
    this.executor?.release();
    await this.host?.close();
  }

  /** Does the awaited task, or else one that no worker is about to take. False if there is neither. */
  private async workHere(awaited: Order): Promise<boolean> {
    const { board, control, pool } = this;
    let order = board.take(awaited) ? awaited : undefined;
    const [free, workers] = this.threads > 1 ? this.demand(awaited) : [0, 0];
    const sent = Math.min(free, workers - this.working);
    if (sent > 0) this.employ(sent);
    order ??= free > sent && workers < MANY_WORKERS ? board.takeAny() : undefined;
    if (!order) return false;
    // Lets the batches go out before this thread gets busy.
    if (sent > 0) await Promise.resolve();
    const result = isComputation(order.task)
      ? compute(order.task, order.store)
      : await (this.executor ??= new Executor(this.program, this.method, control)).run(order, order.task, LONGEST_TASK);
    pool.worked += 1000 * result.seconds;
    if (result.cut && !control.reason()) {
      control.spend(-result.statistics.evaluations);
      this.delegates = true;
      board.add(order);
    } else this.deliver(order, result);
    if (performance.now() - this.yielded < OWN_SLICE[this.working > 0 ? "shared" : "alone"]) return true;
    await yieldToEvents();
    this.yielded = performance.now();
    return true;
  }

  /** How many tasks are free, and how many workers they are worth. Starts the pool once that will pay. */
  private demand({ task }: Order): [free: number, workers: number] {
    const { pool } = this;
    const free = this.board.countFree(MOST_COUNTED);
    const left = free * (this.costs.get(task.work) ?? WORTH_SENDING);
    if (left < WORTH_SENDING) return [free, 0];
    const work = Math.max(left, performance.now() - this.began, pool.worked);
    if (work > WORTH_STARTING.all) pool.start().catch(() => {});
    else if (work > WORTH_STARTING.spare && pool.spare > 0) pool.load(pool.spare).catch(() => {});
    const workers = Math.min(this.threads - 1, pool.usable);
    // One more takes the place of the calling thread, where that only coordinates.
    return [free, workers < MANY_WORKERS ? workers : workers + 1];
  }

  /** Sends so many batches. Each is followed by another for as long as tasks are free. */
  private employ(batches: number): void {
    const { board, control, pool, host } = this;
    const run = (this.payload ??= pack({ program: this.program, method: this.method }));
    pool.listeners.set(run.id, (results) => void this.receive(results));
    const runBatches = async (): Promise<void> => {
      do {
        const batch: Batch = {
          number: ++this.numbered,
          run,
          bundles: board.show(),
          control: control.state,
          model: host?.port,
        };
        try {
          await this.receive(await pool.run<TaskResults>("runBatch", batch, !this.delegates));
        } catch (error) {
          this.deaths.push(error);
          board.reclaim(batch.number);
          break;
        }
      } while (!this.isOver && !control.reason() && board.countFree(1) > 0);
      this.working--;
      this.wake();
    };
    for (; batches > 0; batches--) {
      this.working++;
      void runBatches();
    }
  }

  private async receive(results: TaskResults): Promise<void> {
    const orders = results.map(([number]) => this.board.remove(number));
    const answers = results.map(([, result]) => result);
    try {
      if (this.host) await this.host.confirm(answers, this.control);
      if (this.isOver || results.length === 0) return;
      this.batches++;
      orders.forEach((order, at) => order && this.deliver(order, answers[at]));
    } catch (error) {
      this.failure ??= { error };
    }
    this.wake();
  }

  private deliver(order: Order, result: TaskResult): void {
    const [{ work }, milliseconds] = [order.task, 1000 * result.seconds];
    this.costs.set(work, (milliseconds + 3 * (this.costs.get(work) ?? milliseconds)) / 4);
    this.deaths.length = 0;
    order.deliver(result);
  }

  private watchForStop(): NodeJS.Timeout {
    let wasStopped = false;
    return setInterval(() => {
      [this.isOver, wasStopped] = [wasStopped, this.control.reason() !== undefined];
      this.wake();
    }, GRACE);
  }
}
