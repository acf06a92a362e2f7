/** The start points that the user gives. */

import type { Status } from "../../manifold/status.js";
import type { Driver, GivenStarts } from "../driver/driver.js";
import { runStarts, type StartJob } from "../driver/starts.js";
import { inOrder, stage, type Stage } from "./stages.js";

const MOST_NAMED = 5;

const REASONS: Partial<Record<Status, string>> = {
  undefined: "a formula is not a number there",
  infeasible: "no point near it meets the constraints",
};

export const givenStarts = stage("correcting any given starts", async (driver) => {
  if (driver.inputs.given) await correct(driver, driver.inputs.given);
  if (driver.plan.starts === 0 && driver.pending.length === 0) throw driver.noSolution();
});

/** Stages that would drop the given points that are dominated, after which those are pending again. */
export function keepingGiven(...stages: Stage[]): Stage {
  const { describe, run } = inOrder(...stages);
  return {
    describe,
    async run(driver) {
      const given = driver.pending.slice();
      await run(driver);
      driver.pending = [...new Set([...given, ...driver.pending])];
    },
  };
}

/** Adds those that get onto the set to the pending points, and warns of the others. */
async function correct(driver: Driver, given: GivenStarts): Promise<void> {
  const { program, plan } = driver;
  const attempt = async (rows: number[], heading: "down" | "nearest"): Promise<Status[]> => {
    const starts = rows.map((row): StartJob => ({ origin: { kind: "given", x: given.rows[row] }, heading }));
    return (await runStarts(driver, starts)).map(({ outcome }) => outcome);
  };
  const rows = [...given.rows.keys()];
  const wantsAll = program.objectives > 0 && plan.keep === "kkt";
  const outcomes = await attempt(rows, program.objectives === 0 || wantsAll ? "nearest" : "down");
  const retried = wantsAll ? rows.filter((row) => outcomes[row] !== "converged") : [];
  if (retried.length > 0) (await attempt(retried, "down")).forEach((outcome, i) => (outcomes[retried[i]] = outcome));

  const failed = rows.filter((row) => outcomes[row] !== "converged");
  for (const row of failed.slice(0, MOST_NAMED)) {
    driver.warnings.push(
      `The start in row ${row + 1} of ${given.name} (line ${given.lines[row]}) was not used: ${REASONS[outcomes[row]] ?? "its correction did not converge"}.`,
    );
  }
  if (failed.length > MOST_NAMED) {
    const rest = failed.slice(MOST_NAMED).map((row) => row + 1);
    driver.warnings.push(
      `Nor were ${rest.length} more starts, in rows ${rest.slice(0, 50).join(", ")}${rest.length > 50 ? " and on" : ""}.`,
    );
  }
}
