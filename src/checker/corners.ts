/** The corners below which lies all that some points do not dominate: their local upper bounds. */

/** It is told, for each objective, the point that bounds the corner there, or -1. False ends the walk. */
type Visit = (corner: Float64Array, bounding: number[]) => boolean;

/** The values of the first objective above the first number, up to the second. */
export type Slab = [low: number, high: number];

/**
 * `points` holds k objectives for each point. Returns whether all corners were visited. With three objectives, which is
 * where fronts get large, a slab has only those whose first objective lies within it.
 */
export function forEachCorner(
  points: Float64Array,
  k: number,
  visit: Visit,
  slab: Slab = [-Infinity, Infinity],
): boolean {
  if (points.length === 0) return visit(new Float64Array(k).fill(Infinity), []);
  if (k === 3) return sweepCorners(points, visit, slab);
  return new CornerWalk(points, k, visit).split(0, points.length / k, 0);
}

/**
 * In the order of the first objective, the points so far form a staircase in the other two. A point that cuts off some of
 * its inner corners bounds those in the first objective.
 */
function sweepCorners(points: Float64Array, visit: Visit, [low, high]: Slab): boolean {
  const count = points.length / 3;
  const own: number[] = [];
  for (let p = 0; p < count; p++) if (points[3 * p] > low && points[3 * p] <= high) own.push(p);
  const before = low > -Infinity ? stairsBefore(points, low) : [];
  const order = before.concat(own.sort((a, b) => points[3 * a] - points[3 * b]));
  // The second objective rises along the stairs, and the third falls. Corner s lies before stair s.
  const stairs = new Int32Array(order.length);
  let length = 0;
  const [corner, bounding] = [new Float64Array(3), [-1, -1, -1]];
  const valueOf = (point: number, i: number): number => (point < 0 ? Infinity : points[3 * point + i]);
  const close = (s: number, point: number): boolean => {
    bounding[0] = point;
    bounding[1] = s < length ? stairs[s] : -1;
    bounding[2] = s > 0 ? stairs[s - 1] : -1;
    for (let i = 0; i < 3; i++) corner[i] = valueOf(bounding[i], i);
    return visit(corner, bounding);
  };
  for (let at = 0; at < order.length; at++) {
    const p = order[at];
    let from = 0;
    for (let end = length; from < end;) {
      const middle = (from + end) >> 1;
      if (points[3 * stairs[middle] + 1] <= points[3 * p + 1]) from = middle + 1;
      else end = middle;
    }
    if (from > 0 && valueOf(stairs[from - 1], 2) <= valueOf(p, 2)) continue;
    let to = from;
    while (to < length && valueOf(stairs[to], 2) >= valueOf(p, 2)) to++;
    for (let s = from; s <= to && at >= before.length; s++) if (!close(s, p)) return false;
    stairs.copyWithin(from + 1, to, length)[from] = p;
    length += from + 1 - to;
  }
  for (let s = 0; s <= length && high === Infinity; s++) if (!close(s, -1)) return false;
  return true;
}

const BANDS = 1024;

/**
 * Some of the points whose first objective is at most `most`, among them all of their staircase in the other two. A point is
 * left out if a lower band of the second objective has one that is as good in the third.
 */
function stairsBefore(points: Float64Array, most: number): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = 1; at < points.length; at += 3) {
    if (points[at] < low) low = points[at];
    if (points[at] > high) high = points[at];
  }
  const rate = (BANDS - 1) / (high - low);
  // For each band, the least third objective in the band before it, and then in all before it.
  const least = new Float64Array(BANDS + 1).fill(Infinity);
  for (let at = 0; at < points.length; at += 3) {
    const next = (((points[at + 1] - low) * rate) | 0) + 1;
    if (points[at] <= most && points[at + 2] < least[next]) least[next] = points[at + 2];
  }
  for (let band = 1; band < BANDS; band++) least[band] = Math.min(least[band], least[band - 1]);
  const kept: number[] = [];
  for (let at = 0; at < points.length; at += 3)
    if (points[at] <= most && points[at + 2] < least[((points[at + 1] - low) * rate) | 0]) kept.push(at / 3);
  return kept;
}

/** A box of more points than this is split at the best of about so many. */
const CANDIDATES = 12;

/**
 * A box of objective space is split at one of its points p into k boxes: box i is below p in objective i, and not below
 * it in those before (Jaszkiewicz 2018). A box with no point left in it has a corner at its upper end.
 */
class CornerWalk {
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly most: Float64Array;
  private readonly bounding: number[];
  /** The places in `points` of the points of each box on the way down, one list after another. */
  private lists: Int32Array;
  /** The lower ends of those boxes. */
  private readonly lows: number[] = [];

  constructor(
    private readonly points: Float64Array,
    private readonly k: number,
    private readonly visit: Visit,
  ) {
    this.low = new Float64Array(k).fill(-Infinity);
    this.high = new Float64Array(k).fill(Infinity);
    this.most = new Float64Array(k);
    this.bounding = new Array<number>(k).fill(-1);
    this.lists = new Int32Array(points.length / k);
    for (let p = 0; p < this.lists.length; p++) this.lists[p] = p * k;
  }

  split(from: number, to: number, depth: number): boolean {
    const { points, k, low, high, bounding, lows } = this;
    const pivot = to - from === 1 ? this.lists[from] : this.pivotOf(from, to);
    for (let i = 0; i < k; i++) lows[depth * k + i] = low[i];
    for (let i = 0; i < k; i++) {
      const value = points[pivot + i];
      if (value <= low[i]) continue;
      const top = high[i];
      const owner = bounding[i];
      const end = this.listBelow(from, to, i, value);
      high[i] = value;
      bounding[i] = pivot / k;
      if (!(end === to ? this.visit(high, bounding) : this.split(to, end, depth + 1))) return false;
      high[i] = top;
      bounding[i] = owner;
      low[i] = value;
    }
    for (let i = 0; i < k; i++) low[i] = lows[depth * k + i];
    return true;
  }

  /** Appends the points of a list that lie below a value in one objective, and returns where they end. */
  private listBelow(from: number, to: number, i: number, value: number): number {
    if (2 * to - from > this.lists.length) {
      const longer = new Int32Array(4 * to);
      longer.set(this.lists);
      this.lists = longer;
    }
    const { points, lists } = this;
    let end = to;
    for (let at = from; at < to; at++) if (points[lists[at] + i] < value) lists[end++] = lists[at];
    return end;
  }

  /** The point that dominates the largest part of what the box's points span. */
  private pivotOf(from: number, to: number): number {
    const { points, k, lists, low, high, most } = this;
    const stride = Math.ceil((to - from) / CANDIDATES);
    for (let i = 0; i < k; i++) {
      let value = low[i];
      for (let at = from; at < to; at += stride) if (points[lists[at] + i] > value) value = points[lists[at] + i];
      most[i] = Math.min(high[i], value + 1);
    }
    let best = lists[from];
    let largest = -1;
    for (let at = from; at < to; at += stride) {
      let volume = 1;
      for (let i = 0; i < k; i++) volume *= most[i] - (points[lists[at] + i] > low[i] ? points[lists[at] + i] : low[i]);
      if (volume <= largest) continue;
      best = lists[at];
      largest = volume;
    }
    return best;
  }
}
