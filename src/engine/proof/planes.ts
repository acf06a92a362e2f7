/** The supporting planes of a convex front, each as far as its point is shown to be optimal: see checker/sandwich.ts. */

import { type Opening, type Plane, sandwich } from "../../checker/sandwich.js";
import { isTieBreak } from "../../manifold/tolerances.js";
import type { Session, StartTask } from "../session.js";

/** A front of one point has no cells of its own, and is proved to this share of those that it is given. */
export const ONE_POINT = 1e-4;
/** How often other points are asked for their planes, where those that were measured have fallen short. */
const MOST_SUGGESTIONS = 4;
/** The planes of so many points are measured in one task. */
const PLANES_PER_TASK = 16;
/** A plane is measured to this share of the gap that is wanted. */
const PRECISION = 0.01;
/** A round solves for at most this many of the corners that are open. */
const MOST_CORNERS = 32;
/** How far a corner's solution is taken to be from the point that it is sought from, as a share of the extent. */
const DISTANCE = 0.1;

/** Some points, all minimised and less their offsets, and the cell in which gaps between them are counted. */
export interface Claim {
  objectives: Float64Array;
  cell: Float64Array;
  /** In cells. */
  wanted: number;
  /** Their weights, in the objectives' own units. They only suggest which planes are worth having. */
  weightsOf(p: number): ArrayLike<number>;
  /** The numbers of points in the session that have these points' weights, or -1. */
  pointsFor(ps: number[]): Promise<number[]>;
  /** A start from one of them. */
  startFrom(p: number, heading: StartTask["start"]["heading"]): StartTask;
}

export class Planes {
  /** By the number of a point: its weights in the objectives' own units, and the least of their sum. */
  private readonly measured = new Map<number, { weights: Float64Array; level: number }>();

  constructor(private readonly session: Session) {}

  /** What the measured planes show of a claim, once all that its points suggest have been measured. */
  async test(claim: Claim): Promise<{ gap: number; openings: Opening[] }> {
    const { objectives, cell, wanted } = claim;
    const k = cell.length;
    const inCells = new Float64Array(objectives.length);
    for (let at = 0; at < inCells.length; at++) inCells[at] = (objectives[at] - objectives[at % k]) / cell[at % k];
    const planeAt = (point: number, weights: ArrayLike<number>, level: number): Plane | undefined => {
      const shares = cell.map((width, i) => width * weights[i]);
      const total = shares.reduce((sum, share) => sum + share);
      const origin = cell.reduce((sum, _, i) => sum + weights[i] * objectives[i], 0);
      return total > 0
        ? { point, weights: shares.map((share) => share / total), level: (level - origin) / total }
        : undefined;
    };
    const tried = new Set<number>();
    const suggested = (p: number): Plane | undefined => {
      if (tried.has(p)) return undefined;
      const weights = this.withoutTieBreaks(claim.weightsOf(p), cell);
      const plane = planeAt(
        p,
        weights,
        weights.reduce((sum, weight, i) => sum + weight * objectives[k * p + i], 0),
      );
      // It has to leave room for its own error.
      if (plane) plane.level -= PRECISION * wanted;
      return plane;
    };
    for (let round = 0; ; round++) {
      const known = [...this.measured.values()].flatMap(({ weights, level }) => planeAt(-1, weights, level) ?? []);
      const { gap, planes, openings } = sandwich(
        inCells,
        k,
        round < MOST_SUGGESTIONS ? suggested : () => undefined,
        wanted,
        known,
      );
      const fresh = [...new Set(planes.map(({ point }) => point))].filter((p) => p >= 0);
      if (fresh.length === 0) return { gap, openings: openings.map((each) => this.inOwnUnits(each, claim)) };
      for (const p of fresh) tried.add(p);
      const points = await claim.pointsFor(fresh);
      await this.measure(
        points.filter((point) => point >= 0),
        claim,
      );
      const holds = ({ point: p, weights, level }: Plane): boolean => {
        const own = this.measured.get(points[fresh.indexOf(p)]);
        const plane = own && planeAt(p, own.weights, own.level);
        return (
          plane !== undefined &&
          plane.level >= level &&
          plane.weights.every((w, i) => Math.abs(w - weights[i]) <= 1e-12 * w)
        );
      };
      if (openings.length === 0 && planes.every((plane) => plane.point < 0 || holds(plane))) return { gap, openings };
    }
  }

  /** Solves on the diagonals of some open corners, and measures the planes there. Returns the points that it finds. */
  async solveFor(openings: Opening[], claim: Claim, hasOwnScales: boolean): Promise<number[]> {
    const { session } = this;
    const stride = Math.ceil(openings.length / MOST_CORNERS);
    const starts = openings.flatMap(({ corner, points }, at) => {
      const isEnd = corner.filter(Number.isFinite).length === 1;
      const heading = isEnd
        ? { weights: Array.from(corner, (value) => Number(value < Infinity)) }
        : { target: [...corner] };
      const task = claim.startFrom(points[Number(hasOwnScales) % points.length], heading);
      return at % stride === 0 ? [{ ...task, start: { ...task.start, distance: DISTANCE, hasOwnScales } }] : [];
    });
    session.starts += starts.length;
    const found = (await session.runStarts(starts)).map(({ point }) => point).filter((point) => point >= 0);
    await this.measure(found, claim);
    return found;
  }

  private async measure(points: number[], { cell, wanted }: Claim): Promise<void> {
    const { session } = this;
    const { store, extents } = session;
    const k = cell.length;
    const enough = PRECISION * wanted * Math.min(...cell.map((width, i) => width / extents[i]));
    const groups = Array.from({ length: Math.ceil(points.length / PLANES_PER_TASK) }, (_, i) =>
      points.slice(i * PLANES_PER_TASK, (i + 1) * PLANES_PER_TASK),
    );
    if (groups.length === 0) return;
    const results = await session.runSearches(groups.map((group) => ({ kind: "planes", points: group, enough })));
    results.forEach(({ numbers }, g) =>
      groups[g].forEach((point, at) => {
        const weights = numbers.slice(at * (k + 1), at * (k + 1) + k);
        const level = weights.reduce(
          (sum, weight, i) => sum + weight * store.value(point, i),
          -numbers[at * (k + 1) + k],
        );
        if (level > -Infinity) this.measured.set(point, { weights, level });
      }),
    );
  }

  /** As the task will: see `dropTieBreaks`. */
  private withoutTieBreaks(weights: ArrayLike<number>, cell: Float64Array): Float64Array {
    const { extents, tolerances } = this.session;
    const total = extents.reduce((sum, extent, i) => sum + extent * weights[i], 0);
    return cell.map((_, i) => (isTieBreak((extents[i] * weights[i]) / total, tolerances) ? 0 : weights[i]));
  }

  private inOwnUnits({ corner, gap, points }: Opening, { objectives, cell }: Claim): Opening {
    return { corner: corner.map((value, i) => objectives[i] + value * cell[i]), gap, points };
  }
}
