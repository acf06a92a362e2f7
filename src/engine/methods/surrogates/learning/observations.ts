/** The points at which a model has been evaluated, and the front that they make. */

import type { Program } from "../../../../autodiff/program.js";
import { findPenalties, isPenalized, type Penalty } from "../../../../autodiff/models/penalties.js";

export interface Observation {
  x: Float64Array;
  features: Float64Array;
  /** Absent where the model failed. */
  outputs?: Float64Array;
  gradients?: Float64Array;
  /** The objectives and constraints. Absent also where a formula is not a number. */
  rows?: Float64Array;
  /** The sum of the scaled violations; infinite without rows, and for a penalty. */
  violation: number;
  /** How far from it a surrogate is trusted, as a share of each range. */
  radius: number;
  /** How often the search has set out from it without gain. */
  misses: number;
}

type Answered = Observation & Required<Pick<Observation, "outputs" | "rows">>;

/** Scaled violations that are none: rounding, and what a surrogate can achieve in an equality. */
const SLACK = { inequality: 1e-12, equality: 1e-9, aimedAt: 3e-3 };
/** Each objective gets this share of the others, so that a point that is best in one by a trace is not on the front. */
export const TRADE_OFF = 1e-3;
/** An extent is at least this share of the objective's spread: while the front has no more points than objectives, and later. */
const LEAST_EXTENT = { sparse: 0.1, later: 1e-7 };
/** Spreads and penalties are looked at again whenever the count has grown by this factor. */
const REVIEW = 1.1;
/** In a gain, the exponent of the distance to the nearest point. The rest is that of the lead. */
const NOVELTY = 0.4;

export class Observations {
  readonly all: Observation[] = [];
  penalties: Penalty[] = [];
  /** The typical variation of each objective and constraint over the domain. */
  readonly spreads: Float64Array;
  readonly extents: Float64Array;
  /** The nondominated feasible points, and their objectives by `sharesOf`, one after another. */
  front: Observation[] = [];
  shares: number[] = [];
  private reviewed = 0;
  private readonly k: number;

  constructor(private readonly program: Program) {
    this.k = program.objectives;
    this.spreads = new Float64Array(this.k + program.userConstraints).fill(1);
    this.extents = new Float64Array(this.k).fill(1);
  }

  /** Whether the model gave a result there. */
  isValid({ outputs }: Observation): boolean {
    return outputs !== undefined && !isPenalized(this.penalties, outputs);
  }

  /** Returns what each has gained. */
  add(batch: Observation[]): number[] {
    for (const observation of batch) this.all.push(observation);
    const isReviewed = this.all.length >= REVIEW * this.reviewed;
    if (isReviewed) this.review();
    for (const each of isReviewed ? this.all : batch)
      each.violation = each.rows && this.isValid(each) ? this.violationOf(each.rows) : Infinity;
    const gains = batch.map((observation) => (observation.violation > 0 ? 0 : this.insert(observation)));
    if (isReviewed || this.front.length < 10 * this.k) this.rebuild(isReviewed ? this.all : this.front);
    return gains;
  }

  /** Unless `isStrict`, an equality need hold only as closely as a surrogate can meet it. */
  violationOf(rows: Float64Array, isStrict = false): number {
    const { equality, firstRow } = this.program;
    let total = 0;
    for (let i = this.k; i < this.spreads.length; i++) {
      const scaled = rows[i] / this.spreads[i];
      total += Math.max(
        0,
        equality[firstRow + i]
          ? Math.abs(scaled) - (isStrict ? SLACK.equality : SLACK.aimedAt)
          : scaled - SLACK.inequality,
      );
    }
    return total;
  }

  /** Objectives in shares of the extents, each with its trace of the others. */
  sharesOf(rows: ArrayLike<number>): number[] {
    const shares: number[] = [];
    let sum = 0;
    for (let i = 0; i < this.k; i++) sum += shares[i] = rows[i] / this.extents[i];
    for (let i = 0; i < this.k; i++) shares[i] += TRADE_OFF * sum;
    return shares;
  }

  /**
   * What a point would add to a front, in shares of its extent, and at most 1: a mean of its lead, which is the additive
   * ε-indicator, and its distance from the nearest point. For a dominated point it is the lead alone, and not positive.
   */
  gainOf(q: number[], shares = this.shares, novelty = NOVELTY): number {
    const { k } = this;
    let lead = 1;
    let distance = 1;
    for (let at = 0; at < shares.length; at += k) {
      let ahead = -Infinity;
      let behind = -Infinity;
      for (let i = 0; i < k; i++) {
        const by = shares[at + i] - q[i];
        if (by > ahead) ahead = by;
        if (-by > behind) behind = -by;
      }
      if (ahead < lead) lead = ahead;
      if (ahead < distance && behind < distance) distance = ahead > behind ? ahead : behind;
    }
    return lead > 0 ? lead * (distance / lead) ** novelty : lead;
  }

  private insert(observation: Observation): number {
    const { k, front, shares } = this;
    const own = this.sharesOf(observation.rows!);
    const gain = this.gainOf(own);
    if (!(gain > 0)) return 0;
    let kept = 0;
    for (let p = 0; p < front.length; p++) {
      let i = 0;
      while (i < k && own[i] <= shares[p * k + i]) i++;
      if (i === k) continue;
      for (i = 0; i < k; i++) shares[kept * k + i] = shares[p * k + i];
      front[kept++] = front[p];
    }
    [front.length, shares.length] = [kept, kept * k];
    front.push(observation);
    shares.push(...own);
    return gain;
  }

  /** Measures the extents again, and with them which of these points are on the front. */
  private rebuild(points: Observation[]): void {
    const { k, extents, spreads } = this;
    const select = (among: Observation[]): void => {
      [this.front, this.shares] = [[], []];
      for (const observation of among) if (observation.violation === 0) this.insert(observation);
    };
    select(points.toReversed());
    for (let i = 0; i < k; i++) {
      const values = Float64Array.from(this.front, ({ rows }) => rows![i]).sort();
      const least = this.front.length > k && k > 1 ? LEAST_EXTENT.later : LEAST_EXTENT.sparse;
      extents[i] = Math.max(values[values.length - 1] - values[0] || 0, least * spreads[i]);
    }
    select(this.front);
  }

  private review(): void {
    const { k, spreads } = this;
    this.reviewed = this.all.length;
    const answered = this.all.filter((each): each is Answered => each.rows !== undefined);
    this.penalties = findPenalties(answered, (these, others) => {
      const worst = Array.from({ length: k }, (_, i) =>
        others.reduce((y, { rows }) => Math.max(y, rows[i]), -Infinity),
      );
      return these.every(({ rows }) => this.violationOf(rows) > 0 || worst.some((value, i) => rows[i] > value));
    });
    // The first points are spread over the domain, and later ones gather at the front.
    const first = answered.filter((each) => this.isValid(each)).slice(0, 4 * this.program.userVariables + 8);
    for (let i = 0; i < spreads.length && first.length > 0; i++) {
      const values = Float64Array.from(first, ({ rows }) => rows[i]).sort();
      const last = values.length - 1;
      spreads[i] =
        values[last - (last >> 2)] - values[last >> 2] || values[last] - values[0] || Math.abs(values[0]) || 1;
    }
    if (this.front.length === 0) this.extents.set(spreads.subarray(0, k));
  }
}
