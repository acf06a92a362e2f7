/** What the coordinator has sent and waited for, and how long all took. It tells how a run would go on other threads. */

import type { TaskResult } from "../tasks/task.js";

export interface Timings {
  /** In the order in which they were sent. A task that calls a model can use `width` evaluators at once, on average. */
  tasks: { seconds: number; width: number }[];
  /** After `serial` seconds of its own work, and with so many tasks `sent`, the coordinator has waited for one of them. */
  waits: { serial: number; sent: number; task: number }[];
}

export class Timeline implements Timings {
  readonly tasks: Timings["tasks"] = [];
  readonly waits: Timings["waits"] = [];
  /** The seconds that all waits have lasted, less the taking in of results. */
  waited = 0;
  /** When the coordinator last went on with its own work. */
  private since = performance.now();
  /** The milliseconds that it has spent, while it waited, on taking results in. */
  private receiving = 0;

  /** Returns the number of a task that is being sent. */
  add(): number {
    return this.tasks.push({ seconds: 0, width: 1 }) - 1;
  }

  /** Its result has been taken in from the moment `began` until now. */
  ended(task: number, { seconds, statistics: { waits, evaluations } }: TaskResult, began: number): void {
    this.tasks[task] = { seconds, width: waits ? Math.max(1, evaluations / waits) : 1 };
    this.receiving += performance.now() - began;
  }

  wait(task: number): void {
    const now = performance.now();
    this.waits.push({ serial: (now - this.since) / 1000, sent: this.tasks.length, task });
    [this.since, this.receiving] = [now, 0];
  }

  goOn(): void {
    const now = performance.now() - this.receiving;
    this.waited += (now - this.since) / 1000;
    this.since = now;
  }
}
