/** From neighbour to neighbour, an objective with no least value would improve for ever. Doubling steps show that sooner. */

import { searchedDomains } from "../../../manifold/discrete/domains.js";
import type { Workspace } from "../../../manifold/workspace.js";
import type { RunView } from "../../driver/driver.js";
import type { Method } from "../method.js";
import type { Unbounded } from "../../results/causes.js";
import { defineWork } from "../../tasks/work.js";

/** The last step is this long, which leaves whole numbers exact. */
const FARTHEST = 2 ** 40;
const MOST_POINTS = 8;

export const rays: Method = {
  activity: "looking along unbounded whole numbers",
  // A model is not asked for designs that far off.
  suits: ({ program: { model, discrete, lower, upper } }) =>
    !model && discrete.some(({ variable: j }) => upper[j] - lower[j] === Infinity),
  async *search(run) {
    yield { cause: await causeAlongRays(run, run.nondominated()) };
  },
};

export async function causeAlongRays(run: RunView, points: number[]): Promise<Unbounded | undefined> {
  if (!rays.suits!(run)) return undefined;
  const answers = await run.ask(
    ALONG_RAYS,
    points.slice(0, MOST_POINTS).map((point) => ({ points: [point] })),
  );
  return answers.find(({ cause }) => cause)?.cause;
}

/** An objective that falls, no less with each doubling, while one whole number of the point runs off through feasible designs. */
const ALONG_RAYS = defineWork("rays", (_: { points: number[] }, { workspace, records }): { cause?: Unbounded } => {
  const { program, scales } = workspace;
  for (const { variable } of searchedDomains(program)) {
    for (const bound of [program.lower[variable], program.upper[variable]].filter((each) => !Number.isFinite(each))) {
      const values = valuesAlong(workspace, records[0], variable, Math.sign(bound));
      for (let objective = 0; values && objective < program.objectives; objective++) {
        const falls = values
          .slice(1)
          .map((next, at) => values[at][objective] - next[objective])
          .slice(values.length >> 1);
        if (
          falls.every((fall, at) => fall > 0 && !(fall < falls[at - 1])) &&
          (scales.cutoffs?.[objective] ?? -Infinity) === -Infinity
        )
          return { cause: { kind: "unbounded", objective, reached: values.at(-1)![objective] } };
      }
    }
  }
  return {};
});

/** The objectives after each step, if all those designs are feasible. */
function valuesAlong(
  workspace: Workspace,
  record: Float64Array,
  variable: number,
  sign: number,
): Float64Array[] | undefined {
  const { z, evaluator, gate, program } = workspace;
  const values: Float64Array[] = [];
  for (let step = 1; step <= FARTHEST; step *= 2) {
    workspace.load(record);
    z[variable] += sign * step;
    workspace.choose();
    const rows = evaluator.writtenValues(z)?.slice(0, program.objectives);
    if (!rows || !gate.isFeasible()) return undefined;
    values.push(rows);
  }
  return values;
}
