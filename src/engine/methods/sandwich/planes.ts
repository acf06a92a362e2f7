/** The supporting planes of a convex front, each as far as its point is shown to be optimal: see checker/sandwich.ts. */

import type { Opening, Plane } from "../../../checker/sandwich.js";
import { dropTieBreaks, remainingFall } from "../../../manifold/duality.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { defineWork } from "../../tasks/work.js";
import { CUT_CORNERS, cutCorners, planeAt, PRECISION, slabsOf, type Suggestions } from "./cutting.js";

/** A front of one point has no cells of its own, and is proved to this share of those that it is given. */
export const ONE_POINT = 1e-4;
/** How often other points are asked for their planes, where those that were measured have fallen short. */
const MOST_SUGGESTIONS = 4;
/** The planes of so many points are measured in one job. */
const PLANES_PER_JOB = 16;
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
  /** Their weights in the objectives' own units, or the stored points that have them. They only suggest which planes are worth having. */
  weights: Suggestions;
  /** The numbers of points of the run that have these points' weights, or -1. */
  pointsFor(ps: number[]): Promise<number[]>;
  /** A start from one of them. */
  startFrom(p: number, heading: StartJob["heading"]): StartJob;
}

/** For each point: its weights in the objectives' own units, and how far their sum may yet fall. */
const MEASURE_PLANES = defineWork(
  "planes",
  ({ enough }: { points: number[]; enough: number }, { workspace, records }) => {
    const { z, program, scales } = workspace;
    const planes = records.map((record) => {
      workspace.unit.set(scales.unit);
      workspace.load(record);
      dropTieBreaks(workspace);
      const weights = z.slice(program.firstRow, program.firstRow + program.objectives);
      return { weights, fall: remainingFall(workspace, enough) * scales.span };
    });
    return { planes };
  },
);

/** Starts on the diagonals of some open corners. */
export function startsFor(openings: Opening[], claim: Claim, hasOwnScales: boolean): StartJob[] {
  const stride = Math.ceil(openings.length / MOST_CORNERS);
  return openings.flatMap(({ corner, points }, at) => {
    const isEnd = corner.filter(Number.isFinite).length === 1;
    const heading = isEnd
      ? { weights: Array.from(corner, (value) => Number(value < Infinity)) }
      : { target: [...corner] };
    const job = claim.startFrom(points[Number(hasOwnScales) % points.length], heading);
    return at % stride === 0 ? [{ ...job, distance: DISTANCE, hasOwnScales }] : [];
  });
}

export class Planes {
  /** By the number of a point: its weights in the objectives' own units, and the least of their sum. */
  private readonly measured = new Map<number, { weights: Float64Array; level: number }>();

  constructor(private readonly run: RunView) {}

  /** What the measured planes show of a claim, once all that its points suggest have been measured. */
  async test(claim: Claim): Promise<{ gap: number; openings: Opening[] }> {
    const { objectives, cell, wanted, weights } = claim;
    const { run } = this;
    const tried = new Set<number>();
    const slabs = slabsOf(objectives, cell);
    for (let round = 0; ; round++) {
      const known = [...this.measured.values()].flatMap((own) => planeAt(claim, -1, own.weights, own.level) ?? []);
      const suggestions = round < MOST_SUGGESTIONS ? weights : undefined;
      const shared = {
        objectives,
        cell,
        wanted,
        known,
        suggestions,
        tried,
        extents: run.extents,
        tolerances: run.tolerances,
      };
      const jobs = slabs.map((slab) => ({ ...shared, slab }));
      const answers = jobs.length > 1 ? await run.ask(CUT_CORNERS, jobs) : [cutCorners(jobs[0], run.store)];
      const gap = Math.max(...answers.map(({ gap }) => gap));
      const [planes, openings] = [answers.flatMap(({ planes }) => planes), answers.flatMap(({ openings }) => openings)];
      const fresh = [...new Set(planes.map(({ point }) => point))].filter((p) => p >= 0);
      if (fresh.length === 0) return { gap, openings: openings.map((each) => this.inOwnUnits(each, claim)) };
      for (const p of fresh) tried.add(p);
      const points = await claim.pointsFor(fresh);
      await this.measure(
        points.filter((point) => point >= 0),
        claim,
      );
      const pointOf = new Map(fresh.map((p, at) => [p, points[at]]));
      const holds = ({ point: p, weights, level }: Plane): boolean => {
        const own = this.measured.get(pointOf.get(p)!);
        const plane = own && planeAt(claim, p, own.weights, own.level);
        return (
          plane !== undefined &&
          plane.level >= level &&
          plane.weights.every((w, i) => Math.abs(w - weights[i]) <= 1e-12 * w)
        );
      };
      if (openings.length === 0 && planes.every((plane) => plane.point < 0 || holds(plane))) return { gap, openings };
    }
  }

  /** Measures the planes at these points of the run. */
  async measure(points: number[], { cell, wanted }: Claim): Promise<void> {
    const { store, extents } = this.run;
    const enough = PRECISION * wanted * Math.min(...cell.map((width, i) => width / extents[i]));
    const jobs = Array.from({ length: Math.ceil(points.length / PLANES_PER_JOB) }, (_, i) => ({
      points: points.slice(i * PLANES_PER_JOB, (i + 1) * PLANES_PER_JOB),
      enough,
    }));
    const answers = await this.run.ask(MEASURE_PLANES, jobs);
    answers
      .flatMap(({ planes }) => planes)
      .forEach(({ weights, fall }, p) => {
        const level = weights.reduce((sum, weight, i) => sum + weight * store.value(points[p], i), -fall);
        if (level > -Infinity) this.measured.set(points[p], { weights, level });
      });
  }

  private inOwnUnits({ corner, gap, points }: Opening, { objectives, cell }: Claim): Opening {
    return { corner: corner.map((value, i) => objectives[i] + value * cell[i]), gap, points };
  }
}
