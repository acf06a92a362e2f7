/** Sends tasks to a model on this machine. One that is only a call needs no solver, so the host answers it by itself. */

import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Program } from "../../autodiff/program.js";
import type { Control } from "../scheduling/control.js";
import type { Dispatcher, Order, TaskResult } from "../tasks/task.js";
import { CALL, type CallJob, packCalls } from "./calls.js";
import { CHECK_SECONDS, type ModelHost } from "./host.js";
import { addCounts } from "./outcome.js";
import { within } from "./runner.js";

const NOTHING = new Float64Array(0);

/** Solvers ask for this many times as many points as can be evaluated at once, since some ask for only one. */
const AMPLE = 2;

/** How many workers keep the evaluators busy. Each asks for all the points of a finite difference at once. */
export function solversFor({ model, lower, upper, userVariables, discrete }: Program, threads: number): number {
  const free = lower.subarray(0, userVariables).filter((low, j) => low < upper[j]).length - discrete.length;
  return Math.min(threads, Math.ceil((AMPLE * threads) / (model!.hasGradients ? 1 : 1 + Math.max(0, free))));
}

export class ModelDispatcher implements Dispatcher {
  private calls: Order[] = [];

  constructor(
    private readonly solvers: Dispatcher,
    private readonly host: ModelHost,
    private readonly control: Control,
  ) {}

  get batches(): number {
    return this.solvers.batches;
  }

  send(order: Order): void {
    if (order.task.work === CALL.name) this.calls.push(order);
    else this.solvers.send(order);
  }

  /** All calls that are waiting are made at once, since one check confirms all their failures. */
  async advance(awaited: Order): Promise<boolean> {
    if (awaited.task.work !== CALL.name) return this.solvers.advance(awaited);
    if (this.calls.length === 0) return false;
    const { host, control } = this;
    // An inline model may never let the event loop turn, and then no signal would be heard.
    await yieldToEvents();
    const waiting = this.calls.splice(0).reverse();
    const failed: [Order, TaskResult][] = [];
    let isOver = false;
    const work = async (): Promise<void> => {
      while (waiting.length > 0 && !control.reason()) {
        const order = waiting.pop()!;
        const [result, hasFailed] = await this.call(order.task.job as CallJob);
        if (isOver) return;
        if (hasFailed) failed.push([order, result]);
        else order.deliver(host.withWorkingPoint(result));
      }
    };
    const working = Promise.all(Array.from({ length: Math.min(host.port.lanes, waiting.length) }, work));
    try {
      // Calls under way are left behind at a stop, but for one that the limit on evaluations has already paid for.
      while (!(await within(CHECK_SECONDS, working)) && (control.reason() ?? "evaluations") === "evaluations");
    } finally {
      isOver = true;
    }
    await host.confirm(
      failed.map(([, result]) => result),
      control,
    );
    for (const [order, result] of failed) order.deliver(result);
    return true;
  }

  close(): Promise<void> {
    return this.solvers.close();
  }

  private async call({ job, x, isRepeat }: CallJob): Promise<[TaskResult, hasFailed: boolean]> {
    const began = performance.now();
    const outcome = await this.host.answer(job, x, isRepeat);
    const { numbers, isCut } = outcome;
    if (isCut) this.control.stop("evaluations");
    const result: TaskResult = {
      statistics: { evaluations: 0 },
      block: { rows: NOTHING },
      calls: isCut ? undefined : packCalls(this.host.port, [{ job, x, numbers }]),
      seconds: (performance.now() - began) / 1000,
      cut: isCut,
    };
    addCounts(result.statistics, outcome);
    return [result, !numbers];
  }
}
