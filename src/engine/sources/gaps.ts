/**
 * A gap in a curve may hide a piece whose basin no sample has hit. The points on its two sides are dragged into it, and
 * the design between them is tried. So each gap is looked into once, whatever the random starts have done.
 */

import type { Origin } from "../../manifold/starts/starts.js";
import { sharesOf } from "../scheduling/level.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "./source.js";

/** Neighbours on a front that are this many cells apart have a gap between them. */
const GAP = 3;
/** Each of them is dragged these shares of the way to the other. */
const SHARES = [0.25, 0.5];
/** The design midway between them is taken to be this share of the extent from the front. */
const IN_BASIN = 1e-3;
const MOST_ROUNDS = 6;

export class Gaps implements StartSource {
  readonly stage = "looking into the gaps";
  private readonly tried = new Set<string>();
  private rounds = 0;

  constructor(private readonly session: Session) {}

  /** Where every start has reached the front, there is no other basin. */
  static suits({ plan, effort, program, misses }: Session): boolean {
    return !plan.convex && program.objectives === 2 && effort.isCheap && !effort.isLarge && misses > 0;
  }

  async next(): Promise<StartTask[] | undefined> {
    const { session, tried } = this;
    const { store, extents, plan, level } = session;
    if (this.rounds++ === MOST_ROUNDS) return undefined;
    const front = session.nondominated().slice();
    front.sort((a, b) => store.value(a, 0) - store.value(b, 0));
    const places = sharesOf(store, front, extents).map((share) => share * level!.rules.cells);
    const starts = front.slice(1).flatMap((point, p) => {
      const [a, b, c, d] = places.subarray(2 * p);
      if (Math.max(c - a, b - d) < GAP || tried.size === tried.add([a, b, c, d].map(Math.round).join()).size) return [];
      const from = (origin: Origin, points: number[], distance?: number): StartTask => ({
        start: { origin, heading: "down", seed: plan.seed, isTrial: true, distance },
        points,
      });
      const sides = [front[p], point];
      const dragged = [sides, sides.toReversed()].filter(([own]) => session.isCorrected(own));
      return [
        ...dragged.flatMap((points) => SHARES.map((share) => from({ kind: "dragged", share }, points))),
        from({ kind: "between", share: 0.5 }, sides, IN_BASIN),
      ];
    });
    return starts.length > 0 ? starts : undefined;
  }
}
