/**
 * Chooses the next points at which to evaluate a model. It fits a surrogate around a part of the front, screens random
 * candidates on it, solves it for the front's gaps and ends, and takes the points that are expected to gain most.
 */

import { type Candidate, Candidates } from "./candidates.js";
import { type Coordinates, squaredDistance } from "./coordinates.js";
import type { Fitter } from "./fitter.js";
import type { Observation, Observations } from "./observations.js";
import type { Heading, StandIn } from "./stand-in.js";

export interface Proposal extends Candidate {
  /** The gain that was expected of it. */
  promise: number;
}

/** What one fit has to offer: far from the front, and near it. */
export interface Finalists {
  far: Finalist[];
  near: Finalist[];
}

/** So many proposals are wanted of a fit, of which so many are `exploring`, and look far from the front. */
export interface Wanted {
  count: number;
  exploring: number;
}

interface Finalist extends Candidate {
  features: Float64Array;
  /** The objectives in shares, at each of the QUANTILES. */
  outcomes: number[][];
  /** That it is feasible. */
  chance: number;
  violation: number;
}

/** The candidates that are screened for each proposal. */
const SCREENED = 30;
/** Those of them that go on. */
const KEPT = 2;
/** The local solves for each proposal. */
const SOLVES = 1.25;
/** In standard deviations: the outcomes over which a gain is averaged, and one for hope where none of those gains. */
const QUANTILES = [-0.7, 0, 0.7, -3];
/** The standard deviations that a solve keeps from a constraint; a scaled margin for rounding; one from a hidden limit. */
const MARGIN = { deviations: 0.7, rounding: 1e-6, hidden: 1 };
/** The hidden limits are drawn with this share of their uncertainty. */
const DRAW = 0.5;
/** Without a feasible point, the search sets out from this many of the least infeasible. */
const LEAST_INFEASIBLE = 3;
/** The radius of a solve from a far candidate. */
const FAR_RADIUS = 0.3;
/** Points closer than this, in features, are one. */
const SAME = 1e-5;
/** The proposals of a batch keep this share of their distances to their parents from each other. */
const APART = 0.3;

export class Proposer {
  private readonly candidates: Candidates;

  constructor(
    private readonly coordinates: Coordinates,
    private readonly observations: Observations,
    private readonly fitter: Fitter,
    private readonly random: () => number,
  ) {
    this.candidates = new Candidates(coordinates, observations, random);
  }

  /** Makes one fit, and searches it. `shares` gets the gaps that it has aimed at from afar. */
  search({ count, exploring }: Wanted, shares: number[], isNew: (x: Float64Array) => boolean): Finalists {
    const { observations, fitter, candidates, random } = this;
    const { front, all } = observations;
    const valid = front.length > 0 ? [] : all.filter((each) => observations.isValid(each));
    const best =
      front.length > 0 ? front : valid.sort((a, b) => a.violation - b.violation || 0).slice(0, LEAST_INFEASIBLE);
    const centre =
      front.length > 1 && random() < 0.7 ? candidates.gap(front, shares.slice()).parent : candidates.pick(best);
    const reach = fitter.fit(centre.features);
    fitter.fitLimits(centre.features);
    fitter.surrogate.drawn = fitter.limits.draw(DRAW, random);
    const standIn = fitter.standIn(fitter.limits.weights.length);
    standIn.fitScales(centre.x, observations.extents);
    const parents = best.filter(({ features }) => squaredDistance(features, centre.features) <= reach);

    const screen = (make: () => Candidate, wanted: number): Candidate[] => {
      const ranked = Array.from({ length: SCREENED * wanted }, make)
        .map((candidate) => ({ candidate, merit: this.meritOf(standIn.rowsAt(candidate.x), shares) }))
        .sort((a, b) => b.merit - a.merit);
      const kept: Candidate[] = [];
      for (const { candidate } of ranked) if (kept.length < KEPT * wanted && isNew(candidate.x)) kept.push(candidate);
      return kept;
    };
    const near = screen(() => candidates.near(parents), count);
    const far = screen(() => candidates.far(parents), exploring);
    const solved = this.solve(standIn, parents, near, Math.ceil(SOLVES * (count - exploring)), shares.slice());
    const judged = (list: Candidate[]): Finalist[] => list.flatMap((each) => this.judge(standIn, each) ?? []);
    // Solved from there, a far candidate may lead to another piece of the front.
    const descended = far
      .slice(0, exploring)
      .flatMap((each) => this.solve(standIn, parents, [each], 1, shares, FAR_RADIUS));
    return { far: judged(far), near: judged([...solved, ...descended, ...near]) };
  }

  /** The best new points among the finalists. `shares` gets their predictions. */
  propose(
    { far, near }: Finalists,
    { count, exploring }: Wanted,
    shares: number[],
    isNew: (x: Float64Array) => boolean,
  ): Proposal[] {
    const chosen = this.choose(far, exploring, shares.slice(), isNew);
    return [...chosen, ...this.choose(near, count - chosen.length, shares, isNew)];
  }

  /** A point near the front that no surrogate has judged, for where the model differs from all that they expect. */
  blind(): Proposal {
    return { ...this.candidates.near(this.observations.front), promise: 0 };
  }

  private meritOf(rows: Float64Array | undefined, shares: number[]): number {
    const { observations } = this;
    if (!rows) return -Number.MAX_VALUE;
    const isHidden = rows.some((value, i) => i >= observations.spreads.length && value > 0);
    const violation = observations.violationOf(rows) + Number(isHidden);
    return violation > 0 ? -1e6 * (1 + violation) : observations.gainOf(observations.sharesOf(rows), shares);
  }

  /** Local solves on the surrogate: from the best screened point, towards ends of the front, and into its gaps. */
  private solve(
    standIn: StandIn,
    parents: Observation[],
    near: Candidate[],
    count: number,
    shares: number[],
    radius?: number,
  ): Candidate[] {
    const { observations, coordinates, candidates, random } = this;
    const { spreads, extents, front } = observations;
    const k = extents.length;
    const marginsAt = (x: Float64Array): Float64Array | undefined =>
      standIn
        .predict(x)
        ?.deviations.map((deviation, i) =>
          i < spreads.length ? MARGIN.deviations * deviation + MARGIN.rounding * spreads[i] : MARGIN.hidden,
        );
    const aim = (turn: number): Candidate & { heading: Heading } => {
      const screened = turn % 5 === 0 && near[turn / 5];
      const target = screened && standIn.rowsAt(screened.x)?.subarray(0, k);
      if (screened && target) return { ...screened, heading: { target } };
      const objective = Math.floor(random() * k);
      const end = parents.reduce((a, b) =>
        (b.rows?.[objective] ?? Infinity) < (a.rows?.[objective] ?? Infinity) ? b : a,
      );
      if (front.length > 1 && (turn % 5 !== 1 || random() * (1 + end.misses) > 2))
        return candidates.gap(parents, shares);
      const weights = Array.from(extents, (_, i) => (i === objective ? 1 : front.length > 1 ? 0 : random() ** 2));
      return { x: end.x, parent: end, heading: { weights } };
    };
    return Array.from({ length: coordinates.free.every((j) => coordinates.domains[j]) ? 0 : count }, (_, turn) => {
      const { x, parent, heading } = aim(turn);
      const solved = standIn.minimize(x, radius ?? parent.radius * 2 ** (2 * random() - 1), heading, marginsAt);
      return { parent, x: coordinates.admitted(solved, random) ?? x };
    });
  }

  private judge(standIn: StandIn, { x, parent }: Candidate): Finalist | undefined {
    const { observations, coordinates } = this;
    const { spreads, extents } = observations;
    const features = coordinates.featuresOf(x);
    const prediction = standIn.predict(x);
    if (!prediction || observations.all.some((each) => squaredDistance(each.features, features) < SAME ** 2))
      return undefined;
    const { rows, deviations } = prediction;
    const { equality, firstRow } = standIn.program;
    const violation = observations.violationOf(rows);
    let chance = 1;
    for (let i = extents.length; i < rows.length; i++) {
      // The logistic curve that is nearest to the normal distribution.
      const excess = i < spreads.length ? (1.7 * rows[i]) / deviations[i] || -Infinity : rows[i];
      chance *= equality[firstRow + i] ? Number(violation === 0) : 1 / (1 + Math.exp(excess));
    }
    const outcomes = QUANTILES.map((by) => observations.sharesOf(rows.map((value, i) => value + by * deviations[i])));
    return { x, parent, features, outcomes, chance, violation };
  }

  /** One at a time, each against the front with the predictions of those before it. */
  private choose(
    finalists: Finalist[],
    count: number,
    shares: number[],
    isNew: (x: Float64Array) => boolean,
  ): Proposal[] {
    const { observations } = this;
    const chosen: Proposal[] = [];
    const expected = ({ outcomes, chance, violation }: Finalist): number => {
      const gains = outcomes.map((outcome) => observations.gainOf(outcome, shares));
      const mean = gains.slice(0, -1).reduce((sum, gain) => sum + Math.max(0, gain), 0) / (gains.length - 1);
      const hope = gains.at(-1)!;
      if (chance < 1e-3) return -1e6 * (1 + violation);
      return hope > 0 ? chance * (mean + 1e-3 * hope) : hope / chance;
    };
    let ranked = finalists.filter(({ x }) => isNew(x)).map((finalist) => ({ finalist, promise: Infinity }));
    while (chosen.length < count && ranked.length > 0) {
      // A promise can only fall as the front fills, so most need not be worked out again.
      let best = ranked[0];
      for (const each of ranked) {
        if (each !== best && each.promise <= best.promise) break;
        if ((each.promise = expected(each.finalist)) > best.promise) best = each;
      }
      const { finalist, promise } = best;
      chosen.push({ x: finalist.x, parent: finalist.parent, promise });
      if (finalist.chance > 0.3) shares.push(...finalist.outcomes[1]);
      const least = SAME ** 2 + APART ** 2 * squaredDistance(finalist.features, finalist.parent.features);
      ranked = ranked
        .filter((each) => squaredDistance(each.finalist.features, finalist.features) > least)
        .sort((a, b) => b.promise - a.promise || 0);
    }
    return chosen;
  }
}
