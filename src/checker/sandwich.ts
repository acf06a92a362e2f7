/**
 * How much of a convex front can be missing, by the sandwich of Benson's method (1998).
 *
 * What the points dominate is known to be attainable. The rest of objective space lies below their _corners_, the local
 * upper bounds. Each point's weights α give a plane  α y = α p  below which no design lies. So nothing is missing by
 * more than g cells once every corner, lowered by g cells, lies below some plane.
 */

import { forEachCorner, type Slab } from "./corners.js";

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
  slab?: Slab,
): Sandwich {
  const planes = known.slice();
  const openings: Opening[] = [];
  // For each point, the plane that has last cut off one of its corners. Its other corners lie close by.
  const hints = new Int32Array(points.length / k).fill(-1);
  let gap = 0;
  const isWhole = forEachCorner(
    points,
    k,
    (corner, bounding) => {
      let least = Infinity;
      let cutting = -1;
      for (let at = -bounding.length; at < planes.length && least > wanted; at++) {
        cutting = at >= 0 ? at : bounding[~at] >= 0 ? hints[bounding[~at]] : -1;
        if (cutting >= 0) least = Math.min(least, heightOver(planes[cutting], corner));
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
          cutting = planes.push(plane) - 1;
        }
        if (least > wanted) openings.push({ corner: corner.slice(), gap: least, points: [...new Set(own)] });
      }
      for (let i = 0; i < bounding.length; i++) if (bounding[i] >= 0) hints[bounding[i]] = cutting;
      gap = Math.max(gap, least);
      return openings.length < MOST_OPENINGS;
    },
    slab,
  );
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
