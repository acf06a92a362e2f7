/** Runs a user's model on behalf of solver threads, which block on it through `connectModel`. */

import type { ModelDescription, Problem } from "../../problem/problem.js";
import { CommandRunner } from "./command-runner.js";
import { ModelError } from "./error.js";
import { Health } from "./health.js";
import { InlineRunner } from "./inline-runner.js";
import { ModuleRunner } from "./module-runner.js";
import { type Outcome, OutcomeCache } from "./outcome.js";
import { createPort, type ModelPort } from "./port.js";
import { ProcessGuard } from "./process-guard.js";
import { isFailure, type Job } from "./runner.js";
import { RunnerPool } from "./runner-pool.js";
import { describeInput, shorten } from "./signature.js";
import { Switchboard } from "./switchboard.js";

export { ModelError, type ModelPort };

/** Gradients are asked for only where the values exist, so a region without them is no excuse. */
const MOST_FAILED_GRADIENTS = 6;

export interface ModelHost {
  port: ModelPort;
  /** Rejects with a `ModelError` once the model proves to be broken. It need not be awaited. */
  fatal: Promise<never>;
  /** Whether any evaluation has succeeded yet. */
  hasWorked(): boolean;
  /** Ends every thread and process of the model. Waiting and later calls throw. */
  close(): Promise<void>;
}

/** `lanes` evaluations may run at once. This thread's event loop must keep turning for them to be served. */
export function createModelHost(problem: Problem, lanes: number): ModelHost {
  const { model, blocks } = problem;
  if (!model) throw new TypeError("The problem has no model.");
  if (!Number.isInteger(lanes) || lanes < 1) throw new RangeError(`A model needs at least one lane, not ${lanes}.`);
  const port = createPort(lanes, problem.lower.length, model.outputs.length, model.hasGradients);
  const guard = new ProcessGuard();
  const pool = createPool(problem, model, lanes, guard);
  // Values that work must not hide gradients that never do.
  const health = {
    evaluate: new Health("The model"),
    gradients: new Health("The model's `gradients`", MOST_FAILED_GRADIENTS),
  };
  const cache = new OutcomeCache(evaluate);
  const switchboard = new Switchboard(port, (job, x) => cache.get(job, x), abort);
  let closing: Promise<void> | undefined;
  let rejectFatal: (error: unknown) => void;
  const fatal = new Promise<never>((_, reject) => (rejectFatal = reject));
  fatal.catch(() => undefined);

  async function evaluate(job: Job, x: Float64Array): Promise<Outcome> {
    const outcome: Outcome = { evaluations: 0, failures: 0, isCounted: false };
    const turn = health[job].begin();
    const runner = await pool.borrow();
    while (!closing) {
      const attempt = await runner.run(job, x);
      outcome.evaluations++;
      if (!isFailure(attempt)) {
        outcome.numbers = attempt;
        health[job].succeed();
        break;
      }
      outcome.failures++;
      const failure = { input: describeInput(blocks, x), message: shorten(attempt.message) };
      outcome.failure ??= failure;
      if (outcome.failures <= model!.retries && !health[job].isHopeless(attempt)) continue;
      const verdict = health[job].fail(turn, { kind: attempt.kind, ...failure });
      if (verdict) abort(new ModelError(verdict.summary, verdict.point.message, verdict.point.input));
      break;
    }
    pool.giveBack(runner);
    return outcome;
  }

  function abort(error: unknown): void {
    if (closing) return;
    rejectFatal(error);
    // Whoever calls `close` is told if this goes wrong.
    stop(error instanceof Error ? error : new Error(String(error))).catch(() => undefined);
  }

  function stop(error: Error): Promise<void> {
    switchboard.stop(error);
    return (closing ??= pool.close().finally(() => guard.close()));
  }

  return {
    port,
    fatal,
    hasWorked: () => health.evaluate.hasWorked,
    close: () => stop(new Error("The model has been closed.")),
  };
}

function createPool(problem: Problem, model: ModelDescription, lanes: number, guard: ProcessGuard): RunnerPool {
  const { code, outputs, parameters, timeout } = model;
  const signature = { blocks: problem.blocks, outputs, parameters };
  switch (code.kind) {
    case "inline": {
      const functions = problem.inline;
      if (!functions) throw new TypeError("An inline model runs only on the thread that holds its functions.");
      return new RunnerPool(1, () => new InlineRunner(functions, signature, timeout));
    }
    case "module": {
      const setup = { path: code.path, digest: problem.source.model?.digest, signature };
      return new RunnerPool(lanes, () => new ModuleRunner(setup, guard, timeout));
    }
    case "command":
      return new RunnerPool(lanes, () => new CommandRunner(code, signature, guard, timeout));
  }
}
