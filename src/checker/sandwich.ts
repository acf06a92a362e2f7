/**
 * How much of a convex front can be missing, by the sandwich of Benson's method (1998).
 *
 * What the points dominate is known to be attainable. The rest of objective space lies below their _corners_, the local
 * upper bounds. Each point's weights α give a plane  α y = α p  below which no design lies. So nothing is missing by
 * more than g cells once every corner, lowered by g cells, lies below some plane.
 */

/** No design has a weighted sum of its objectives below `level`. The weights sum to 1. */
export interface Plane {
  /** The number of the point that it touches. */
  point: number;
  weights: Float64Array;
  level: number;
}

/** A corner that the planes leave open. It is infinite where no point bounds an objective. */
export interface Opening {
  corner: Float64Array;
  /** In cells. */
  gap: number;
  /** The points that bound it. */
  points: number[];
}

export interface Sandwich {
  /** A bound on what is missing, in cells. Only as many planes are used as bring it to the gap that was wanted. */
  gap: number;
  planes: Plane[];
  openings: Opening[];
}

/** The walk ends at this many openings, and the gap is then unknown. */
const MOST_OPENINGS = 1000;
/** After so many openings, a corner is tried only against the planes of its own points. */
const SEARCHED_OPENINGS = 8;

/**
 * `points` holds k objectives for each point, all minimised and in cells. `planeOf` gives a point's plane, if it has one.
 * The `known` planes are tried before any other.
 */
export function sandwich(
  points: Float64Array,
  k: number,
  planeOf: (point: number) => Plane | undefined,
  wanted: number,
  known: Plane[] = [],
): Sandwich {
  const planes = known.slice();
  const openings: Opening[] = [];
  let gap = 0;
  const isWhole = forEachCorner(points, k, (corner, bounding) => {
    let least = Infinity;
    for (let at = 0; at < planes.length && least > wanted; at++) {
      const plane = planes[at];
      least = Math.min(least, heightOver(plane, corner));
      // The next corner lies close by, so this plane is the first to try.
      if (least <= wanted && at > 0) planes.copyWithin(1, 0, at)[0] = plane;
    }
    if (least > wanted) {
      const own = bounding.filter((point) => point >= 0);
      const best = lowest(own.map(planeOf), corner);
      // Where the front is straight or has an edge, the plane that cuts deepest may be that of a distant point.
      const isEnough = openings.length >= SEARCHED_OPENINGS || (best && heightOver(best, corner) <= wanted);
      const all = (): (Plane | undefined)[] => Array.from({ length: points.length / k }, (_, p) => planeOf(p));
      const plane = isEnough ? best : lowest(all(), corner);
      if (plane && heightOver(plane, corner) < least) {
        least = heightOver(plane, corner);
        planes.unshift(plane);
      }
      if (least > wanted) openings.push({ corner: corner.slice(), gap: least, points: [...new Set(own)] });
    }
    gap = Math.max(gap, least);
    return openings.length < MOST_OPENINGS;
  });
  return { gap: isWhole ? gap : Infinity, planes, openings };
}

/** By how many cells a corner has to be lowered, in every objective, to lie on a plane. */
function heightOver({ weights, level }: Plane, corner: Float64Array): number {
  let sum = -level;
  for (let i = 0; i < weights.length; i++) if (weights[i] > 0) sum += weights[i] * corner[i];
  return sum;
}

function lowest(planes: (Plane | undefined)[], corner: Float64Array): Plane | undefined {
  let [best, least]: [Plane | undefined, number] = [undefined, Infinity];
  for (const plane of planes)
    if (plane && heightOver(plane, corner) < least) [best, least] = [plane, heightOver(plane, corner)];
  return best;
}

/**
 * Visits corners below which lies all that the points do not dominate, until `visit` returns false. It is told, for each
 * objective, the point that bounds the corner there, or -1.
 *
 * A box of objective space is split at one of its points p into k boxes: box i is below p in objective i, and not below
 * it in those before (Jaszkiewicz 2018). A box with no point left in it has a corner at its upper end.
 */
export function forEachCorner(points: Float64Array, k: number, visit: Visit): boolean {
  if (points.length === 0) return visit(new Float64Array(k).fill(Infinity), []);
  return new CornerWalk(points, k, visit).split(0, points.length / k, 0);
}

type Visit = (corner: Float64Array, bounding: number[]) => boolean;

/** A box of more points than this is split at the best of about so many. */
const CANDIDATES = 12;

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
