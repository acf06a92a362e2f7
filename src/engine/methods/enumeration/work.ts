/** Tries every choice in a range of their numbers. */

import { searchedDomains, writeChoice } from "../../../manifold/discrete/domains.js";
import { sample } from "../../../manifold/samples.js";
import { defineWork } from "../../tasks/work.js";
import type { PatchSearch } from "../choices/patch-search.js";
import { type Goal, searchPatches, searchPoints } from "../choices/work.js";

/** The choices from number `first` on, before `end`. */
export interface ChoiceRange {
  first: number;
  end: number;
}

export const TRY_POINTS = defineWork(
  "every point",
  ({ first, end, front }: ChoiceRange & { front: Float64Array }, context) =>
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

export const TRY_PATCHES = defineWork("every patch", (job: ChoiceRange & { goal: Goal; points: number[] }, context) =>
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
