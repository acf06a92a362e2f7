/**
 * What a patch has to beat. A target is a diagonal y + t s, as in scalarization.ts, with a _limit_ on t that a design
 * has to get below. An infinite entry of y leaves that objective free, which gives the front's ends.
 *
 *   targets = [ y: k | limit ] ...
 *
 * One solve on a patch, or on a relaxation, bounds it on the other diagonals too. If the best t for y is t*, no point
 * lies below y + t* s in every objective. If the problem is convex, none lies below the tangent plane either.
 */

/** No solution has to be shown optimal to a smaller share of the extent than this. */
const FINEST = 1e-6;

/** No point lies below `apex` in every objective, nor below the plane with these `weights`, by more than the `errors`. */
export interface Cut {
  apex: number[];
  through: number[];
  weights?: number[];
  errors: number[];
}

export class Targets {
  readonly count: number;
  private readonly stride: number;
  readonly values: Float64Array;

  /** `extents` are s. Once a point has beaten a target, the next has to be lower than it by `margin`. */
  constructor(
    values: Float64Array,
    readonly extents: Float64Array,
    readonly margin: number,
  ) {
    this.values = values.slice();
    this.stride = extents.length + 1;
    this.count = values.length / this.stride;
  }

  diagonal(target: number): Float64Array {
    return this.values.subarray(target * this.stride, (target + 1) * this.stride - 1);
  }

  /** What a design has to be below, in every objective, to beat a target. */
  corner(target: number): Float64Array {
    const limit = this.limit(target);
    return this.diagonal(target).map((y, i) =>
      limit === Number.MAX_VALUE ? Math.max(y, limit) : y + limit * this.extents[i],
    );
  }

  /** The least t at which these objectives are no worse than y + t s. */
  height(target: number, objectives: Float64Array): number {
    const { values, extents } = this;
    let height = -Infinity;
    for (let i = 0, at = target * this.stride; i < extents.length; i++, at++) {
      height = Math.max(height, (objectives[i] - values[at]) / extents[i]);
    }
    return height;
  }

  /** The share of the way from `before` to a target's limit that `after` has come. */
  progress(target: number, before: Float64Array, after: Float64Array): number {
    const height = this.height(target, before);
    return (this.height(target, after) - height) / (this.limit(target) - height) || 0;
  }

  /** Lowers each limit that a feasible point beats. True if there is one. */
  lowerBy(objectives: Float64Array): boolean {
    let isAhead = false;
    for (let target = 0; target < this.count; target++) {
      const height = this.height(target, objectives);
      if (!(height < this.limit(target))) continue;
      this.values[(target + 1) * this.stride - 1] = height - this.margin;
      isAhead = true;
    }
    return isAhead;
  }

  /** What the best objectives for one target show. `weights` are α if the problem is convex. */
  cutBy(solved: number, objectives: Float64Array, weights?: Float64Array): Omit<Cut, "errors"> {
    const height = this.height(solved, objectives);
    return {
      apex: Array.from(this.diagonal(solved), (y, i) => y + height * this.extents[i]),
      through: Array.from(objectives.subarray(0, this.extents.length)),
      weights: weights && Array.from(weights),
    };
  }

  /** Of the `open` targets, those that may still be beaten. */
  survivors(open: number[], { apex, through, weights }: Omit<Cut, "errors">): number[] {
    const { values, extents, stride } = this;
    return open.filter((target) => {
      const limit = this.limit(target);
      let isInCone = true;
      let abovePlane = 0;
      for (let i = 0; i < extents.length; i++) {
        const needed = values[target * stride + i] + limit * extents[i];
        isInCone &&= needed <= apex[i];
        if (weights && weights[i] > 0) abovePlane += weights[i] * (needed - through[i]);
      }
      return !isInCone && (!weights || abovePlane > 0);
    });
  }

  /** The share of the extents to which a solution has to be shown optimal. */
  get accuracy(): number {
    return Math.max(FINEST, this.margin / 2);
  }

  /** Whether a cut that was made for other targets is accurate enough for these. */
  canUse({ errors }: Cut): boolean {
    return errors.every((error, i) => error <= this.accuracy * this.extents[i]);
  }

  /** The open target whose diagonal is nearest to that of another. The ends come first, since they rule out most. */
  nearest(open: number[], to: number | undefined): number {
    const { values, extents, stride } = this;
    const end = open.find((target) => this.diagonal(target).includes(Infinity));
    if (end !== undefined || to === undefined || this.diagonal(to).includes(Infinity))
      return end ?? open[open.length >> 1];
    let [best, least] = [open[0], Infinity];
    for (const target of open) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = 0; i < extents.length; i++) {
        const apart = (values[target * stride + i] - values[to * stride + i]) / extents[i];
        low = Math.min(low, apart);
        high = Math.max(high, apart);
      }
      if (high - low < least) [best, least] = [target, high - low];
    }
    return best;
  }

  private limit(target: number): number {
    return this.values[(target + 1) * this.stride - 1];
  }
}
