/**
 * The hill-valley test (Ursem 1999), by values alone: does a segment of the domain cross a hill?
 *
 * If the objectives f and the violation v are quasiconvex, the front has one basin. Then for any point p of it, neither of
 *
 *   max_i (f_i - f_i(p)) / extent_i      and      v
 *
 * ever rises and falls again along a segment. Where one does, the valley beside that hill is worth a local solve. A
 * segment costs a small part of one.
 */

import { mix, randomStream } from "../../../manifold/random.js";
import { sample, valueAt } from "../../../manifold/samples.js";
import { extentsOf } from "../../../manifold/scaling/scales.js";
import type { Workspace } from "../../../manifold/workspace.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { defineWork } from "../../tasks/work.js";

/** A segment is evaluated in so many even steps. */
const STEPS = 12;
/** It is also evaluated this share of the way along, which gives the slope at its start. */
const NUDGE = 1e-3;
const STATIONS = [0, NUDGE, ...Array.from({ length: STEPS }, (_, i) => (i + 1) / STEPS)];
/** A hill lower than this share of its own height, or of the extent, is rounding. */
const LOWEST_HILL = 1e-9;
/** After each redrawn variable, the chance that one more is. */
const ANOTHER = 0.35;
/** Redrawn values lie this share of the range from one of its ends, or closer, so that the segment crosses most of it. */
const OUTER = 0.1;

/** Of so many segments, one leads to the front from a variation of its point, one from a sample, and the rest join samples. */
const TURNS = 4;

interface Segments {
  seed: number;
  first: number;
  count: number;
}

/** A job is about as long as some local solves. */
const SEGMENTS_PER_JOB = 128;
/** A valley's bottom is taken to be this share of the extent from its own local front, so that it stays in its basin. */
const DISTANCE = 1e-3;

const FIND_VALLEYS = defineWork("valleys", (job: Segments & { points: number[] }, { workspace, records }) => ({
  valleys: findValleys(workspace, job, records),
}));

export async function valleyStarts(run: RunView, points: number[], segments: number): Promise<StartJob[]> {
  const { seed } = run.plan;
  const jobs = Array.from({ length: Math.ceil(segments / SEGMENTS_PER_JOB) }, (_, i) => {
    const first = i * SEGMENTS_PER_JOB;
    return { points, seed, first: run.starts + first, count: Math.min(SEGMENTS_PER_JOB, segments - first) };
  });
  const answers = await run.ask(FIND_VALLEYS, jobs);
  const found = answers.flatMap(({ valleys }) => valleys);
  return found.map((x) => ({ origin: { kind: "given", x }, isTrial: true, distance: DISTANCE }));
}

/** The valleys that some segments find, in the user's variables. `front` holds records of nondominated points. */
function findValleys(workspace: Workspace, { seed, first, count }: Segments, front: Float64Array[]): Float64Array[] {
  const { program, scales, layout } = workspace;
  const extents = extentsOf(scales, program);
  const valleys: Float64Array[] = [];
  for (let index = first; index < first + count; index++) {
    const random = randomStream(mix(seed, index));
    const record = front[Math.floor(random() * front.length)];
    const known = record.subarray(layout.z, layout.z + program.userVariables);
    const drawn = (end: number): Float64Array => sample(program, scales.unit, seed + end, 1 + index);
    const turn = index % TURNS;
    const [from, to] =
      turn === 0 ? [redrawn(workspace, known, random), known] : [drawn(0), turn === 1 ? known : drawn(1)];
    const station = valleyAlong(workspace, from, to, record, extents);
    if (station >= 0) valleys.push(from.map((value, j) => value + STATIONS[station] * (to[j] - value)));
  }
  return valleys;
}

function redrawn({ program, scales }: Workspace, point: Float64Array, random: () => number): Float64Array {
  const x = point.slice();
  for (let more = true; more; more = random() < ANOTHER) {
    const j = Math.floor(random() * x.length);
    const quantile = OUTER * random() ** 2;
    x[j] = valueAt(program, scales.unit, j, random() < 0.5 ? quantile : 1 - quantile);
  }
  return x;
}

/** The station at the bottom of a valley, or -1. A place where the formulas have no value is a hill. */
function valleyAlong(
  workspace: Workspace,
  from: Float64Array,
  to: Float64Array,
  objectives: Float64Array,
  extents: Float64Array,
): number {
  const { z, evaluator } = workspace;
  const [lags, violations] = [STATIONS.map(() => Infinity), STATIONS.map(() => Infinity)];
  for (let at = 0; at < STATIONS.length; at++) {
    for (let j = 0; j < from.length; j++) z[j] = from[j] + STATIONS[at] * (to[j] - from[j]);
    const rows = evaluator.writtenValues(z);
    if (!rows) continue;
    lags[at] = -Infinity;
    for (let i = 0; i < extents.length; i++) lags[at] = Math.max(lags[at], (rows[i] - objectives[i]) / extents[i]);
    violations[at] = workspace.writtenViolation(rows);
  }
  const valley = valleyOf(lags);
  return valley >= 0 ? valley : valleyOf(violations);
}

/** If the values rise and fall again: the place of the deepest dip between the ends, or else 0. Otherwise -1. */
function valleyOf(values: number[]): number {
  const exceeds = (a: number, b: number): boolean => a - b > LOWEST_HILL * (1 + Math.abs(b));
  let [hasRisen, hasHill, bottom, deepest] = [false, false, 0, 0];
  for (let at = 1; at < values.length; at++) {
    hasHill ||= hasRisen && exceeds(values[at - 1], values[at]);
    hasRisen ||= exceeds(values[at], values[at - 1]);
    const dip = Math.min(values[at - 1], values[at + 1]) - values[at];
    if (dip > deepest) [bottom, deepest] = [at, dip];
  }
  return hasHill ? bottom : -1;
}
