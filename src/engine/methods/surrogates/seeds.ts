/** Starts that are solutions on the surrogate already, so that a few Newton steps on the model itself correct them. */

import { Archive } from "../../../cover/dominance/archive.js";
import { fitScales } from "../../../manifold/scaling/fit.js";
import { type Scales, withUnits } from "../../../manifold/scaling/scales.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { squaredDistance } from "./learning/coordinates.js";
import type { Learner } from "./learning/learner.js";
import type { Observation } from "./learning/observations.js";

/** A round has half a batch of starts besides the ends, so that the covering begins wide, but at least this many. */
const FEWEST = 4;
/** An evaluated point needs a start if no corrected one comes within this many cells of dominating it. */
const AHEAD = 0.9;
/** A seed lies this far from its evaluated point at most, as a share of each range. */
const RADIUS = 0.1;
/** A seed is on a hidden limit if the limit lies within this distance, as a share of each range. */
const ON_LIMIT = 0.01;
const MOST_ROUNDS = 8;

export class Seeds {
  /** Whether any seed was left out since it lies on a hidden limit. */
  hasMetLimit = false;
  private readonly tried = new Set<Observation>();
  private rounds = 0;

  constructor(
    private readonly run: RunView,
    private readonly learner: Learner,
  ) {}

  /** The first round has the ends of the front too. */
  next(wasNew: boolean): StartJob[] | undefined {
    const { run, learner, tried } = this;
    const { front, extents } = learner.observations;
    if ((this.rounds > 1 && !wasNew) || this.rounds === MOST_ROUNDS) return undefined;
    const ends = Array.from(this.rounds++ === 0 ? extents : [], (_, i) =>
      front.reduce((a, b) => (b.rows![i] < a.rows![i] ? b : a)),
    );
    const inner = this.spreadOver(this.uncovered(), ends, Math.max(FEWEST, run.plan.batch >> 1));
    if (ends.length + inner.length === 0) return undefined;
    const headings = [
      ...ends.map((_, end) => ({ weights: Array.from(extents, (_, i) => Number(i === end)) })),
      ...inner.map(({ rows }) => ({ target: [...rows!.subarray(0, extents.length)] })),
    ];
    return [...ends, ...inner].flatMap((point, at) => {
      tried.add(point);
      return this.startFrom(point, headings[at]) ?? [];
    });
  }

  /** The scales that fit the front, measured on the surrogate at some of these starts. */
  scalesFor(starts: StartJob[]): Scales | undefined {
    const { run, learner } = this;
    const { workspace } = learner.fitter.standIn();
    const records = starts.flatMap(({ origin }) => (origin.kind === "predicted" ? [origin.record] : []));
    if (records.length === 0) return undefined;
    workspace.configure(withUnits({ span: run.scales.span, noise: 0 }, run.scales.unit));
    const widest = run.surveyed.unit.slice(0, run.program.variables);
    const { unit, span } = fitScales(workspace, records, learner.observations.extents.slice(), widest);
    return withUnits({ ...run.scales, span }, unit);
  }

  private startFrom(point: Observation, heading: { weights: number[] } | { target: number[] }): StartJob | undefined {
    const { fitter, observations, coordinates } = this.learner;
    fitter.cover(point);
    const standIn = fitter.standIn();
    standIn.fitScales(point.x, observations.extents);
    const { x, record } = standIn.solution(point.x, RADIUS, heading);
    if (fitter.limits.distanceTo(coordinates.featuresOf(x)) < ON_LIMIT) return void (this.hasMetLimit = true);
    return { origin: record ? { kind: "predicted", record } : { kind: "given", x }, heading };
  }

  private uncovered(): Observation[] {
    const { run, tried } = this;
    const { front, extents } = this.learner.observations;
    const inShares = (values: Float64Array): Float64Array =>
      values.map((value, at) => value / extents[at % extents.length]);
    const archive = Archive.of(extents.length, inShares(run.objectivesOf(run.level?.points() ?? [])));
    return front.filter(
      (point) =>
        !tried.has(point) &&
        !archive.dominates(inShares(point.rows!.subarray(0, extents.length)), AHEAD / run.plan.cells),
    );
  }

  /** Each is the one that lies furthest from those before it, in objective space. */
  private spreadOver(points: Observation[], taken: Observation[], count: number): Observation[] {
    const { observations } = this.learner;
    const placeOf = ({ rows }: Observation): Float64Array => Float64Array.from(observations.sharesOf(rows!));
    const places = points.map(placeOf);
    const nearest = places.map((place) =>
      Math.min(1e3, ...taken.map((other) => squaredDistance(place, placeOf(other)))),
    );
    const chosen: Observation[] = [];
    while (chosen.length < count) {
      const furthest = nearest.reduce((best, distance, p) => (distance > nearest[best] ? p : best), 0);
      if (!(nearest[furthest] > (AHEAD / this.run.plan.cells) ** 2)) break;
      chosen.push(points[furthest]);
      places.forEach((place, p) => (nearest[p] = Math.min(nearest[p], squaredDistance(place, places[furthest]))));
    }
    return chosen;
  }
}
