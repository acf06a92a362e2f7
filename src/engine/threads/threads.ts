/** Sends tasks to the calling thread and to the pool. */

import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Program } from "../../autodiff/program.js";
import type { ModelHost } from "../model/host.js";
import type { Control } from "../scheduling/control.js";
import { Executor } from "../tasks/executor.js";
import type { TaskSettings, Dispatcher, TaskResult, Wave } from "../tasks/task.js";
import { type Batch, claimsFor, pack, type SharedPayload, takeTasks, type TaskResults, unclaimed } from "./batch.js";
import type { Pool } from "./pool.js";

/** Milliseconds of work before the calling thread sees to signals and messages, and before a worker reports. */
const OWN_SLICE = 5;
const WORKER_SLICE = 250;
/**
 * Workers take some tenths of a second to load and warm up, and slow this thread's compiler meanwhile. So unless they
 * were asked for by number, they are started only once a run or its pool has this much behind it, or a wave seems to
 * have it left: first those that have cores to spare for their compilers, and then all.
 */
const WORTH_STARTING = { spare: 400, all: 3000 };
/** A wave is sent to workers only if it should take this long. */
const WORTH_SENDING = 0.3;
/** The calling thread hears no signal within a task. So it gives one up after this long, and then leaves all to workers. */
const LONGEST_TASK = 1500;
/** It leaves all to workers from the start if the problem has this size. */
const HUGE = 30_000;
/** The same with discrete variables, since HiGHS cannot be stopped within the first relaxation of a mixed-integer program. */
const HUGE_DISCRETE = 3000;
/** Once a run is to stop, a worker is waited for at most twice this long. */
const GRACE = 300;
/** A wave is given up when workers have died this often with no task done in between. */
const MOST_DEATHS = 4;

type Deliver = (task: number, result: TaskResult) => void;

export class Threads implements Dispatcher {
  batches = 0;
  private executor?: Executor;
  private payload?: SharedPayload;
  private readonly began = performance.now();
  private yielded = performance.now();
  /** The milliseconds that a task of each kind last took. */
  private readonly costs = new Map<string, number>();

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
    this.delegates = host !== undefined || program.size >= (program.discrete.length > 0 ? HUGE_DISCRETE : HUGE);
  }

  async run(wave: Wave, pending: number[], deliver: Deliver): Promise<void> {
    for (let deaths = 0; pending.length > 0 && this.control.mayStartTask();) {
      const done = new Set<number>();
      let spent = 0;
      const errors = await this.share(wave, claimsFor(pending), (results) => {
        for (const [task, result] of results) {
          done.add(task);
          spent += 1000 * result.seconds;
          deliver(task, result);
        }
        if (done.size > 0) this.costs.set(wave.tasks[0].work, spent / done.size);
      });
      deaths = done.size > 0 ? 0 : deaths + 1;
      if (errors.length > 0 && deaths >= MOST_DEATHS) throw errors[0];
      pending = pending.filter((task) => !done.has(task));
    }
  }

  async close(): Promise<void> {
    this.executor?.release();
    await this.host?.close();
  }

  /** Works until no task is left to take and every batch that took one is back. Returns what workers died of. */
  private async share(wave: Wave, claims: Int32Array, receive: (results: TaskResults) => void): Promise<unknown[]> {
    const { control, pool, host } = this;
    const isOpen = (): boolean => unclaimed(claims) > 0 && control.mayStartTask();
    const errors: unknown[] = [];
    let [batch, received]: [Batch | undefined, number] = [undefined, 0];
    let wake = (): void => {};
    let isOver = false;
    const take = (results: TaskResults): void => {
      if (isOver) return;
      received += results.length;
      receive(results);
    };
    let working = 0;
    const runBatches = async (): Promise<void> => {
      batch ??= this.batchOf(wave, claims);
      try {
        while (isOpen()) {
          const results = await pool.run<TaskResults>("runBatch", batch, !this.delegates);
          await host?.confirm(
            results.map(([, result]) => result),
            control,
          );
          this.batches += Number(results.length > 0);
          take(results);
        }
      } catch (error) {
        errors.push(error);
      }
      working--;
      wake();
    };
    const startBatches = (workers: number): void => {
      for (let more = Math.min(workers, unclaimed(claims)); more > 0; more--) {
        working++;
        void runBatches();
      }
    };

    let givenUp: Promise<unknown[]> | undefined;
    while (!this.delegates && isOpen()) {
      const left = (unclaimed(claims) - 1) * (this.costs.get(wave.tasks[0].work) ?? WORTH_SENDING);
      if (this.threads > 1 && !batch && left >= WORTH_SENDING) {
        const work = Math.max(left, performance.now() - this.began, pool.worked);
        if (work > WORTH_STARTING.all) pool.start().catch(() => {});
        else if (work > WORTH_STARTING.spare && pool.spare > 0) pool.load(pool.spare).catch(() => {});
        if (pool.usable > 0) {
          startBatches(Math.min(this.threads - 1, pool.usable, unclaimed(claims) - 1));
          // Lets the batches go out before this thread gets busy.
          await Promise.resolve();
        }
      }
      this.executor ??= new Executor(this.program, this.method, control);
      const results = await takeTasks(this.executor, wave, claims, OWN_SLICE, LONGEST_TASK);
      for (const [, { seconds }] of results) pool.worked += 1000 * seconds;
      if (results.at(-1)?.[1].cut && !control.reason()) {
        const [task, { statistics }] = results.pop()!;
        control.spend(-statistics.evaluations);
        received++;
        this.delegates = true;
        givenUp = this.share(wave, claimsFor([task]), receive);
      }
      take(results);
      if (performance.now() - this.yielded < OWN_SLICE) continue;
      await yieldToEvents();
      this.yielded = performance.now();
    }
    if (this.delegates) startBatches(this.threads - working);
    let wasStopped = false;
    const watch =
      working > 0 && !host
        ? setInterval(() => {
            [isOver, wasStopped] = [wasStopped, control.reason() !== undefined];
            wake();
          }, GRACE)
        : undefined;
    // A batch that is still waiting for a thread will find nothing to take, so it need not be waited for.
    while (working > 0 && !isOver && (isOpen() || received < claims.length - 1 - unclaimed(claims))) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      await (host ? Promise.race([woken, host.fatal]) : woken);
    }
    clearInterval(watch);
    errors.push(...((await givenUp) ?? []));
    Atomics.store(claims, 0, claims.length);
    return errors;
  }

  private batchOf({ scales, tasks, ...shared }: Wave, claims: Int32Array): Batch {
    return {
      ...shared,
      run: (this.payload ??= pack({ program: this.program, method: this.method })),
      wave: pack({ scales, tasks }),
      control: this.control.state,
      model: this.host?.port,
      claims,
      milliseconds: WORKER_SLICE,
    };
  }
}
