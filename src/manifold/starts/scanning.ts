/**
 * Scans each variable of a point over its whole range, by values alone, and takes any value that is better in every
 * objective. A narrow well shows as a dip long before it shows as a gain, so the deepest dips are followed to their bottoms.
 */

import { valueAt } from "../samples.js";
import { extentsOf } from "../scaling/scales.js";
import type { Workspace } from "../workspace.js";

const STATIONS = 256;
/** A scan ends after so many variables in a row that have one valley and no gain. */
const PATIENCE = 8;
/** A gain is at least this share of the extent. */
const GAIN = 1e-6;
/** So many dips are followed, besides the lowest station. */
const DIPS = 2;
/** Each of these steps of a golden-section search leaves 62% of a dip's width. */
const NARROWINGS = 16;
const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** The weight of the objectives' sum beside the worst of them, so that a gain counts where the others stay as they are. */
const SUM_WEIGHT = 0.01;

/** Objectives with a weight of 0 may get worse. */
export function scan(workspace: Workspace, random: () => number, weights?: number[]): void {
  const { z, evaluator, program, scales } = workspace;
  const extents = extentsOf(scales, program).map((extent, i) => (weights?.[i] === 0 ? Infinity : extent));
  const heights = new Float64Array(STATIONS);
  const n = program.userVariables;
  const first = n > PATIENCE ? Math.floor(n * random()) : 0;
  for (let scanned = 0, plain = 0; scanned < n && plain < PATIENCE; scanned++) {
    const j = (first + scanned) % n;
    const own = evaluator.writtenValues(z)?.slice(0, program.objectives);
    if (!own || workspace.choice.isDiscrete[j]) continue;
    let best = { value: z[j], height: 0 };
    const phase = random();
    const heightAt = (station: number): number => {
      z[j] = valueAt(program, scales.unit, j, (station + phase) / STATIONS);
      const height = heightOver(workspace, own, extents);
      if (height < best.height) best = { value: z[j], height };
      return height;
    };
    for (let station = 0; station < STATIONS; station++) heights[station] = heightAt(station);
    const dips = dipsOf(heights);
    for (const station of dips) narrow(heightAt, station, heights[station]);
    plain = dips.length > 1 || best.height < -GAIN ? 0 : plain + 1;
    z[j] = best.value;
  }
}

/** How much worse the workspace's point is than `own`, in shares of the extents. Infinite if it is not feasible. */
function heightOver(workspace: Workspace, own: Float64Array, extents: Float64Array): number {
  const rows = workspace.evaluator.writtenValues(workspace.z);
  if (!rows || workspace.writtenViolation(rows) > workspace.tolerances.feasible) return Infinity;
  let [worst, sum] = [-Infinity, 0];
  for (let i = 0; i < own.length; i++) {
    if (extents[i] === Infinity) continue;
    const loss = (rows[i] - own[i]) / extents[i];
    worst = Math.max(worst, loss);
    sum += loss;
  }
  return worst + SUM_WEIGHT * sum;
}

/** The lowest station that lies below both its neighbours, and those that lie furthest below them. */
function dipsOf(heights: Float64Array): number[] {
  const depthOf = (station: number): number => Math.min(heights[station - 1], heights[station + 1]) - heights[station];
  const dips = [...heights.keys()].filter((station) => depthOf(station) > 0 && depthOf(station) < Infinity);
  const lowest = dips.toSorted((a, b) => heights[a] - heights[b]).slice(0, 1);
  return [...new Set([...lowest, ...dips.sort((a, b) => depthOf(b) - depthOf(a)).slice(0, DIPS)])];
}

function narrow(heightAt: (station: number) => number, middle: number, least: number): void {
  let [near, far] = [middle - 1, middle + 1];
  for (let step = 0; step < NARROWINGS; step++) {
    if (Math.abs(near - middle) > Math.abs(far - middle)) [near, far] = [far, near];
    const trial = middle + GOLDEN * (far - middle);
    const height = heightAt(trial);
    if (height < least) [near, middle, least] = [middle, trial, height];
    else far = trial;
  }
}
