/** The quality of a front, by the indicators that papers and other solvers report. */

import { ProblemError, quote } from "../problem/error.js";
import { suggestFrom } from "../problem/text/nearest.js";
import { type Held, heldRun } from "../run/held.js";
import { additiveEpsilon, gd, igd, igdPlus } from "./indicators/distance.js";
import { hypervolume } from "./indicators/hypervolume.js";
import type { Points } from "./indicators/point-set.js";
import { spacing } from "./indicators/spacing.js";
import { type Axis, chooseAxes, isZeroSet, openSource, readPoints } from "./metrics-input.js";

export interface MetricsOptions {
  /** A run's folder, a result or a table, to measure distances to. */
  reference?: string | Held;
  /** The hypervolume's far corner, in the user's units and signs: in the objectives' order, or by name. */
  referencePoint?: readonly number[] | Readonly<Record<string, number>>;
  /** Scale each objective to 0..1 over the reference front; without one, over the points. */
  normalize?: boolean;
  /** The columns that are objectives. Default: a run's own, or every column of numbers. */
  objectives?: string[];
  /** Those of them that are maximised. A run knows its own. */
  maximize?: string[];
}

/** Distances are null without a reference front. A zero set has no better side, so it has only spacing, GD and IGD. */
export interface Metrics {
  hypervolume: number | null;
  spacing: number;
  gd: number | null;
  igd: number | null;
  igdPlus: number | null;
  epsilon: number | null;
  /** In the user's units and signs, also under `normalize`. */
  referencePoint: Record<string, number> | null;
  senses: Record<string, "minimize" | "maximize">;
  /** How many were measured. */
  points: number;
  normalized: boolean;
  warnings: string[];
}

/** The default reference point lies this share of the range past the worst value, so that the ends count too. */
const MARGIN = 0.1;
/** Rows that are compared with each other to see whether a table is a front at all. */
const SAMPLE = 400;

const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");
const KINDS: Record<keyof MetricsOptions, [string, (value: unknown) => boolean]> = {
  reference: ["a path or a result", (value) => typeof value === "string" || Boolean(heldRun(value))],
  referencePoint: ["numbers, as a list or by name", (value) => typeof value === "object" && value !== null],
  normalize: ["true or false", (value) => typeof value === "boolean"],
  objectives: ["a list of one name or more", (value) => isNames(value) && (value as string[]).length > 0],
  maximize: ["a list of names", isNames],
};

/** Measures the run in a folder, a result, or the points in a table. */
export async function metrics(runOrTable: string | Held, options: MetricsOptions = {}): Promise<Metrics> {
  checkOptions(options);
  const sources = [await openSource(runOrTable)];
  if (options.reference !== undefined) sources.push(await openSource(options.reference));
  const axes = chooseAxes(sources, options.objectives, options.maximize ?? []);
  const warnings: string[] = [];
  const sets = sources.map((source) => readPoints(source, axes, warnings));
  const [points, reference] = sets as [Points, Points?];
  const isFront = !sources.some(isZeroSet);
  sources.forEach((source, i) => {
    if ("summary" in source && source.summary.status !== "complete") {
      warnings.push(`The run in ${source.file} was stopped early, so its front is incomplete.`);
    } else if (isFront && !("summary" in source) && isMostlyDominated(sets[i])) {
      warnings.push(`Most rows of ${source.file} are dominated by others. Check --maximize and --objectives.`);
    }
  });

  const { best, range } = extentOf(reference ?? points);
  const given = options.referencePoint && readCorner(options.referencePoint, axes);
  const corner = given ?? best.map((low, j) => low + range[j] + MARGIN * (range[j] || Math.abs(low) || 1));
  const referencePoint = Object.fromEntries(axes.map(({ name, sign }, j) => [name, sign * corner[j] + 0]));
  const outside = isFront ? countOutside(points, corner) : 0;
  if (outside > 0)
    warnings.push(`${outside} of the points are not better than the reference point, and add no volume.`);
  if (options.normalize) {
    for (const values of [corner, ...sets.map(({ data }) => data)]) {
      for (let i = 0; i < values.length; i++)
        values[i] = (values[i] - best[i % axes.length]) / (range[i % axes.length] || 1);
    }
  }
  return {
    hypervolume: isFront ? hypervolume(points, corner) : null,
    spacing: spacing(points),
    gd: reference ? gd(points, reference) : null,
    igd: reference ? igd(points, reference) : null,
    igdPlus: reference && isFront ? igdPlus(points, reference) : null,
    epsilon: reference && isFront ? additiveEpsilon(points, reference) : null,
    referencePoint: isFront ? referencePoint : null,
    senses: Object.fromEntries(isFront ? axes.map(({ name, sign }) => [name, sign > 0 ? "minimize" : "maximize"]) : []),
    points: points.shape[0],
    normalized: options.normalize ?? false,
    warnings,
  };
}

function checkOptions(options: MetricsOptions): void {
  if (typeof options !== "object" || options === null) throw new ProblemError("The options must be an object.");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(KINDS, name)) {
      const suggestion = suggestFrom(name, Object.keys(KINDS), "options");
      throw new ProblemError(`metrics has no option ${quote(name)}.`, { suggestion });
    }
    const [kind, fits] = KINDS[name as keyof MetricsOptions];
    if (value !== undefined && !fits(value)) throw new ProblemError(`The option ${name} must be ${kind}.`);
  }
}

function readCorner(given: NonNullable<MetricsOptions["referencePoint"]>, axes: Axis[]): number[] {
  const byName = new Map(Object.entries(given));
  const corner = axes.map(({ name }, j) => byName.get(Symbol.iterator in given ? String(j) : name) ?? NaN);
  if (byName.size === axes.length && corner.every(Number.isFinite)) return corner.map((at, j) => axes[j].sign * at);
  const names = axes.map(({ name }) => name);
  throw new ProblemError(`The reference point needs one finite number for each of ${names.join(", ")}.`, {
    suggestion: `Write --reference-point ${names.map((name) => `${name}=1`).join(",")}, with decimal points.`,
  });
}

function extentOf({ data, shape: [, k] }: Points): { best: number[]; range: number[] } {
  const [best, worst] = [Infinity, -Infinity].map((start) => new Array<number>(k).fill(start));
  for (let i = 0; i < data.length; i++) {
    best[i % k] = Math.min(best[i % k], data[i]);
    worst[i % k] = Math.max(worst[i % k], data[i]);
  }
  return { best, range: worst.map((high, j) => high - best[j]) };
}

function countOutside({ data, shape: [count, k] }: Points, corner: number[]): number {
  let outside = 0;
  for (let i = 0; i < count; i++) if (corner.some((limit, j) => data[i * k + j] >= limit)) outside++;
  return outside;
}

function isMostlyDominated({ data, shape: [count, k] }: Points): boolean {
  const size = Math.min(count, SAMPLE);
  const starts = Array.from({ length: size }, (_, i) => k * Math.floor((i * count) / size));
  const rows = starts.map((start) => data.subarray(start, start + k));
  const dominates = (a: Float64Array, b: Float64Array): boolean =>
    a.every((value, j) => value <= b[j]) && a.some((value, j) => value < b[j]);
  return 2 * rows.filter((row) => rows.some((other) => dominates(other, row))).length > size;
}
