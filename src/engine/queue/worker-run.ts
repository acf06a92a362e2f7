/** One run as a worker holds it: the worker's own copy of the problem, compiled with the run's overrides. */

import { compile } from "../../autodiff/program.js";
import { restoreProblem } from "../../problem/load.js";
import type { Problem } from "../../problem/problem.js";
import { pack, type SharedPayload } from "../threads/batch.js";
import { Control } from "../scheduling/control.js";
import { METHOD_VERSION } from "../engine.js";
import { createModelHost, type ModelHost } from "../model/host.js";
import type { Pool } from "../threads/pool.js";
import type { TaskResult } from "../tasks/task.js";
import { problemDigest } from "../../problem/identity.js";
import type { RunSpec, Reply, JobData } from "./protocol.js";
import type { QueueJob } from "./thread.js";

/** A run is refused when threads have died this often with no batch done in between. */
const MOST_DEATHS = 4;

export class WorkerRun {
  private readonly prepared: Promise<{ run: SharedPayload; host?: ModelHost }>;
  private readonly lifetime = Control.create();
  private readonly batches = new Map<Control, Promise<unknown>>();
  private deaths = 0;

  constructor(
    own: Problem,
    readonly spec: RunSpec,
    private readonly pool: Pool,
    workingPoint?: number[],
  ) {
    this.prepared = adopt(own, spec).then((problem) => ({
      run: pack({ program: compile(problem), method: spec.method }),
      host: problem.model && createModelHost(problem, pool.threads, { workingPoint }),
    }));
  }

  /** Rejects if this worker cannot serve the run. */
  async work({ batch, evaluations, work }: JobData): Promise<Reply> {
    const { run, host } = await this.prepared;
    if (this.lifetime.reason()) return { batch, results: [] };
    const control = Control.create(Infinity, evaluations);
    const job: QueueJob = { run, lifetime: this.lifetime.state, control: control.state, model: host?.port, work };
    const running = this.pool.run<TaskResult[]>("runQueueJob", job).then(
      (results) => ((this.deaths = 0), results),
      (error: unknown) => (++this.deaths < MOST_DEATHS ? [] : Promise.reject(error)),
    );
    this.batches.set(control, running);
    try {
      const results = await (host ? Promise.race([host.fatal, running]) : running);
      await host?.confirm(results, control);
      return { batch, results, stopped: control.reason(), hasWorked: host?.hasWorked() };
    } finally {
      this.batches.delete(control);
    }
  }

  /** Cuts its batches short, and ends its model's processes. */
  async close(): Promise<void> {
    this.lifetime.stop("ended");
    for (const control of this.batches.keys()) control.stop("ended");
    await Promise.allSettled(this.batches.values());
    await (await this.prepared.catch(() => undefined))?.host?.close();
  }
}

async function adopt(
  own: Problem,
  { version, set, minimize, maximize, digest, problem: name }: RunSpec,
): Promise<Problem> {
  if (version !== METHOD_VERSION) {
    throw new Error(`The run uses version ${version} of the method, and the worker version ${METHOD_VERSION}.`);
  }
  const problem = await restoreProblem({ ...own.source, set, minimize, maximize });
  if (problemDigest(problem.source) === digest) return problem;
  throw new Error(`The worker's "${own.source.name}" is not the run's "${name}": their tables or other data differ.`);
}
