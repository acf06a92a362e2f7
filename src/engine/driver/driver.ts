/**
 * The owner of a run's points, scales and covering. The other files of this folder change them. A method gets the driver
 * as a `RunView`, which it can only read.
 */

import type { Program } from "../../autodiff/program.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import type { Effort } from "../../manifold/effort.js";
import { recordLayout, type RecordLayout, SHARPENED, UNCORRECTED } from "../../manifold/record.js";
import { extentsOf, type Scales } from "../../manifold/scaling/scales.js";
import type { Violation } from "../../manifold/starts/diagnosis.js";
import { TIED, type Tolerances, tolerancesFor } from "../../manifold/tolerances.js";
import type { Problem } from "../../problem/problem.js";
import type { Call } from "../model/calls.js";
import type { Plan, Posed } from "../plan.js";
import { NoSolution, type Unbounded } from "../results/causes.js";
import { type End, type Extent, extentOf, resolved } from "../results/extent.js";
import type { Evidence } from "../results/proof.js";
import { Ranking } from "../results/ranking.js";
import type { Ask } from "../results/slabs.js";
import { Uncorrected } from "../results/uncorrected.js";
import type { Stopped } from "../scheduling/control.js";
import type { Level } from "../scheduling/level.js";
import type { Waves } from "../scheduling/waves.js";
import type { Job } from "../tasks/task.js";
import type { Work } from "../tasks/work.js";
import type { Pace } from "./pace.js";

export interface RunView extends Readonly<Omit<Driver, Owned>> {
  readonly level?: Pick<
    Level,
    "cells" | "grid" | "rules" | "parts" | "boxes" | "has" | "points" | "shares" | "archive" | "isBehind"
  >;
  readonly pending: readonly number[];
  readonly waves: Readonly<Pick<Waves, "evaluations" | "failures" | "firstFailure" | "calls" | "control">>;
}

type Owned = "level" | "pending" | "waves" | "uncorrected" | "needed" | "warnings" | "admit" | "forget" | "rank";

/** What a run is given besides its problem. */
export interface Inputs {
  pace: Pace;
  limits: { maxBoxes?: number; maxSteps?: number };
  given?: GivenStarts;
  /** Calls of the model from earlier work. */
  earlier: Call[];
  /** Of the last grid that was asked for. */
  cells: number;
}

export interface GivenStarts {
  /** What to call them in a message, such as the file's name. */
  name: string;
  /** The user's variables, one array for each start. */
  rows: Float64Array[];
  /** Each row's line in its file. */
  lines: number[];
}

/** On average, the present front is this `share` of its extent ahead of the front so many `evaluations` ago. */
export interface Lately {
  share: number;
  evaluations: number;
}

/** A job's answer, with the points that it has kept and what it has asked of a model. */
export type Answered<Answer> = (Answer extends object ? Answer : unknown) & { points: number[]; calls?: Float64Array };

interface Known {
  points: number[];
  dominated: Uint8Array;
  ranking: Ranking;
}

type Memory<T> = new (run: RunView) => T;

export class Driver implements Posed {
  readonly problem: Problem;
  readonly program: Program;
  readonly plan: Plan;
  readonly effort: Effort;
  readonly store: PointStore;
  readonly layout: RecordLayout;

  scales!: Scales;
  /** The scales before anything was known of the front. */
  surveyed!: Scales;
  /** The front's extents when the scales were last fitted to it. */
  fitted?: Float64Array;
  /** How much each objective varies near the front, or before that is known, over the bounds. */
  typical!: Float64Array;
  /** The samples at which the problem is known to be defined; and if there is none, the row that is not. */
  defined: number[] = [];
  undefinedRow?: number;

  level?: Level;
  /** Points that are in no covering yet. */
  pending: number[] = [];
  /** The points that starts have converged to, whether or not their boxes had one already. */
  readonly reached: number[] = [];
  uncorrected: Uncorrected;
  /** Points that the front was known to lack. A new grid keeps them, even where their columns have lower ones. */
  readonly needed = new Set<number>();
  /** The least infeasible point that a start has ended on. */
  closest?: { violation: Violation; point: number };
  /** The ends that have been sharpened. */
  ends: readonly End[] = [];
  /** The objectives that fall without limit, for which the front is cut off. */
  unbounded: readonly Unbounded[] = [];
  /** What a method has shown of the front on the present grid. */
  evidence?: Evidence;
  readonly warnings: string[] = [];
  /** Why the stages ended early, if they did. */
  ending?: Stopped | NoSolution;

  starts = 0;
  /** The starts of searches that ended anywhere but on the known front or ahead of it. */
  misses = 0;
  /** The count of starts when a search last found something new. */
  lastNews = 0;
  /** The values that searches have taken without solving. */
  values = 0;
  /** The number of the last branch that a search has seeded. */
  branches = 0;
  steps = 0;
  /** What progress shows: see `Progress`. */
  ranges?: Record<string, [number, number]>;
  activity: { words: string; lately?: () => Lately | undefined } = { words: "starting" };

  private readonly memories = { stage: new Map<object, unknown>(), run: new Map<object, unknown>() };
  private front?: { dominated: Uint8Array; points: number[]; spanning: number[]; extent?: Extent };
  private ranked?: { level: Level; ranking: Ranking };
  /** The last candidates that were not only a level's own, and all that they depend on. */
  private mixed?: Omit<Known, "dominated"> & { inputs: unknown[] };

  constructor(
    posed: Posed,
    readonly waves: Waves,
    readonly inputs: Inputs,
  ) {
    ({ problem: this.problem, program: this.program, plan: this.plan, effort: this.effort } = posed);
    this.store = waves.store;
    this.layout = recordLayout(this.program);
    this.uncorrected = new Uncorrected(this.store, this.program.objectives);
  }

  /** Has jobs done side by side. If the run is stopped meanwhile, it throws, and the points so far are taken in. */
  ask<J extends Job, Answer>(work: Work<J, Answer>, jobs: J[], scales = this.scales): Promise<Answered<Answer>[]> {
    const tasks = jobs.map((job) => ({ work: work.name, job }));
    return this.waves.gather(this.waves.send<Answer>({ scales, tasks }), (results) => {
      const answers = results.map(
        (result) =>
          Object.assign(
            { points: this.waves.pointsOf(result), calls: result?.calls },
            result?.answer,
          ) as Answered<Answer>,
      );
      if (results.some((result) => !result || result.cut)) this.admit(pointsOf(answers));
      return answers;
    });
  }

  /** What a method remembers from one search to the next, within a stage or for the whole run. It is made at first use. */
  memory<T>(Kind: Memory<T>, span: "stage" | "run" = "stage"): T {
    const memories = this.memories[span];
    if (!memories.has(Kind)) memories.set(Kind, new Kind(this));
    return memories.get(Kind) as T;
  }

  /** At the start of a stage. */
  forget(): void {
    this.memories.stage.clear();
  }

  report(words: string, lately?: () => Lately | undefined): void {
    this.activity = { words, lately };
  }

  /** Has progress show the extent of the known points. */
  reportRanges(): void {
    const { ideal, ranges } = this.extentOf(this.nondominated());
    const entries = this.problem.objectives.map(({ name, sign }, i): [string, [number, number]] => {
      const [best, worst] = [0, ranges[i]].map((above) => sign * (ideal[i] + above + this.program.offsets[i]) + 0);
      return [name, sign > 0 ? [best, worst] : [worst, best]];
    });
    this.ranges = Object.fromEntries(entries);
  }

  /** Takes in feasible points. */
  admit(points: number[]): void {
    for (const point of points) {
      if (this.isCorrected(point)) this.pending.push(point);
      else if (this.plan.geometry === "columns") this.uncorrected.add(point);
    }
  }

  get extents(): Float64Array {
    return extentsOf(this.scales, this.program);
  }

  get tolerances(): Tolerances {
    return tolerancesFor(this.plan.tolerance, this.program.model && this.scales.noise);
  }

  isCutOff(objective: number): boolean {
    return this.unbounded.some((cause) => cause.objective === objective);
  }

  isCorrected(point: number): boolean {
    return this.store.value(point, this.layout.stride) !== UNCORRECTED;
  }

  /** The objectives of some points, one after another. */
  objectivesOf(points: ArrayLike<number>): Float64Array {
    const k = this.program.objectives;
    const objectives = new Float64Array(k * points.length);
    for (let p = 0; p < points.length; p++)
      for (let i = 0; i < k; i++) objectives[k * p + i] = this.store.value(points[p], i);
    return objectives;
  }

  get hasPoints(): boolean {
    return this.pending.length > 0 || !this.uncorrected.isEmpty || Boolean(this.level?.boxes);
  }

  /** Why no start has found a point. */
  noSolution(): NoSolution {
    if (this.closest) return new NoSolution({ kind: "infeasible", ...this.closest });
    return new NoSolution(
      this.undefinedRow === undefined ? { kind: "unsolved" } : { kind: "undefined", row: this.undefinedRow },
    );
  }

  /** Every point that is still of interest, and which of them are dominated. */
  known(): Known {
    const { points, ranking } = this.candidates();
    return { points, dominated: ranking.extend(points), ranking };
  }

  /** Has all threads rank the new points, if they are many. `known` would do that on this one. */
  rank(): Promise<void> {
    const { points, ranking } = this.candidates();
    return ranking.prepare(points, this.ask.bind(this) as Ask);
  }

  /** The same list for as long as no point is added. */
  nondominated(): number[] {
    const { points, dominated, ranking } = this.known();
    if (this.front?.dominated !== dominated)
      this.front = { dominated, points: without(points, dominated), spanning: ranking.spanning(points) };
    return this.front.points;
  }

  extentOf(points: number[]): Extent {
    if (points !== this.front?.points) return extentOf(this.store, points, this.program.objectives);
    return (this.front.extent ??= extentOf(this.store, this.front.spanning, this.program.objectives));
  }

  /** The extent of some points, as a grid needs it: see `resolved`. */
  measure(points: number[]): ReturnType<typeof resolved> {
    return resolved(this.extentOf(points), this);
  }

  /** A level's own points only grow in number. A list with any others is ranked from the start whenever it changes. */
  private candidates(): Omit<Known, "dominated"> {
    const { level, pending, uncorrected, scales } = this;
    if (level && pending.length === 0 && uncorrected.isEmpty)
      return { points: level.points(), ranking: this.rankingOf(level) };
    const inputs = [pending.join(), level, level?.points().length, scales, uncorrected.added, uncorrected.isRunStopped];
    if (level && this.mixed?.inputs.every((input, i) => input === inputs[i])) return this.mixed;
    const [corrected, { extents }] = [(level?.points() ?? []).concat(pending), this];
    const points = corrected.concat(uncorrected.aheadOf(corrected, extents, level?.cells ?? this.plan.cells));
    this.mixed = { inputs, points, ranking: this.ranking(extents) };
    return this.mixed;
  }

  private rankingOf(level: Level): Ranking {
    if (this.ranked?.level !== level) this.ranked = { level, ranking: this.ranking(level.rules.extents) };
    return this.ranked.ranking;
  }

  private ranking(extents: Float64Array): Ranking {
    const { store, layout, program, plan } = this;
    const isConvex = plan.convex && program.objectives > 1;
    const rounding = Math.max(...extents.map((extent, i) => (Number.EPSILON * Math.abs(program.offsets[i])) / extent));
    const least = Math.max(TIED * this.tolerances.leastWeight, Math.sqrt(rounding));
    const hasKinks = program.linear || program.size > program.firstRow + program.objectives;
    return new Ranking(store, extents, {
      sifting: { layout, objectives: program.objectives, safeWeight: isConvex ? least : Infinity, hasKinks },
      isExact: (point) => store.value(point, layout.stride) === SHARPENED,
      offsets: program.offsets,
      areAllExact: isPurelyDiscrete(program),
    });
  }
}

export const pointsOf = (answers: { points: number[] }[]): number[] => answers.flatMap(({ points }) => points);

function without(points: number[], isLeftOut: Uint8Array): number[] {
  const kept = points.slice();
  let count = isLeftOut.indexOf(1);
  if (count < 0) return kept;
  for (let p = count; p < points.length; p++) if (!isLeftOut[p]) kept[count++] = points[p];
  kept.length = count;
  return kept;
}
