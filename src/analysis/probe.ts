/** Single evaluations and local solves of a problem, outside any covering. */

import { PointStore } from "../cover/storage/point-store.js";
import { isPurelyDiscrete } from "../manifold/discrete/domains.js";
import { recordLayout } from "../manifold/record.js";
import { withExtents } from "../manifold/scaling/scales.js";
import type { Start } from "../manifold/starts/starts.js";
import { LEEWAY } from "../manifold/tolerances.js";
import type { Problem } from "../problem/problem.js";
import { Driver } from "../engine/driver/driver.js";
import { usualPace } from "../engine/driver/pace.js";
import { localize, rescale, surveyBounds } from "../engine/driver/scaling.js";
import { EVALUATE, runStarts, type StartJob } from "../engine/driver/starts.js";
import { prepare, threadsDispatcher } from "../engine/engine.js";
import type { ModelMemory } from "../engine/model/host.js";
import type { Options } from "../engine/options.js";
import { settingsOf } from "../engine/plan.js";
import { checkPoints } from "../engine/results/verified.js";
import { Control } from "../engine/scheduling/control.js";
import { Waves } from "../engine/scheduling/waves.js";
import type { Pool } from "../engine/threads/pool.js";

/** A KKT point, with the objectives negated where they are maximised. Multipliers are as in `PointTable`. */
export interface Design {
  x: Float64Array;
  costs: number[];
  weights: number[];
  multipliers: number[];
  /** It is only feasible, and its weights and multipliers say nothing. */
  isUncorrected?: boolean;
}

/** Lends a probe to `use`, and ends whatever it has started. */
export async function withProbe<T>(
  problem: Problem,
  options: Options,
  pool: Pool,
  use: (probe: Probe) => Promise<T>,
  memory?: ModelMemory,
): Promise<T> {
  const control = Control.create();
  const posed = prepare(problem, options);
  const { program, plan } = posed;
  const method = settingsOf(plan);
  const dispatcher = await threadsDispatcher(problem, program, method, control, pool, pool.threads, memory);
  try {
    const waves = new Waves(dispatcher, control, new PointStore(recordLayout(program).length), {});
    const driver = new Driver(posed, waves, { pace: usualPace(plan), limits: {}, earlier: [], cells: plan.cells });
    await surveyBounds(driver);
    return await use(new Probe(problem, driver));
  } finally {
    control.stop("ended");
    await dispatcher.close();
  }
}

export class Probe {
  constructor(
    readonly problem: Problem,
    readonly driver: Driver,
  ) {}

  /** Whether it has discrete variables, or jumps in its formulas. */
  get hasChoices(): boolean {
    return this.driver.program.discrete.length > 0;
  }

  get isPurelyDiscrete(): boolean {
    return isPurelyDiscrete(this.driver.program);
  }

  get extents(): Float64Array {
    return this.driver.extents;
  }

  /** The typical size of each of the user's constraints. */
  get constraintScales(): Float64Array {
    const { scales, program } = this.driver;
    const first = program.firstRow + program.objectives;
    return scales.unit.slice(first, first + program.userConstraints).map((unit) => 1 / unit);
  }

  /** A scaled violation up to this is none. */
  get leeway(): number {
    return LEEWAY * this.driver.tolerances.feasible;
  }

  /** Takes the objectives' typical variation from around these designs. */
  async localize(xs: Float64Array[]): Promise<void> {
    const points = await this.pointsAt(xs);
    if (points.length > 0 && this.driver.effort.isCheap) await localize(this.driver, points);
  }

  /** Fits the scales to a front with these extents, of which these are some points. */
  async fit(extents: Float64Array, xs: Float64Array[]): Promise<void> {
    const { driver } = this;
    driver.scales = withExtents(driver.scales, driver.program, extents);
    const points = await this.pointsAt(xs);
    if (points.length > 0) await rescale(driver, extents, points);
  }

  /** The constraints' values at each point; empty where the problem is not defined. */
  async constraintsAt(xs: Float64Array[]): Promise<Float64Array[]> {
    return (await this.run(xs)).map(({ values }) => values.subarray(this.driver.program.objectives));
  }

  /** The designs that local solves from these points arrive at. Weights and targets are in the objectives' own units. */
  async solve(xs: Float64Array[], goal: "down" | { weights: number[] } | { target: number[] }): Promise<Design[]> {
    const { driver, extents } = this;
    const { program } = driver;
    let heading: Start["heading"] = "down";
    if (goal !== "down" && "weights" in goal)
      heading = { weights: goal.weights.map((weight, i) => weight * extents[i]) };
    else if (goal !== "down") heading = { target: goal.target.map((cost, i) => cost - program.offsets[i]) };
    const starts = xs.map((x): StartJob => ({ origin: { kind: "given", x }, heading }));
    const found = await runStarts(driver, starts);
    return found.filter(({ point }) => point >= 0).map(({ point }) => this.designAt(point));
  }

  /** Those of these points that the checker finds feasible, as they are. */
  async feasibleAmong(xs: Float64Array[]): Promise<Design[]> {
    const points = await this.pointsAt(xs);
    const { refuted } = checkPoints(this.driver, points);
    return points
      .filter((point) => !refuted.includes(point))
      .map((point) => ({ ...this.designAt(point), isUncorrected: true }));
  }

  private designAt(point: number): Design {
    const { store, layout, program } = this.driver;
    const { objectives: k, userVariables, userConstraints, offsets } = program;
    const record = store.record(point);
    const all = [...record.subarray(layout.weights, layout.weights + k + userConstraints)];
    const total = all.slice(0, k).reduce((sum, weight) => sum + weight);
    return {
      x: record.slice(layout.z, layout.z + userVariables),
      costs: Array.from(offsets, (offset, i) => offset + record[i]),
      weights: all.slice(0, k).map((weight) => weight / total),
      multipliers: all.slice(k).map((multiplier) => multiplier / total),
    };
  }

  private async pointsAt(xs: Float64Array[]): Promise<number[]> {
    return (await this.run(xs)).map(({ point }) => point).filter((point) => point >= 0);
  }

  private async run(xs: Float64Array[]): Promise<{ point: number; values: Float64Array }[]> {
    const jobs = xs.map((x) => ({ x }));
    const answers = await this.driver.ask(EVALUATE, jobs);
    return answers.map(({ points: [point = -1], values }) => ({ point, values }));
  }
}
