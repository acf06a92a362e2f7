/** The places between neighbouring points of the front where one patch takes over from another. */

import { pointsOf } from "../../driver/driver.js";
import { adjacentPoints } from "../../results/adjacent.js";
import { defineWork } from "../../tasks/work.js";
import { choiceOf } from "../choices/goals.js";
import type { Method } from "../method.js";
import { findJunction } from "./junction.js";

const FIND_JUNCTION = defineWork("junction", (_: { points: number[] }, { solver, records, keep }) =>
  keep(findJunction(solver, records)),
);

export const junctions: Method = {
  activity: "finding where patches meet",
  async *search(run) {
    const pairs = adjacentPoints(run, (a, b) => choiceOf(run, a) !== choiceOf(run, b));
    const jobs = pairs.map((points) => ({ points }));
    const answers = await run.ask(FIND_JUNCTION, jobs);
    yield { points: pointsOf(answers), areNeeded: true };
  },
};
