/**
 * Rounds of the population search in island.ts, whose survivors become starts.
 *
 * Its budget follows the evidence. It is in proportion to the local solves that have missed the front, so a problem with
 * one basin pays nothing; it grows from round to round, and ends soon after the last that finds something.
 */

import { Archive } from "../../../cover/dominance/archive.js";
import { mix, randomStream } from "../../../manifold/random.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { sharesOf } from "../../scheduling/level.js";
import type { Method, Search } from "../method.js";
import { valleyStarts } from "../multistart/hill-valley.js";
import { EVOLVE, type Individual, type Island } from "./island.js";

/** Values alone make no headway in more variables than this. */
const MOST_VARIABLES = 200;
/** Nor do they along more equalities than this. */
const MOST_EQUALITIES = 8;
const RELAXATIONS = ["none", "median", "all"] as const;
/** Half of the islands start partly from the known front. */
const ISLANDS = 2 * RELAXATIONS.length;
const INDIVIDUALS = 20;
/** The values of the first round, for each variable and each start of a whole multistart that would miss. */
const VALUES_PER_MISS = 40;
/** A round with fewer generations than this would not get anywhere. */
const LEAST_GENERATIONS = 20;
/** A round has at most this many values for each variable. */
const LONGEST_ROUND = 30_000;
/** All rounds together are at most this much work. */
const MOST_WORK = 6e9;
/** No round takes so much of that work that fewer than this many would fit. */
const LEAST_ROUNDS = 6;
/** What a value costs beyond the work of its formulas. */
const OVERHEAD = 100;
const GROWTH = 3;
/** After a find, this many rounds in a row may find nothing. */
const PATIENCE = 2;
/** Diagonals fall this share of the extent past the front's ends. */
const PAST_ENDS = 0.15;
/** The most starts that an island gives from ahead of the front, and from its best behind it. */
const STARTS = { ahead: 6, behind: 3 };
/** A survivor is taken to be this share of the extent from its own local front, so that it stays in its basin. */
const DISTANCE = 1e-3;
/** An uncorrected point is news if it is this many cells ahead of all that were known. */
const NEWS = 0.3;

/** While no point is known, it is news if the least violation falls to this share. */
const CLOSER = 0.99;

/** A first round of more values than this is made only if one of so many segments, which cost a twentieth of it, has a hill. */
const HILLS = { values: 1e5, segments: 384 };

const OUT_OF_BUDGET =
  "The population search was still finding better points when its budget ran out, so the result may be incomplete. Try another --seed, with --start from these points.";

export const population: Method = {
  activity: "evolving a population",
  // It spends values freely, and is of no use where a front has only one basin.
  suits({ effort, plan, program }) {
    const { userVariables, userConstraints, objectives, firstRow, equality } = program;
    const equalities = equality
      .subarray(firstRow + objectives, firstRow + objectives + userConstraints)
      .filter(Boolean).length;
    const isWithinReach = userVariables <= MOST_VARIABLES && equalities <= MOST_EQUALITIES;
    return effort.isCheap && isWithinReach && objectives > 0 && !program.convex && plan.starts !== 0;
  },
  search: (run) => run.memory(Population).search(),
};

class Population {
  private rounds = 0;
  private values = 0;

  constructor(private readonly run: RunView) {}

  /** Only the first search of a stage does anything. */
  async *search(): Search {
    const { run } = this;
    const { program, plan } = run;
    if (this.values > 0) return;
    const cost = plan.valueWork + OVERHEAD;
    const misses = plan.patience * (run.level ? run.misses / run.starts : 1);
    let wanted = Math.max(1, VALUES_PER_MISS * misses * program.userVariables);
    for (let patience = run.level ? 1 : PATIENCE + 1, work = 0; patience > 0; wanted = GROWTH * this.values) {
      this.values = Math.min(wanted, LONGEST_ROUND * program.userVariables, MOST_WORK / cost / LEAST_ROUNDS);
      if ((work += this.values * cost) > MOST_WORK)
        return { warnings: run.level && patience === PATIENCE ? [OUT_OF_BUDGET] : [] };
      const known = run.hasPoints ? run.nondominated() : [];
      if (this.values < LEAST_GENERATIONS * INDIVIDUALS * ISLANDS || (await this.hasNoHills(known))) return;

      const [front, violation] = [run.objectivesOf(known), run.closest?.violation.total ?? Infinity];
      const islands = Array.from({ length: ISLANDS }, (_, i) => this.island(i, known, front));
      this.rounds++;
      const answers = await run.ask(EVOLVE, islands);
      const starts = answers
        .flatMap(({ population }) => this.survivors(population, front))
        .map(({ x }): StartJob => ({ origin: { kind: "given", x }, isTrial: true, distance: DISTANCE }));
      const { isNew } = yield { starts, points: pointsOf(answers), values: ISLANDS * islands[0].evaluations };
      patience = isNew || this.hasAdvanced(front, violation) ? Math.max(PATIENCE, patience) : patience - 1;
    }
  }

  /** Local solves miss the front on a plateau too, where there is no other basin to find. */
  private async hasNoHills(known: number[]): Promise<boolean> {
    if (this.rounds > 0 || !this.run.level || this.values < HILLS.values) return false;
    return (await valleyStarts(this.run, known, HILLS.segments)).length === 0;
  }

  /** Since a round began with this front and this least violation. */
  private hasAdvanced(before: Float64Array, violation: number): boolean {
    const { run } = this;
    const known = run.hasPoints ? run.nondominated() : [];
    const { extents, store, plan, program } = run;
    if (known.length === 0) return (run.closest?.violation.total ?? Infinity) < CLOSER * violation;
    const archive = Archive.of(
      program.objectives,
      before.map((value, at) => value / extents[at % extents.length]),
    );
    return known.some(
      (point) => !run.isCorrected(point) && !archive.dominates(sharesOf(store, [point], extents), NEWS / plan.cells),
    );
  }

  private island(index: number, known: number[], front: Float64Array): Island {
    const { run } = this;
    const { program, plan, extents, store } = run;
    const seed = mix(mix(plan.seed, run.starts + this.rounds), index);
    const ideal = known.length > 0 ? run.extentOf(known).ideal : extents.map(() => 0);
    const diagonals = spreadOverSimplex(program.objectives, randomStream(~seed)).map((shares) =>
      shares.map((share, i) => ideal[i] + extents[i] * ((1 + 2 * PAST_ENDS) * share - PAST_ENDS)),
    );
    const bestFor = (y: number[]): number => {
      const heights = known.map((point) =>
        Math.max(...y.map((value, i) => (store.value(point, i) - value) / extents[i])),
      );
      return known[heights.indexOf(heights.reduce((a, b) => Math.min(a, b)))];
    };
    const isSeeded = index >= RELAXATIONS.length && known.length > 0;
    return {
      seed,
      evaluations: Math.round(this.values / ISLANDS),
      targets: Float64Array.from(diagonals.flat()),
      relaxation: RELAXATIONS[index % RELAXATIONS.length],
      points: isSeeded ? diagonals.filter((_, i) => i % 2 === 0).map(bestFor) : [],
      front,
    };
  }

  /** Those that lie furthest ahead of the front, or least behind it; or else those that are least infeasible. */
  private survivors(population: Individual[], front: Float64Array): Individual[] {
    const { extents, tolerances } = this.run;
    const lag = ({ objectives, violation }: Individual): number => {
      let most = -1;
      for (let at = 0; at < front.length; at += extents.length) {
        most = Math.max(most, Math.min(...objectives.map((value, i) => (value - front[at + i]) / extents[i])));
      }
      return violation > tolerances.feasible ? Math.max(most, 0) + violation : most;
    };
    const distinct = new Map(population.map((individual) => [individual.objectives.join(), individual]));
    const ranked = [...distinct.values()]
      .map((individual) => ({ individual, lag: lag(individual) }))
      .filter(({ lag }) => lag < Infinity);
    ranked.sort((a, b) => a.lag - b.lag);
    const ahead = ranked.filter(({ lag }) => lag < 0).slice(0, STARTS.ahead);
    return [...ahead, ...ranked.filter(({ lag }) => lag > 0).slice(0, STARTS.behind)].map(
      ({ individual }) => individual,
    );
  }
}

/** A point of the simplex for each individual, in an order in which each is near the last. */
function spreadOverSimplex(k: number, random: () => number): number[][] {
  const left = Array.from({ length: INDIVIDUALS }, (_, i) => {
    // The first share has the distribution that it has on the simplex, but is stratified.
    const first = k > 1 ? 1 - ((i + random()) / INDIVIDUALS) ** (1 / (k - 1)) : 1;
    const rest = Array.from({ length: k - 1 }, () => -Math.log(random()));
    const total = rest.reduce((sum, share) => sum + share, 0);
    return [first, ...rest.map((share) => ((1 - first) * share) / total)];
  });
  const chain = left.splice(0, 1);
  while (left.length > 0) {
    const distances = left.map((shares) => Math.hypot(...shares.map((share, i) => share - chain.at(-1)![i])));
    chain.push(...left.splice(distances.indexOf(Math.min(...distances)), 1));
  }
  return chain;
}
