/** How far some nondominated points reach along each objective. */

import type { Program } from "../../autodiff/program.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import type { RecordLayout } from "../../manifold/record.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import { LEEWAY, type Tolerances } from "../../manifold/tolerances.js";

/** An extent is growing if it has grown at this many fits in a row. */
const GROWING_FITS = 6;
/** It has no end once it has grown by this factor in all. */
const ENDLESS = 1e9;
/** An objective whose range is below this share of the others', each against its typical variation, is constant. */
const FLAT = 1e-8;
/** The same where points keep a margin from the open side of a jump, which alone can give an objective a range. */
const FLAT_WITH_JUMPS = 1e-4;
/** So is one whose range is within this many times a model's noise. */
const NOISE = 100;
/** The rounding errors of an objective, as a share of its value, and of a variable, as a share of its unit. */
const ROUNDING = { objective: 1e-13, variable: 1e-12 };
/** A variable is resolved to the tolerance times its unit, or times this many of its own values if that is less. */
const OWN_SIZES = 1e3;

export interface Extent {
  ideal: Float64Array;
  /** Worst less best; 0 along an objective that does not change. */
  ranges: Float64Array;
  /** For each objective, the point that is best in it. */
  ends: number[];
  /** And the one that is worst. */
  worst: number[];
}

/** An objective's own optimum, once it has been sought to a tolerance of its own. */
export interface End {
  objective: number;
  /** The point that it was sought from, and any better one that was found. */
  points: number[];
  /** If its best value is only approached: the objective that grows without limit on the way. */
  growing?: number;
}

/** For each objective whose best value is only approached, the one that grows without limit on the way. */
export function openEndsOf({ ends }: { ends: readonly End[] }): Map<number, number> {
  return new Map(ends.flatMap(({ objective, growing }) => (growing === undefined ? [] : [[objective, growing]])));
}

/** Of nondominated points, of which there must be one. */
export function extentOf(store: PointStore, points: number[], k: number): Extent {
  const ideal = new Float64Array(k).fill(Infinity);
  const nadir = new Float64Array(k).fill(-Infinity);
  const [ends, worst]: number[][] = [[], []];
  for (const point of points) {
    for (let i = 0; i < k; i++) {
      const value = store.value(point, i);
      if (value < ideal[i]) {
        ideal[i] = value;
        ends[i] = point;
      }
      if (value > nadir[i]) {
        nadir[i] = value;
        worst[i] = point;
      }
    }
  }
  return { ideal, ranges: nadir.map((most, i) => most - ideal[i]), ends, worst };
}

/** With a range to grid by also where an objective is constant. Points that do not really differ have no ranges. */
export function resolved(
  { ideal, ranges, ends }: Extent,
  run: {
    program: Program;
    store: PointStore;
    layout: RecordLayout;
    typical: Float64Array;
    scales: Scales;
    tolerances: Tolerances;
  },
): Pick<Extent, "ideal" | "ends"> & { ranges?: Float64Array } {
  const { program, store, layout } = run;
  const [{ typical }, { unit, noise }] = [run, run.scales];
  const isExact = isPurelyDiscrete(program) && !program.model;
  const isApart = (point: number): boolean => {
    const [a, b] = [store.record(point), store.record(ends[0])];
    for (let j = 0, at = layout.z; j < program.userVariables; j++, at++) {
      const resolution = LEEWAY * run.tolerances.stationary * Math.min(unit[j], OWN_SIZES * Math.abs(a[at]));
      if (Math.abs(a[at] - b[at]) > Math.max(resolution, ROUNDING.variable * unit[j])) return true;
    }
    return false;
  };
  const shares = ranges.map((range, i) => (range > ROUNDING.objective * Math.abs(ideal[i]) ? range / typical[i] : 0));
  const widest = Math.min(1, Math.max(...shares));
  if (widest === 0 || !(isExact || ends.some(isApart))) return { ideal, ends };
  const hasJumps = program.discrete.some(({ variable }) => variable >= program.userVariables);
  const flat = isExact ? 0 : Math.max(hasJumps ? FLAT_WITH_JUMPS : FLAT, NOISE * noise) * widest;
  return { ideal, ends, ranges: ranges.map((range, i) => (shares[i] > flat ? range : widest * typical[i])) };
}

/** The largest factor by which any extent has grown or shrunk. */
export function changeOf(before: Float64Array, after: Float64Array): number {
  return Math.max(...after.map((extent, i) => Math.max(extent / before[i], before[i] / extent)));
}

/**
 * Whether an extent has grown by this factor at each of the last fits, and may yet come to an end. One that only swings
 * about has its end, and one that has grown beyond all measure has none, unless its formula is bounded.
 */
export function isGrowing(program: Program, history: Float64Array[], factor: number): boolean {
  const recent = history.slice(-GROWING_FITS - 1);
  const growing = [...recent[0].keys()].filter((i) =>
    recent.slice(1).every((extents, at) => extents[i] > factor * recent[at][i]),
  );
  const isEndless = (i: number): boolean =>
    program.intervals[i][1] === Infinity && history.at(-1)![i] > ENDLESS * history[0][i];
  return growing.length > 0 && !growing.some(isEndless);
}
