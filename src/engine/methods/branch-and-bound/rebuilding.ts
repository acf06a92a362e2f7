/**
 * Large neighbourhood search (Shaw 1998), where the whole tree is too large. A job holds a part of one point's choice, and
 * branches on the rest for one target. So it moves many variables at once, and keeps constraints of any form.
 */

import { choiceBounds } from "../../../manifold/discrete/domains.js";
import { mix, randomStream } from "../../../manifold/random.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import { nearestTo, STILL_FINDING, targetsFor } from "../choices/goals.js";
import type { Method } from "../method.js";
import { neighbouringPatches } from "../neighbours/method.js";
import { hasSeenWholeTree } from "./method.js";
import { BRANCH, type OpenNode } from "./tree.js";

const JOBS = 16;
const SOLVES_PER_JOB = 30;
/** The search ends after this many rounds in a row that have found nothing. */
const PATIENCE = 4;
/** All its solves, times the work of a Newton step. */
const MOST_WORK = 2e7;
/** However cheap they are, it makes no more than this many. */
const MOST_SOLVES = 8000;
/** This share of the jobs is for the ends. */
const FOR_ENDS = 0.5;
/** The share of the choice that a job frees lies between these. */
const FREED = { least: 0.1, most: 0.7 };

export const rebuilding: Method = {
  activity: "rebuilding parts of the choices",
  suits: ({ program }) => !program.model,
  async *search(run) {
    const state = run.memory(Rounds, "run");
    const most = Math.min(MOST_SOLVES, MOST_WORK / run.plan.work);
    while (!hasSeenWholeTree(run) && state.inVain < PATIENCE && state.solves < most) {
      const { rows, margin } = targetsFor(run);
      const goal = { values: Float64Array.from(rows.flat()), margin };
      const nodes = nodesFor(run, rows, mix(run.plan.seed, state.count++));
      const answers = await run.ask(
        BRANCH,
        nodes.map((node) => ({ nodes: [node], solves: SOLVES_PER_JOB, goal })),
      );
      for (const { solves } of answers) state.solves += solves;
      const points = pointsOf(answers);
      state.inVain = points.length > 0 ? 0 : state.inVain + 1;
      yield { points, areNeeded: true };
      if (points.length > 0) yield* neighbouringPatches.search(run);
      if (points.length > 0 && state.count > 1 && state.solves >= most) return { warnings: [STILL_FINDING] };
    }
  },
};

class Rounds {
  count = 0;
  inVain = 0;
  solves = 0;
}

function nodesFor(run: RunView, targets: number[][], seed: number): OpenNode[] {
  const { program, store, layout } = run;
  const [random, known] = [randomStream(seed), run.nondominated()];
  return Array.from({ length: JOBS }, (_, job) => {
    const target = job < FOR_ENDS * JOBS ? job % program.objectives : Math.floor(random() * targets.length);
    const z = store.record(nearestTo(run, known, targets[target].slice(0, -1))!).subarray(layout.z);
    const [bounds, freed] = [choiceBounds(program), FREED.least + random() * (FREED.most - FREED.least)];
    // Where one of many options is on, holding the others off would leave nothing to choose.
    const holdsOnlyThoseOn = random() < 0.5;
    program.discrete.forEach(({ variable: j }, i) => {
      if (random() > freed && !(holdsOnlyThoseOn && z[j] === program.lower[j])) bounds.fill(z[j], 2 * i, 2 * i + 2);
    });
    return { bounds, cuts: [], open: [target] };
  });
}
