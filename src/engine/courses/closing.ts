/** Points that the last check refutes go back in as work, under a gate that knows the front's true reach. */

import { withUnits } from "../../manifold/scaling/scales.js";
import { cover, FINE_MISFIT } from "../driver/covering.js";
import type { Driver } from "../driver/driver.js";
import { takeIn } from "../driver/findings.js";
import { restart } from "../driver/scaling.js";
import type { StartJob } from "../driver/starts.js";
import { COLUMNS } from "../geometry/columns.js";
import type { Method } from "../methods/method.js";
import { selectOnThreads } from "../results/selection.js";
import { checkPoints, reachOf } from "../results/verified.js";
import { search, type Stage } from "./stages.js";

/** At most this many of them are solved from. Continuation finds the rest. */
const MOST_STARTS = 32;
/** How far such a point is from the front, as a share of its extent. */
const DISTANCE = 1e-3;

/** The last searches on a grid that the user has asked for. If the check then refutes a point, they are made once more. */
export function closing(...methods: Method[]): Stage {
  const searches = search(FINE_MISFIT, ...methods);
  return {
    describe: (posed) => [...searches.describe(posed), "checking the points"],
    async run(driver) {
      for (;;) {
        driver.evidence = undefined;
        await searches.run(driver);
        const { cells } = driver.level!.rules;
        if (!(await replaceRefuted(driver))) return;
        await cover(driver, COLUMNS, cells, FINE_MISFIT);
      }
    },
  };
}

/**
 * If any written point is refuted, leaves the others in `pending` with what the refuted ones lead to, and says so. That
 * sets `hasTrueReach`, so it happens only once.
 */
async function replaceRefuted(driver: Driver): Promise<boolean> {
  const { scales, level, program } = driver;
  if (scales.hasTrueReach || program.model || !level?.boxes) return false;
  const { points, suspects } = await selectOnThreads(driver);
  const refuted = new Set(checkPoints(driver, points, suspects).refuted);
  if (refuted.size === 0) return false;

  restart(driver, withUnits({ ...scales, reach: reachOf(driver, points), hasTrueReach: true }, scales.unit));
  driver.pending = [...points].filter((point) => !refuted.has(point) && driver.isCorrected(point));
  const stride = Math.ceil(refuted.size / MOST_STARTS);
  const origins = [...refuted].filter((_, at) => at % stride === 0 || at === refuted.size - 1);
  const starts = origins.map((point): StartJob => ({
    origin: { kind: "stored" },
    distance: DISTANCE,
    points: [point],
  }));
  await takeIn(driver, { starts });
  if (!driver.hasPoints) throw driver.noSolution();
  return true;
}
