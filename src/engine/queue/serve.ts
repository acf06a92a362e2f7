/** A worker: it takes one problem's batches from the queue, and runs them on its own pool. */

import { once } from "node:events";
import { defaultThreads } from "../../machine.js";
import { ProblemError } from "../../problem/error.js";
import { loadProblem } from "../../problem/load.js";
import { threadsFor } from "../engine.js";
import { within } from "../model/runner.js";
import { mergeOptions } from "../options.js";
import { Pool } from "../threads/pool.js";
import { connect, parseAddress } from "./address.js";
import { PREFIX, type JobData } from "./protocol.js";
import type { Served } from "./served.js";
import { LEAVING_SECONDS, Service } from "./service.js";

export interface ServeOptions {
  /** A Redis URL. */
  queue: string;
  /** Default: every available core. */
  threads?: number;
  /** Let the problem start its model's command. */
  allowCommand?: boolean;
  /** Overrides with which to read the problem. Each run brings its own. */
  set?: Record<string, unknown>;
  /** Ends the service. Batches in progress go back to the queue. */
  signal?: AbortSignal;
  /** Told in a sentence when the worker is ready, takes on a run, refuses one, or loses Redis. */
  onNotice?: (notice: string) => void;
}

/** A killed worker's batches go to others when their locks have run out. */
const LOCK_MILLISECONDS = 3000;
const STALLED_CHECK_MILLISECONDS = 500;

/** Serves the batches of a problem until `signal` is aborted. */
export async function serve(input: string | URL | object, options: ServeOptions): Promise<Served> {
  if (!options?.queue) throw new ProblemError("A worker needs --queue, such as --queue redis://localhost:6379.");
  const { queue = "", threads: asked, allowCommand } = mergeOptions({}, options, ["set", "signal", "onNotice"]);
  const { set, signal = new AbortController().signal, onNotice = () => {} } = options;
  const address = parseAddress(queue);
  const problem = await loadProblem(input, { set });
  const most = asked ?? defaultThreads();
  const threads = threadsFor(problem, { allowCommand, queue: problem.inline && queue }, most);
  const [{ Worker }, redis] = await Promise.all([import("bullmq"), connect(address)]);
  const service = new Service(problem, redis, new Pool(threads), onNotice);
  // Tasks run on the pool alone, so that this thread is always free to renew the locks.
  const worker = new Worker<JobData>(service.status.queue, ({ data }) => service.take(data), {
    connection: redis,
    prefix: PREFIX,
    concurrency: threads,
    lockDuration: LOCK_MILLISECONDS,
    lockRenewTime: LOCK_MILLISECONDS / 3,
    stalledInterval: STALLED_CHECK_MILLISECONDS,
    maxStalledCount: 2 ** 30,
    runRetryDelay: STALLED_CHECK_MILLISECONDS,
  });
  // A lost lock or connection only has a batch sent again.
  worker.on("error", () => {});
  let isConnected = true;
  const connected = (now: boolean, notice: string) => (): void => {
    if (isConnected !== now) onNotice(notice);
    isConnected = now;
  };
  redis.on("reconnecting", connected(false, `Lost Redis at ${address.shown}; trying again.`));
  redis.on("ready", connected(true, "Redis is back."));
  try {
    const beating = service.heartbeatUntil(signal);
    onNotice(`Serving "${problem.source.name}" from ${address.shown} on ${threads} thread${threads > 1 ? "s" : ""}.`);
    await (signal.aborted || Promise.race([once(signal, "abort"), beating]));
  } finally {
    const paused = worker.pause().catch(() => {});
    await service.close();
    await within(LEAVING_SECONDS, paused);
    await within(LEAVING_SECONDS, worker.close(true));
    redis.disconnect();
  }
  return service.served;
}
