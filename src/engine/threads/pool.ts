/** The worker threads. Nothing starts, and piscina is not even loaded, until they are asked for. */

import { join } from "node:path";
import type { Piscina } from "piscina";
import { packageRoot } from "../../problem/package-root.js";
import { availableCores } from "../../machine.js";
import type { Report } from "./batch.js";

/** Under this key piscina shows a task's options to the load balancer. */
const QUEUE_OPTIONS = Symbol.for("Piscina.queueOptions");

export class Pool {
  /** Whether a batch sent now would be taken at once. */
  isReady = false;
  /** The milliseconds that the calling thread has spent on tasks, in all runs so far. */
  worked = 0;
  /** By the id of each run: where its workers' reports go. */
  readonly listeners = new Map<string, (results: Report["results"]) => void>();
  private isWanted = false;
  private cores?: number;
  private piscina?: Promise<Piscina>;
  private loaded?: Promise<void>;
  private least?: number;
  private closed = false;

  /** `threads` counts the calling thread, which works on formulas too. A model needs that many workers. */
  constructor(readonly threads: number) {}

  /** While a thread's code is cold, its compiler keeps a second core busy. This many workers have two cores each. */
  get spare(): number {
    return Math.max(0, Math.min(this.threads, (this.cores ??= availableCores()) >> 1) - 1);
  }

  /** How many workers to send tasks to. */
  get usable(): number {
    return !this.isReady ? 0 : this.isWanted ? this.threads - 1 : this.spare;
  }

  /** As `load`, for work that is known to be worth all threads. */
  start(workers?: number): Promise<void> {
    this.isWanted = true;
    return this.load(workers);
  }

  /** Resolves when so many workers have loaded. Any others start when they are needed. */
  load(workers = this.threads - 1): Promise<void> {
    this.least ??= workers;
    return (this.loaded ??= Promise.all(Array.from({ length: workers }, () => this.run("greet", null))).then(
      () => void (this.isReady = true),
    ));
  }

  /**
   * Calls an export of workers/pool.ts. Rejects if the worker dies; piscina then starts another. Work that the calling
   * thread takes part in `mayWait` for a busy worker, where one more would be one too many for the cores.
   */
  async run<T>(name: string, message: unknown, mayWait = false): Promise<T> {
    if (this.closed) throw new Error("This engine has been closed. Make another with createEngine().");
    const piscina = await (this.piscina ??= this.create());
    return piscina.run(Object.assign([name, message], { [QUEUE_OPTIONS]: { mayWait } }));
  }

  async close(): Promise<void> {
    this.closed = true;
    await (await this.piscina)?.destroy();
  }

  private async create(): Promise<Piscina> {
    const { Piscina } = await import("piscina");
    return new Piscina({
      filename: join(packageRoot, "dist", "workers", "entry.cjs"),
      // The caller's flags, such as --input-type or a test runner's loader, are not meant for these files.
      execArgv: [],
      minThreads: this.least ?? this.threads - 1,
      maxThreads: this.threads,
      idleTimeout: Infinity,
      recordTiming: false,
      loadBalancer: (task, workers) => {
        const { mayWait } = Reflect.get(task, QUEUE_OPTIONS) as { mayWait: boolean };
        const least = Math.min(...workers.map(({ currentUsage }) => currentUsage));
        if (least > 0 && !(mayWait && workers.length >= this.usable)) return null;
        return workers.find(({ currentUsage }) => currentUsage === least) ?? null;
      },
    })
      .on("error", () => {})
      .on("message", (report: Report | null) => this.listeners.get(report?.run ?? "")?.(report!.results));
  }
}
