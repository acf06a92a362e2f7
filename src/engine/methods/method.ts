/**
 * A method looks for points that continuation has not reached, or shows that there are none. It reads the run, has its jobs
 * done on any thread by `run.ask`, and hands its findings to the driver. Each has a folder here, and a line in a course.
 */

import type { Scales } from "../../manifold/scaling/scales.js";
import type { RunView } from "../driver/driver.js";
import type { StartJob } from "../driver/starts.js";
import type { Posed } from "../plan.js";
import type { Cause } from "../results/causes.js";
import type { End } from "../results/extent.js";
import type { Evidence } from "../results/proof.js";

export interface Method {
  /** What `check` and the progress line show. */
  activity: string;
  /** Whether it is of use for a problem. Default: always. */
  suits?(posed: Posed): boolean;
  search(run: RunView): Search;
}

/** The driver takes in each round that is yielded, covers it, and says what came of it. What is returned is only taken in. */
export type Search = AsyncGenerator<Findings, Findings | void, Outcome>;

export interface Findings {
  /** Rough points to solve from. */
  starts?: StartJob[];
  /** Feasible points that its jobs have kept. */
  points?: number[];
  /** Whether the front is known to lack what these lead to. Such a point is kept even where its column has a lower one. */
  areNeeded?: boolean;
  /** Feasible points that were made without a job. Those that are `ranked` compete with corrected points as equals. */
  records?: { rows: Float64Array[]; areRanked: boolean };
  /** Scales that fit the front; and where no survey was made, those that stand for it. */
  scales?: { fitted: Scales; surveyed?: Scales };
  ends?: End[];
  /** How many values it has taken without solving. */
  values?: number;
  evidence?: Evidence;
  warnings?: string[];
  /** Why there is no front. It ends the run. */
  cause?: Cause;
}

export interface Outcome {
  /** Whether the round has led to anything that was not known. */
  isNew: boolean;
  /** For each start, the point that it has converged to, or -1. */
  found: number[];
}
