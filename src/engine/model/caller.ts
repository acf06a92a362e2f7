/**
 * Calls the model for one point, with retries, and tells a bad point from an outage.
 *
 * A failure counts against its point only once a control has passed: a later call that works, at a point that has
 * worked before. So an outage stops the run, and never enters its saved state. After an error the control comes at
 * once. NaN is how a model marks a region where it is undefined, and must stay cheap, so its control waits for
 * `confirm`, by when some other call has usually worked.
 */

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { VariableBlock } from "../../problem/problem.js";
import type { Call } from "./calls.js";
import { ModelError, Outage } from "./error.js";
import { Health } from "./health.js";
import type { Outcome } from "./outcome.js";
import { type Attempt, type Failure, isFailure, type ModelJob, type Runner } from "./runner.js";
import type { RunnerPool } from "./runner-pool.js";
import { describeInput, shorten } from "../../problem/signature.js";

/** Gradients are asked for only where the values exist, so a region without them is no excuse. */
const MOST_FAILED_GRADIENTS = 6;
/** A control is tried this often and this long before it fails, so that a flaky model or a short outage stops no run. */
const CONTROL = { tries: 4, milliseconds: 3000, firstPause: 25 };
/** A point that failed during a short outage starts again, but not for ever: it may itself be the cause. */
const MOST_RESTARTS = 2;

/** Unwinds the work on a point for which no call is left. */
const EXHAUSTED = Symbol();

export class Caller {
  isClosed = false;
  /** How many more calls may be made. */
  allowance = Infinity;
  /** Is told of each call as soon as it has ended. */
  onCall?: (call: Call) => void;
  private readonly underWay = new Set<Promise<Attempt>>();
  /** A point at which each function has worked, in this process or an earlier one. */
  readonly working: Partial<Record<ModelJob, Float64Array>> = {};
  /** Values that work must not hide gradients that never do. */
  readonly health = {
    evaluate: new Health("The model"),
    gradients: new Health("The model's `gradients`", MOST_FAILED_GRADIENTS),
  };
  /** Calls are numbered as they start. A failure is confirmed by a success that started after it ended. */
  private calls = 0;
  private lastFailure = 0;
  private lastSuccess = 0;

  constructor(
    private readonly pool: RunnerPool,
    private readonly blocks: VariableBlock[],
    private readonly retries: number,
  ) {}

  get hasUnconfirmed(): boolean {
    return this.working.evaluate !== undefined && this.lastFailure >= this.lastSuccess && this.lastFailure > 0;
  }

  /** Rejects with a `ModelError` if the run should stop. */
  evaluate(job: ModelJob, x: Float64Array): Promise<Outcome> {
    const turn = this.health[job].begin();
    return this.withRunner(async (runner, outcome) => {
      let failure = await this.retry(runner, outcome, job, x);
      for (let restarts = 0; failure && failure.kind !== "undefined" && !this.health[job].isHopeless(failure);) {
        const wasDown = await this.control(runner, outcome, job);
        if (!wasDown || restarts++ === MOST_RESTARTS) break;
        failure = await this.retry(runner, outcome, job, x);
      }
      if (!failure) return;
      this.lastFailure = this.calls;
      const verdict = this.health[job].fail(turn, { kind: failure.kind, ...this.describe(x, failure) });
      if (verdict) throw new ModelError(verdict.summary, verdict.point.message, verdict.point.input);
    });
  }

  /** The control for the failures so far. Rejects with an `Outage`. */
  confirm(): Promise<Outcome> {
    return this.withRunner((runner, outcome) => this.control(runner, outcome, "evaluate"));
  }

  private async withRunner(use: (runner: Runner, outcome: Outcome) => Promise<unknown>): Promise<Outcome> {
    const outcome: Outcome = { evaluations: 0, failures: 0, isCounted: false };
    const runner = await this.pool.borrow();
    try {
      await use(runner, outcome).finally(() => this.pool.giveBack(runner));
    } catch (error) {
      if (error !== EXHAUSTED) throw error;
      // The run will stop at this news, so the answers that have been paid for go first.
      await Promise.allSettled(this.underWay);
      await nextTurn();
      outcome.isCut = true;
    }
    return outcome;
  }

  /** Gives `outcome` its numbers, or returns the last failure. */
  private async retry(runner: Runner, outcome: Outcome, job: ModelJob, x: Float64Array): Promise<Failure | undefined> {
    for (let retries = 0; ; retries++) {
      const attempt = await this.call(runner, outcome, job, x);
      if (!isFailure(attempt)) {
        outcome.numbers = attempt;
        this.health[job].succeed();
        return undefined;
      }
      if (retries === this.retries || this.health[job].isHopeless(attempt)) return attempt;
    }
  }

  /** Whether the model was down for a while. Before any success there is no control, and `Health` judges alone. */
  private async control(runner: Runner, outcome: Outcome, failed: ModelJob): Promise<boolean> {
    const job = this.working[failed] ? failed : "evaluate";
    const [x, began] = [this.working[job], performance.now()];
    for (let tries = 1; x; tries++) {
      const attempt = await this.call(runner, outcome, job, x);
      if (!isFailure(attempt)) return tries > 1;
      if (tries >= CONTROL.tries && performance.now() - began > CONTROL.milliseconds) {
        const { message, input } = this.describe(x, attempt);
        throw new Outage("The model has stopped working: it now fails at a point where it had worked.", message, input);
      }
      await sleep(CONTROL.firstPause * 2 ** (tries - 1));
    }
    return false;
  }

  private async call(runner: Runner, outcome: Outcome, job: ModelJob, x: Float64Array): Promise<Attempt> {
    if (this.isClosed) throw new Error("The model has been closed.");
    if (this.allowance-- <= 0) throw EXHAUSTED;
    const number = ++this.calls;
    const running = runner.run(job, x);
    this.underWay.add(running);
    const attempt = await running.finally(() => this.underWay.delete(running));
    if (!this.isClosed)
      this.onCall?.(isFailure(attempt) ? { job, x, message: attempt.message } : { job, x, numbers: attempt });
    outcome.evaluations++;
    if (isFailure(attempt)) {
      outcome.failures++;
      outcome.failure ??= this.describe(x, attempt);
    } else {
      this.working[job] ??= x;
      this.health[job].hasWorked = true;
      this.lastSuccess = Math.max(this.lastSuccess, number);
    }
    return attempt;
  }

  private describe(x: Float64Array, { message }: Failure): { input: string; message: string } {
    return { input: describeInput(this.blocks, x), message: shorten(message) };
  }
}
