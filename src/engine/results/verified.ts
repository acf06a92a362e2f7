/** The last check of a run's points. Each has been judged by its own terms already: see manifold/gate.ts. */

import type { Program } from "../../autodiff/program.js";
import { Checker } from "../../checker/checker.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { allowedViolation } from "../../manifold/gate.js";
import type { RecordLayout } from "../../manifold/record.js";
import type { Tolerances } from "../../manifold/tolerances.js";

const FEW_POINTS = 8;

/** What the check needs of a run. */
interface Points {
  program: Program;
  store: PointStore;
  layout: RecordLayout;
  tolerances: Tolerances;
}

/** What the checker has seen of the points that are written. */
export interface Verified {
  /** The largest share of its size by which any of them misses a constraint. */
  violation: number;
  /** In cells: no design is better than the points by more than this in every objective. Absent where that is not known. */
  gap?: number;
}

/** Judges again, with the reach of each constraint on this front, the suspects whose own terms were too small to pass them. */
export function checkPoints(
  run: Points,
  points: ArrayLike<number>,
  suspects = points,
): { violation: number; refuted: number[] } {
  const { store, layout, program } = run;
  const allowed = points.length > 0 ? allowedViolation(run.tolerances) : 0;
  const doubtful: number[] = [];
  let violation = 0;
  for (let p = 0; p < suspects.length; p++) {
    const own = store.value(suspects[p], layout.violation);
    if (own <= allowed) violation = Math.max(violation, own);
    else doubtful.push(suspects[p]);
  }
  if (doubtful.length === 0) return { violation, refuted: [] };

  // A few points usually show enough of the reach, and all are asked before any point is refuted.
  const checker = new Checker(program.listing, allowed);
  const stride = Math.ceil(points.length / FEW_POINTS);
  const few = Array.from(points).filter((_, at) => at % stride === 0 || at === points.length - 1);
  const refuted = [few, points].reduce<number[]>((left, some) => {
    const reach = reachOf(run, left.length > 0 ? some : []);
    return left.filter((point) => {
      checker.evaluate(inputsOf(run, point));
      const own = checker.judge(reach);
      if (own <= allowed) violation = Math.max(violation, own);
      return !(own <= allowed);
    });
  }, doubtful);
  return { violation, refuted };
}

/** For each constraint, its largest term at any of these points. */
export function reachOf(points: Points, numbers: ArrayLike<number>): Float64Array {
  const [checker, reach] = [new Checker(points.program.listing), new Float64Array(points.program.userConstraints)];
  for (let p = 0; p < numbers.length && reach.length > 0; p++)
    if (checker.evaluate(inputsOf(points, numbers[p]))) checker.extend(reach);
  return reach;
}

/** A point's variables, and then a model's outputs. */
function inputsOf({ store, layout, program }: Points, point: number): Float64Array {
  const { userVariables, variables, model } = program;
  const z = store.record(point).subarray(layout.z);
  if (!model) return z.subarray(0, userVariables);
  return Float64Array.of(...z.subarray(0, userVariables), ...z.subarray(variables, variables + model.outputs));
}
