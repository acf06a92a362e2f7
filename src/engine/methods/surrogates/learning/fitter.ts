/** Fits the surrogate and the hidden limits around a point. What it learns of the kernel and the warps, it keeps. */

import type { Program } from "../../../../autodiff/program.js";
import { type Coordinates, squaredDistance } from "./coordinates.js";
import { Kernel } from "./kernel.js";
import { HiddenLimits } from "./limits.js";
import type { Observation, Observations } from "./observations.js";
import type { Site } from "./process.js";
import { byDistance, regionAround } from "./region.js";
import { Regression } from "./regression.js";
import { StandIn } from "./stand-in.js";
import { Surrogate } from "./surrogate.js";

/** The sites of a fit: so many, and so many more for each variable, up to the last number. */
const SITES = { least: 30, each: 12, most: 220 };
/** The kernel climbs once for each fit, and more often while that costs less than a fit with this many sites. */
const CHEAP_FIT = 70;
const MOST_CLIMBS = 4;
/** The weight of a site that is off the front. */
const BEHIND = 0.2;
/** A gradient enters as a site this far along each variable, as a share of its range. */
const GRADIENT_STEP = 3e-3;
/** The labels of a fit of the limits, for each variable, and the share of them that have the full weight. */
const LABELS = { each: 100, near: 0.25 };
/** The limits try another number of them at one fit in so many. */
const LIMITS_REVIEW = 5;

export interface Learnt {
  experts: Regression["experts"];
  limits: Float64Array[];
  fits: number;
}

export class Fitter {
  readonly surrogate: Surrogate;
  readonly limits: HiddenLimits;
  private readonly standIns: StandIn[] = [];
  private fits = 0;
  private last?: { centre: Float64Array; reach: number; count: number };
  private readonly terms = new WeakMap<Observation, Float64Array>();

  constructor(
    /** See `standInProgram`. */
    readonly programFor: (limits: number) => Program,
    private readonly coordinates: Coordinates,
    private readonly observations: Observations,
    private readonly random: () => number,
  ) {
    const d = coordinates.features.length;
    this.limits = new HiddenLimits(d);
    this.surrogate = new Surrogate(
      coordinates,
      this.limits,
      new Regression(d, coordinates.program.model!.outputs, random),
    );
  }

  /** A copy of all that one fit hands on to the next. */
  get learnt(): Learnt {
    return structuredClone({
      experts: this.surrogate.regression.experts,
      limits: this.limits.weights,
      fits: this.fits,
    });
  }

  set learnt(learnt: Learnt) {
    const { experts, limits, fits } = structuredClone(learnt);
    for (const { kernel } of experts) Object.setPrototypeOf(kernel, Kernel.prototype);
    [this.surrogate.regression.experts, this.limits.weights, this.fits, this.last] = [experts, limits, fits, undefined];
  }

  /** The problem on the surrogate, with so many hidden limits. */
  standIn(limits = 0): StandIn {
    return (this.standIns[limits] ??= new StandIn(this.programFor(limits), this.surrogate, this.coordinates));
  }

  /** Returns the squared distance from the centre within which the fit has all the evaluations. */
  fit(centre: Float64Array, mayLearn = true): number {
    const { observations, coordinates } = this;
    const most = Math.min(SITES.most, SITES.least + SITES.each * coordinates.free.length);
    const valid = observations.all.filter((each) => observations.isValid(each));
    const region = regionAround(valid, centre, most);
    const front = new Set(observations.front);
    const sites = region.sites.map((each, at): Site => {
      const weight = (front.has(each) ? 1 : BEHIND) * (region.reach < Infinity && 2 * at > most ? BEHIND : 1);
      return { features: each.features, outputs: each.outputs!, weight };
    });
    for (const each of region.sites) if (each.gradients && sites.length < SITES.most) sites.push(...this.beside(each));
    const climbs = mayLearn ? Math.max(1, Math.min(MOST_CLIMBS, Math.floor((CHEAP_FIT / sites.length) ** 2))) : 1;
    for (let climb = 0; climb < climbs; climb++) this.surrogate.regression.fit(sites, mayLearn);
    this.last = { centre, reach: region.reach, count: observations.all.length };
    return region.reach;
  }

  /** Makes sure that the last fit has all the evaluations around a point. */
  cover({ features }: Pick<Observation, "features">): void {
    const { last } = this;
    const isCovered =
      last?.count === this.observations.all.length && squaredDistance(last.centre, features) <= last.reach;
    if (!isCovered) this.fit(features, false);
  }

  fitLimits(centre: Float64Array): void {
    const { observations, limits, terms } = this;
    if (observations.all.every((each) => observations.isValid(each))) return void (limits.weights = []);
    const most = LABELS.each * this.coordinates.free.length;
    const nearest = byDistance(observations.all, centre).slice(0, most);
    const near = nearest[Math.round(LABELS.near * most)]?.[1] || Infinity;
    const labels = nearest.map(([each, distance]) => {
      if (!terms.has(each)) terms.set(each, limits.termsOf(each.features));
      return { terms: terms.get(each)!, hasFailed: !observations.isValid(each), weight: Math.min(1, near / distance) };
    });
    limits.fit(labels, this.fits++ % LIMITS_REVIEW === 0 || labels.length < LABELS.each, this.random);
  }

  /** The sites that stand for a gradient. */
  private beside({ x, outputs, gradients }: Observation): Site[] {
    const { coordinates } = this;
    return coordinates.free
      .filter((j) => !coordinates.domains[j])
      .map((j) => {
        const position = coordinates.positionOf(j, x[j]);
        const moved = coordinates.valueAt(j, position + (position < 0.5 ? GRADIENT_STEP : -GRADIENT_STEP));
        return {
          features: coordinates.featuresOf(x.with(j, moved)),
          outputs: outputs!.map((value, o) => value + gradients![o * x.length + j] * (moved - x[j])),
          weight: 0,
        };
      });
  }
}
