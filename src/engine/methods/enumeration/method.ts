/** Tries every choice, where there are few. */

import { combinationsOf, isPurelyDiscrete, searchedDomains, writeChoice } from "../../../manifold/discrete/domains.js";
import { sample } from "../../../manifold/samples.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import type { Posed } from "../../plan.js";
import { defineWork } from "../../tasks/work.js";
import { NewTargets } from "../choices/goals.js";
import type { PatchSearch } from "../choices/patch-search.js";
import { type Goal, searchPatches, searchPoints } from "../choices/work.js";
import type { Method } from "../method.js";

/** All choices are tried if that is at most this much work. */
const MOST_WORK = 5e8;
/** A patch is taken to cost this many Newton steps. */
const STEPS_PER_PATCH = 2000;
/** However costly the problem, this many choices are tried. */
const ALWAYS_TRIED = 24;
/** However cheap it is, no more values than this are taken. */
const MOST_VALUES = 2e7;
const MOST_JOBS = 64;
/** A job takes at least this many values of formulas. */
const LEAST_VALUES = 20_000;
/** A front that still changes after this many passes is left unproved. */
const MOST_PASSES = 12;

/** The choices from number `first` on, before `end`. */
interface ChoiceRange {
  first: number;
  end: number;
}

const TRY_POINTS = defineWork("every point", ({ first, end, front }: ChoiceRange & { front: Float64Array }, context) =>
  searchPoints(context, front, (search) => {
    const { workspace } = context;
    const domains = searchedDomains(workspace.program);
    workspace.place(workspace.program.lower.subarray(0, workspace.program.userVariables));
    for (let index = first; index < end; index++) {
      writeChoice(domains, index, workspace.z);
      search.try();
    }
  }),
);

const TRY_PATCHES = defineWork("every patch", (job: ChoiceRange & { goal: Goal; points: number[] }, context) =>
  searchPatches(context, job.goal, (search) => enumeratePatches(search, context.records, job)),
);

/** A patch is sought from the centre of the bounds, and unless that settles it, from `guesses`, which are records. */
function enumeratePatches(search: PatchSearch, guesses: Float64Array[], { first, end }: ChoiceRange): void {
  const { workspace } = search.solver;
  const { z, program, layout, scales } = workspace;
  const domains = searchedDomains(program);
  const all = Array.from({ length: search.targets.count }, (_, target) => target);
  const xs = [
    sample(program, scales.unit, 0, 0),
    ...guesses.map((record) => record.subarray(layout.z, layout.z + program.userVariables)),
  ];
  for (let index = first; index < end; index++) {
    let isSettled = false;
    let isInfeasible = false;
    for (const x of xs) {
      workspace.place(x);
      writeChoice(domains, index, z);
      workspace.choice.hold();
      workspace.defineHidden();
      const status = search.challenge(all);
      isInfeasible ||= status === "infeasible";
      if ((isSettled = status === "converged" || (isInfeasible && program.convexPatches))) break;
    }
    if (!isSettled && !isInfeasible) search.failures++;
  }
}

export function hasFewChoices({ program, plan }: Posed): boolean {
  const most = isPurelyDiscrete(program)
    ? Math.min(MOST_VALUES, MOST_WORK / plan.valueWork)
    : MOST_WORK / (STEPS_PER_PATCH * plan.work);
  return combinationsOf(searchedDomains(program)) <= Math.max(ALWAYS_TRIED, most);
}

/** Where no variable is continuous, one pass over the values is enough. */
export const everyPoint: Method = {
  activity: "trying every choice",
  suits: (posed) => isPurelyDiscrete(posed.program) && hasFewChoices(posed),
  async *search(run) {
    if (run.memory(Passes).count++ === 0) {
      const front = run.objectivesOf(run.level ? run.nondominated() : []);
      const jobs = rangesOf(run, run.effort.isCheap ? LEAST_VALUES : 1).map((range) => ({ ...range, front }));
      yield { points: pointsOf(await run.ask(TRY_POINTS, jobs)), areNeeded: true };
    }
    return { evidence: { method: "enumeration", isFinished: true, failures: 0 } };
  },
};

/** Each patch is tried against the front, and again against whatever that has changed. */
export const everyPatch: Method = {
  activity: "trying every choice",
  suits: (posed) => !isPurelyDiscrete(posed.program) && hasFewChoices(posed),
  async *search(run) {
    const [passes, targets] = [run.memory(Passes), run.memory(NewTargets)];
    for (let goal; (goal = targets.next()); passes.count++) {
      if ((passes.isGivenUp = passes.count === MOST_PASSES)) break;
      const points = run.level ? run.extentOf(run.nondominated()).ends : [];
      const jobs = rangesOf(run, 1).map((range) => ({ ...range, goal: goal!, points }));
      const answers = await run.ask(TRY_PATCHES, jobs);
      for (const { failures } of answers) passes.failures += failures;
      yield { points: pointsOf(answers), areNeeded: true };
    }
    const [isFinished, isLocal] = [targets.isComplete && !passes.isGivenUp, !run.program.convexPatches];
    return { evidence: { method: "enumeration", isFinished, failures: passes.failures, isLocal } };
  },
};

class Passes {
  count = 0;
  failures = 0;
  isGivenUp = false;
}

function rangesOf({ program }: RunView, least: number): ChoiceRange[] {
  const count = combinationsOf(searchedDomains(program));
  const size = Math.max(least, Math.ceil(count / MOST_JOBS));
  return Array.from({ length: Math.ceil(count / size) }, (_, i) => ({
    first: i * size,
    end: Math.min(count, (i + 1) * size),
  }));
}
