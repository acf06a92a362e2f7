/** A worker's dealings with runs: it shows itself to them, takes their batches and replies. */

import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { serialize } from "node:v8";
import type { Redis } from "ioredis";
import { crypto } from "../../problem/lazy.js";
import type { Problem } from "../../problem/problem.js";
import { METHOD_VERSION } from "../engine.js";
import { OutOfStep } from "../model/error.js";
import { within } from "../model/runner.js";
import type { Pool } from "../threads/pool.js";
import { isRefusal } from "./address.js";
import {
  type JobData,
  queueName,
  repliesKey,
  type Reply,
  runKey,
  type RunSpec,
  type SignedReply,
  workerKey,
  WORKERS_KEY,
  type WorkerStatus,
} from "./protocol.js";
import type { Served } from "./served.js";
import { WorkerRun } from "./worker-run.js";

const HEARTBEAT_MILLISECONDS = 200;
/** A worker that has been silent this long counts as dead. */
const STATUS_MILLISECONDS = 4000;
/** Replies that no coordinator collects are dropped after this long. */
const REPLY_SECONDS = 60;
/** After a refusal or a doubtful reply, this gives other workers the time to take the batch. */
const BACKOFF_MILLISECONDS = 250;
/** How long each step of leaving waits for Redis. */
export const LEAVING_SECONDS = 2;

export class Service {
  readonly status: WorkerStatus;
  readonly served: Served;
  private readonly runs = new Map<string, WorkerRun>();
  private readonly refused = new WeakSet<WorkerRun>();
  private isClosed = false;
  private lastRefusal = -Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly redis: Redis,
    private readonly pool: Pool,
    private readonly notify: (notice: string) => void,
  ) {
    const common = { problem: problem.source.name, threads: pool.threads };
    const [id, name] = [crypto().randomUUID(), `${hostname()} (process ${process.pid})`];
    this.status = { ...common, id, name, version: METHOD_VERSION, queue: queueName(problem) };
    this.served = { ...common, runs: 0, batches: 0 };
  }

  async take(job: JobData): Promise<void> {
    const held = await this.persist(() => this.runFor(job));
    let reply: Reply = { batch: job.batch, results: [] };
    try {
      if (held) reply = await held.work(job);
      this.served.batches += Number(reply.results.length > 0);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      reply.refusal = message;
      if (error instanceof OutOfStep) reply.outOfStep = [error.summary, error.reason, error.input];
      if (!this.refused.has(held!)) this.notify(`Refused a run of "${held!.spec.problem}". ${message}`);
      this.refused.add(held!);
    }
    const key = repliesKey(job.run);
    const signed: SignedReply = { ...reply, worker: this.status.id };
    await this.persist(() => this.redis.multi().rpush(key, serialize(signed)).expire(key, REPLY_SECONDS).exec());
    if (reply.refusal !== undefined || reply.hasWorked === false) await sleep(BACKOFF_MILLISECONDS);
  }

  /** Says that this worker lives, and lets go of the runs that have stopped or whose coordinators have died. */
  async heartbeatUntil(signal: AbortSignal): Promise<void> {
    const { redis, status } = this;
    while (!signal.aborted) {
      await this.persist(() =>
        Promise.all([
          redis.set(workerKey(status.id), JSON.stringify(status), "PX", STATUS_MILLISECONDS),
          redis.sadd(WORKERS_KEY, status.id),
          redis.pexpire(WORKERS_KEY, STATUS_MILLISECONDS),
          ...[...this.runs].map(async ([run, held]) => {
            if (!(await redis.exists(runKey(run))) && this.runs.delete(run)) held.close().catch(() => {});
          }),
        ]),
      );
      await sleep(HEARTBEAT_MILLISECONDS);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const { id } = this.status;
    const left = Promise.allSettled([this.redis.del(workerKey(id)), this.redis.srem(WORKERS_KEY, id)]);
    await Promise.all([
      within(LEAVING_SECONDS, left),
      ...[...this.runs.values()].map((held) => held.close().catch(() => {})),
    ]);
    await this.pool.close();
  }

  /** Waits for as long as Redis refuses, and says so once. */
  private async persist<T>(work: () => Promise<T>): Promise<T | undefined> {
    while (!this.isClosed) {
      try {
        return await work();
      } catch (error) {
        if (!isRefusal(error)) throw error;
        if (performance.now() - this.lastRefusal > STATUS_MILLISECONDS)
          this.notify(`Redis refuses for now; waiting. ${(error.previousErrors?.[0] ?? error).message}`);
        this.lastRefusal = performance.now();
        await sleep(HEARTBEAT_MILLISECONDS);
      }
    }
    return undefined;
  }

  private async runFor({ run, workingPoint }: JobData): Promise<WorkerRun | undefined> {
    const spec = this.runs.has(run) ? null : await this.redis.get(runKey(run));
    if (spec && !this.isClosed && !this.runs.has(run)) {
      this.runs.set(run, new WorkerRun(this.problem, JSON.parse(spec) as RunSpec, this.pool, workingPoint));
      this.notify(`Taking batches of run ${++this.served.runs}.`);
    }
    return this.runs.get(run);
  }
}
