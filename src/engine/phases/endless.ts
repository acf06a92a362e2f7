/**
 * A front that runs off to infinity, since an objective falls without limit while another grows. Its finite part is
 * covered, up to a cut-off in that objective: past its last vertex if it is linear, and else a typical extent away.
 */

import { withUnits } from "../../manifold/scaling/scales.js";
import type { Start } from "../../manifold/starts/starts.js";
import { NoSolution } from "../results/causes.js";
import type { Session, StartTask } from "../session.js";

/** A linear front is looked at so many times on its way out, each time this many times further off. */
const WALK = { stations: 10, growth: 4 };
/** Weights that differ by less than this are those of one straight stretch. */
const SAME_WEIGHTS = 1e-7;
/** A point within this many typical extents has not run off. */
const NEAR = 1e3;
/** The cut-off lies this share of the way beyond the last point, which so is kept. */
const BEYOND = 1e-6;

/** Runs `find`, and again from the start with a cut-off for each objective that it finds to be unbounded. */
export async function withCutoffs(session: Session, find: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      if (session.unbounded.length > 0) await cutOff(session);
      return await find();
    } catch (error) {
      const cause = error instanceof NoSolution && error.cause.kind === "unbounded" && error.cause;
      if (!cause || session.program.objectives === 1 || session.isCutOff(cause.objective)) throw error;
      session.unbounded.push(cause);
    }
  }
}

/** Leaves points out to the cut-offs in `pending`. If every design is beaten by one further out, there is no front. */
async function cutOff(session: Session): Promise<void> {
  const { program, plan, surveyed, unbounded, store } = session;
  const axes = Array.from({ length: program.objectives }, (_, i) => i);
  const cutoffs = axes.map((i) => (session.isCutOff(i) ? -Number.MAX_VALUE : -Infinity));
  session.restart(withUnits({ ...surveyed, cutoffs }, surveyed.unit));
  session.openEnds.clear();
  const { extents } = session;
  const solve = async (headings: Start["heading"][], from?: number): Promise<number[]> => {
    const origin: Start["origin"] =
      from === undefined ? { kind: "sample", index: session.defined[0] ?? 0 } : { kind: "stored" };
    const starts = headings.map((heading): StartTask => ({
      start: { origin, heading, seed: plan.seed },
      points: from === undefined ? [] : [from],
    }));
    session.starts += starts.length;
    return (await session.runStarts(starts)).map(({ point }) => point).filter((point) => point >= 0);
  };
  const ends = (list: number[]): Start["heading"][] => list.map((i) => ({ weights: axes.map((j) => Number(i === j)) }));
  const kept = await solve([...ends(axes.filter((i) => !session.isCutOff(i))), "down"]);
  if (kept.length === 0) throw new NoSolution(unbounded[0]);

  const [base] = kept;
  // An unbounded objective may yet have a local minimum, which is worth showing.
  const isNear = (point: number): boolean =>
    axes.every((i) => Math.abs(store.value(point, i) - store.value(base, i)) < NEAR * extents[i]);
  kept.push(...(await solve(ends(unbounded.map(({ objective }) => objective)))).filter(isNear));
  const found = cutoffs.slice();
  for (const { objective } of unbounded) {
    const stationAt = (far: number): number[] =>
      axes.map((i) => store.value(base, i) - (i === objective ? far * extents[i] : 0));
    const stations = Array.from({ length: program.linear ? WALK.stations : 1 }, (_, s) => ({
      target: stationAt(WALK.growth ** s),
    }));
    const walked = await solve(stations, base);
    const straight = walked.findIndex((point) => haveSameWeights(session, point, walked.at(-1)!));
    kept.push(...walked.slice(0, straight < walked.length - 1 ? straight + 1 : 1));
    const least = Math.min(...kept.map((point) => store.value(point, objective)));
    // A local solve keeps its discrete variables, and so may get nowhere.
    found[objective] = Math.min(
      least - BEYOND * extents[objective],
      stationAt(least < store.value(base, objective) ? 0 : 1)[objective],
    );
  }
  session.restart(withUnits({ ...surveyed, cutoffs: found }, surveyed.unit));
  session.pending = kept;
}

function haveSameWeights({ store, layout, extents }: Session, a: number, b: number): boolean {
  const [first, second] = [a, b].map((point) => {
    const weights = extents.map((extent, i) => extent * store.value(point, layout.weights + i));
    return weights.map((weight) => weight / weights.reduce((sum, other) => sum + other));
  });
  return first.every((weight, i) => Math.abs(weight - second[i]) <= SAME_WEIGHTS * weight);
}
