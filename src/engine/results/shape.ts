/** What the points of a finished run make together: which are apart though they share a box, and the special points of curves. */

import { Evaluator } from "../../autodiff/evaluator.js";
import { boxOf } from "../../manifold/cells.js";
import { allowedViolation } from "../../manifold/gate.js";
import { chainsThrough, curvesThrough } from "../../manifold/shape/curves.js";
import { Equations } from "../../manifold/shape/equations.js";
import { cellsBetween, Nearby, type Place } from "../../manifold/shape/vectors.js";
import { LEEWAY } from "../../manifold/tolerances.js";
import type { RunView } from "../driver/driver.js";
import type { Selection } from "./selection.js";
import { type SpecialPoint, switchesOf } from "./switches.js";

export interface Shaped extends Selection {
  /** Absent where they were not sought. */
  special?: SpecialPoint[];
  /** Of a zero set that was traced: the variables along each curve. */
  lines?: Float64Array[][];
}

/** So many of the starts' points are looked at for sheets and roots that have no box of their own. */
const MOST_STARTS = 500;
/** With more different roots than this in one box, they are not isolated. */
const MOST_IN_BOX = 8;
/** Nor are they in a row of more touching boxes than this. */
const LONGEST_ROW = 6;
/** Roots within this many cells are one without a test. Others are, if the equations hold at these shares of the way. */
const SAME_ROOT = 1e-6;
const SHARES = [0.5, 0.28];

export function withShape(run: RunView, selection: Selection): Shaped {
  const { program, plan, store, layout, problem } = run;
  if (run.ending || program.model || selection.points.length === 0) return selection;
  if (program.objectives > 0) return { ...selection, special: switchesOf(run, selection) };
  if (plan.dimension > 1) return selection;

  const { grid } = selection;
  const isSound = (point: number): boolean =>
    store.value(point, layout.violation) <= allowedViolation(run.tolerances) &&
    store.value(point, layout.residual) <= LEEWAY * run.tolerances.stationary;
  const all = [...new Set([...selection.points, ...run.reached.slice(0, MOST_STARTS).filter(isSound)])];
  const places = all.map((point) => grid.width.map((width, j) => store.value(point, layout.z + j) / width));
  const valuesAt = (place: Place): Float64Array => place.map((value, j) => value * grid.width[j]);
  const equations = plan.dimension === 1 ? Equations.of(program, grid.width) : undefined;
  const curves = equations?.dimension === 1 ? curvesThrough(equations, places, problem.blocks) : undefined;
  // Equations that depend on each other leave more than their count says.
  const isOfRoots =
    plan.dimension === 0 &&
    chainsThrough(places.slice(0, selection.points.length)).every(({ length }) => length <= LONGEST_ROW);
  const pieces = isOfRoots ? rootsAmong(run, places, valuesAt) : curves?.pieces;
  if (!pieces) return selection;

  // A box has a row for each piece that is known to pass through it.
  const taken = new Set<string>();
  const points = all.filter((point, p) => {
    const key = `${pieces[p]} ${plan.dimension === 0 ? "" : boxOf(grid, store.record(point), layout.z)}`;
    return taken.size < taken.add(key).size || p < selection.points.length;
  });
  if (points.length > selection.points.length)
    points.sort((a, b) => store.value(a, layout.z) - store.value(b, layout.z));
  const largest = (at: number, least: number): number =>
    points.reduce((most, point) => Math.max(most, store.value(point, at)), least);
  return {
    ...selection,
    points: Float64Array.from(points),
    dominated: new Uint8Array(points.length),
    residual: largest(layout.residual, selection.residual),
    violation: largest(layout.violation, selection.violation),
    pieces: new Set(pieces).size,
    special: curves?.special,
    lines: curves?.lines,
  };
}

/** For each place, the number of the first that is the same root. A multiple root is found as a cloud, all over which the equations hold. */
function rootsAmong(run: RunView, places: Place[], valuesAt: (place: Place) => Float64Array): number[] | undefined {
  const { program, scales, tolerances } = run;
  const [evaluator, z, nearby] = [
    new Evaluator(program),
    new Float64Array(program.size),
    new Nearby<number>(places, 1),
  ];
  const holds = (place: Place): boolean => {
    z.set(valuesAt(place));
    evaluator.defineHidden(z);
    const misses = (value: number, i: number): boolean =>
      (program.equality[program.firstRow + i] ? Math.abs(value) : value) * scales.unit[program.firstRow + i] >
      LEEWAY * tolerances.feasible;
    return evaluator.values(z) && !evaluator.rows.some(misses);
  };
  const roots: number[] = [];
  for (const [p, place] of places.entries()) {
    const close = nearby.around(place).filter((other) => cellsBetween(place, places[other]) <= 1);
    const same =
      close.find((other) => cellsBetween(place, places[other]) < SAME_ROOT) ??
      close.find((other) =>
        SHARES.every((share) => holds(place.map((own, j) => own + share * (places[other][j] - own)))),
      );
    if (same === undefined && close.length >= MOST_IN_BOX) return undefined;
    if (same === undefined) nearby.add(place, p);
    roots.push(same ?? p);
  }
  return roots;
}
