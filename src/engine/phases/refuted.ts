/** Points that the last check refutes go back in as work, under a gate that knows the front's true reach. */

import { withUnits } from "../../manifold/scaling/scales.js";
import { selectPoints } from "../results/selection.js";
import { checkPoints, reachOf } from "../results/verified.js";
import type { Session } from "../session.js";

/** At most this many of them are solved from. Continuation finds the rest. */
const MOST_STARTS = 32;
/** How far such a point is from the front, as a share of its extent. */
const DISTANCE = 1e-3;

/** If any written point is refuted, leaves the others in `pending` with what the refuted ones lead to, and says so. */
export async function replaceRefuted(session: Session): Promise<boolean> {
  const { scales, level, plan, program } = session;
  if (scales.hasTrueReach || program.model || !level?.covering.boxes) return false;
  const { points } = selectPoints(session, level.rules.insertion.grid);
  const refuted = new Set(checkPoints(session, points).refuted);
  if (refuted.size === 0) return false;

  session.restart(withUnits({ ...scales, reach: reachOf(session, points), hasTrueReach: true }, scales.unit));
  session.pending = [...points].filter((point) => !refuted.has(point) && session.isCorrected(point));
  const stride = Math.ceil(refuted.size / MOST_STARTS);
  const origins = [...refuted].filter((_, at) => at % stride === 0 || at === refuted.size - 1);
  const start = { origin: { kind: "stored" }, heading: "down", seed: plan.seed, distance: DISTANCE } as const;
  session.starts += origins.length;
  await session.runStarts(origins.map((point) => ({ start, points: [point] })));
  if (!session.hasPoints) throw session.noSolution();
  return true;
}
