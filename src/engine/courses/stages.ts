/** The stages that courses are made of, and the ways to put them together. */

import { COARSE_MISFIT, cover, FINE_MISFIT, settle } from "../driver/covering.js";
import type { Driver, RunView } from "../driver/driver.js";
import { roundsOf } from "../driver/rounds.js";
import { surveyBounds } from "../driver/scaling.js";
import type { Geometry } from "../geometry/geometry.js";
import type { Method } from "../methods/method.js";
import type { Posed } from "../plan.js";
import { isConclusive } from "../results/proof.js";
import { selectOnThreads } from "../results/selection.js";

export interface Stage {
  /** What it will do for this problem, a line for each step. */
  describe(posed: Posed): string[];
  run(driver: Driver): Promise<void>;
}

export function stage(title: string, run: Stage["run"]): Stage {
  return { describe: () => [title], run };
}

export function inOrder(...stages: Stage[]): Stage {
  return {
    describe: (posed) => stages.flatMap((each) => each.describe(posed)),
    async run(driver) {
      for (const each of stages) await each.run(driver);
    },
  };
}

/** Stages that depend on how the run has gone so far. `condition` has the test in words. */
export function when(condition: string, holds: (run: RunView) => boolean, ...stages: Stage[]): Stage {
  const all = inOrder(...stages);
  return {
    describe: (posed) =>
      all.describe(posed).length > 0 ? [`if ${condition}:`, ...all.describe(posed).map((line) => `  ${line}`)] : [],
    run: async (driver) => (holds(driver) ? all.run(driver) : undefined),
  };
}

/** A stage in which those of these methods that suit the problem do their rounds in some order. */
function withMethods(
  methods: Method[],
  misfit: number | undefined,
  order: (rounds: Rounds[], driver: Driver) => Promise<void>,
): Stage {
  const suiting = (posed: Posed): Method[] => methods.filter((method) => method.suits?.(posed) ?? true);
  return {
    describe: (posed) => suiting(posed).flatMap((method, at, all) => (method === all[at - 1] ? [] : method.activity)),
    run(driver) {
      driver.forget();
      const rounds = new Map(methods.map((method) => [method, roundsOf(driver, method, misfit)]));
      return order(
        suiting(driver).map((method) => rounds.get(method)!),
        driver,
      );
    },
  };
}

type Rounds = ReturnType<typeof roundsOf>;

async function toTheEnd(rounds: Rounds[]): Promise<void> {
  for (const next of rounds) while (await next());
}

/** Each method searches to its end, and what it finds is covered. */
export function search(misfit: number, ...methods: Method[]): Stage {
  return withMethods(methods, misfit, toTheEnd);
}

/** The same, with nothing covered. */
export function gather(...methods: Method[]): Stage {
  return withMethods(methods, undefined, toTheEnd);
}

/** Each method has a round in turn, until none has any more to try. One that had none is asked again. */
export function inTurn(...methods: Method[]): Stage {
  return withMethods(methods, COARSE_MISFIT, async (rounds) => {
    for (let turn = 0, idle = 0; idle < rounds.length; turn++)
      idle = (await rounds[turn % rounds.length]()) ? 0 : idle + 1;
  });
}

/** Before any point is known: the methods search until one gives a point, or shows that there is none. */
export function untilFirstPoint(...methods: Method[]): Stage {
  return withMethods(methods, undefined, async (rounds, driver) => {
    for (const next of rounds) {
      if (isConclusive(driver.evidence) || driver.pending.length > 0) return;
      // Uncorrected points are enough to go on with, once a method has had one round to better them.
      while ((await next()) && !driver.hasPoints);
    }
  });
}

export const surveying = stage("surveying the bounds for scales", surveyBounds);

/** Covers these grids in turn. The last is laid again if it is off by more than `misfit`. */
export function grids(geometry: Geometry, list: number[], misfit: number): Stage {
  return stage(`covering ${list.join(", then ")} cells`, async (driver) => {
    for (const cells of list) await cover(driver, geometry, cells, cells === list.at(-1) ? misfit : COARSE_MISFIT);
  });
}

/** Whoever writes the run finds this selection ready. */
export const selecting = stage("selecting the rows", async (driver) => {
  if (driver.level?.boxes) await selectOnThreads(driver);
});

export const fittingTheGrid = stage("fitting the grid to the front's extent", (driver) => settle(driver, FINE_MISFIT));
