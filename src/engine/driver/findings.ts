/** Where all that a method has found enters the run. */

import { extentsOf } from "../../manifold/scaling/scales.js";
import { betterEnds, sharpEnds } from "../methods/ends/method.js";
import type { Findings } from "../methods/method.js";
import { NoSolution } from "../results/causes.js";
import type { Driver } from "./driver.js";
import { runStarts } from "./starts.js";

/** Leaves new points in `pending`. Returns the point that each start has converged to, or -1. */
export async function takeIn(driver: Driver, findings: Findings): Promise<number[]> {
  const { starts = [], points = [], records, scales, ends = [], values = 0, evidence, warnings = [], cause } = findings;
  if (scales?.surveyed)
    [driver.surveyed, driver.typical] = [scales.surveyed, extentsOf(scales.surveyed, driver.program)];
  if (scales) [driver.scales, driver.fitted] = [scales.fitted, extentsOf(scales.fitted, driver.program)];
  driver.admit(points);
  const made = records?.rows.map((rows) => driver.store.adopt({ rows })) ?? [];
  if (records?.areRanked) driver.pending = driver.pending.concat(made);
  else driver.admit(made);
  driver.ends = driver.ends.concat(ends);
  driver.values += values;
  driver.evidence = evidence ?? driver.evidence;
  driver.warnings.push(...warnings);
  if (cause) throw new NoSolution(cause);
  driver.starts += starts.length;
  return (await runStarts(driver, starts)).map(({ point }) => point);
}

/** One round of the method that sharpens ends, outside any search. Says whether it has found better ones. */
export async function sharpenEnds(driver: Driver): Promise<boolean> {
  const findings = sharpEnds.suits!(driver) ? await betterEnds(driver) : {};
  await takeIn(driver, findings);
  return Boolean(findings.points?.length);
}
