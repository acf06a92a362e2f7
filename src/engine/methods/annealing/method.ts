/**
 * Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over the choices of a purely discrete problem. Neighbours alone
 * stop at the first local front. Here each job heats a point up again, or begins afresh, and cools it towards one gap in the
 * front. It passes through infeasible choices at a price, and every feasible one on the way is offered to the front.
 */

import { mix, randomStream } from "../../../manifold/random.js";
import { sample } from "../../../manifold/samples.js";
import { extentsOf } from "../../../manifold/scaling/scales.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import { defineWork } from "../../tasks/work.js";
import { nearestTo, STILL_FINDING, targetsFor } from "../choices/goals.js";
import type { PointSearch } from "../choices/point-search.js";
import { searchPoints } from "../choices/work.js";
import type { Method } from "../method.js";
import { neighbouringPoints } from "../neighbours/method.js";
import { Moves } from "./moves.js";

const JOBS = 32;
/** A job of the first round makes this many moves for each variable. A round that finds nothing doubles them. */
const MOVES_PER_VARIABLE = 100;
/** The search ends after this many rounds in a row that have found nothing. */
const PATIENCE = 3;
/** All rounds together are at most this much work. */
const MOST_WORK = 2e9;
/** What a move costs beyond the work of its formulas. */
const OVERHEAD = 200;
/** Formulas that have become tables are interpreted by the checker, which takes this many times as long. */
const BY_CHECKER = 3;
/** In shares of the front's extent: the first temperature lies between these, and the last is this. */
const TEMPERATURE = { coolest: 0.01, hottest: 0.3, last: 0.002 };
/** The weight of the objectives' sum beside the height on the diagonal. */
const AUGMENTATION = 0.05;
/** With each move, a constraint's price rises by a factor if it is broken, and else falls by one. */
const PRICING = { rise: 1.003, fall: 0.9997, least: 0.01, most: 1e6 };
/** This share of the jobs begins from a sample. */
const AFRESH = 0.25;

interface Annealing {
  seed: number;
  moves: number;
  /** A point on its diagonal, infinite in the objectives that it leaves free. */
  target: number[];
  /** The point to begin from, if any. */
  points: number[];
  front: Float64Array;
}

const ANNEAL = defineWork("anneal", (job: Annealing, context) =>
  searchPoints(context, job.front, (search) => anneal(context.workspace, search, job, context.records[0])),
);

function anneal(workspace: Workspace, search: PointSearch, job: Annealing, start?: Float64Array): void {
  const { z, program, scales } = workspace;
  const [random, extents] = [randomStream(job.seed), extentsOf(scales, program)];
  const moves = new Moves(program, random);
  if (start) workspace.load(start);
  else workspace.place(sample(program, scales.unit, job.seed, 1));
  const { objectives: k, userConstraints, firstRow, equality } = program;
  const prices = new Float64Array(userConstraints).fill(1);
  /** Writes the scaled violations. */
  const costAt = (violations: Float64Array): number => {
    const rows = search.try();
    if (!rows) return Infinity;
    let [height, sum] = [-Infinity, 0];
    for (let i = 0; i < k; i++) {
      height = Math.max(height, (rows[i] - job.target[i]) / extents[i]);
      sum += rows[i] / extents[i];
    }
    for (let c = 0, row = firstRow + k; c < userConstraints; c++, row++)
      violations[c] = rows[k + c] > 0 || equality[row] ? Math.abs(rows[k + c]) * scales.unit[row] : 0;
    return height + AUGMENTATION * sum;
  };
  const held = z.slice(0, program.userVariables);
  const { coolest, hottest, last } = TEMPERATURE;
  let temperature = start ? coolest * (hottest / coolest) ** random() : hottest;
  const cooling = (last / temperature) ** (1 / job.moves);
  let [violations, tried] = [new Float64Array(userConstraints), new Float64Array(userConstraints)];
  let cost = costAt(violations);
  for (let move = 0; move < job.moves; move++, temperature *= cooling) {
    const next = moves.apply(z) ? costAt(tried) : NaN;
    let rise = next - cost;
    for (let c = 0; c < userConstraints; c++) {
      rise += prices[c] * (tried[c] - violations[c]);
      const price = prices[c] * (violations[c] > 0 ? PRICING.rise : PRICING.fall);
      prices[c] = price < PRICING.least ? PRICING.least : price > PRICING.most ? PRICING.most : price;
    }
    if (rise <= -temperature * Math.log(random()) || (cost === Infinity && !Number.isNaN(next))) {
      [cost, violations, tried] = [next, tried, violations];
      for (let j = 0; j < held.length; j++) held[j] = z[j];
      if (rise !== 0) moves.reward();
    } else z.set(held);
  }
}

export const annealing: Method = {
  activity: "annealing the choices",
  suits: ({ effort }) => effort.isCheap,
  async *search(run) {
    const state = run.memory(Rounds, "run");
    const first = MOVES_PER_VARIABLE * run.program.userVariables;
    for (let inVain = 0; inVain < PATIENCE; state.count++) {
      const cost = JOBS * (run.plan.valueWork + OVERHEAD) * (run.program.isTabulated ? BY_CHECKER : 1);
      const moves = Math.min(first * 2 ** inVain, Math.ceil(MOST_WORK / cost / (4 * PATIENCE)));
      // Where a proof by tables follows, that says whether anything is missing.
      const isInDoubt = inVain === 0 && run.level && !run.program.isTabulated;
      if (state.work > MOST_WORK) return { warnings: isInDoubt ? [STILL_FINDING] : [] };
      state.work += moves * cost;
      const points = pointsOf(await run.ask(ANNEAL, jobsFor(run, state.count, moves)));
      inVain = points.length > 0 ? 0 : inVain + 1;
      yield { points, areNeeded: true, values: JOBS * moves };
      if (points.length > 0 && run.level) yield* neighbouringPoints.search(run);
    }
  },
};

class Rounds {
  count = 0;
  work = 0;
}

/** The ends come first, and then gaps at random. */
function jobsFor(run: RunView, round: number, moves: number): Annealing[] {
  const { plan, program } = run;
  const known = run.level ? run.nondominated() : [];
  const [front, { rows }] = [run.objectivesOf(known), targetsFor(run)];
  return Array.from({ length: JOBS }, (_, job) => {
    const seed = mix(mix(plan.seed, round), job);
    const random = randomStream(~seed);
    const target = rows[job < program.objectives ? job : Math.floor(random() * rows.length)].slice(0, -1);
    const nearest = nearestTo(run, known, target);
    return { seed, moves, target, points: nearest === undefined || random() < AFRESH ? [] : [nearest], front };
  });
}
