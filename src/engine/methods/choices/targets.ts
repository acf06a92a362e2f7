/**
 * What a patch has to beat. A target is a diagonal y + t s, as in scalarization.ts, with a _limit_ on t that a design
 * has to get below. An infinite entry of y leaves that objective free, which gives the front's ends.
 *
 *   targets = [ y: k | limit ] ...
 *
 * One solve on a patch, or on a relaxation, bounds it on the other diagonals too. If the best t for y is t*, no point
 * lies below y + t* s in every objective. If the problem is convex, none lies below the tangent plane either.
 */

export class Targets {
  readonly count: number;
  private readonly stride: number;
  readonly values: Float64Array;

  /** `extents` are s. Once a point has beaten a target, the next has to be lower than it by `margin`. */
  constructor(
    values: Float64Array,
    private readonly extents: Float64Array,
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

  /** Of the `open` targets, those that may still be beaten, given the best objectives for one. `weights` are α if convex. */
  survivors(open: number[], solved: number, objectives: Float64Array, weights?: Float64Array): number[] {
    const { values, extents, stride } = this;
    const height = this.height(solved, objectives);
    return open.filter((target) => {
      const limit = this.limit(target);
      let isInCone = true;
      let abovePlane = 0;
      for (let i = 0; i < extents.length; i++) {
        const needed = values[target * stride + i] + limit * extents[i];
        isInCone &&= needed <= values[solved * stride + i] + height * extents[i];
        if (weights && weights[i] > 0) abovePlane += weights[i] * (needed - objectives[i]);
      }
      return !isInCone && (!weights || abovePlane > 0);
    });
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
