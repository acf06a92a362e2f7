/** The search for pieces that continuation has not reached: each round of starts is corrected, seeded and covered. */

import type { Geometry } from "../geometry/geometry.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "../sources/source.js";
import { cover, misfitOf, settle } from "./covering.js";

/** A grid that is off by this factor cannot tell new points from the known ones. */
const USELESS = 100;
/** Nor can that of a single point, which another replaces if it is better by this share of the typical variation. */
const BETTER = 1e-8;

/** Goes on until the source has no more starts. `misfit` is as for `settle`. */
export async function search(session: Session, geometry: Geometry, source: StartSource, misfit: number): Promise<void> {
  for (let wasNew = false; ;) {
    session.stage = source.stage;
    const starts = await source.next(wasNew);
    if (!starts) return;
    wasNew = await runRound(session, geometry, starts, misfit);
    if (wasNew) session.lastNews = session.starts;
  }
}

/** Before any point is known: goes through the sources until one gives a point. */
export async function searchForFirstPoint(session: Session, sources: StartSource[]): Promise<void> {
  for (const source of sources) {
    if (session.proof?.status === "proved") return;
    // Uncorrected points are enough to go on with, once the population has had one round to better them.
    for (let rounds = 0; session.pending.length === 0 && !(session.hasPoints && rounds > 0); rounds++) {
      session.stage = source.stage;
      const starts = await source.next(false);
      if (!starts) break;
      session.starts += starts.length;
      if (starts.length > 0) await session.runStarts(starts);
    }
  }
}

function needsNewGrid(session: Session): boolean {
  const { level, extents, store } = session;
  const front = session.nondominated();
  const { ranges } = session.measure(front);
  if (ranges) return misfitOf(session, ranges) > USELESS;
  const isBeaten = (point: number): boolean =>
    extents.some((extent, i) => store.value(point, i) - store.value(front[0], i) > BETTER * extent);
  return level!.points().length > 0 && level!.points().every(isBeaten);
}

/** Whether the round found anything new. */
async function runRound(session: Session, geometry: Geometry, starts: StartTask[], misfit: number): Promise<boolean> {
  const level = session.level!;
  const isNew = geometry.watchForNews(session);

  session.starts += starts.length;
  if (starts.length > 0) await session.runStarts(starts);
  if (geometry.isFront && session.pending.length > 0 && needsNewGrid(session)) {
    await cover(session, geometry, level.rules.cells, misfit);
    return true;
  }
  const found = session.pending.filter((point) => !level.isBehind(point));
  session.misses += Math.max(0, starts.length - found.length);
  let seeded = 0;
  for (const point of found) {
    if (level.addSeed(point, ++session.branches)) seeded++;
    // A point that has beaten a target may be no lower than another in its column, and yet dominate a third.
    else if (starts.length === 0 && geometry.isFront) level.keep(point, session.branches);
  }
  session.pending = [];
  await settle(session, geometry, misfit);
  return session.level !== level || isNew(seeded);
}
