/**
 * An objective's own optimum, to a tolerance of its own. The front's scales resolve an objective to a share of its extent,
 * and the weights that break ties pull its end further in. Where a far end makes the extent large, or the front is flat,
 * that loses the optimum. So the objective is minimised again under ever finer scales, until it can fall no further.
 */

import type { Program } from "../../../autodiff/program.js";
import { dropTieBreaks, remainingFall } from "../../../manifold/duality.js";
import type { LocalSolver } from "../../../manifold/local-solver.js";
import { SHARPENED, UNCORRECTED } from "../../../manifold/record.js";
import { weightedSum } from "../../../manifold/scalarization.js";
import { ownScales } from "../../../manifold/scaling/own.js";
import { extentsOf, type Scales, withExtents } from "../../../manifold/scaling/scales.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { fallsWithoutLimit } from "../../../manifold/starts/descent.js";
import { storeUncorrected } from "../../../manifold/starts/uncorrected.js";

/**
 * An optimum is reached within this share of its size, which is its value or 1, but no more than the extent. The duality
 * gap of a large problem is a sum over thousands of inequalities.
 */
const RESOLUTION = { small: 1e-9, large: 1e-6 };
/** An end that is only approached is cut off within this share of that size from its limit. */
const CUT_OFF = 3e-5;
/** Each pass makes the objective's scale this many times finer. */
const ZOOM = 1e3;
const MOST_PASSES = 12;
/** An objective has no least value if it still falls where a variable is this large. */
const RUN_OFF = 1e20;
/** A front is not followed to an end that lies more than this many of its extents further out. */
const FAR_OUT = 1e4;
/** A pass has moved far if another objective has grown by this share of its extent. */
const FAR_MOVE = 1 / 3;
/** A point with this share of the weight on one objective has the multipliers of its optimum. */
const ALONE = 0.99;
/** How far the optimum is taken to be from the point, so that the solver stays in its basin. */
const DISTANCE = 1e-2;

/** A hidden variable within this share of its size from the edge of a domain is on it. */
const ON_EDGE = 1e-12;
/** The fall that its slope promises on the rest of the way there counts from this share of the extent. */
const VISIBLE = 0.01;

export interface Sharpened {
  /** A better point than the one that was given. */
  record?: Float64Array;
  isUnbounded?: boolean;
  /** Where it was given up while still falling, if that was too soon to call it unbounded. */
  reached?: number;
  /** The objective that grows without limit towards an end that is only approached, as 1 / x does where x is least. */
  growing?: number;
}

function sizeOf({ offsets }: Program, extents: Float64Array, record: Float64Array, objective: number): number {
  return Math.min(extents[objective], Math.max(1, Math.abs(record[objective] + offsets[objective])));
}

/** How closely an objective's optimum is sought, near a record. */
export function resolutionOf(
  { program, effort, tolerances }: Pick<Workspace, "program" | "effort" | "tolerances">,
  extents: Float64Array,
  record: Float64Array,
  objective: number,
): number {
  const share = Math.max(RESOLUTION[effort.isLarge ? "large" : "small"], tolerances.feasible);
  const rounding = 8 * Number.EPSILON * Math.abs(record[objective] + program.offsets[objective]);
  return share * sizeOf(program, extents, record, objective) + rounding;
}

export function sharpenEnd(solver: LocalSolver, given: Float64Array, objective: number): Sharpened {
  const { workspace } = solver;
  const { scales, program, layout } = workspace;
  const extents = extentsOf(scales, program);
  const sizeAt = (record: Float64Array): number => sizeOf(program, extents, record, objective);
  const resolutionAt = (record: Float64Array): number => resolutionOf(workspace, extents, record, objective);
  const isOptimal = (record: Float64Array): boolean => {
    const enough = resolutionAt(record) / extents[objective];
    return (
      record[layout.stride] !== UNCORRECTED &&
      loadAsEnd(workspace, record, objective) &&
      remainingFall(workspace, enough) <= enough
    );
  };

  const isBottomless = program.intervals[objective][0] === -Infinity;
  const path = [given];
  let [growing, scale] = [-1, Infinity];
  for (let pass = 0; pass < MOST_PASSES && (growing >= 0 || !isOptimal(path.at(-1)!)); pass++) {
    const last = path.at(-1)!;
    const reached = extents.map((extent, i) => extent + Math.max(0, last[i] - given[i]));
    scale = Math.min(scale, sizeAt(last)) / ZOOM;
    const next = descend(solver, last, objective, reached.with(objective, scale), resolutionAt(last) / ZOOM);
    if (next === "unbounded") return { isUnbounded: true };
    const [wasGrowing, gain] = [growing >= 0, next ? last[objective] - next[objective] : 0];
    growing = reached.findIndex(
      (extent, i) =>
        next !== undefined && next[i] - last[i] > FAR_MOVE * extent && program.intervals[i][1] === Infinity,
    );
    if (!next) break;
    if (wasGrowing && growing >= 0 && gain <= CUT_OFF * sizeAt(next)) {
      const cut = path.find((record) => record[objective] - next[objective] <= CUT_OFF * sizeAt(next))!;
      return { record: cut === given ? undefined : cut, growing };
    }
    if (gain <= resolutionAt(next) && growing < 0) break;
    path.push(next);
    const isFarOut = given[objective] - next[objective] > FAR_OUT * extents[objective];
    if (isFarOut && growing >= 0 && isBottomless && !isOptimal(next))
      return { isUnbounded: true, reached: next[objective] };
  }
  const best = path.at(-1)!;
  const hasRunOff = best.subarray(layout.z, layout.z + program.userVariables).some((x) => Math.abs(x) > RUN_OFF);
  if (hasRunOff && isBottomless && !isOptimal(best)) return { isUnbounded: true };
  if (isBottomless && isOnPole(workspace, best, objective)) return { isUnbounded: true, reached: best[objective] };
  return { record: given[objective] - best[objective] > resolutionAt(best) ? best : undefined };
}

/** Whether only the margin from the edge of a formula's domain keeps the objective from falling visibly further. */
function isOnPole(workspace: Workspace, record: Float64Array, objective: number): boolean {
  const { z, gradient, evaluator, program, scales } = workspace;
  workspace.load(record);
  if (!program.domain.some(Boolean) || !evaluator.jacobian(z)) return false;
  z.fill(0, program.firstRow)[program.firstRow + objective] = 1 / extentsOf(scales, program)[objective];
  evaluator.gradient(z, gradient);
  return program.domain.some((size, j) => {
    const room = gradient[j] > 0 ? z[j] - program.lower[j] : program.upper[j] - z[j];
    return size > 0 && room < ON_EDGE * Math.max(size, scales.unit[j]) && Math.abs(gradient[j]) * room > VISIBLE;
  });
}

/** Loads a point with all its weight on one objective. False if its multipliers are those of other weights. */
function loadAsEnd(workspace: Workspace, record: Float64Array, objective: number): boolean {
  const { z, unit, program } = workspace;
  const own = program.firstRow + objective;
  workspace.load(record);
  dropTieBreaks(workspace);
  if (z[own] < ALONE * unit[own]) return false;
  for (let row = program.firstRow; row < program.firstRow + program.objectives; row++) if (row !== own) z[row] = 0;
  return true;
}

/** One pass, with the variables in the front's units and then in their own. Undefined unless it gains more than `least`. */
function descend(
  solver: LocalSolver,
  from: Float64Array,
  objective: number,
  extents: Float64Array,
  least: number,
): Float64Array | "unbounded" | undefined {
  const { workspace } = solver;
  const { z, scales, program, layout } = workspace;
  const weights = extents.map((_, i) => Number(i === objective));
  let best: Float64Array | undefined;
  for (const unitsAt of [(): Scales => scales, (): Scales | undefined => ownScales(workspace)]) {
    workspace.load(best ?? from);
    const units = unitsAt();
    if (!units) break;
    workspace.configure(withExtents({ ...units, span: scales.span }, program, extents));
    z.fill(0, program.t);
    const scalarization = weightedSum(weights, workspace);
    let status;
    try {
      status = solver.solve({ scalarization, distance: DISTANCE, isTrial: false, step: undefined });
    } finally {
      workspace.configure(scales);
    }
    solver.log.close("start");
    if (status !== "converged" && fallsWithoutLimit(solver, scalarization, from, status) === objective)
      return "unbounded";
    const record = new Float64Array(layout.length);
    workspace.normalizeMultipliers();
    const isStored =
      status === "converged"
        ? workspace.store(record)
        : storeUncorrected(workspace, z.slice(0, program.userVariables), record);
    if (isStored && record[objective] < (best ?? from)[objective] - least) (best = record)[layout.stride] = SHARPENED;
    if (status === "converged" && (best || workspace.effort.isLarge)) break;
  }
  return best;
}
