/**
 * What is special to the front of a model, whose evaluations are the cost of the run. Surrogates search it first. Where
 * it is smooth, continuation then starts from their solutions; and they go on wherever that fails.
 */

import { slopeError } from "../../autodiff/models/differences.js";
import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { extentsOf, withExtents, withUnits } from "../../manifold/scaling/scales.js";
import { Learner } from "../../manifold/surrogate/learner.js";
import type { Problem } from "../../problem/problem.js";
import { abandonedBoxes } from "../geometry/abandoned.js";
import type { Call } from "../model/calls.js";
import { Evaluated } from "../results/evaluated.js";
import { roughnessWarnings } from "../results/roughness.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "../sources/source.js";
import type { Lately } from "../sources/surrogate/improvement.js";
import { Probes } from "../sources/surrogate/probes.js";
import { SurrogateSearch } from "../sources/surrogate/search.js";
import { Seeds } from "../sources/surrogate/seeds.js";
import type { GivenStarts } from "./given.js";

/** With more variables than this, a surrogate costs more than it saves: from values, and with gradients. */
const MOST_VARIABLES = { values: 50, gradients: 30 };
/** Finite differences with a larger error than this lead nowhere. */
const USELESS_SLOPES = 2e-4;
/** Of the seeds that Newton's method cannot correct, this many get the other correctors, besides the ends. */
const RETRIED = 1;
/** A corrected point may miss its column's diagonal by this many cells, which saves a gradient for each. */
const MISS = 0.015;

export class CostlyModel {
  private search?: SurrogateSearch;
  private seeds?: Seeds;
  /** Whether a correction failed at a place where the surrogate saw no hidden limit. */
  private hasKinks = false;
  private learner?: Learner;
  private evaluated?: Evaluated;
  private isFinishing = false;

  constructor(
    private readonly session: Session,
    private readonly problem: Problem,
    private readonly earlier: Call[],
  ) {}

  /** Whether continuation can follow the front. */
  get isSmooth(): boolean {
    const roughness = this.search?.roughness;
    return !roughness || (roughness.stepped.length === 0 && slopeError(roughness.noise) <= USELESS_SLOPES);
  }

  /** Whether local solves from samples would only fail, at much cost. */
  get isRugged(): boolean {
    return this.hasKinks || Boolean(this.seeds?.hasMetLimit);
  }

  probes(): Probes {
    return new Probes(this.session, this.search!);
  }

  get lately(): Lately | undefined {
    return this.session.stage.includes("surrogates") ? this.search?.improvement.lately() : undefined;
  }

  /** Whether it has found a feasible point, and so the scales. If not, the run goes on as one of formulas does. */
  async explore(given?: GivenStarts): Promise<boolean> {
    const { session, problem, earlier } = this;
    const { program, plan } = session;
    const free = problem.lower.filter((lower, j) => lower < problem.upper[j]).length;
    if (plan.starts === 0 || free === 0 || free > MOST_VARIABLES[program.model!.hasGradients ? "gradients" : "values"])
      return false;
    if (problem.lower.some((lower, j) => problem.upper[j] - lower === Infinity)) await session.survey();
    const learner = (this.learner = new Learner(problem, program, plan.seed, session.scales?.unit));
    this.evaluated = new Evaluated(session, learner, earlier, true);
    await (this.search = new SurrogateSearch(session, learner, earlier)).explore(given?.rows ?? []);
    if (learner.observations.front.length === 0) return false;
    this.adoptScales(learner);
    this.evaluated.publish(plan.cells);
    return true;
  }

  /** Leaves the first corrected points in the session's `pending`, and returns the source of further ones. The last try is by Newton's method alone. */
  async correctSeeds(isLastTry: boolean): Promise<StartSource> {
    const { session } = this;
    const seeds = (this.seeds = new Seeds(session, this.learner!));
    session.stage = seeds.stage;
    const starts = (await seeds.next(true)) ?? [];
    session.adopt(seeds.scalesFor(starts) ?? session.scales);
    const failed = await this.failuresOf(starts);
    const retried = failed.flatMap(({ start }, at): StartTask[] => {
      const { origin, heading, seed } = start;
      const isEnd = typeof heading === "object" && "weights" in heading;
      if (isLastTry || origin.kind !== "predicted" || !(isEnd || at >= failed.length - RETRIED)) return [];
      const x = origin.record.slice(session.layout.z, session.layout.z + session.program.userVariables);
      return [{ start: { origin: { kind: "given", x }, heading, seed }, points: [] }];
    });
    const given = failed.filter(({ start }) => isLastTry || start.origin.kind === "given");
    this.hasKinks = (await this.failuresOf(retried)).length + given.length > 0 && !seeds.hasMetLimit;
    return seeds;
  }

  /** Searches on, if continuation has left any of the front on so many cells to the surrogates. */
  async finish(cells: number): Promise<void> {
    const { session, search } = this;
    if (!search || !session.scales.searched) return;
    const isLeft = (): boolean => session.nondominated().some((point) => !session.isCorrected(point));
    const isAbandoned = session.level !== undefined && abandonedBoxes(session).length > 0;
    const isOpen = isPurelyDiscrete(session.program) && session.proof?.status !== "proved";
    if (session.level && !isAbandoned && !isOpen && !isLeft()) return;
    this.hasKinks ||= isAbandoned && !this.seeds?.hasMetLimit && session.waves.failures === 0;
    this.isFinishing = true;
    await search.finish(cells);
    this.evaluated!.publish(cells);
  }

  /** However the run has ended: adds the best evaluations to its points, and returns what the user should know. */
  conclude(cells: number): string[] {
    const { session, problem, earlier } = this;
    if (session.waves.calls.length + earlier.length === 0) return [];
    const unit = session.scales?.unit ?? problem.lower.map(() => 1);
    const learner = (this.learner ??= new Learner(problem, session.program, session.plan.seed, unit));
    this.evaluated ??= new Evaluated(session, learner, earlier, false);
    this.evaluated.catchUp();
    if (!session.level && learner.observations.front.length > 0) this.adoptScales(learner);
    if (session.scales) this.evaluated.conclude(cells);
    return roughnessWarnings(problem, learner.observations, {
      roughness: this.isSmooth ? undefined : this.search!.roughness,
      hasKinks: this.isFinishing && this.hasKinks && !isPurelyDiscrete(session.program),
      hasMetLimit: this.isFinishing && Boolean(this.seeds?.hasMetLimit),
      wasCutShort: this.isFinishing && this.search!.wasCutShort,
    });
  }

  private async failuresOf(starts: StartTask[]): Promise<StartTask[]> {
    this.session.starts += starts.length;
    const found = starts.length > 0 ? await this.session.runStarts(starts) : [];
    return starts.filter((_, at) => found[at].point < 0);
  }

  /** The first scales are those of the surrogate, which cost no evaluation. */
  private adoptScales({ fitter, observations, canFit }: Learner): void {
    const { session } = this;
    const { front, extents, spreads, penalties } = observations;
    const middle = front[front.length >> 1];
    if (this.search && canFit) fitter.cover(middle);
    const { unit } = fitter.standIn().fitScales(middle.x, extents);
    const noise = this.isSmooth ? (this.search?.roughness?.noise ?? 0) : 0;
    const scales = withUnits({ span: 1, noise, searched: { penalties, miss: MISS / session.plan.cells } }, unit);
    session.surveyed = withExtents(
      scales,
      session.program,
      extents.map((extent, i) => Math.max(extent, spreads[i])),
    );
    session.typical = extentsOf(session.surveyed, session.program);
    session.adopt(scales);
  }
}
