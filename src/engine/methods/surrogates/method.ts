/** What surrogates do for a model's front. courses/model.ts has the order. */

import { slopeError } from "../../../autodiff/models/differences.js";
import { isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import { withExtents, withUnits } from "../../../manifold/scaling/scales.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { abandonedBoxes } from "../../geometry/present.js";
import { NoSolution } from "../../results/causes.js";
import { isConclusive } from "../../results/proof.js";
import type { Findings, Method } from "../method.js";
import { Evaluated } from "./evaluated.js";
import { Learner } from "./learning/learner.js";
import { probe } from "./probes.js";
import { SurrogateSearch } from "./search.js";
import { Seeds } from "./seeds.js";
import { roughnessWarnings } from "./warnings.js";

/** With more variables than this, a surrogate costs more than it saves: from values, and with gradients. */
const MOST_VARIABLES = { values: 50, gradients: 30 };
/** Finite differences with a larger error than this lead nowhere. */
const USELESS_SLOPES = 2e-4;
/** Of the seeds that Newton's method cannot correct, this many get the other correctors, besides the ends. */
const RETRIED = 1;
/** A corrected point may miss its column's diagonal by this many cells, which saves a gradient for each. */
const MISS = 0.015;

/** What the methods below know of the model. It lasts for the run. */
export class CostlyModel {
  learner?: Learner;
  search?: SurrogateSearch;
  seeds?: Seeds;
  evaluated?: Evaluated;
  /** Whether the first search has found a feasible point, and so the scales. */
  hasFront = false;
  /** Whether a correction failed at a place where the surrogate saw no hidden limit. */
  hasKinks = false;
  /** Whether the model was nowhere other than the surrogates had foreseen. */
  isForeseen = true;
  isFinishing = false;

  /** Whether continuation can follow the front. */
  get isSmooth(): boolean {
    const roughness = this.search?.roughness;
    return !roughness || (roughness.stepped.length === 0 && slopeError(roughness.noise) <= USELESS_SLOPES);
  }
}

export const exploring: Method = {
  activity: "searching by surrogates",
  suits({ problem, program, plan }) {
    const free = problem.lower.filter((lower, j) => lower < problem.upper[j]).length;
    return (
      plan.starts !== 0 && free > 0 && free <= MOST_VARIABLES[program.model!.hasGradients ? "gradients" : "values"]
    );
  },
  async *search(run) {
    const { problem, program, plan, inputs } = run;
    const model = run.memory(CostlyModel, "run");
    const learner = (model.learner = new Learner(problem, program, plan.seed, run.scales?.unit));
    model.evaluated = new Evaluated(run, learner, true);
    await (model.search = new SurrogateSearch(run, learner, inputs.earlier)).explore(inputs.given?.rows ?? []);
    if (!(model.hasFront = learner.observations.front.length > 0)) return;
    yield firstScales(run, model, learner);
    return model.evaluated.fresh(plan.cells);
  },
};

/** The first corrected points. The last try is by Newton's method alone. */
export function firstSeeds(isLastTry: boolean): Method {
  return {
    activity: "correcting the surrogate's front",
    async *search(run) {
      const model = run.memory(CostlyModel, "run");
      const seeds = (model.seeds = new Seeds(run, model.learner!));
      const starts = seeds.next(true) ?? [];
      const { found } = yield { scales: { fitted: seeds.scalesFor(starts) ?? run.scales }, starts };
      const failed = starts.filter((_, at) => found[at] < 0);
      const retried = failed.flatMap(({ origin, heading }, at): StartJob[] => {
        const isEnd = typeof heading === "object" && "weights" in heading;
        if (isLastTry || origin.kind !== "predicted" || !(isEnd || at >= failed.length - RETRIED)) return [];
        const x = origin.record.slice(run.layout.z, run.layout.z + run.program.userVariables);
        return [{ origin: { kind: "given", x }, heading }];
      });
      const again = yield { starts: retried };
      const isLost = again.found.includes(-1) || failed.some(({ origin }) => isLastTry || origin.kind === "given");
      model.hasKinks = isLost && !seeds.hasMetLimit;
    },
  };
}

export const furtherSeeds: Method = {
  activity: "correcting the surrogate's front where it is ahead",
  async *search(run) {
    const { seeds } = run.memory(CostlyModel, "run");
    for (let starts = seeds!.next(false); starts;) starts = seeds!.next((yield { starts }).isNew);
  },
};

export const probing: Method = {
  activity: "probing the domain",
  async *search(run) {
    const model = run.memory(CostlyModel, "run");
    // There, local solves from samples would only fail, at much cost.
    if (model.hasKinks || model.seeds!.hasMetLimit) return;
    const { starts, areForeseen } = await probe(run, model.search!);
    model.isForeseen = areForeseen;
    yield { starts };
  },
};

/** Searches on, if continuation has left any of the front on so many cells to the surrogates. */
export function finishing(cells: number): Method {
  return {
    activity: "searching by surrogates for what is left",
    async *search(run) {
      const model = run.memory(CostlyModel, "run");
      if (!model.hasFront) return;
      const isLeft = (): boolean => run.nondominated().some((point) => !run.isCorrected(point));
      const isAbandoned = run.level !== undefined && abandonedBoxes(run).length > 0;
      const isOpen = isPurelyDiscrete(run.program) && !isConclusive(run.evidence);
      if (run.level && !isAbandoned && !isOpen && !isLeft()) return;
      model.hasKinks ||= isAbandoned && !model.seeds?.hasMetLimit && run.waves.failures === 0;
      model.isFinishing = true;
      await model.search!.finish(cells);
      yield model.evaluated!.fresh(cells);
    },
  };
}

/** However the run has ended: makes points of the best evaluations, and says what the user should know of the model. */
export const bestEvaluations: Method = {
  activity: "choosing the best evaluations",
  async *search(run) {
    const { problem, program, inputs } = run;
    if (run.ending instanceof NoSolution || run.waves.calls.length + inputs.earlier.length === 0) return;
    const model = run.memory(CostlyModel, "run");
    const learner =
      model.learner ?? new Learner(problem, program, run.plan.seed, run.scales?.unit ?? problem.lower.map(() => 1));
    const { evaluated = new Evaluated(run, learner, false), search, isFinishing } = model;
    evaluated.catchUp();
    if (!run.level && learner.observations.front.length > 0) yield firstScales(run, model, learner);
    if (run.scales) yield* evaluated.last(inputs.cells);
    const warnings = roughnessWarnings(problem, learner.observations, {
      roughness: model.isSmooth ? undefined : search!.roughness,
      hasKinks: isFinishing && model.hasKinks && !isPurelyDiscrete(program),
      hasMetLimit: isFinishing && Boolean(model.seeds?.hasMetLimit),
      wasCutShort: isFinishing && search!.wasCutShort,
    });
    return { warnings: [...(search?.warnings ?? []), ...warnings] };
  },
};

/** The first scales are those of the surrogate, which cost no evaluation. */
function firstScales(
  { program, plan }: RunView,
  model: CostlyModel,
  { fitter, observations, canFit }: Learner,
): Findings {
  const { front, extents, spreads, penalties } = observations;
  const middle = front[front.length >> 1];
  if (model.search && canFit) fitter.cover(middle);
  const { unit } = fitter.standIn().fitScales(middle.x, extents);
  const noise = model.isSmooth ? (model.search?.roughness?.noise ?? 0) : 0;
  const fitted = withUnits({ span: 1, noise, searched: { penalties, miss: MISS / plan.cells } }, unit);
  const widest = extents.map((extent, i) => Math.max(extent, spreads[i]));
  return { scales: { fitted, surveyed: withExtents(fitted, program, widest) } };
}
