/** How the driver goes through a method's search: it takes in the findings of each round, and covers what is new. */

import { geometryOf } from "../geometry/present.js";
import type { Findings, Method, Outcome, Search } from "../methods/method.js";
import { cover, misfitOf, settle } from "./covering.js";
import type { Driver } from "./driver.js";
import { takeIn } from "./findings.js";

/** A grid that is off by this factor cannot tell new points from the known ones. */
const USELESS = 100;
/** Nor can that of a single point, which another replaces if it is better by this share of the typical variation. */
const BETTER = 1e-8;

/**
 * Returns a function that does the next round, and says whether there was one. After a search has ended, it begins another.
 * Without a `misfit`, which is as for `settle`, nothing is covered.
 */
export function roundsOf(driver: Driver, method: Method, misfit?: number): () => Promise<boolean> {
  let search: Search | undefined;
  let outcome: Outcome = { isNew: false, found: [] };
  return async () => {
    driver.report(method.activity);
    const { value, done } = await (search ??= method.search(driver)).next(outcome);
    const findings = value ?? {};
    const isNew = !done && misfit !== undefined && geometryOf(driver).watchForNews(driver);
    const found = await takeIn(driver, findings);
    outcome = { isNew: isNew && (await coverRound(driver, findings, isNew, misfit)), found };
    if (outcome.isNew) driver.lastNews = driver.starts;
    if (done) search = undefined;
    return !done;
  };
}

/** Whether the round has found anything new. */
async function coverRound(
  driver: Driver,
  { starts = [], areNeeded }: Findings,
  isNew: (seeded: number) => boolean,
  misfit: number,
): Promise<boolean> {
  const [level, geometry] = [driver.level!, geometryOf(driver)];
  for (const point of areNeeded ? driver.pending : []) driver.needed.add(point);
  if (geometry.isFront && driver.pending.length > 0 && (await needsNewGrid(driver))) {
    await cover(driver, geometry, level.cells, misfit);
    return true;
  }
  const found = driver.pending.filter((point) => !level.isBehind(point));
  if (!areNeeded) driver.misses += Math.max(0, starts.length - found.length);
  let seeded = 0;
  for (const point of found) {
    if (level.addSeed(point, ++driver.branches)) seeded++;
    else if (areNeeded) level.keep(point, driver.branches);
  }
  driver.pending = [];
  await settle(driver, misfit);
  return driver.level !== level || isNew(seeded);
}

async function needsNewGrid(run: Driver): Promise<boolean> {
  await run.rank();
  const { level, extents, store } = run;
  const front = run.nondominated();
  const { ranges } = run.measure(front);
  if (ranges) return misfitOf(run, ranges) > USELESS;
  const isBeaten = (point: number): boolean =>
    extents.some((extent, i) => store.value(point, i) - store.value(front[0], i) > BETTER * extent);
  return level!.points().length > 0 && level!.points().every(isBeaten);
}
