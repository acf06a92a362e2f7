/** Scales from slopes: at samples of the domain, at points of the front, or at one start. scales.ts defines them. */

import type { Program } from "../../autodiff/program.js";
import { randomStream } from "../random.js";
import { STEEPEST } from "../tolerances.js";
import type { Workspace } from "../workspace.js";
import { type Scales, withExtents, withUnits } from "./scales.js";
import { unitsForSizes } from "./sizes.js";

/** A variable's unit is at most this many times the move that alone crosses the front. */
const CROSSINGS = 10;
/** Slopes are measured this far beside the front, since on it those of a sum of squares may vanish. */
export const BESIDE = 0.02;
/** A slope or a change below this share of the typical size is rounding. */
export const ROUNDING = 1e-14;
/** An objective this large or steep, in scaled units, is outside what the scales were fitted to. */
const ABSURD = 1e6;
/** A variable that only constraints see has a unit of at most this many times its values. */
const HEADROOM = 1e3;
/** Values below this share of its widest unit are 0, and say nothing of its size. */
const NEARLY_ZERO = 1e-11;
/** The random moves by which the values of a recurrence are measured. */
const MOVES = 3;
/** Along a path of unit length between the front's ends, some objective has at least this slope. */
const LEAST_SLOPE = 0.3;

/** The lower median of the positive finite values; undefined if there are none. */
export function typical(values: number[]): number | undefined {
  const usable = values.filter((value) => value > 0 && value < Infinity).sort((a, b) => a - b);
  return usable[(usable.length - 1) >> 1];
}

/** Entry by entry, the lower median of some vectors, or 0 where that is infinite. */
function medians(vectors: Float64Array[]): Float64Array {
  const rank = (vectors.length - 1) >> 1;
  const result = new Float64Array(vectors[0].length);
  const sorted = new Float64Array(vectors.length);
  for (let j = 0; j < result.length; j++) {
    for (let i = 0; i < vectors.length; i++) {
      let at = i;
      for (; at > 0 && sorted[at - 1] > vectors[i][j]; at--) sorted[at] = sorted[at - 1];
      sorted[at] = vectors[i][j];
    }
    result[j] = sorted[rank] < Infinity ? sorted[rank] : 0;
  }
  return result;
}

/** After `jacobian`: each row's steepest slope, from row level + 1 on, where the variables have these units. */
export function steepestSlopes(workspace: Workspace, variableUnits: Float64Array): Float64Array {
  const { program, solver, choice } = workspace;
  const { variables, t, firstRow, objectives, size } = program;
  const { rowStart, columns } = program.plan.pattern;
  const slopes = new Float64Array(size - t - 1);
  if (program.kernels.schedule) measureSteps(workspace, variableUnits, slopes);
  for (let row = program.kernels.schedule ? firstRow : t + 1; row < size; row++) {
    let steepest = 0;
    // The M of a big-M row says nothing of how closely the row has to hold.
    let ofChoices = 0;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const j = columns[at];
      // A fixed variable moves nothing, though it may lie on a cusp.
      if (j < program.userVariables && program.lower[j] === program.upper[j]) continue;
      const unit = j < variables ? variableUnits[j] : j < t ? slopes[j - variables] : 0;
      const slope = Math.abs(solver.values[size + at]) * unit;
      if (row >= firstRow + objectives && choice.isDiscrete[j]) ofChoices = Math.max(ofChoices, slope);
      else steepest = Math.max(steepest, slope);
    }
    slopes[row - t - 1] = steepest || ofChoices;
  }
  return slopes;
}

/**
 * Along a recurrence, the steepest slopes would multiply without the cancellations between them. So its values are
 * measured by how they really change, along a few random moves of one unit in all variables.
 */
function measureSteps({ program, evaluator }: Workspace, variableUnits: Float64Array, slopes: Float64Array): void {
  const { variables, t, size, auxiliaryRows } = program;
  const [random, move] = [randomStream(0), new Float64Array(size)];
  for (let round = 0; round < MOVES; round++) {
    move.fill(0);
    for (let j = 0; j < variables; j++) move[j] = (2 * random() - 1) * variableUnits[j];
    for (const row of auxiliaryRows) {
      const change = (move[variables + row - t - 1] = evaluator.rowTimes(row, move));
      slopes[row - t - 1] = Math.max(slopes[row - t - 1], Math.abs(change));
    }
  }
}

/** Moves each variable a little, and away from a bound that is in the way, since a slope on it may be that of a cusp. */
export function stepBeside(workspace: Workspace, unit: Float64Array, random: () => number): void {
  const { z, lower, upper } = workspace;
  for (let j = 0; j < workspace.program.variables; j++) {
    const move = BESIDE * unit[j] * (random() - 0.5);
    z[j] += z[j] + move > lower[j] && z[j] + move < upper[j] ? move : -move;
  }
  workspace.clamp();
}

/** Sets the units of the auxiliary values and of all rows from their slopes at some points, where those tell anything. */
export function scaleRows(
  { variables, t, firstRow, size }: Program,
  samples: Float64Array[],
  unit: Float64Array,
): void {
  for (let row = t + 1; row < size; row++) {
    const slope = typical(samples.map((slopes) => slopes[row - t - 1])) ?? 1 / unit[row];
    unit[row] = 1 / slope;
    if (row < firstRow) unit[variables + row - t - 1] = slope;
  }
}

/**
 * Scales that fit a front with these extents, from a few of its points. Without extents, the objectives are
 * scaled by their slopes there. `widest` holds the largest unit for each variable.
 */
export function fitScales(
  workspace: Workspace,
  points: Float64Array[],
  extents: Float64Array | undefined,
  widest: Float64Array,
): Scales {
  if (!extents) return localScales(workspace, points[0]);
  const { z, gradient, evaluator, solver, program, layout, scales } = workspace;
  const { variables, firstRow, objectives } = program;
  if (workspace.effort.isLarge && !program.linear) {
    const sizes = widest.map((_, j) =>
      points.reduce((most, point) => Math.max(most, Math.abs(point[layout.z + j])), 0),
    );
    widest = unitsForSizes(program, widest, sizes);
  }
  const slopes: Float64Array[] = [];
  const curvatures: Float64Array[] = [];
  for (const point of points) {
    workspace.load(point);
    if (!evaluator.jacobian(z)) continue;
    const weight = extents.reduce((sum, extent, i) => sum + z[firstRow + i] * extent, 0);
    evaluator.gradient(z, gradient);
    evaluator.hessian(z);
    curvatures.push(solver.values.slice(0, variables).map((value) => Math.sqrt(Math.abs(value) / weight)));
    const steepest = new Float64Array(variables);
    for (let i = 0; i < objectives; i++) {
      z.fill(0, firstRow)[firstRow + i] = 1 / extents[i];
      evaluator.gradient(z, gradient);
      for (let j = 0; j < variables; j++) steepest[j] = Math.max(steepest[j], Math.abs(gradient[j]));
    }
    // The slope on a cusp says nothing of how far a variable moves.
    for (let j = 0; j < variables && program.nonsmooth; j++) {
      const isHeld = z[j] <= workspace.lower[j] || z[j] >= workspace.upper[j];
      if (isHeld && steepest[j] * widest[j] > STEEPEST) steepest[j] = curvatures[curvatures.length - 1][j] = Infinity;
    }
    slopes.push(steepest);
  }
  if (slopes.length === 0) return withExtents(scales, program, extents);

  const [slope, curvature] = [medians(slopes), medians(curvatures)];
  const unit = scales.unit.slice();
  let steepest = 0;
  let path = 0;
  for (let j = 0; j < variables; j++) {
    let low = Infinity;
    let high = -Infinity;
    for (const point of points) {
      low = Math.min(low, point[layout.z + j]);
      high = Math.max(high, point[layout.z + j]);
    }
    const rate = Math.max(slope[j], curvature[j]);
    const size = Math.max(-low, high);
    // A variable that only constraints see, far within huge bounds, is as large as its values.
    const isNearlyZero = size <= NEARLY_ZERO * Math.min(widest[j], HEADROOM);
    const cap = Math.min(widest[j], HEADROOM * (rate === 0 && !isNearlyZero ? size : Math.max(1, size)));
    const least = ROUNDING * Math.min(widest[j], HEADROOM * Math.max(1, size));
    unit[j] = Math.max(high - low, Math.min(cap, Math.max(CROSSINGS / rate, least)));
    if (program.lower[j] < program.upper[j]) steepest = Math.max(steepest, Math.min(CROSSINGS, slope[j] * unit[j]));
    path += (high - low) / unit[j];
  }
  // The slopes may vanish at the few points at hand, but on the way between them they have to cross the front.
  if (path > 0) steepest = Math.max(steepest, Math.min(1, LEAST_SLOPE / path));

  const random = randomStream(0);
  const samples = points.flatMap((point) => {
    workspace.load(point);
    stepBeside(workspace, unit, random);
    return evaluator.jacobian(z) ? [steepestSlopes(workspace, unit)] : [];
  });
  scaleRows(program, samples, unit);
  return withExtents(withUnits({ ...scales, span: steepest > 0 ? 1 / steepest : 1 }, unit), program, extents);
}

/**
 * After `jacobian`: the scales, but for an objective that is absurdly steep by them, which then goes by its slope
 * here. An objective that is flat at all known points has a scale that tells nothing of the rest of the domain.
 */
export function withGentlerSlopes(workspace: Workspace): Scales {
  const { program, scales } = workspace;
  const slopes = steepestSlopes(workspace, scales.unit).subarray(program.firstRow - program.t - 1);
  let { unit } = scales;
  for (let i = 0, row = program.firstRow; i < program.objectives; i++, row++) {
    const rise = Math.abs(workspace.evaluator.rows[i]);
    if (Math.min(slopes[i], rise) * unit[row] > ABSURD) (unit = unit.slice())[row] = 1 / slopes[i];
  }
  return unit === scales.unit ? scales : withUnits(scales, unit);
}

/** Whether an objective is absurdly large by the scales, at the last point evaluated. */
export function isFarOut({ program, scales, evaluator }: Workspace): boolean {
  const values = evaluator.rows.subarray(0, program.objectives);
  return values.some((value, i) => Math.abs(value) * scales.unit[program.firstRow + i] > ABSURD);
}

function localScales(workspace: Workspace, point: Float64Array): Scales {
  const { z, evaluator, program, scales } = workspace;
  const unit = scales.unit.slice();
  workspace.load(point);
  if (!evaluator.jacobian(z)) return scales;
  const slopes = steepestSlopes(workspace, unit).subarray(program.firstRow - program.t - 1);
  const shares = Array.from({ length: program.objectives }, (_, i) => slopes[i] * unit[program.firstRow + i]);
  const share = Math.min(1, Math.max(...shares));
  // A gentle slope may be that of an objective's own minimum, so those are raised together. A steep one is what it seems.
  for (let i = 0; i < program.objectives && share > ROUNDING; i++)
    unit[program.firstRow + i] /= Math.max(share, shares[i] < Infinity ? shares[i] : 0);
  return withUnits(scales, unit);
}
