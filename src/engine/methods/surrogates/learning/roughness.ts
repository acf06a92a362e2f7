/** Whether a model is smooth enough for finite differences, from its outputs along short lines beside the front. */

import { noiseOnLine } from "../../../../manifold/scaling/noise.js";
import type { Coordinates } from "./coordinates.js";
import type { Observation, Observations } from "./observations.js";

export interface Roughness {
  /** The largest noise of any output, as a share of its variation, and which output that is. */
  noise: number;
  noisiest: number;
  /** The deviation of each output's noise. */
  deviations: Float64Array;
  /** The outputs that vary over the front, but not along any of the lines. */
  stepped: number[];
}

const LINES = 3;
const LINE_POINTS = 8;
/** As a share of each range. */
const SPACING = 3e-4;
/** A line begins this many spacings from the front, which may lie on a kink. */
const CLEARANCE = 30;
/** An output with more values than this on the front, for each choice of the discrete variables, varies over it. */
const FEW_VALUES = 3;

/** Each begins near the front and heads for an early point that worked, which keeps it clear of most limits. */
export function linesBeside(coordinates: Coordinates, observations: Observations): Float64Array[][] {
  const front = observations.front.toSorted((a, b) => a.rows![0] - b.rows![0]);
  const valid = observations.all.filter((each) => observations.isValid(each));
  const moving = coordinates.free.filter((j) => !coordinates.domains[j]);
  return Array.from({ length: moving.length > 0 ? LINES : 0 }, (_, line) => {
    const { x } = front[Math.floor(((line + 0.5) * front.length) / LINES)];
    const towards = valid[(1 + line) % valid.length].x;
    const moves = moving.map((j) => coordinates.positionOf(j, towards[j]) - coordinates.positionOf(j, x[j]));
    const step = SPACING / (Math.max(...moves.map(Math.abs)) || 1);
    const points = Array.from({ length: LINE_POINTS }, (_, i) => {
      const point = x.slice();
      moving.forEach((j, at) => {
        point[j] = coordinates.valueAt(j, coordinates.positionOf(j, x[j]) + (CLEARANCE + i) * step * moves[at]);
      });
      return coordinates.admission ? coordinates.admission.beside(x)(point) : point;
    });
    return points.includes(undefined) ? [] : [points as Float64Array[]];
  }).flat();
}

/** `lines` has the outputs at each point, or nothing where the model gave none. */
export function roughnessOf(
  lines: (Float64Array | undefined)[][],
  coordinates: Coordinates,
  observations: Observations,
): Roughness {
  const { front } = observations;
  const whole = lines.filter((line): line is Float64Array[] => line.every(Boolean));
  const choices = new Set(front.map(({ x }) => x.filter((_, j) => coordinates.domains[j]).join())).size;
  const early = observations.all.filter((each) => observations.isValid(each)).slice(0, 4 * coordinates.free.length + 8);
  const sortedOver = (points: Observation[], o: number): Float64Array =>
    Float64Array.from(points, ({ outputs }) => outputs![o]).sort();
  const deviations = new Float64Array(front[0].outputs!.length);
  const roughness: Roughness = { noise: 0, noisiest: 0, deviations, stepped: [] };
  for (let o = 0; o < deviations.length && whole.length > 0; o++) {
    const [onFront, overDomain] = [sortedOver(front, o), sortedOver(early, o)];
    const quarter = overDomain.length >> 2;
    const variation = Math.max(onFront.at(-1)! - onFront[0], overDomain.at(-1 - quarter)! - overDomain[quarter]);
    const values = whole.map((line) => line.map((outputs) => outputs[o]));
    const levels = new Set(front.length > FEW_VALUES ? onFront : overDomain).size;
    if (values.every((line) => new Set(line).size <= 2) && levels > FEW_VALUES * choices) roughness.stepped.push(o);
    // A kink may lie across a line, and looks like noise there alone.
    const measured = values.map((line) => ({
      deviation: noiseOnLine(line),
      slope: Math.abs(line[1] - line[0]) / SPACING,
    }));
    const { deviation, slope } = measured.sort((a, b) => a.deviation - b.deviation)[(measured.length - 1) >> 1];
    const noise = deviation / Math.max(variation, Math.min(slope, 10 * variation)) || 0;
    deviations[o] = deviation;
    if (noise > roughness.noise && noise < Infinity) [roughness.noise, roughness.noisiest] = [noise, o];
  }
  return roughness;
}
