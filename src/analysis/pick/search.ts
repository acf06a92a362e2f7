/** Finds the best design under limits, by local solves from the most promising stored points. */

import { NoSolution } from "../../engine/results/causes.js";
import type { Design, Probe } from "../probe.js";
import type { Constraint, Problem } from "../../problem/problem.js";
import { atMost, leastViolation, loosened, weightedCost } from "./limits.js";
import { type Rate, ratesAt } from "./rates.js";
import { withoutRounding } from "./rounding.js";
import { type Rule, weighted } from "./rule.js";
import type { Solver } from "./solver.js";
import type { Stored } from "./stored.js";

export interface Choice {
  design: Design;
  /** For each instance of a limit, by how much it had to be moved; all 0 if the limits can be met. */
  excess: number[];
  /** Absent if a limit has pushed the design off the run's front. */
  rates?: Rate[];
}

/** How many stored points are checked against the limits, and how many are solved from. */
const EFFORT = { formulas: { checked: 4000, solved: 4 }, model: { checked: 40, solved: 1 } };
const MOST_NUMBERS = 2e7;
/** A design is off the front if all its objectives can be better by this share of their extents. */
const OFF_FRONT = 1e-5;
/** Beside a smooth optimum, a design that is worse by rounding e is better in the others by sqrt(e). That is no tie. */
const LEAST_TIE_GAIN = 1e-3;

export class Search {
  private readonly effort: (typeof EFFORT)["model"];
  /** As the last probe has them. */
  private leeway = 0;
  private hasSlopes = true;

  constructor(
    private readonly problem: Problem,
    private readonly limits: Constraint[],
    private readonly stored: Stored,
    private readonly rule: Rule,
    private readonly solver: Solver,
  ) {
    this.effort = problem.model && !solver.paid ? EFFORT.model : EFFORT.formulas;
  }

  /** The design without its rates. Undefined if no solve converges. */
  async design(): Promise<Choice | undefined> {
    const { problem, limits, solver } = this;
    const count = limits.reduce((sum, { value }) => sum + value.count, 0);
    let excess = new Array<number>(count).fill(0);
    const design = await solver.probe(this.under(limits), async (probe) => {
      [this.leeway, this.hasSlopes] = [probe.leeway, !probe.isPurelyDiscrete];
      const scales = probe.constraintScales.slice(probe.constraintScales.length - count);
      const equality = limits.flatMap((limit) => limit.names.map(() => limit.equality));
      const excessAt = async (xs: Float64Array[]): Promise<number[][]> =>
        (await probe.constraintsAt(xs)).map((values) =>
          equality.map((isEquality, i) => {
            const value = values[values.length - count + i] ?? Infinity;
            return (isEquality ? Math.abs(value) : value) > probe.leeway * scales[i] ? value : 0;
          }),
        );
      const xs = this.candidates();
      const breaches =
        count === 0
          ? xs.map(() => 0)
          : (await excessAt(xs)).map((all) => all.reduce((sum, value, i) => sum + Math.abs(value) / scales[i], 0));
      const starts = this.promising(breaches).map((at) => xs[at]);
      if (solver.paid) {
        [excess] = await excessAt(starts.slice(0, 1));
        return solver.probe(problem, async (plain) => (await plain.feasibleAmong(starts.slice(0, 1)))[0]);
      }
      const found = await this.best(probe, starts);
      if (found || count === 0) return found && withoutRounding(probe, found);

      const nearest = await this.nearest(leastViolation(problem, limits, scales), starts);
      if (!nearest) return undefined;
      [excess] = await excessAt([nearest.x]);
      const moved = await solver.probe(this.under(loosened(limits, excess)), (other) => this.best(other, [nearest.x]));
      return moved ?? nearest;
    });
    return design && { design, excess };
  }

  /** The design with its rates. */
  async run(): Promise<Choice | undefined> {
    const found = await this.design();
    if (!found) return undefined;
    const { problem, solver, leeway, hasSlopes } = this;
    const { design, excess } = found;
    const count = excess.length;
    if (design.isUncorrected) return { design, excess, rates: [] };
    const binds = excess.some(Boolean) || design.multipliers.slice(design.multipliers.length - count).some(Boolean);
    const weights = binds && hasSlopes ? await unlessUnbounded(this.weightsAt(design)) : design.weights;
    if (!weights || (count > 0 && this.isDominated(design))) return { design, excess };
    return {
      design,
      excess,
      rates: hasSlopes
        ? ((await unlessUnbounded(ratesAt({ ...design, weights }, problem, this.stored, solver, leeway))) ?? [])
        : [],
    };
  }

  /** Stored points from the best to the worst, thinned evenly. */
  private candidates(): Float64Array[] {
    const { stored, rule, problem } = this;
    const scores = stored.costs.map(rule.score);
    const order = [...scores.keys()].sort((a, b) => scores[a] - scores[b]);
    const stride = Math.ceil(order.length / Math.min(this.effort.checked, 1 + MOST_NUMBERS / problem.lower.length));
    return order.filter((_, at) => at % stride === 0 || at === order.length - 1).map(stored.variables);
  }

  /** The best that meet the limits, and of those that are better still, the ones that miss the limits least. */
  private promising(breaches: number[]): number[] {
    const places = [...breaches.keys()];
    const meeting = places.filter((at) => breaches[at] === 0).slice(0, this.effort.solved);
    const better = places.slice(0, meeting[0]).sort((a, b) => breaches[a] - breaches[b]);
    return [...meeting, ...better.slice(0, 2 * this.effort.solved - meeting.length)];
  }

  private async best(probe: Probe, starts: Float64Array[]): Promise<Design | undefined> {
    try {
      const design = await this.solver.best(probe, this.rule, starts);
      return design && this.breakTies(probe, design);
    } catch (error) {
      if (!(error instanceof NoSolution && "weights" in this.rule.goal)) throw error;
      return this.bestAlone(probe, this.rule.goal.weights, starts);
    }
  }

  /** An objective that only breaks ties may be the one that has no best. So this lets the weighted sum stand in for those. */
  private async bestAlone(probe: Probe, weights: number[], starts: Float64Array[]): Promise<Design | undefined> {
    const { problem } = probe;
    const sum = { sign: 1 as const, value: weightedCost(problem, weights) };
    const objectives = problem.objectives.map((own, i) => (weights[i] > 0 ? own : { ...own, ...sum }));
    const design = await this.solver.probe({ ...problem, objectives }, (other) =>
      this.solver.best(other, this.rule, starts),
    );
    const [evaluated] = design ? await probe.feasibleAmong([design.x]) : [];
    return evaluated && { ...design!, costs: evaluated.costs };
  }

  /** Among the designs that are as good by the rule, the best in the objectives that it gives no weight. */
  private async breakTies(probe: Probe, design: Design): Promise<Design> {
    const { rule, stored, solver } = this;
    if (!("weights" in rule.goal) || !rule.goal.weights.includes(0)) return design;
    const { weights } = rule.goal;
    const others = weighted(
      weights.map((weight, i) => (weight === 0 ? 1 / probe.extents[i] : 0)),
      stored,
    );
    const value = weights.reduce((sum, weight, i) => sum + weight * design.costs[i], 0);
    const { problem } = probe;
    const tied = { ...problem, constraints: [...problem.constraints, atMost(weightedCost(problem, weights), value)] };
    const better = await unlessUnbounded(solver.probe(tied, (other) => solver.best(other, others, [design.x])));
    const least = probe.isPurelyDiscrete ? 0 : Math.max(LEAST_TIE_GAIN, Math.sqrt(probe.leeway));
    if (!better || others.score(design.costs) - others.score(better.costs) <= least) return design;
    // The multipliers must be those of the rule, without the constraint that holds the tie.
    const [again = design] = await probe.solve([better.x], rule.goal);
    return { ...again, x: better.x, costs: better.costs };
  }

  private nearest(problem: Problem, starts: Float64Array[]): Promise<Design | undefined> {
    const rule = {
      goal: { weights: problem.objectives.map((_, i) => Number(i === 0)) },
      score: (costs: number[]) => costs[0],
    };
    return this.solver.probe(problem, async (probe) => {
      const least = await this.solver.best(probe, rule, starts);
      return least && { x: least.x, costs: least.costs.slice(1), weights: least.weights.slice(1), multipliers: [] };
    });
  }

  /** By a stored point, which may lie on another piece of the front than a local solve can reach. */
  private isDominated({ costs }: Design): boolean {
    const { ranges } = this.stored;
    return this.stored.costs.some((point) => point.every((cost, i) => cost < costs[i] - OFF_FRONT * ranges[i]));
  }

  /** The weights of the run's own front at the design, if it lies on that. */
  private weightsAt({ x, costs }: Design): Promise<number[] | undefined> {
    return this.solver.probe(this.problem, async (probe) => {
      const [free] = await probe.solve([x], "down");
      const margin = Math.max(OFF_FRONT, 100 * probe.leeway);
      return free?.costs.every((cost, i) => costs[i] - cost < margin * probe.extents[i]) ? free.weights : undefined;
    });
  }

  private under(limits: Constraint[]): Problem {
    return { ...this.problem, constraints: [...this.problem.constraints, ...limits] };
  }
}

/** For the solves that follow the design. That another objective has no best takes nothing from it. */
function unlessUnbounded<T>(solving: Promise<T>): Promise<T | undefined> {
  return solving.catch((error) => (error instanceof NoSolution ? undefined : Promise.reject(error)));
}
