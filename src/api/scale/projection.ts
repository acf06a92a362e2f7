/** What a timed run says of its threads, and of other numbers of them. */

import type { Timings } from "../../engine/scheduling/timeline.js";

export interface Timed extends Timings {
  seconds: number;
  /** The seconds that the coordinator has spent on tasks or waiting for them. */
  waited: number;
}

export interface Shares {
  serial: number;
  idle: number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const inTasks = ({ tasks }: Timings): number => sum(tasks.map(({ seconds }) => seconds));

/** The coordinator's share of the time, and the share that is neither that nor tasks spread evenly. A lone thread is never idle. */
export function sharesOf(run: Timed, threads: number): Shares {
  const waited = threads === 1 ? inTasks(run) : run.waited;
  return { serial: 1 - waited / run.seconds, idle: Math.max(0, waited - inTasks(run) / threads) / run.seconds };
}

/**
 * A one-thread run as it would go on more threads. The coordinator does the same work and waits for the same tasks, in turn.
 * Each task is as long as it was, and starts when it has been sent and a thread is free. Where the coordinator and the tasks
 * under way could use more threads than there are, all slow down alike.
 */
export function project(run: Timed, threads: number): Timed {
  const { tasks, waits } = run;
  const left = tasks.map(({ seconds }) => seconds);
  const running = new Set<number>();
  let [clock, started, visible] = [0, 0, 0];
  /** Goes on until a task ends, or the coordinator has done so many seconds of work. Returns the seconds that it has done. */
  const advance = (own: number): number => {
    let wanted = sum(Array.from(running, (task) => tasks[task].width));
    for (; started < visible && wanted < threads; wanted += tasks[started++].width) running.add(started);
    const pace = Math.min(1, threads / (wanted + Number(own > 0)));
    const step = Math.min(own || Infinity, ...Array.from(running, (task) => left[task] / tasks[task].width));
    clock += step / pace;
    for (const task of running) {
      if (left[task] / tasks[task].width <= step) running.delete(task);
      left[task] -= step * tasks[task].width;
    }
    return step;
  };
  for (const { serial, sent, task } of waits) {
    for (let own = serial; own > 0;) own -= advance(own);
    // What it has sent goes out once it has to wait.
    while (task >= started || running.has(task)) {
      visible = sent;
      advance(0);
    }
  }
  // All else of the run stays serial.
  const serial = run.seconds - inTasks(run);
  const seconds = clock + serial - sum(waits.map((wait) => wait.serial));
  return { tasks, waits, seconds, waited: seconds - serial };
}
