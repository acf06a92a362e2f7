/**
 * The search for a costly model's front, as a sequence of questions and answers. It begins with a Latin hypercube, and
 * goes on with the proposer's points. It never calls the model, and depends on nothing but its seed and the answers.
 */

import type { Program } from "../../../../autodiff/program.js";
import type { Problem } from "../../../../problem/problem.js";
import { mix, randomStream } from "../../../../manifold/random.js";
import { sample } from "../../../../manifold/samples.js";
import { Coordinates } from "./coordinates.js";
import { Fitter } from "./fitter.js";
import { type Observation, Observations } from "./observations.js";
import { type Finalists, type Proposal, Proposer, type Wanted } from "./proposer.js";
import type { FitAnswer, FitJob } from "./replica.js";
import { standInProgram } from "./stand-in.js";

export interface Answer {
  x: Float64Array;
  /** Absent if the model failed. */
  outputs?: Float64Array;
}

/** The first design has so many points for each variable, and so many more. */
const DESIGN = { each: 2, more: 4 };
/** The radius of trust: at first, its limits, its factor after a broken promise, and its share of a move that kept one. */
const RADIUS = { first: 0.25, least: 0.004, most: 0.5, fall: 0.75, growth: 1.5 };
/** A proposal has kept its promise if it gains this share of it. */
const KEPT = 0.3;
/** One proposal in this many looks far from the front. */
const EXPLORING = 12;
/** One fit serves this many proposals, or this share of the evaluations so far, up to the last number. */
const PER_FIT = { least: 4, share: 1 / 12, most: 16 };

/** Below this many evaluations one fit has nearly all of them, and serves a whole round. */
const FEW = 100;
const LEAST_ANSWERS = 3;
/** After this many proposals in a row without gain, this share of a round is blind. */
const BLIND = { after: 8, share: 1 / 2 };
/** The width of a cluster, as a share of each range. */
const CLUSTER = 1e-3;

/** Has these fits made side by side. */
export type FitAll = (jobs: FitJob[]) => Promise<FitAnswer[]>;

export class Learner {
  readonly coordinates: Coordinates;
  readonly observations: Observations;
  readonly fitter: Fitter;
  /** What each proposal has gained, in turn. */
  readonly gains: number[] = [];
  private readonly proposer: Proposer;
  private readonly random: () => number;
  private readonly asked = new Set<string>();
  private readonly open = new Map<string, Proposal>();
  private readonly id = Math.random().toString(36).slice(2);
  private proposed = 0;
  private readonly answers = new Set<string>();
  private readonly foreseen = new WeakSet<Observation>();

  /** `unit` is needed only for unbounded variables. */
  constructor(
    problem: Problem,
    private readonly program: Program,
    seed: number,
    private readonly unit?: Float64Array,
  ) {
    this.random = randomStream(mix(seed, -1));
    const coordinates = (this.coordinates = new Coordinates(program, unit));
    const observations = (this.observations = new Observations(program));
    const programs: Program[] = [];
    this.fitter = new Fitter(
      (limits) => (programs[limits] ??= standInProgram(problem, limits)),
      coordinates,
      observations,
      this.random,
    );
    this.proposer = new Proposer(coordinates, observations, this.fitter, this.random);
  }

  get designSize(): number {
    return (this.program.model!.hasGradients ? 0 : DESIGN.each * this.coordinates.free.length) + DESIGN.more;
  }

  /** Whether the model has given enough different answers for a surrogate. */
  get canFit(): boolean {
    const answers = new Set<string>();
    for (const each of this.observations.all)
      if (this.observations.isValid(each) && answers.add(each.outputs!.join()).size === LEAST_ANSWERS) return true;
    return false;
  }

  /** A gradient is worth its call where the surrogate has little else to go by, or has just been wrong. */
  wantsGradients(observation: Observation): boolean {
    return this.observations.isValid(observation) && !this.foreseen.has(observation);
  }

  /** Of many calls, those that a surrogate can use: of a cluster, such as a finite difference makes, only the first. */
  digest<T extends { job: string; x: Float64Array }>(calls: T[]): T[] {
    const { coordinates } = this;
    const cells = new Set<string>();
    return calls.filter(({ job, x }) => {
      const cell =
        job +
        coordinates
          .featuresOf(x)
          .map((value) => Math.round(value / CLUSTER))
          .join();
      return !cells.has(cell) && cells.add(cell);
    });
  }

  /** Takes back points that were asked for, but for as many as the first design still lacks. */
  withdraw(points: Float64Array[]): Float64Array[] {
    return points.slice(0, Math.max(0, this.designSize - this.observations.all.length));
  }

  /** New points to evaluate: `count`, or more for the first design, or fewer if it finds no more. */
  async ask(count: number, fitAll: FitAll): Promise<Float64Array[]> {
    const { observations, asked } = this;
    const valid = observations.all.filter((each) => observations.isValid(each));
    const isNew = (x: Float64Array): boolean => !asked.has(x.join());
    const points: Float64Array[] = [];
    const take = (x: Float64Array): unknown => isNew(x) && asked.add(x.join()) && points.push(x);
    if (observations.all.length < this.designSize || !this.canFit) {
      const wanted = Math.max(1, this.designSize - observations.all.length);
      this.design(count * Math.ceil(wanted / count)).forEach(take);
      return points;
    }
    const shares = observations.shares.slice();
    const isStuck =
      observations.front.length > 0 && !this.gains.slice(-BLIND.after).some(Boolean) && this.gains.length > 0;
    const aim = (proposal: Proposal): unknown => take(proposal.x) && this.open.set(proposal.x.join(), proposal);
    for (let turn = 0; isStuck && turn < count; turn++) if (this.random() < BLIND.share) aim(this.proposer.blind());
    const perFit = Math.min(PER_FIT.most, Math.max(PER_FIT.least, PER_FIT.share * valid.length));
    const fits = valid.length < FEW ? 1 : Math.ceil(count / perFit);
    const wanted: Wanted[] = [];
    for (let left = count - points.length; left > 0; left -= wanted.at(-1)!.count) {
      const own = Math.ceil(left / (fits - wanted.length));
      wanted.push({
        count: own,
        exploring: Math.floor((this.proposed + own) / EXPLORING) - Math.floor(this.proposed / EXPLORING),
      });
      this.proposed += own;
    }
    const finalists =
      wanted.length > 1
        ? await this.searchAll(wanted, fitAll)
        : wanted.map((each) => this.proposer.search(each, shares, isNew));
    finalists.forEach((each, fit) => this.proposer.propose(each, wanted[fit], shares, isNew).forEach(aim));
    if (points.length < count) this.design(count - points.length).forEach(take);
    return points;
  }

  /** Takes in evaluations, asked for or not. */
  tell(answers: Answer[]): Observation[] {
    const { coordinates, observations, fitter } = this;
    const batch = answers.map(({ x, outputs }): Observation => {
      this.asked.add(x.join());
      const rows = outputs && fitter.standIn().rowsAt(x, outputs);
      return { x, features: coordinates.featuresOf(x), outputs, rows, violation: 0, radius: RADIUS.first, misses: 0 };
    });
    const hadFront = observations.front.length > 0;
    observations.add(batch).forEach((gained, at) => {
      const observation = batch[at];
      // An answer that has been given before shows a plateau, which takes a longer move to leave.
      const isRepeated =
        observations.isValid(observation) && this.answers.size === this.answers.add(observation.outputs!.join()).size;
      const proposal = this.open.get(observation.x.join());
      if (!proposal) return;
      const { parent, promise } = proposal;
      const gain = hadFront ? gained : Math.max(0, 1 - observation.violation / parent.violation) || 0;
      this.gains.push(gain);
      const moves = coordinates.free.map((j) =>
        Math.abs(coordinates.positionOf(j, observation.x[j]) - coordinates.positionOf(j, parent.x[j])),
      );
      const isKept = gain > 0 && gain >= KEPT * promise;
      const isNear = isRepeated && Math.max(...moves) < parent.radius;
      const radius = isKept
        ? Math.max(parent.radius, RADIUS.growth * Math.max(...moves))
        : parent.radius * (isNear ? 1 / RADIUS.fall : RADIUS.fall);
      parent.radius = observation.radius = Math.max(RADIUS.least, Math.min(RADIUS.most, radius));
      if (gain > 0) this.foreseen.add(observation);
      if (!isKept) parent.misses++;
    });
    this.open.clear();
    return batch;
  }

  /** Each fit begins from what has been learnt so far. The first hands on what it learns. */
  private async searchAll(wanted: Wanted[], fitAll: FitAll): Promise<Finalists[]> {
    const { id, program, unit, fitter, observations } = this;
    const [{ learnt }, { all, penalties, spreads, extents, front, shares }] = [fitter, observations];
    // A fit finds at most one more limit, and none where the model has never failed.
    const limits = all.every((each) => observations.isValid(each)) ? 0 : learnt.limits.length + 1;
    const standIns = Array.from({ length: 1 + limits }, (_, count) => fitter.programFor(count));
    const shared = {
      learner: id,
      program,
      unit,
      standIns,
      known: { all, penalties, spreads, extents, front, shares },
      learnt,
    };
    const answers = await fitAll(
      wanted.map((each) => ({ ...shared, ...each, seed: Math.floor(2 ** 31 * this.random()) })),
    );
    fitter.learnt = answers[0].learnt;
    return answers.map(({ finalists, parents }) => {
      [...finalists.far, ...finalists.near].forEach((finalist, at) => (finalist.parent = all[parents[at]]));
      return finalists;
    });
  }

  /** A Latin hypercube. The first point of all is the centre, or the user's guess. */
  design(count: number): Float64Array[] {
    const { coordinates, program, random } = this;
    const centre = coordinates.allowed(sample(program, this.unit ?? new Float64Array(0), 0, 0));
    const points: Float64Array[] = Array.from({ length: count }, () => centre.slice());
    for (const j of coordinates.free) {
      const keys = points.map(random);
      const order = [...points.keys()].sort((a, b) => keys[a] - keys[b]);
      order.forEach((p, rank) => (points[p][j] = coordinates.sampleAt(j, (rank + random()) / count)));
    }
    if (this.asked.size === 0) points[0] = centre;
    return points.flatMap((x) => this.admitted(x));
  }

  /** The design that is evaluated in the place of x, or none. */
  admitted(x: Float64Array): Float64Array[] {
    const found = this.coordinates.admitted(x, this.random);
    return found ? [found] : [];
  }
}
