/** What a worker's pool thread does with a batch from the queue. */

import { deserialize } from "node:v8";
import type { Program } from "../../autodiff/program.js";
import type { ModelPort } from "../model/host.js";
import { Control, type ControlState } from "../scheduling/control.js";
import { Executor } from "../tasks/executor.js";
import type { TaskResult, TaskSettings, Wave } from "../tasks/task.js";
import type { SharedPayload } from "../threads/batch.js";

export interface QueueJob {
  /** The worker's own program, and the run's method. */
  run: SharedPayload;
  /** Stopped once the worker has let go of the run. */
  lifetime: ControlState;
  /** Of this batch alone, which has its own share of the evaluations. */
  control: ControlState;
  model?: ModelPort;
  work: string;
}

const runs = new Map<string, { executor: Executor; lifetime: Control }>();

export async function runQueueJob({ run, lifetime, control, model, work }: QueueJob): Promise<TaskResult[]> {
  for (const [id, known] of runs) {
    if (known.lifetime.reason() && runs.delete(id)) known.executor.release();
  }
  if (!runs.has(run.id)) {
    const { program, method } = deserialize(Buffer.from(run.bytes)) as { program: Program; method: TaskSettings };
    const executor = new Executor(program, method, new Control(control), model);
    runs.set(run.id, { executor, lifetime: new Control(lifetime) });
  }
  const { executor } = runs.get(run.id)!;
  Object.assign(executor.control.state, control);
  const wave = deserialize(Buffer.from(work, "base64")) as Wave;
  const results: TaskResult[] = [];
  for (const task of wave.tasks) {
    if (executor.control.reason()) break;
    const result = await executor.run(wave, task);
    results.push({ ...result, block: { rows: result.block.rows } });
  }
  return results;
}
