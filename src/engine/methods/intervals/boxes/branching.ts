/**
 * Where to split a box: in the coordinate that is most to blame for the error of its relaxation.
 *
 * A node's error is the width of its remainder times its weight in a sum of rows. It is passed down the graph to the
 * coordinates, as in the violation transfer of Tawarmalani and Sahinidis (2004).
 */

import type { Contractor } from "../../../../autodiff/intervals/contractor.js";
import { isJump } from "../../../../autodiff/intervals/graph.js";
import type { Relaxation } from "../../../../autodiff/intervals/relaxation.js";

/** A range is not split once its width is this share of its own ends. */
const NARROWEST = 128 * Number.EPSILON;
/** Nor is it once its width is this share of its unit. */
const SMALLEST = 1e-18;
/** Nor is one that lies this many units out. */
const FURTHEST = 1e15;

/** A split is of no use if its score is below this share of that of a variable which cannot be split. */
const FUTILE = 1e-9;
/** A variable with no score is split only while it is wider than this share of its unit. */
const WORTH_A_TRY = 1e-6;
/** Stands for an infinite error. */
const HUGE = 1e100;
/** Scores are multiplied by this power of a range's share of its unit, so that no variable is passed over for ever. */
const WIDTH_POWER = 0.25;

export class Branching {
  private readonly scores: Float64Array;
  private readonly blame: Float64Array;
  readonly hasJumps: boolean;
  /** Whether an error that was blamed is infinite. */
  private hasPole = false;

  /** `units` has the width of each variable's bounds, or else its typical size. */
  constructor(
    private readonly contractor: Contractor,
    private readonly relaxation: Relaxation,
    private readonly units: Float64Array,
  ) {
    this.hasJumps = contractor.graph.nodes.some(isJump);
    this.scores = new Float64Array(contractor.graph.coordinates.length);
    this.blame = new Float64Array(contractor.graph.nodes.length);
  }

  clear(): void {
    this.scores.fill(0);
    this.hasPole = false;
  }

  /** The error of the relaxation's last sum. */
  error(): number {
    let total = 0;
    for (let v = 0; v < this.blame.length; v++) total += this.errorOf(v);
    return total;
  }

  add(j: number, score: number): void {
    this.scores[j] += score;
  }

  /** Adds the errors of the relaxation's last sum to the scores, times this weight. */
  blameErrors(weight: number): void {
    const { blame, scores } = this;
    const { graph, isStepped, isNeeded } = this.contractor;
    const { radius, p, q, coordinateOf } = this.relaxation;
    blame.fill(0);
    for (let v = blame.length - 1; v >= 0; v--) {
      const own = weight * this.errorOf(v);
      if (own + blame[v] === 0) continue;
      this.hasPole ||= own === weight * HUGE;
      const { a, b } = graph.nodes[v];
      const j = coordinateOf[v];
      if (j >= 0) scores[j] += blame[v] + (a < 0 || isStepped[v] ? own : 0);
      if (a < 0 || (j >= 0 && isStepped[v] && isNeeded[v])) continue;
      // A node's own error comes from all its arguments alike; the width of its range, from each by its slope.
      const even = share(
        Math.sign(radius[a]) + HUGE * Number(radius[a] === Infinity),
        Math.sign(radius[b]) + HUGE * Number(radius[b] === Infinity),
        0.5,
      );
      const bySlope = share(p[v] && Math.abs(p[v]) * radius[a], q[v] && Math.abs(q[v]) * radius[b], even);
      blame[a] += own * even + blame[v] * bySlope;
      blame[b] += own * (1 - even) + blame[v] * (1 - bySlope);
    }
  }

  /** The coordinate with the best score, or else the widest variable. -1 if no split can help. */
  choose(): number {
    const { scores, units } = this;
    const best = this.best();
    if (best >= 0 || this.hasPole) return best;
    const { ranges } = this.contractor;
    scores.fill(0);
    units.forEach((unit, j) => {
      if (this.contractor.isStepped[j] || ranges[j][1] - ranges[j][0] > WORTH_A_TRY * unit) scores[j] = 1;
    });
    return this.best();
  }

  /** -1 if those that matter cannot be split. */
  private best(): number {
    const { scores, units } = this;
    const { graph, ranges } = this.contractor;
    let [best, most, barred] = [-1, 0, 0];
    for (let j = 0; j < scores.length; j++) {
      const range = ranges[graph.coordinates[j]];
      if (this.isSliver(j)) return j;
      if (Number.isNaN(this.placeOfSplit(j))) {
        if (j < units.length) barred = Math.max(barred, scores[j]);
        continue;
      }
      const width =
        j < units.length ? Math.min(1, (range[1] - range[0]) / units[j]) : this.innerShare(graph.coordinates[j]);
      const score = scores[j] * width ** WIDTH_POWER;
      if (score > most) [best, most] = [j, score];
    }
    return best < 0 || scores[best] < FUTILE * barred ? -1 : best;
  }

  /** The two halves of the contractor's box, the lower first. */
  split(j: number): Float64Array[] {
    const { contractor } = this;
    const v = contractor.graph.coordinates[j];
    const below = contractor.save();
    const above = below.slice();
    const isSliver = this.isSliver(j);
    const at = isSliver ? below[2 * j] : this.placeOfSplit(j);
    const [end, beginning] = contractor.isStepped[v]
      ? [contractor.allowedIn(v, [-Infinity, at])[1], contractor.allowedIn(v, [nextAfter(at), Infinity])[0]]
      : [at, isSliver ? nextAfter(at) : at];
    below[2 * j + 1] = end;
    above[2 * j] = beginning;
    return [below, above];
  }

  /**
   * Two jumps at one place leave a variable a few numbers wide, with one jump taken and the other not. Those numbers are
   * then tried one by one.
   */
  private isSliver(j: number): boolean {
    if (!this.hasJumps || j >= this.units.length) return false;
    const [low, high] = this.contractor.ranges[j];
    return low < high && high - low <= NARROWEST * Math.max(-low, high) && high - low < Infinity;
  }

  /** NaN if the coordinate cannot be split. */
  private placeOfSplit(j: number): number {
    const { graph, ranges, isNeeded, isStepped } = this.contractor;
    const v = graph.coordinates[j];
    const [low, high] = ranges[v];
    const isVariable = j < this.units.length;
    if (!isVariable && !(isNeeded[v] && high - low < Infinity)) return NaN;
    const unit = isVariable ? this.units[j] : 0;
    if (high - low < Infinity) {
      const least = NARROWEST * Math.max(-low, high) + (isStepped[v] ? 0 : SMALLEST * unit);
      return high - low > least ? low + (high - low) / 2 : NaN;
    }
    if (low < 0 && high > 0) return isStepped[v] ? -0.5 : 0;
    const at = low >= 0 ? 4 * low + unit : 4 * high - unit;
    return Math.abs(at) < FURTHEST * unit ? (isStepped[v] ? Math.floor(at) + 0.5 : at) : NaN;
  }

  /** Once a sum's range is far narrower than what its terms give, only splitting those shows whether it is reached. */
  private innerShare(v: number): number {
    const { ranges, images } = this.contractor;
    return (ranges[v][1] - ranges[v][0]) / (images[v][1] - images[v][0]) || 1;
  }

  private errorOf(v: number): number {
    const { adjoints, low, high } = this.relaxation;
    return adjoints[v] && Math.min(HUGE, Math.abs(adjoints[v]) * (high[v] - low[v]));
  }
}

/** The next number that a double can hold. */
function nextAfter(value: number): number {
  const bits = new BigInt64Array(Float64Array.of(value + 0).buffer);
  bits[0] += value < 0 ? -1n : 1n;
  return new Float64Array(bits.buffer)[0];
}

/** The first one's share of the two. */
function share(first: number, second: number, otherwise: number): number {
  return first + second > 0 && first + second < Infinity ? first / (first + second) : otherwise;
}
