/** Pareto local search (Paquete, Chiarandini and Stützle 2004): the choices next to each choice on the front, until none is new. */

import { pointsOf, type RunView } from "../../driver/driver.js";
import { selectPoints } from "../../results/selection.js";
import { choiceOf, targetsFor } from "../choices/goals.js";
import type { Method } from "../method.js";
import { causeAlongRays } from "../rays/method.js";
import { PATCHES_AROUND, POINTS_AROUND } from "./work.js";

/** The search gives up after this many choices, which it says. */
const MOST_CHOICES = 20_000;

/** Where no variable is continuous. */
export const neighbouringPoints = localSearch((run, points) => {
  const most = mostNeighbours(run, { work: 2e6, least: 16, most: 20_000 });
  const front = run.objectivesOf(run.nondominated());
  const jobs = points.map((point) => ({ points: [point], most, front }));
  return run.ask(POINTS_AROUND, jobs);
});

export const neighbouringPatches = localSearch((run, points) => {
  const most = mostNeighbours(run, { work: 3e5, least: 8, most: 200 });
  const { rows, margin } = targetsFor(run);
  const goal = { values: Float64Array.from(rows.flat()), margin };
  const jobs = points.map((point) => ({ points: [point], most, goal }));
  return run.ask(PATCHES_AROUND, jobs);
});

class Tried {
  readonly choices = new Set<string>();
}

function localSearch(tryAround: (run: RunView, points: number[]) => Promise<{ points: number[] }[]>): Method {
  return {
    activity: "trying neighbouring choices",
    async *search(run) {
      const { choices } = run.memory(Tried);
      for (;;) {
        const fresh = [...selectPoints(run).points].filter(
          (point) => choices.size < choices.add(choiceOf(run, point)).size,
        );
        if (fresh.length === 0) return;
        if (choices.size > MOST_CHOICES) break;
        const cause = await causeAlongRays(run, fresh);
        yield cause ? { cause } : { points: pointsOf(await tryAround(run, fresh)), areNeeded: true };
      }
      const warning = `The search was still finding better choices after ${MOST_CHOICES} of them, so the result may be incomplete.`;
      return { warnings: [warning] };
    },
  };
}

/** The neighbours that are tried for one choice are this much work, but between these numbers. */
function mostNeighbours({ plan }: RunView, { work, least, most }: Record<"work" | "least" | "most", number>): number {
  return Math.round(Math.max(least, Math.min(most, work / plan.work)));
}
