/** What the kinds of model have in common. */

import type { Attempt, Failure, ModelJob } from "../../problem/signature.js";

export type { Attempt, Failure, ModelJob };

export function isFailure(attempt: Attempt): attempt is Failure {
  return "kind" in attempt;
}

/** Runs the user's code for one point at a time, and recovers by itself from whatever that code does. */
export interface Runner {
  run(job: ModelJob, x: Float64Array): Promise<Attempt>;
  /** Gets ready for its first call, if it can tell when it is. A failure is left for that call to report. */
  prepare?(): Promise<void>;
  /** Ends all that it started. A call in progress may never settle. */
  close(): Promise<void>;
}

/** Node fires a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The result of `work`, or undefined once the seconds have passed. */
export function within<T>(seconds: number | undefined, work: Promise<T>): Promise<T | undefined> {
  if (seconds === undefined) return work;
  return new Promise((resolve, reject) => {
    // If this thread was busy, an answer that came in time is still unread; it gets one turn of the event loop.
    const expire = (): unknown => setImmediate(resolve, undefined);
    const timer = setTimeout(expire, Math.min(1000 * seconds, LONGEST_TIMER));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export function timedOut(seconds: number | undefined): Failure {
  return { kind: "timeout", message: `No answer came within the timeout of ${seconds} s.` };
}
