/** The first points of a front: each objective's own minimum. They give the first grid and the scales. */

import { type Scales, withExtents } from "../../manifold/scaling/scales.js";
import type { Origin } from "../../manifold/starts/starts.js";
import type { Driver, RunView } from "../driver/driver.js";
import { sharpenEnds } from "../driver/findings.js";
import { localize, rescale, scalesAt } from "../driver/scaling.js";
import { runStarts, sendStarts, type StartJob } from "../driver/starts.js";
import { changeOf, isGrowing } from "../results/extent.js";
import { type Stage, when } from "./stages.js";
import type { Method } from "../methods/method.js";
import { roundsOf } from "../driver/rounds.js";

/** The minima are sought again while the extents that they give differ by more than this from those assumed. */
const MISJUDGED = 20;
const MOST_PASSES = 10;
/** Where the centre leads nowhere, up to this many samples are tried, a few more each round. */
const MOST_SAMPLES = 31;
/** Samples from this number on have not been tried by the survey. */
const UNSURVEYED = 1000;

export interface AnchorRules {
  /** Further starts for the minima, one for each objective in turn. */
  besides?(run: RunView): StartJob[];
  /** A method whose starts go beside the first, and are waited for only if those fail. */
  meanwhile?: { method: Method; starts(run: RunView): StartJob[] };
  /** Whether the minima do not depend on the scales, as those of the simplex method do not. */
  areExact: boolean;
}

/** Where local solves from samples find no point, `fallback` has to. Where no search is allowed, the anchors give only the scales. */
export function anchors(rules: AnchorRules, fallback: Stage): Stage {
  return {
    describe: (posed) => [
      "minimising each objective alone",
      ...when("that finds no point", () => true, fallback).describe(posed),
    ],
    async run(driver) {
      const given = driver.pending.slice();
      const mayLook = driver.plan.starts !== 0;
      if (mayLook && (await findAnchors(driver, rules))) return;
      if (driver.program.isEmpty && !driver.hasPoints)
        driver.evidence = { method: "intervals", isFinished: true, failures: 0 };
      await fallback.run(driver);
      if (!driver.hasPoints) throw driver.noSolution();
      await findAnchors(driver, rules, driver.pending[0] ?? driver.nondominated()[0]);
      if (!mayLook) driver.pending = given;
    },
  };
}

/** Leaves the minima in the pending points. With `from`, they are sought only near that point. False if there is no point. */
async function findAnchors(
  driver: Driver,
  { besides, meanwhile, areExact }: AnchorRules,
  from?: number,
): Promise<boolean> {
  const { program, plan, store } = driver;
  const objectives = Array.from({ length: program.objectives }, (_, i) => i);
  const towards = (objective: number, origin: Origin, points: number[]): StartJob => ({
    origin,
    heading: { weights: objectives.map((i) => Number(i === objective)) },
    points,
  });
  const before = driver.pending.slice();
  let minima = objectives.map(() => from ?? -1);

  for (
    let tried = 0, round = 1;
    minima.includes(-1) && tried < Math.min(MOST_SAMPLES, plan.patience);
    tried += round, round *= 2
  ) {
    const missing = objectives.filter((i) => minima[i] < 0);
    const indices = Array.from({ length: round }, (_, i) => driver.defined[tried + i] ?? UNSURVEYED + tried + i);
    const starts = missing.flatMap((i) => indices.map((index) => towards(i, { kind: "sample", index }, [])));
    const aims = missing.flatMap((i) => indices.map(() => i));
    for (const [objective, job] of (tried === 0 ? (besides?.(driver) ?? []) : []).entries()) {
      starts.push(job);
      aims.push(objective);
    }
    driver.starts += starts.length;
    sendStarts(driver, starts);
    if (tried === 0 && meanwhile) sendStarts(driver, meanwhile.starts(driver));
    const found = await runStarts(driver, starts);
    found.forEach(({ point }, at) => {
      const i = aims[at];
      if (point >= 0 && (minima[i] < 0 || store.value(point, i) < store.value(minima[i], i))) minima[i] = point;
    });
    if (tried === 0 && meanwhile && minima.includes(-1)) {
      const [known, next] = [driver.pending.length, roundsOf(driver, meanwhile.method)];
      while (await next());
      before.push(...driver.pending.slice(known));
    }
    if (program.linear && found.every(({ outcome }) => outcome === "infeasible")) break;
    // Once there is a point, the objectives that failed from samples start from it.
    if (driver.pending.length > 0 && tried > 0) break;
  }
  if (driver.pending.length === 0 && from === undefined) return false;

  const solveAgain = async (): Promise<void> => {
    const origins = minima.map((point) => (point < 0 ? driver.pending[0] : point));
    const found = await runStarts(
      driver,
      origins.map((point, i) => towards(i, { kind: "stored" }, [point])),
    );
    minima = found.map(({ point }, i) => (point < 0 ? origins[i] : point));
    driver.pending = [...new Set([...before, ...minima])].filter((point) => driver.isCorrected(point));
  };
  if (from !== undefined || minima.includes(-1)) await solveAgain();

  const surveyed = driver.typical;
  const mayBeLoose = driver.effort.isCheap && !areExact && driver.hasPoints;
  const own = mayBeLoose && (await localize(driver, driver.extentOf(driver.nondominated()).ends));
  const wasLoose = own && changeOf(surveyed, driver.typical) > 1;
  if (wasLoose) driver.scales = withExtents(own, program, driver.typical);
  await fitToAnchors(driver, areExact, solveAgain);
  if (wasLoose) {
    // What has converged under loose scales may lie anywhere near the front.
    const starts = before.map((point): StartJob => ({ origin: { kind: "stored" }, points: [point] }));
    const again = await runStarts(driver, starts);
    again.forEach(({ point }, at) => (before[at] = point < 0 ? before[at] : point));
    await solveAgain();
  }
  if (await sharpenEnds(driver)) {
    const { ranges, ends } = driver.measure(driver.nondominated());
    if (ranges) await rescale(driver, ranges, ends);
  }
  return true;
}

/** Fits the scales to the pending points, and has those sought again, until the two agree. */
async function fitToAnchors(driver: Driver, areExact: boolean, solveAgain: () => Promise<void>): Promise<void> {
  let distant: Scales | undefined;
  const history: Float64Array[] = [];
  for (;;) {
    const assumed = driver.extents;
    const { ranges, ends } = driver.measure(driver.nondominated());
    if (!ranges) {
      // A front far smaller than the domain looks like one point, until the objectives are scaled by their slopes there.
      if (distant) {
        driver.scales = distant;
        return;
      }
      distant = driver.scales;
      driver.scales = await scalesAt(driver, [ends[0]]);
      await solveAgain();
      continue;
    }
    await rescale(driver, ranges, ends);
    if (areExact || changeOf(assumed, ranges) <= MISJUDGED) return;
    if (history.push(ranges) >= MOST_PASSES && !isGrowing(driver.program, history, MISJUDGED)) return;
    await solveAgain();
  }
}

/**
 * Samples of wide bounds can make scales under which a solver stops anywhere. So the minima are also sought as other
 * solvers would seek them. On a large problem or a model that is too dear to do unless the first solve fails.
 */
export const secondOpinions: AnchorRules["besides"] = ({ effort, program: { signs } }) =>
  (effort.isCheap && !effort.isLarge ? signs : []).map((_, objective) => {
    const heading = { weights: signs.map((_, i) => Number(i === objective)) };
    return { origin: { kind: "plain" }, heading, hasOwnScales: true };
  });
