/** Proves a convex front whole by its supporting planes. A corner that they leave open is the next column to solve. */

import { type Claim, ONE_POINT, Planes } from "../proof/planes.js";
import { selectPoints } from "../results/selection.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "./source.js";

/** The proof is left open after this many rounds in a row that have gained nothing. */
const PATIENCE = 3;
/** A round has gained if it leaves this share of the gap, or of the open corners. */
const GAIN = 0.8;

export class Sandwich implements StartSource {
  readonly stage = "proving the front by its planes";
  private readonly planes: Planes;
  private least = { gap: Infinity, openings: Infinity };
  private roundsInVain = 0;

  constructor(private readonly session: Session) {
    this.planes = new Planes(session);
  }

  async next(): Promise<StartTask[] | undefined> {
    const { session, planes, least } = this;
    const claim = this.claim();
    const { gap, openings } = await planes.test(claim);
    if (openings.length === 0) {
      session.proof = { status: "proved", method: "convexity", gap: claim.wanted === 1 ? 1 : 0 };
      return undefined;
    }
    const hasGained = gap < GAIN * least.gap || openings.length < GAIN * least.openings;
    this.least = { gap: Math.min(gap, least.gap), openings: Math.min(openings.length, least.openings) };
    if ((this.roundsInVain = hasGained ? 0 : this.roundsInVain + 1) === PATIENCE) {
      session.proof = { status: "open", method: "convexity", ...(gap < Infinity && { gap }) };
      return undefined;
    }
    await planes.solveFor(openings, claim, this.roundsInVain === 1);
    return [];
  }

  private claim(): Claim {
    const { session } = this;
    const { store, layout, plan } = session;
    const { grid } = session.level!.rules.insertion;
    const written = selectPoints(session, grid).points;
    return {
      objectives: session.objectivesOf(written),
      cell: grid.width,
      wanted: written.length > 1 ? 1 : ONE_POINT,
      weightsOf: (p) => store.record(written[p]).subarray(layout.weights, layout.weights + grid.width.length),
      pointsFor: async (ps) => ps.map((p) => written[p]),
      startFrom: (p, heading) => ({
        start: { origin: { kind: "stored" }, heading, seed: plan.seed },
        points: [written[p]],
      }),
    };
  }
}
