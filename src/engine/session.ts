/** What the phases of one run share: its points, its present scales and covering, and the ways to add to them. */

import type { Program } from "../autodiff/program.js";
import type { PointStore } from "../cover/storage/point-store.js";
import { isPurelyDiscrete } from "../manifold/discrete/domains.js";
import { type Effort, effortFor } from "../manifold/effort.js";
import { recordLayout, type RecordLayout, SHARPENED, UNCORRECTED } from "../manifold/record.js";
import { extentsOf, type Scales, withExtents, withUnits } from "../manifold/scaling/scales.js";
import type { Violation } from "../manifold/starts/diagnosis.js";
import type { Start } from "../manifold/starts/starts.js";
import type { Status } from "../manifold/status.js";
import { TIED, type Tolerances, tolerancesFor } from "../manifold/tolerances.js";
import type { Plan } from "./plan.js";
import { NoSolution, type Unbounded } from "./results/causes.js";
import { changeOf, type Extent, extentOf, resolved } from "./results/extent.js";
import type { Proof } from "./results/proof.js";
import { Ranking } from "./results/ranking.js";
import { Uncorrected } from "./results/uncorrected.js";
import { reachOf } from "./results/verified.js";
import type { Allowance, Level } from "./scheduling/level.js";
import type { Adopted, Waves } from "./scheduling/waves.js";
import type { Setting, Task } from "./tasks/task.js";

export interface StartTask {
  start: Start;
  points: number[];
}

interface Known {
  points: number[];
  dominated: Uint8Array;
}

/** Scales are measured again when the front's extent has changed by more than this factor since. */
const REFIT = 3;
/** The bounds are far wider than the front if an objective varies this many times more over them than near it. */
const LOOSE = 1e3;

export class Session {
  readonly store: PointStore;
  readonly layout: RecordLayout;
  readonly effort: Effort;
  scales!: Scales;
  /** The scales before anything was known of the front. */
  surveyed!: Scales;
  /** The samples at which the problem is known to be defined. */
  defined: number[] = [];
  level?: Level;
  /** Points that are in no covering yet. */
  pending: number[] = [];
  uncorrected: Uncorrected;
  /** The starts of searches that ended anywhere but on the known front or ahead of it. */
  misses = 0;
  /** The count of starts when a search last found something new. */
  lastNews = 0;
  /** The values that population searches have taken. */
  evolved = 0;
  /** The least infeasible point that a start has ended on. */
  closest?: { violation: Violation; point: number };

  /** How much each objective varies near the front, or before that is known, over the bounds. */
  typical!: Float64Array;
  /** The ends that have been sharpened, each as its objective and its point. */
  readonly sharpened = new Set<string>();
  /** For each objective whose best value is only approached, the one that grows without limit on the way. */
  readonly openEnds = new Map<number, number>();
  /** The objectives that fall without limit, for which the front is cut off. */
  readonly unbounded: Unbounded[] = [];
  /** What has been shown of the front on the present grid, by more than convexity. */
  proof?: Proof;
  starts = 0;
  /** The number of the last branch that a search has seeded. */
  branches = 0;
  steps = 0;
  stage = "starting";
  readonly warnings: string[] = [];
  private undefinedRow?: number;
  private fitted?: Float64Array;
  private front?: { dominated: Uint8Array; points: number[]; extent?: Extent };
  private ranked?: { level: Level; ranking: Ranking };
  /** What `rankAll` last gave for a level, and all that this depends on. */
  private lastRanked?: { inputs: unknown[]; known: Known };

  constructor(
    readonly program: Program,
    readonly plan: Plan,
    readonly waves: Waves,
    readonly limits: { maxBoxes?: number; maxSteps?: number },
  ) {
    this.store = waves.store;
    this.layout = recordLayout(program);
    this.effort = effortFor(program);
    this.uncorrected = new Uncorrected(this.store, program.objectives);
  }

  get extents(): Float64Array {
    return extentsOf(this.scales, this.program);
  }

  get tolerances(): Tolerances {
    return tolerancesFor(this.plan.tolerance, this.program.model && this.scales.noise);
  }

  /** Steps count, and are limited, only on the kind of grid that the user asked for. */
  allowance(counted: boolean): Allowance {
    const most = counted ? (this.limits.maxSteps ?? Infinity) : Infinity;
    return { hasSteps: () => this.steps < most, onStep: () => void (this.steps += Number(counted)) };
  }

  async survey(): Promise<void> {
    const { statistics, numbers } = await this.runOne({ kind: "survey", seed: this.plan.seed });
    this.scales = this.surveyed = withUnits(statistics.scales!, numbers);
    this.typical = this.extents;
    this.defined = statistics.defined!;
    if (this.defined.length === 0) this.undefinedRow = statistics.culprit;
  }

  /** Runs starts side by side. The points found are added to `pending`. */
  runStarts(starts: StartTask[]): Promise<{ outcome: Status; point: number }[]> {
    const tasks = starts.map((start): Task => ({ kind: "start", ...start }));
    return this.waves.run({ setting: { scales: this.scales }, tasks }, (results) =>
      results.map((result) => {
        const { outcome = "failed", violation, culprit, ray } = result?.statistics ?? {};
        if (outcome === "unbounded" && !this.isCutOff(culprit!))
          throw new NoSolution({ kind: "unbounded", objective: culprit!, ray });
        if (violation && violation.total < (this.closest?.violation.total ?? Infinity)) {
          this.closest = { violation, point: result!.first };
        }
        if (result) this.admit(result, violation ? 1 : 0);
        return { outcome, point: outcome === "converged" ? result!.first : -1 };
      }),
    );
  }

  /** Runs tasks that search for points themselves. Those in their blocks are added to `pending`. */
  runSearches(tasks: Task[], setting: Setting = {}): Promise<Adopted[]> {
    return this.waves.run({ setting: { scales: this.scales, ...setting }, tasks }, (results) => {
      const done = results.filter((result) => result !== undefined);
      for (const result of done) this.admit(result, 0);
      return done;
    });
  }

  /** Forgets all points, and takes these scales. */
  restart(scales: Scales): void {
    [this.scales, this.fitted, this.level, this.proof] = [scales, undefined, undefined, undefined];
    this.pending = [];
    this.uncorrected = new Uncorrected(this.store, this.program.objectives);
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
    return this.pending.length > 0 || !this.uncorrected.isEmpty || Boolean(this.level?.covering.boxes);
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
    const { level, pending, uncorrected } = this;
    if (!level || pending.length > 0) return this.rankAll();
    if (!uncorrected.isEmpty) {
      const inputs = [level, level.points().length, this.scales, uncorrected.added, uncorrected.isRunStopped];
      if (!this.lastRanked?.inputs.every((input, i) => input === inputs[i]))
        this.lastRanked = { inputs, known: this.rankAll() };
      return this.lastRanked.known;
    }
    if (this.ranked?.level !== level) this.ranked = { level, ranking: this.ranking(level.rules.extents) };
    return { points: level.points(), dominated: this.ranked.ranking.extend(level.points()) };
  }

  /** The same list for as long as no point is added. */
  nondominated(): number[] {
    const { points, dominated } = this.known();
    if (this.front?.dominated !== dominated) {
      this.front = {
        dominated,
        points: dominated.includes(1) ? points.filter((_, p) => !dominated[p]) : points.slice(),
      };
    }
    return this.front.points;
  }

  extentOf(points: number[]): Extent {
    if (points !== this.front?.points) return extentOf(this.store, points, this.program.objectives);
    return (this.front.extent ??= extentOf(this.store, points, this.program.objectives));
  }

  /** The extent of some points, as a grid needs it: see `resolved`. */
  measure(points: number[]): ReturnType<typeof resolved> {
    return resolved(this.extentOf(points), this);
  }

  /** Takes scales that were fitted to the front elsewhere. */
  adopt(scales: Scales): void {
    this.scales = scales;
    this.fitted = this.extents;
  }

  /** Takes these extents for the front's, and measures the other scales again at `points` if they have changed much. */
  async rescale(extents: Float64Array, points: number[]): Promise<void> {
    if (this.fitted && changeOf(this.fitted, extents) <= REFIT) {
      this.scales = withExtents(this.scales, this.program, extents);
    } else {
      this.scales = await this.fit(points, extents);
      this.fitted = extents;
    }
  }

  async fit(points: number[], extents?: Float64Array): Promise<Scales> {
    const widest = this.surveyed.unit.slice(0, this.program.variables);
    const { statistics, numbers } = await this.runOne({ kind: "fit", points, extents, widest });
    return this.withFindings(statistics.scales!, numbers, points);
  }

  /** Takes the objectives' typical variation from these points, if the bounds have made it seem larger. Returns their own scales. */
  async localize(points: number[]): Promise<Scales> {
    const { statistics, numbers } = await this.runOne({ kind: "own", points });
    const own = this.withFindings(statistics.scales!, numbers, points);
    const surveyed = extentsOf(this.surveyed, this.program);
    this.typical = extentsOf(own, this.program).map((near, i) => (surveyed[i] > LOOSE * near ? near : surveyed[i]));
    return own;
  }

  /** Scales from a task, with the reach of the constraints at the points that they were fitted to. */
  private withFindings(scales: Omit<Scales, "unit">, unit: Float64Array, points: number[]): Scales {
    const reach = scales.hasTrueReach ? this.scales.reach : reachOf(this, points);
    return withUnits({ ...scales, reach }, unit);
  }

  /** Takes in the feasible points of a result, which are those from this row on. */
  private admit({ first, block }: Adopted, from: number): void {
    for (let point = first + from; point < first + block.rows.length / this.layout.length; point++) {
      if (this.isCorrected(point)) this.pending.push(point);
      else if (this.plan.geometry === "columns") this.uncorrected.add(point);
    }
  }

  /** Unlike a level's own points, this list does not just grow, so it is ranked from the start. */
  private rankAll(): Known {
    const { level, extents } = this;
    const corrected = (level?.points() ?? []).concat(this.pending);
    const points = corrected.concat(
      this.uncorrected.aheadOf(corrected, extents, level?.rules.cells ?? this.plan.cells),
    );
    return { points, dominated: this.ranking(extents).extend(points) };
  }

  /** In a convex problem, a KKT point with weight on every objective is on the front, so only the edges are in doubt. */
  private ranking(extents: Float64Array): Ranking {
    const { store, layout, program, plan } = this;
    const isConvex = plan.convex && program.objectives > 1;
    const least = TIED * this.tolerances.leastWeight;
    return new Ranking(store, extents, {
      isSafe: (point) => isConvex && store.value(point, layout.leastWeight) > least,
      isExact: (point) => store.value(point, layout.stride) === SHARPENED,
      areAllExact: isPurelyDiscrete(program),
    });
  }

  async runOne(task: Task): Promise<Adopted> {
    return (await this.waves.run({ setting: { scales: this.scales }, tasks: [task] }, ([result]) => result))!;
  }
}
