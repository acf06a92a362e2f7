/**
 * Large neighbourhood search (Shaw 1998), where the whole tree is too large. A job holds a part of one point's choice, and
 * branches on the rest for one target. So it moves many variables at once, and keeps constraints of any form.
 */

import { choiceBounds, isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import { mix, randomStream } from "../../../manifold/random.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import { nearestTo, STILL_FINDING, targetsFor } from "../choices/goals.js";
import type { Method } from "../method.js";
import { neighbouringPatches, neighbouringPoints } from "../neighbours/method.js";
import { hasSeenWholeTree } from "../branch-and-bound/method.js";
import { BRANCH, type OpenNode } from "../branch-and-bound/tree.js";
import { ASK_PROGRAM } from "../mixed-integer/work.js";
import { isConclusive } from "../../results/proof.js";
import type { Goal } from "../choices/work.js";

const JOBS = 16;
const SOLVES_PER_JOB = 30;
/** In a linear problem, a job is a mixed-integer program of at most this many nodes. */
const NODES_PER_JOB = 100;
/** So many of its pivots count as one solve. */
const PIVOTS_PER_SOLVE = 50;
/** The search ends after this many rounds in a row that have found nothing. */
const PATIENCE = 8;
/** All its solves, times the work of a Newton step. */
const MOST_WORK = 2e7;
/** However cheap they are, it makes no more than this many. */
const MOST_SOLVES = 8000;
/** This share of the jobs is for the ends. */
const FOR_ENDS = 0.4;
/** A job begins from a point within about this share of the extents from its target. */
const SPREAD = 0.1;
/** The share of the choice that a job frees lies between these. */
const FREED = { least: 0.1, most: 0.7 };

export const rebuilding: Method = {
  activity: "rebuilding parts of the choices",
  async *search(run) {
    const state = run.memory(Rounds, "run");
    const most = Math.min(MOST_SOLVES, MOST_WORK / run.plan.work);
    if (hasSeenWholeTree(run) || isConclusive(run.evidence)) return;
    while (state.inVain < PATIENCE && state.solves < most) {
      const { rows, margin } = targetsFor(run);
      const goal = { values: Float64Array.from(rows.flat()), margin };
      const nodes = nodesFor(run, rows, mix(run.plan.seed, state.count++));
      const answers = await (run.program.linear ? byPrograms : byRelaxations)(run, nodes, goal);
      for (const { solves } of answers) state.solves += solves;
      const points = pointsOf(answers);
      state.inVain = points.length > 0 ? 0 : state.inVain + 1;
      yield { points, areNeeded: true };
      if (points.length > 0)
        yield* (isPurelyDiscrete(run.program) ? neighbouringPoints : neighbouringPatches).search(run);
      if (points.length > 0 && state.count > 1 && state.solves >= most) return { warnings: [STILL_FINDING] };
    }
  },
};

type Answers = Promise<{ points: number[]; solves: number }[]>;

function byRelaxations(run: RunView, nodes: OpenNode[], goal: Goal): Answers {
  return run.ask(
    BRANCH,
    nodes.map((node) => ({ nodes: [node], solves: SOLVES_PER_JOB, goal })),
  );
}

async function byPrograms(run: RunView, nodes: OpenNode[], goal: Goal): Answers {
  const jobs = nodes.map(({ bounds, open }) => ({
    goal,
    open,
    bounds,
    solver: "brief" as const,
    nodes: NODES_PER_JOB,
  }));
  const answers = await run.ask(ASK_PROGRAM, jobs);
  return answers.map(({ points, pivots }) => ({ points, solves: 1 + pivots / PIVOTS_PER_SOLVE }));
}

class Rounds {
  count = 0;
  inVain = 0;
  solves = 0;
}

function nodesFor(run: RunView, targets: number[][], seed: number): OpenNode[] {
  const { program, store, layout } = run;
  const [random, known] = [randomStream(seed), run.nondominated()];
  return Array.from({ length: JOBS }, (_, job) => {
    const inside = targets.length - program.objectives;
    const isForEnd = job < FOR_ENDS * JOBS || inside === 0;
    const target = isForEnd ? job % program.objectives : program.objectives + Math.floor(random() * inside);
    const near = Array.from(run.extents, (extent, i) => targets[target][i] + SPREAD * random() * extent);
    const z = store.record(nearestTo(run, known, near)!).subarray(layout.z);
    const [bounds, freed] = [choiceBounds(program), FREED.least + random() * (FREED.most - FREED.least)];
    // Where one of many options is on, holding the others off would leave nothing to choose.
    const holdsOnlyThoseOn = random() < 0.5;
    program.discrete.forEach(({ variable: j }, i) => {
      if (j < program.userVariables && random() > freed && !(holdsOnlyThoseOn && z[j] === program.lower[j]))
        bounds.fill(z[j], 2 * i, 2 * i + 2);
    });
    return { bounds, cuts: [], open: [target] };
  });
}
