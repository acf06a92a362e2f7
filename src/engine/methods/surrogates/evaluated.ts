/** Makes points of a model's evaluations, so that a run writes the best that it has seen, however it ends. */

import { isPenalized } from "../../../autodiff/models/penalties.js";
import { Archive } from "../../../cover/dominance/archive.js";
import { isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import { randomStream } from "../../../manifold/random.js";
import { storeUncorrected } from "../../../manifold/starts/uncorrected.js";
import { LEEWAY } from "../../../manifold/tolerances.js";
import type { RunView } from "../../driver/driver.js";
import { type Call, shapeOf, unpackCalls } from "../../model/calls.js";
import { keyOf } from "../../model/outcome.js";
import { SUPERSEDED } from "../../results/uncorrected.js";
import type { Findings, Search } from "../method.js";
import { squaredDistance } from "./learning/coordinates.js";
import type { Learner } from "./learning/learner.js";

interface Feasible {
  x: Float64Array;
  outputs: Float64Array;
  objectives: Float64Array;
}

/** A surrogate's slopes show no residual below this. */
const LEAST_RESIDUAL = 1e-3;
/** Their residual also lies this factor above what counts as converged. */
const ABOVE_CONVERGED = 2;
/**
 * A point that dominates a corrected one, from within these shares of each range and each extent, is at least as near the
 * front. It is mostly one of that point's finite differences, and takes over its multipliers and its residual.
 */
const TWIN = { variables: 1e-2, objectives: 1e-4 };
/** A proposal keeps a margin from its constraints, so one within this scaled distance counts as active. */
const ACTIVE = 3e-3;
/** A second difference moves two variables, and the one before it may have moved two others. */
const FEW_MOVED = 4;

export class Evaluated {
  private readonly published = new Set<string>();

  /** Unless the model `isSearched`, there are too many variables for a surrogate to estimate a residual. */
  constructor(
    private readonly run: RunView,
    private readonly learner: Learner,
    private readonly isSearched: boolean,
  ) {}

  /** Whether there is nothing to correct in a point. */
  private get isDiscrete(): boolean {
    return isPurelyDiscrete(this.run.program);
  }

  /** The nondominated evaluations that no corrected point supersedes, each only once. */
  fresh(cells: number, feasible = this.feasible()): Findings {
    const { run, published } = this;
    const { observations } = this.learner;
    const { extents } = observations;
    const shares = feasible.map(({ objectives }) => observations.sharesOf(objectives));
    const archive = Archive.of(extents.length, Float64Array.from(shares.flat()));
    const inShares = (values: Float64Array): Float64Array =>
      values.map((value, at) => value / extents[at % extents.length]);
    const corrected = (run.level?.points() ?? []).concat(run.pending);
    const covered = Archive.of(extents.length, inShares(run.objectivesOf(corrected)));
    const fresh = feasible.filter(
      ({ x, objectives }, p) =>
        !covered.dominates(inShares(objectives), this.isDiscrete ? Number.MIN_VALUE : SUPERSEDED / 2 / cells) &&
        !archive.dominates(shares[p]) &&
        !published.has(keyOf("evaluate", x)),
    );
    // In this order, neighbours share a fit.
    const rows = fresh
      .sort((a, b) => a.objectives[0] - b.objectives[0])
      .flatMap((point) => {
        published.add(keyOf("evaluate", point.x));
        return this.recordOf(point) ?? [];
      });
    return { records: { rows, areRanked: this.isDiscrete } };
  }

  /** At the end: the fresh evaluations, and then the best evaluation for each point that one dominates. */
  async *last(cells: number): Search {
    const { run, learner } = this;
    const { store, layout, program } = run;
    const feasible = this.feasible();
    yield this.fresh(cells, feasible);
    if (!run.hasPoints) return;
    const rows: Float64Array[] = [];
    const archive = Archive.of(
      program.objectives,
      Float64Array.from(feasible.flatMap(({ objectives }) => [...objectives])),
    );
    const { extents } = run;
    const sums = feasible.map(({ objectives }) => objectives.reduce((sum, value, i) => sum + value / extents[i], 0));
    for (const point of run.nondominated().slice()) {
      const own = store.record(point);
      if (!archive.dominates(own)) continue;
      let best: number | undefined;
      feasible.forEach(({ objectives }, p) => {
        if (objectives[0] > own[0] || objectives.some((value, i) => value > own[i])) return;
        const order =
          best === undefined ? -1 : sums[p] - sums[best] || firstDifference(objectives, feasible[best].objectives);
        if (order < 0) best = p;
      });
      if (best === undefined) continue;
      const { x, outputs, objectives } = feasible[best];
      const [here, there] = [x, own.subarray(layout.z)].map((at) => learner.coordinates.featuresOf(at));
      const isTwin =
        squaredDistance(here, there) < TWIN.variables ** 2 &&
        objectives.every((value, i) => own[i] - value < TWIN.objectives * extents[i]);
      const record = isTwin ? own.slice() : this.recordOf(feasible[best]);
      if (!record) continue;
      record.set(objectives);
      record.set(x, layout.z);
      record.set(outputs, layout.z + program.variables);
      rows.push(record);
    }
    yield { records: { rows, areRanked: true } };
  }

  /** Tells the learner the evaluations that it has not seen, as far as they give it its scales and its penalties. */
  catchUp(): void {
    const { learner } = this;
    if (this.run.level && this.isSearched) return;
    const known = new Set(learner.observations.all.map(({ x }) => keyOf("evaluate", x)));
    const calls = this.isSearched ? this.calls() : withoutDifferences(this.calls());
    const unknown = learner.digest(calls.filter(({ job, x }) => !known.has(keyOf(job, x))));
    learner.tell(unknown.map(({ x, numbers }) => ({ x, outputs: numbers })));
  }

  /** Each evaluated point once. A stopped run may have very many, so they are told apart by a sum before any key is made. */
  private calls(): Call[] {
    const { waves, program } = this.run;
    const weights = Float64Array.from({ length: program.userVariables }, randomStream(0));
    const distinct = new Map<number | string, Call>();
    for (const calls of [this.run.inputs.earlier, ...waves.calls.map((each) => unpackCalls(shapeOf(program), each))]) {
      for (const call of calls.filter(({ job }) => job === "evaluate")) {
        let sum = 0;
        for (let j = 0; j < weights.length; j++) sum += weights[j] * call.x[j];
        const isOther = distinct.get(sum)?.x.some((value, j) => value !== call.x[j]);
        const key = isOther ? keyOf(call.job, call.x) : sum;
        if (!distinct.get(key)?.numbers) distinct.set(key, call);
      }
    }
    return [...distinct.values()];
  }

  private feasible(): Feasible[] {
    const { run, learner } = this;
    const { observations, fitter } = learner;
    return this.calls().flatMap(({ x, numbers: outputs }) => {
      const rows = outputs && !isPenalized(observations.penalties, outputs) && fitter.standIn().rowsAt(x, outputs);
      if (!rows || observations.violationOf(rows, true) > 0) return [];
      return [{ x, outputs, objectives: rows.subarray(0, run.program.objectives) }];
    });
  }

  /** Its multipliers and its residual are those of the surrogate's slopes. */
  private recordOf({ x, outputs }: Feasible): Float64Array | undefined {
    const { run, learner } = this;
    const { fitter, coordinates, observations } = learner;
    const { layout } = run;
    const record = new Float64Array(layout.length);
    const standIn = fitter.standIn();
    if (this.isSearched && learner.canFit) fitter.cover({ features: coordinates.featuresOf(x) });
    fitter.surrogate.fixed = outputs;
    standIn.fitScales(x, observations.extents);
    const isStored = storeUncorrected(standIn.workspace, x, record, ACTIVE);
    fitter.surrogate.fixed = undefined;
    const least = Math.max(LEAST_RESIDUAL, ABOVE_CONVERGED * LEEWAY * run.tolerances.stationary);
    record[layout.residual] = Math.max(least, this.isSearched && learner.canFit ? record[layout.residual] : 1);
    if (this.isDiscrete) record[layout.residual] = 0;
    // The surrogate's slopes must not pass for the model's.
    record.fill(NaN, Math.max(layout.carried, layout.length - x.length));
    return isStored ? record : undefined;
  }
}

/** Leaves out each call that has moved only a few variables from the last one kept, as a finite difference does. */
function withoutDifferences(calls: Call[]): Call[] {
  let last: Float64Array | undefined;
  return calls.filter(({ x }) => {
    let moved = 0;
    for (let j = 0; j < x.length && moved <= FEW_MOVED; j++) moved += Number(x[j] !== last?.[j]);
    return moved > Math.min(FEW_MOVED, x.length - 1) && (last = x);
  });
}

function firstDifference(a: Float64Array, b: Float64Array): number {
  const at = a.findIndex((value, i) => value !== b[i]);
  return at < 0 ? 0 : a[at] - b[at];
}
