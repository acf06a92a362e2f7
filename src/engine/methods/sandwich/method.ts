/** Proves a convex front whole by its supporting planes. A corner that they leave open is the next column to solve. */

import type { RunView } from "../../driver/driver.js";
import { selectOnThreads } from "../../results/selection.js";
import type { Method } from "../method.js";
import { type Claim, ONE_POINT, Planes, startsFor } from "./planes.js";

/** The proof is left open after this many rounds in a row that have gained nothing. */
const PATIENCE = 3;
/** A round has gained if it leaves this share of the gap, or of the open corners. */
const GAIN = 0.8;

const LEFT_OPEN =
  "The planes at the points leave room for better designs, and the solves that looked for those have failed. " +
  "So part of the front may be missing. Try a first guess, closer bounds, or a larger --tolerance.";

export const sandwichProof: Method = {
  activity: "proving the front by its planes",
  suits: ({ plan }) => plan.convex && plan.geometry === "columns",
  async *search(run) {
    if (run.scales.cutoffs) return;
    const planes = new Planes(run);
    let least = { gap: Infinity, openings: Infinity };
    for (let roundsInVain = 0; ;) {
      const claim = await claimOf(run);
      const { gap, openings } = await planes.test(claim);
      const evidence = { method: "convexity", isFinished: openings.length === 0, failures: 0 } as const;
      if (evidence.isFinished) return { evidence: { ...evidence, gap: claim.wanted === 1 ? 1 : 0 } };
      roundsInVain = gap < GAIN * least.gap || openings.length < GAIN * least.openings ? 0 : roundsInVain + 1;
      if (roundsInVain === PATIENCE) return { evidence: { ...evidence, gap }, warnings: [LEFT_OPEN] };
      least = { gap: Math.min(gap, least.gap), openings: Math.min(openings.length, least.openings) };
      const { found } = yield { starts: startsFor(openings, claim, roundsInVain === 1), areNeeded: true };
      await planes.measure(
        found.filter((point) => point >= 0),
        claim,
      );
    }
  },
};

async function claimOf(run: RunView): Promise<Claim> {
  const { points: written, objectives } = await selectOnThreads(run);
  return {
    objectives,
    cell: run.level!.grid.width,
    wanted: written.length > 1 ? 1 : ONE_POINT,
    weights: { stored: written, at: run.layout.weights },
    pointsFor: async (ps) => ps.map((p) => written[p]),
    startFrom: (p, heading) => ({ origin: { kind: "stored" }, heading, points: [written[p]] }),
  };
}
