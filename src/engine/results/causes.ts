/** How a run ends when it has nothing to write. */

import type { Conflict, Ray } from "../../manifold/linear/certificate.js";
import type { Violation } from "../../manifold/starts/diagnosis.js";

export interface Unbounded {
  kind: "unbounded";
  objective: number;
  ray?: Ray;
  /** Present if all that is known is that it still fell at this value, less its offset and as it is minimised. */
  reached?: number;
}

/** Numbers count the objectives first, then the constraints. */
export type Cause =
  | { kind: "undefined"; row: number }
  | { kind: "infeasible"; violation: Violation; point: number }
  | { kind: "conflict"; conflict: Conflict; names: string[] }
  | { kind: "choices" }
  | Unbounded
  | { kind: "unsolved" };

export class NoSolution {
  constructor(readonly cause: Cause) {}
}
