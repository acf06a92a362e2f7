/**
 * The search of a costly model by surrogates: rounds of proposals from learning/, each a wave of calls.
 *
 * The fits are made between the waves, from their answers alone. So the course depends on neither the threads nor any
 * budget, and `resume` repeats it without a call.
 */

import { isPenalized } from "../../../autodiff/models/penalties.js";
import type { RunView } from "../../driver/driver.js";
import { type Call, CALL, shapeOf, unpackCalls } from "../../model/calls.js";
import { keyOf } from "../../model/outcome.js";
import type { ModelJob } from "../../model/runner.js";
import { Improvement } from "./improvement.js";
import type { Learner } from "./learning/learner.js";
import type { Observation } from "./learning/observations.js";
import { linesBeside, type Roughness, roughnessOf } from "./learning/roughness.js";
import { repeatWarnings } from "./repeats.js";
import { FIT_SURROGATE } from "./learning/replica.js";

/**
 * A search ends when at most `share` of its last evaluations gained `news` cells. They number `window`, and `each` more for each
 * variable. It ends anyway after `most` evaluations for each variable, and as many as for ten variables more.
 */
const ENDINGS = {
  /** Continuation is to follow. */
  explore: { news: { curve: 0.35, surface: 0.35 }, share: 0.15, window: 20, each: 4, most: 50 },
  /** Nothing is. */
  finish: { news: { curve: 0.5, surface: 0.8 }, share: 0.01, window: 80, each: 20, most: 400 },
};

/** Where all answers are alike, as on a plateau or in a penalty, this many samples look for others. */
const MOST_SAMPLES = 300;
/** A round of proposals grows with the evaluations so far: it is at least this share of them, up to this many. */
const ROUND = { share: 1 / 60, most: 16 };

export class SurrogateSearch {
  readonly improvement: Improvement;
  roughness?: Roughness;
  warnings: string[] = [];
  /** Whether the last search ran into its limit while it still gained. */
  wasCutShort = false;
  /** The given table, by `keyOf`; and its rows that the learner has not been told. */
  private readonly table: Set<string>;
  private untold: Call[];
  private readonly told = new Map<string, Observation>();

  constructor(
    private readonly run: RunView,
    readonly learner: Learner,
    earlier: Call[],
  ) {
    this.improvement = new Improvement(learner.observations);
    this.table = new Set(earlier.map(({ job, x }) => keyOf(job, x)));
    this.untold = earlier;
  }

  /** From the first design and the user's starts, until the front is good enough to continue from. */
  async explore(starts: Float64Array[]): Promise<void> {
    const { run, learner } = this;
    run.report("sampling the model");
    await this.evaluate([
      ...starts.flatMap((x) => learner.admitted(learner.coordinates.allowed(x))),
      ...(await this.ask(run.plan.batch)),
    ]);
    this.warnings = await repeatWarnings(run, learner.observations.all);
    await this.search(ENDINGS.explore, run.plan.cells);
    if (learner.observations.front.length === 0) return;
    run.report("measuring the noise");
    const { coordinates, observations } = learner;
    const lines = linesBeside(coordinates, observations);
    const answers = (await this.call("evaluate", lines.flat())).map(({ numbers }) =>
      numbers && !isPenalized(observations.penalties, numbers) ? numbers : undefined,
    );
    this.roughness = roughnessOf(
      lines.map((line) => answers.splice(0, line.length)),
      coordinates,
      observations,
    );
  }

  /** Fills in what continuation has left of a front on so many cells. */
  async finish(cells: number): Promise<void> {
    const { store, layout, program, level } = this.run;
    const outputs = layout.z + program.variables;
    this.tell(
      (level?.points() ?? []).map((point) => ({
        job: "evaluate",
        x: store.record(point).slice(layout.z, layout.z + program.userVariables),
        numbers: store.record(point).slice(outputs, outputs + program.model!.outputs),
      })),
    );
    await this.search(ENDINGS.finish, cells);
  }

  /** The evaluations at those of these points that are new. */
  async observe(points: Float64Array[]): Promise<Observation[]> {
    return this.tell(await this.call("evaluate", points));
  }

  private async search({ news, share, window, each, most }: typeof ENDINGS.explore, cells: number): Promise<void> {
    const { run, learner } = this;
    const { observations, gains } = learner;
    const n = learner.coordinates.free.length;
    const [first, last, length] = [gains.length, gains.length + most * (n + 10), window + each * n];
    const least = (run.program.objectives > 2 ? news.surface : news.curve) / cells;
    const isStalled = (): boolean => {
      const enough = Math.max(least, this.noiseInObjectives());
      return (
        gains.length - first >= length && gains.slice(-length).filter((gain) => gain > enough).length <= share * length
      );
    };
    run.report("searching by surrogates", () => this.improvement.lately());
    while (!isStalled() && gains.length < last && (learner.canFit || observations.all.length < MOST_SAMPLES)) {
      const { batch } = run.plan;
      const batches = Math.floor(Math.min(ROUND.most, ROUND.share * observations.all.length) / batch);
      const points = await this.ask(batch * Math.max(1, batches));
      if (points.length === 0) break;
      await this.evaluate(points);
    }
    this.wasCutShort = gains.length >= last;
  }

  private ask(count: number): Promise<Float64Array[]> {
    return this.learner.ask(count, (jobs) => this.run.ask(FIT_SURROGATE, jobs));
  }

  /** As a share of the extents. */
  private noiseInObjectives(): number {
    const { observations, fitter } = this.learner;
    const point = observations.front[0];
    if (!this.roughness || !point) return 0;
    const noisy = point.outputs!.map((value, o) => value + this.roughness!.deviations[o]);
    const rows = fitter.standIn().rowsAt(point.x, noisy) ?? point.rows!;
    return Math.max(...observations.extents.map((extent, i) => Math.abs(rows[i] - point.rows![i]) / extent));
  }

  /**
   * The given table is kept back for as long as it has every point that is asked for. So the table of an equal run gives
   * that run again, and any other is learnt from at once.
   */
  private async evaluate(points: Float64Array[]): Promise<void> {
    const { learner, run } = this;
    if (this.untold.length > 0 && points.some((x) => !this.table.has(keyOf("evaluate", x)))) {
      this.tell(learner.digest(this.untold));
      this.untold = [];
      // What was asked for before the table was known is not worth paying for, but for a design that it leaves short.
      points = learner.withdraw(points);
    }
    const observed = await this.observe(points);
    if (run.program.model!.hasGradients) {
      const wanted = observed.filter((each) => learner.wantsGradients(each));
      this.tell(
        await this.call(
          "gradients",
          wanted.map(({ x }) => x),
        ),
      );
    }
    this.improvement.note(run.waves.evaluations);
  }

  private tell(calls: Call[]): Observation[] {
    const { told } = this;
    const fresh = new Map<string, Call>();
    for (const call of calls) {
      const key = keyOf("evaluate", call.x);
      if (call.job === "evaluate" && !told.has(key)) fresh.set(key, call);
    }
    const observed = this.learner.tell([...fresh.values()].map(({ x, numbers }) => ({ x, outputs: numbers })));
    [...fresh.keys()].forEach((key, at) => told.set(key, observed[at]));
    for (const { job, x, numbers } of calls) {
      const observation = job === "gradients" && told.get(keyOf("evaluate", x));
      if (observation) observation.gradients = numbers;
    }
    return observed;
  }

  private async call(job: ModelJob, points: Float64Array[]): Promise<Call[]> {
    const jobs = points.map((x) => ({ job, x }));
    const answers = await this.run.ask(CALL, jobs);
    return answers.flatMap(({ calls }) => unpackCalls(shapeOf(this.run.program), calls));
  }
}
