/** The runs behind the library's results, so that a result can stand wherever a run's folder can. */

import type { Finished } from "./perform.js";
import type { Summary } from "./summary.js";

/** A result, as `solve` gave it. */
export interface Held {
  readonly summary: Summary;
}

export const heldRuns = new WeakMap<object, Finished>();

/** Undefined for anything but a result. */
export function heldRun(given: unknown): Finished | undefined {
  return heldRuns.get(given as object);
}
