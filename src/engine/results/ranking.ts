/**
 * Which points of a growing list another dominates.
 *
 * A point that is better in one objective only by rounding, and clearly worse in another, has to count as dominated.
 * So each objective, in shares of its extent, first gets a trace of all the others.
 */

import { Archive } from "../../cover/dominance/archive.js";
import { sweepDominated } from "../../cover/dominance/sweep.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { sharedBuffer } from "../../cover/storage/shared.js";
import { SIFT, sift, type Sifted, type SiftJob } from "./sifting.js";
import { type Ask, slabsFor } from "./slabs.js";
import { sweepInSlabs } from "./sweeping.js";

const TRACE = 1e-7;
/** The trace where the objectives have no error but rounding. */
const ROUNDING = 1e-13;
const FAR = 100;

export interface RankingRules {
  sifting: Omit<SiftJob, "list" | "first">;
  /** Its lead is real, however small a share of the extent. */
  isExact(point: number): boolean;
  areAllExact: boolean;
  /** What is added to each objective when it is written. */
  offsets: Float64Array;
}

export class Ranking {
  /** 1 for each dominated point. */
  private dominated = new Uint8Array(0);
  /** The places in the list of the points that have to be compared, and their objectives. */
  private readonly compared: number[] = [];
  private readonly exact: number[] = [];
  /** Those of them that nothing can dominate. */
  private readonly witnesses = new Set<number>();
  /** The best and the worst in each objective of the points that need no comparing. */
  private readonly outermost: number[] = [];
  /** So many of them have been ranked. */
  private ranked = 0;
  private shares: Float64Array = new Float64Array(0);
  private origin?: Float64Array;
  private archive?: Archive;

  constructor(
    private readonly store: PointStore,
    private extents: Float64Array,
    private readonly rules: RankingRules,
  ) {}

  /** The sifting of the points that are new since the last call, in slabs. */
  private jobsFor(points: number[]): SiftJob[] {
    const { layout, objectives, safeWeight, hasKinks } = this.rules.sifting;
    const [known, count] = [this.dominated.length, points.length - this.dominated.length];
    return slabsFor(safeWeight < Infinity ? count : 0).map((shares) => {
      const [first, end] = shares.map((share) => known + Math.round(share * count));
      return { list: points.slice(first, end), first, layout, objectives, safeWeight, hasKinks };
    });
  }

  /** Some nondominated points that have the extent of them all. */
  spanning(points: number[]): number[] {
    const { compared, dominated, outermost } = this;
    return compared
      .filter((p) => !dominated[p])
      .map((p) => points[p])
      .concat(outermost);
  }

  /** `points` must begin with those of the last call. */
  extend(points: number[]): Uint8Array {
    const k = this.extents.length;
    this.takeIn(points);
    if (this.ranked < this.compared.length)
      this.mark(points, k === 2 || k === 3 ? sweepDominated(this.shares, k) : this.byArchive(this.ranked));
    return this.dominated;
  }

  /** Does on all threads what `extend` would do for these points, as far as they are many. */
  async prepare(points: number[], ask: Ask): Promise<void> {
    const [k, jobs] = [this.extents.length, this.jobsFor(points)];
    this.takeIn(points, jobs.length > 1 ? await ask(SIFT, jobs) : undefined);
    if ((k === 2 || k === 3) && this.ranked < this.compared.length && slabsFor(this.compared.length).length > 1)
      this.mark(points, await sweepInSlabs(ask, this.shares, k));
  }

  /** `sifted` has the answers to `jobsFor` the points. */
  private takeIn(points: number[], sifted?: Sifted[]): void {
    const { compared } = this;
    const k = this.extents.length;
    if (points.length === this.dominated.length) return;
    const known = compared.length;
    const added: number[] = [];
    for (const { doubtful, witnesses, extent } of k === 0
      ? []
      : (sifted ?? this.jobsFor(points).map((job) => sift(job, this.store)))) {
      if (extent) this.outermost.push(...extent.ends, ...extent.worst);
      for (const p of witnesses) this.witnesses.add(p);
      for (const p of doubtful.concat(witnesses)) {
        if (this.rules.isExact(points[p])) this.exact.push(p);
        compared.push(p);
        added.push(points[p]);
      }
    }
    const dominated = new Uint8Array(points.length);
    dominated.set(this.dominated);
    this.dominated = dominated;
    if (added.length === 0) return;
    const [bytes, isLong] = [8 * k * compared.length, slabsFor(compared.length).length > 1];
    const shares = new Float64Array(isLong ? sharedBuffer(bytes) : new ArrayBuffer(bytes));
    shares.set(this.shares);
    const trace = this.rules.areAllExact ? ROUNDING : TRACE;
    if (!this.origin && this.rules.areAllExact)
      this.extents = this.extents.map((extent, i) =>
        Math.min(extent, Math.max(1, Math.abs(this.store.value(added[0], i)))),
      );
    this.origin ??= this.sharesAsWritten(added.slice(0, 1));
    shares.set(withTraces(this.sharesAsWritten(added), this.origin, trace), k * known);
    this.shares = shares;
  }

  /** `beaten` has a flag for each compared point. */
  private mark(points: number[], beaten: Uint8Array): void {
    const { compared, dominated } = this;
    this.ranked = compared.length;
    for (let c = 0; c < compared.length; c++)
      if (beaten[c] && !this.witnesses.has(compared[c])) dominated[compared[c]] = 1;
    for (const p of this.exact) dominated[p] = 0;
    for (const p of this.exact)
      dominated[p] = Number(compared.some((q) => q !== p && !dominated[q] && this.matches(points[q], points[p])));
  }

  /** A large offset rounds away what tells two points apart. */
  private sharesAsWritten(points: number[]): Float64Array {
    const { store, extents, rules } = this;
    const shares = new Float64Array(extents.length * points.length);
    for (let p = 0, at = 0; p < points.length; p++) {
      for (let i = 0; i < extents.length; i++)
        shares[at++] = (store.value(points[p], i) + rules.offsets[i] - rules.offsets[i]) / extents[i];
    }
    return shares;
  }

  /** Whether a point is as good as another in every objective as that is written, but for rounding. */
  private matches(point: number, other: number): boolean {
    return this.rules.offsets.every((offset, i) => {
      const value = this.store.value(other, i);
      return this.store.value(point, i) + offset <= value + offset + ROUNDING * Math.abs(value);
    });
  }

  /** The first `known` have been compared with each other already. */
  private byArchive(known: number): Uint8Array {
    const { shares, compared } = this;
    const k = this.extents.length;
    const newcomers = Archive.of(k, shares.subarray(k * known));
    for (let at = k * known; this.archive && at < shares.length; at += k) this.archive.add(shares.subarray(at, at + k));
    const archive = (this.archive ??= newcomers);
    return Uint8Array.from(
      compared,
      (p, c) =>
        this.dominated[p] || Number((c < known ? newcomers : archive).dominates(shares.subarray(c * k, (c + 1) * k))),
    );
  }
}

/** A trace levels off far from the origin, since a point out there shows that the extents are not known yet. */
function withTraces(shares: Float64Array, origin: Float64Array, trace: number): Float64Array {
  const k = origin.length;
  for (let at = 0; at < shares.length; at += k) {
    let sum = 0;
    for (let i = 0; i < k; i++) sum += (shares[at + i] - origin[i]) / (1 + Math.abs(shares[at + i] - origin[i]) / FAR);
    for (let i = 0; i < k; i++) shares[at + i] += trace * sum;
  }
  return shares;
}
