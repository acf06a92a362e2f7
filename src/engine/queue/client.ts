/** A run's client of the queue: it sends batches, collects replies, and watches Redis and the workers. */

import { setTimeout as sleep } from "node:timers/promises";
import { deserialize } from "node:v8";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { crypto } from "../../problem/lazy.js";
import { OutOfStep } from "../model/error.js";
import { within } from "../model/runner.js";
import { type Address, connect, isRefusal } from "./address.js";
import { QueueError } from "./error.js";
import {
  type JobData,
  PREFIX,
  repliesKey,
  type Reply,
  runKey,
  type RunSpec,
  type SignedReply,
  workerKey,
  WORKERS_KEY,
  type WorkerStatus,
} from "./protocol.js";

const POLL_SECONDS = 0.25;
/** Polls in a row without Redis, or without a worker, before the run gives up. Counted, so a busy thread is no outage. */
const MOST_SILENT_POLLS = 20;
/** Workers drop the batches of a coordinator that has been silent this long. */
const SPEC_SECONDS = 10;
const CLOSING_SECONDS = 1;
const JOB_OPTIONS = { removeOnComplete: true, removeOnFail: true };

export class QueueClient {
  /** The threads of the workers that can serve the run. */
  threads = 0;
  private readonly id = crypto().randomUUID();
  private readonly clients: Redis[] = [];
  private queue?: Queue<JobData>;
  /** The batches that are out, each with the polls in a row that have not found its job. */
  private readonly out = new Map<number, number>();
  private readonly refusals = new Map<string, string>();
  private readonly proven = new Set<string>();
  private able: WorkerStatus[] = [];
  private replies: Reply[] = [];
  private failure?: unknown;
  private state: "open" | "cancelled" | "closed" = "open";
  private wake = (): void => {};

  constructor(
    private readonly address: Address,
    private readonly name: string,
    private readonly spec: RunSpec,
  ) {
    this.watch(this.open());
  }

  /** Only while `threads` is above 0. */
  send(job: Omit<JobData, "run">): void {
    this.out.set(job.batch, 0);
    const add = (): Promise<object> =>
      this.queue!.add("batch", { ...job, run: this.id }, { jobId: this.jobId(job.batch) });
    this.watch(this.accepted(add));
  }

  /** The replies that have come, or that come within the seconds. Each batch gets exactly one. */
  async collect(seconds: number): Promise<Reply[]> {
    if (this.replies.length === 0 && !this.failure) await within(seconds, new Promise<void>((r) => (this.wake = r)));
    if (this.replies.length === 0 && this.failure) throw this.failure;
    return this.replies.splice(0);
  }

  /** Has the workers cut the run's batches short, and reply with what they have. */
  cancel(): void {
    if (this.state !== "open") return;
    this.state = "cancelled";
    if (this.queue) this.watch(this.accepted(() => this.clients[0].del(runKey(this.id))));
  }

  async close(): Promise<void> {
    this.state = "closed";
    const { queue } = this;
    if (queue && this.clients[0].status === "ready") {
      const removals = [...this.out.keys()].map((batch) => queue.remove(this.jobId(batch)));
      const deletion = this.clients[0].del(runKey(this.id), repliesKey(this.id));
      await within(CLOSING_SECONDS, Promise.allSettled([...removals, deletion]));
    }
    for (const client of this.clients) client.disconnect();
    if (queue) await within(CLOSING_SECONDS, Promise.allSettled([queue.close()]));
  }

  private jobId(batch: number): string {
    return `${this.id}-${batch}`;
  }

  private watch(work: Promise<unknown>): void {
    work.catch((error: Error) => {
      const fault = `Redis at ${this.address.shown} failed: ${error.message}`;
      this.failure ??= error instanceof QueueError ? error : new QueueError(fault);
      this.wake();
    });
  }

  private async open(): Promise<void> {
    const { Queue } = await import("bullmq");
    // A connection that waits for replies can do nothing else.
    while (this.clients.length < 2 && this.state === "open") this.clients.push(await connect(this.address));
    if (this.state !== "open") return this.clients.forEach((client) => client.disconnect());
    const [connection, listener] = this.clients;
    const streams = { events: { maxLen: 1 } };
    this.queue = new Queue<JobData>(this.name, { connection, prefix: PREFIX, defaultJobOptions: JOB_OPTIONS, streams });
    this.queue.on("error", () => {});
    await Promise.all([this.listen(listener), this.poll(connection)]);
  }

  private async listen(redis: Redis): Promise<void> {
    while (this.state !== "closed") {
      const popped = await this.accepted(() => redis.blpopBuffer(repliesKey(this.id), 0));
      if (popped) this.receive(this.judged(deserialize(popped[1]) as SignedReply));
    }
  }

  /** A model that has only ever failed on one worker may be broken there, so a worker where it works is asked instead. */
  private judged({ worker, ...reply }: SignedReply): Reply {
    if (reply.outOfStep) this.failure = new OutOfStep(...reply.outOfStep);
    if (reply.refusal !== undefined) this.refusals.set(worker, reply.refusal);
    if (reply.hasWorked) this.proven.add(worker);
    const isDoubted = reply.hasWorked === false && this.able.some(({ id }) => this.proven.has(id));
    return isDoubted ? { batch: reply.batch, results: [] } : reply;
  }

  private receive(reply: Reply): void {
    // A worker that was only slow may answer a batch that another has answered.
    if (this.out.delete(reply.batch)) this.replies.push(reply);
    this.wake();
  }

  private async poll(redis: Redis): Promise<void> {
    for (let alone = 0; this.state === "open"; await sleep(1000 * POLL_SECONDS, undefined, { ref: false })) {
      const [present] = await this.accepted(() =>
        this.answered(Promise.all([presentAt(redis), this.renew(redis), this.findLost(redis)])),
      );
      const ours = present.filter(({ queue }) => queue === this.name);
      const able = (this.able = ours.filter(({ id }) => !this.refusals.has(id)));
      this.threads = able.reduce((sum, { threads }) => sum + threads, 0);
      this.wake();
      alone = able.length > 0 ? 0 : alone + 1;
      if (ours.length > 0 && able.length === 0) {
        throw new QueueError(`The worker on ${ours[0].name} refused the run. ${this.refusals.get(ours[0].id)}`);
      }
      if (alone > MOST_SILENT_POLLS) throw new QueueError(noWorker(this.address, this.spec, present));
    }
  }

  /** Repeats a command that Redis refuses, for as long as its silence would be borne. */
  private async accepted<T>(command: () => Promise<T>): Promise<T> {
    for (let polls = 0; ; polls++) {
      try {
        return await command();
      } catch (error) {
        if (!isRefusal(error) || polls === MOST_SILENT_POLLS || this.state === "closed") throw error;
      }
      await sleep(1000 * POLL_SECONDS);
    }
  }

  private async answered<T extends object>(work: Promise<T>): Promise<T> {
    for (let waited = 0; waited < MOST_SILENT_POLLS && this.state !== "closed"; waited++) {
      const result = await within(POLL_SECONDS, work);
      if (result) return result;
    }
    throw new QueueError(`Redis at ${this.address.shown} has not answered for ${MOST_SILENT_POLLS * POLL_SECONDS} s.`);
  }

  private async renew(redis: Redis): Promise<void> {
    if ((await redis.expire(runKey(this.id), SPEC_SECONDS)) || this.state !== "open") return;
    await redis.set(runKey(this.id), JSON.stringify(this.spec), "EX", SPEC_SECONDS);
  }

  /** BullMQ hands a dead worker's job to another. This is for a job or a reply that Redis itself has lost. */
  private async findLost(redis: Redis): Promise<void> {
    const check = async ([batch, missed]: [number, number]): Promise<void> => {
      const exists = await redis.exists(this.queue!.toKey(this.jobId(batch)));
      if (this.out.has(batch)) this.out.set(batch, exists ? 0 : missed + 1);
      if (!exists && missed >= MOST_SILENT_POLLS / 4) this.receive({ batch, results: [] });
    };
    await Promise.all([...this.out].map(check));
  }
}

async function presentAt(redis: Redis): Promise<WorkerStatus[]> {
  const ids = await redis.smembers(WORKERS_KEY);
  const texts = ids.length > 0 ? await redis.mget(ids.map(workerKey)) : [];
  const dead = ids.filter((_, i) => texts[i] === null);
  if (dead.length > 0) await redis.srem(WORKERS_KEY, dead);
  return texts.flatMap((text) => (text === null ? [] : [JSON.parse(text) as WorkerStatus]));
}

function noWorker({ shown }: Address, spec: RunSpec, others: WorkerStatus[]): string {
  const why = ({ problem, version }: WorkerStatus): string => {
    if (version !== spec.version) return `has version ${version} of the method, and this run ${spec.version}`;
    if (problem !== spec.problem) return `serves a different problem, "${problem}"`;
    return `serves a different "${problem}": its file or its model's code is not the same`;
  };
  return [
    `No worker serves "${spec.problem}" at ${shown}.`,
    ...others.slice(0, 5).map((other) => `The worker on ${other.name} ${why(other)}.`),
    "Start one with: paretobox worker PROBLEM --queue URL",
  ].join("\n");
}
