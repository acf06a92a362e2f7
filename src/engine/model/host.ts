/** Runs a user's model on behalf of solver threads, which block on it through `connectModel`. */

import type { ModelDescription, Problem } from "../../problem/problem.js";
import type { Control } from "../scheduling/control.js";
import type { TaskResult } from "../tasks/task.js";
import type { Call } from "./calls.js";
import { Caller } from "./caller.js";
import { CommandRunner } from "./command-runner.js";
import { ModelError } from "./error.js";
import { FolderRunner, type Keeping } from "./folder-runner.js";
import { InlineRunner } from "./inline-runner.js";
import { ModuleRunner } from "./module-runner.js";
import { addCounts, type Outcome, OutcomeCache, repeatKeyOf } from "./outcome.js";
import { createPort, type ModelPort } from "./port.js";
import { ProcessGuard } from "./process-guard.js";
import { RequestServer } from "./request-server.js";
import { type ModelJob, within } from "./runner.js";
import { RunnerPool } from "./runner-pool.js";

export { ModelError, type ModelPort };

/** How often a stop is looked for while a call is waited for. */
export const CHECK_SECONDS = 0.05;

/** What a host takes over from the earlier parts of its run, and gives to the later ones. */
export interface ModelMemory {
  /** One that an earlier host of this run has reported. */
  workingPoint?: number[];
  /** What need not be evaluated again, by `keyOf`. */
  paid?: ReadonlyMap<string, Outcome>;
  onCall?: (call: Call) => void;
  /** Is told of each design that an external model has not been paid for. Without it, such a design fails. */
  onMissing?: (x: Float64Array) => Promise<void>;
  /** Where a simulator's folder goes if its evaluation has failed. */
  failedFolder?: string;
}

export interface ModelHost {
  port: ModelPort;
  /** Rejects with a `ModelError` once the model proves to be broken. It need not be awaited. */
  fatal: Promise<never>;
  /** For a caller on this thread. Rejects as `fatal` does. A repeat is evaluated even though it has been before. */
  answer(job: ModelJob, x: Float64Array, isRepeat?: boolean): Promise<Outcome>;
  /** Gives the `workingPoint` to the first result that can have it. */
  withWorkingPoint(result: TaskResult): TaskResult;
  /** Whether any evaluation has succeeded yet. */
  hasWorked(): boolean;
  /**
   * Must be awaited before results are used or saved. Rejects if their failures came from an outage, and marks them as
   * cut if the run stops before that is known. It also reports the `workingPoint`.
   */
  confirm(results: TaskResult[], control: Control): Promise<void>;
  /** Ends every process of the model. Waiting and later calls throw. Rejects if a command's last words undo its answers. */
  close(): Promise<void>;
}

/** `lanes` evaluations may run at once, and `allowance` in all. This thread's event loop must keep turning for them to be served. */
export function createModelHost(
  problem: Problem,
  lanes: number,
  { workingPoint, paid, onCall, onMissing, failedFolder }: ModelMemory = {},
  allowance = Infinity,
): ModelHost {
  const { model, blocks } = problem;
  if (!model) throw new TypeError("The problem has no model.");
  if (!Number.isInteger(lanes) || lanes < 1) throw new RangeError(`A model needs at least one lane, not ${lanes}.`);
  const port = createPort(lanes, problem.lower.length, model.outputs.length, model.hasGradients);
  const guard = new ProcessGuard();
  const pool = createPool(problem, model, lanes, guard, { folder: failedFolder, count: 0 });
  const caller = new Caller(pool, blocks, model.retries);
  caller.working.evaluate = workingPoint && Float64Array.from(workingPoint);
  Object.assign(caller, { allowance, onCall });
  const missing = async (x: Float64Array): Promise<Outcome> => {
    await onMissing?.(x);
    return { evaluations: 0, failures: 0, isCounted: true, isCut: onMissing !== undefined };
  };
  const cache = new OutcomeCache(
    (job, x) => (model.code.kind === "external" ? missing(x) : caller.evaluate(job, x)),
    paid,
  );
  const server = new RequestServer(port, (job, x) => cache.get(job, x), abort);
  let isReported = workingPoint !== undefined;
  let closing: Promise<void> | undefined;
  let rejectFatal: (error: unknown) => void;
  const fatal = new Promise<never>((_, reject) => (rejectFatal = reject));
  fatal.catch(() => undefined);

  async function confirm(results: TaskResult[], control: Control): Promise<void> {
    const whole = results.find(({ cut }) => !cut);
    if (whole && caller.hasUnconfirmed) {
      const checking = control.reason() ? undefined : caller.confirm();
      checking?.catch(abort);
      let outcome: Outcome | undefined;
      while (checking && !outcome && !control.reason()) outcome = await within(CHECK_SECONDS, checking);
      if (outcome) {
        control.spend(outcome.evaluations);
        addCounts(whole.statistics, outcome);
      }
      if (outcome?.isCut) control.stop("evaluations");
      if (!outcome || outcome.isCut) return results.forEach((result) => (result.cut = true));
    }
    if (whole) withWorkingPoint(whole);
  }

  function withWorkingPoint(result: TaskResult): TaskResult {
    if (isReported || !caller.working.evaluate) return result;
    result.statistics.workingPoint = [...caller.working.evaluate];
    isReported = true;
    return result;
  }

  async function answer(job: ModelJob, x: Float64Array, isRepeat = false): Promise<Outcome> {
    try {
      return await (isRepeat ? (paid?.get(repeatKeyOf(job, x)) ?? caller.evaluate(job, x)) : cache.get(job, x));
    } catch (error) {
      abort(error);
      // Another call may have failed first, and this one only because of that.
      return Promise.race([fatal, Promise.reject(error)]);
    }
  }

  function abort(error: unknown): void {
    if (closing) return;
    rejectFatal(error);
    // Whoever calls `close` is told if this goes wrong.
    stop(error instanceof Error ? error : new Error(String(error))).catch(() => undefined);
  }

  function stop(error: Error): Promise<void> {
    caller.isClosed = true;
    server.stop(error);
    return (closing ??= pool.close().finally(() => guard.close()));
  }

  return {
    port,
    fatal,
    answer,
    withWorkingPoint,
    hasWorked: () => caller.health.evaluate.hasWorked,
    confirm,
    close: () => stop(new Error("The model has been closed.")),
  };
}

function createPool(
  problem: Problem,
  model: ModelDescription,
  lanes: number,
  guard: ProcessGuard,
  keeping: Keeping,
): RunnerPool {
  const { code, outputs, parameters, timeout } = model;
  const signature = { blocks: problem.blocks, outputs, parameters };
  switch (code.kind) {
    case "inline": {
      const functions = problem.inline;
      if (!functions) throw new TypeError("An inline model runs only on the thread that holds its functions.");
      return new RunnerPool(lanes, () => new InlineRunner(functions, signature, timeout));
    }
    case "module": {
      const setup = { path: code.path, digest: problem.source.model?.digest, signature };
      return new RunnerPool(lanes, () => new ModuleRunner(setup, guard, timeout));
    }
    case "command":
      return new RunnerPool(lanes, () =>
        code.files
          ? new FolderRunner(code, signature, guard, keeping, timeout)
          : new CommandRunner(code, signature, guard, timeout),
      );
    case "external":
      return new RunnerPool(0, () => {
        throw new TypeError("An external model has no code.");
      });
  }
}
