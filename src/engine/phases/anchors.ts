/** The first points of a front: each objective's own minimum. They give the first grid and the scales. */

import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { simplexRole } from "../../manifold/linear/corrector.js";
import { randomStream } from "../../manifold/random.js";
import { type Scales, withExtents } from "../../manifold/scaling/scales.js";
import type { Origin } from "../../manifold/starts/starts.js";
import { changeOf, isGrowing } from "../results/extent.js";
import type { Session, StartTask } from "../session.js";
import { sharpenEnds } from "../sources/ends.js";

/** The minima are sought again while the extents that they give differ by more than this from those assumed. */
const MISFIT = 20;
const MOST_PASSES = 10;
/** Where the centre leads nowhere, up to this many samples are tried, a few more each round. */
const MOST_SAMPLES = 31;
/** Samples from this number on have not been tried by the survey. */
const UNSURVEYED = 1000;

/** Leaves the minima in the session's pending points. With `from`, they are sought only near that point. False if there is no point. */
export async function findAnchors(session: Session, from?: number): Promise<boolean> {
  const { program, plan, store } = session;
  const objectives = Array.from({ length: program.objectives }, (_, i) => i);
  const towards = (objective: number, origin: Origin, points: number[]): StartTask => ({
    start: { origin, heading: { weights: objectives.map((i) => Number(i === objective)) }, seed: plan.seed },
    points,
  });
  const before = session.pending.slice();
  let anchors = objectives.map(() => from ?? -1);

  for (
    let tried = 0, round = 1;
    anchors.includes(-1) && tried < Math.min(MOST_SAMPLES, plan.patience);
    tried += round, round *= 2
  ) {
    const missing = objectives.filter((i) => anchors[i] < 0);
    const indices = Array.from({ length: round }, (_, i) => session.defined[tried + i] ?? UNSURVEYED + tried + i);
    const starts = missing.flatMap((i) => indices.map((index) => towards(i, { kind: "sample", index }, [])));
    const aims = missing.flatMap((i) => indices.map(() => i));
    for (const i of tried === 0 && wantsSecondOpinion(session) ? objectives : []) {
      const task = towards(i, { kind: "plain" }, []);
      starts.push({ ...task, start: { ...task.start, hasOwnScales: true } });
      aims.push(i);
    }
    if (tried === 0) starts.push(...earlyStarts(session));
    session.starts += starts.length;
    const found = await session.runStarts(starts);
    found.forEach(({ point }, at) => {
      const i = aims[at];
      if (point < 0) return;
      if (i === undefined) before.push(point);
      else if (anchors[i] < 0 || store.value(point, i) < store.value(anchors[i], i)) anchors[i] = point;
    });
    if (program.linear && found.every(({ outcome }) => outcome === "infeasible")) break;
    // Once there is a point, the objectives that failed from samples start from it.
    if (session.pending.length > 0 && tried > 0) break;
  }
  if (session.pending.length === 0 && from === undefined) return false;

  const solveAgain = async (): Promise<void> => {
    const origins = anchors.map((point) => (point < 0 ? session.pending[0] : point));
    const found = await session.runStarts(origins.map((point, i) => towards(i, { kind: "stored" }, [point])));
    anchors = found.map(({ point }, i) => (point < 0 ? origins[i] : point));
    session.pending = [...new Set([...before, ...anchors])].filter((point) => session.isCorrected(point));
  };
  if (from !== undefined || anchors.includes(-1)) await solveAgain();

  const surveyed = session.typical;
  const mayBeLoose = session.effort.isCheap && !plan.simplex && session.hasPoints;
  const own = mayBeLoose && (await session.localize(session.extentOf(session.nondominated()).ends));
  const wasLoose = own && changeOf(surveyed, session.typical) > 1;
  if (wasLoose) session.scales = withExtents(own, program, session.typical);
  await fitToAnchors(session, solveAgain);
  if (wasLoose) {
    // What has converged under loose scales may lie anywhere near the front.
    const start = { origin: { kind: "stored" }, heading: "down", seed: plan.seed } as const;
    const again = before.length > 0 ? await session.runStarts(before.map((point) => ({ start, points: [point] }))) : [];
    again.forEach(({ point }, at) => (before[at] = point < 0 ? before[at] : point));
    await solveAgain();
  }
  if (await sharpenEnds(session)) {
    const { ranges, ends } = session.measure(session.nondominated());
    if (ranges) await session.rescale(ranges, ends);
  }
  return true;
}

/**
 * Samples of wide bounds can make scales under which a solver stops anywhere. So the minima are also sought as other
 * solvers would seek them. On a large problem that is too dear to do unless the first solve fails.
 */
function wantsSecondOpinion({ effort, program, plan }: Session): boolean {
  return (
    effort.isCheap && !effort.isLarge && !isPurelyDiscrete(program) && simplexRole(program, plan.corrector) !== "first"
  );
}

/** Fits the scales to the pending points, and has those sought again, until the two agree. */
async function fitToAnchors(session: Session, solveAgain: () => Promise<void>): Promise<void> {
  const { plan } = session;
  let distant: Scales | undefined;
  const history: Float64Array[] = [];
  for (;;) {
    const assumed = session.extents;
    const { ranges, ends } = session.measure(session.nondominated());
    if (!ranges) {
      // A front far smaller than the domain looks like one point, until the objectives are scaled by their slopes there.
      if (distant) {
        session.scales = distant;
        return;
      }
      distant = session.scales;
      session.scales = await session.fit([ends[0]]);
      await solveAgain();
      continue;
    }
    await session.rescale(ranges, ends);
    // The simplex method's ends do not depend on the scales.
    if (plan.simplex || changeOf(assumed, ranges) <= MISFIT) return;
    if (history.push(ranges) >= MOST_PASSES && !isGrowing(session.program, history, MISFIT)) return;
    await solveAgain();
  }
}

/** The search of a wide run goes beside its anchors: from samples, for weighted sums, since no front is known yet. */
function earlyStarts({ plan, program }: Session): StartTask[] {
  if (!plan.isWide || plan.convex || plan.starts !== undefined) return [];
  const random = randomStream(plan.seed);
  return Array.from({ length: plan.patience }, (_, i) => {
    const weights = Array.from({ length: program.objectives }, () => -Math.log(random()));
    return {
      start: { origin: { kind: "sample", index: 1 + i }, heading: { weights }, seed: plan.seed, isTrial: true },
      points: [],
    };
  });
}
