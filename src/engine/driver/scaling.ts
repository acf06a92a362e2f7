/** How the driver comes by its scales: from samples at first, and then from points of the front. */

import { sample } from "../../manifold/samples.js";
import { withDualShift } from "../../manifold/scaling/conditioning.js";
import { fitScales } from "../../manifold/scaling/fit.js";
import { ownScales } from "../../manifold/scaling/own.js";
import { extentsOf, type Scales, withExtents, withUnits } from "../../manifold/scaling/scales.js";
import { survey } from "../../manifold/scaling/survey.js";
import { undefinedAt } from "../../manifold/starts/diagnosis.js";
import { changeOf } from "../results/extent.js";
import { Uncorrected } from "../results/uncorrected.js";
import { reachOf } from "../results/verified.js";
import { defineWork } from "../tasks/work.js";
import type { Driver, RunView } from "./driver.js";

/** Scales are measured again when the front's extent has changed by more than this factor since. */
const REFIT = 3;
/** The bounds are far wider than the front if an objective varies this many times more over them than near it. */
const LOOSE = 1e3;

/** A slope below this share of its row's largest term is rounding. */
const CANCELLED = 1e-13;

const SURVEY = defineWork("survey", ({ seed }: { seed: number }, { workspace }) => {
  const { scales, defined } = survey(workspace, seed);
  if (defined.length === 0) return { scales, defined, undefinedRow: undefinedAt(workspace) };
  workspace.place(sample(workspace.program, scales.unit, seed, defined[0]));
  return { scales: withDualShift(workspace, scales), defined };
});

const FIT = defineWork(
  "fit",
  ({ extents, widest }: { points: number[]; extents?: Float64Array; widest: Float64Array }, { workspace, records }) => {
    const scales = fitScales(workspace, records, extents, widest);
    workspace.load(records.at(-1)!);
    return { scales: withDualShift(workspace, scales) };
  },
);

/** The scales that some points have by themselves, each unit being the widest of theirs. */
const OWN = defineWork("own", (_: { points: number[] }, { workspace, records }) => {
  const all = records.flatMap((record) => (workspace.load(record), ownScales(workspace) ?? []));
  const widest = (_: number, j: number): number =>
    Math[j <= workspace.program.t ? "max" : "min"](...all.map(({ unit }) => unit[j]));
  return { scales: all.length > 0 ? withUnits(all[0], all[0].unit.map(widest)) : workspace.scales };
});

export async function surveyBounds(driver: Driver): Promise<void> {
  const [{ scales, defined, undefinedRow }] = await driver.ask(SURVEY, [{ seed: driver.plan.seed }]);
  driver.scales = driver.surveyed = withUnits(scales, scales.unit);
  [driver.typical, driver.defined, driver.undefinedRow] = [driver.extents, defined, undefinedRow];
}

/** Takes these extents for the front's, and measures the other scales again at `points` if they have changed much. */
export async function rescale(driver: Driver, extents: Float64Array, points: number[]): Promise<void> {
  if (driver.fitted && changeOf(driver.fitted, extents) <= REFIT) {
    driver.scales = withExtents(driver.scales, driver.program, extents);
  } else {
    driver.scales = await scalesAt(driver, points, extents);
    driver.fitted = extents;
  }
}

export async function scalesAt(run: RunView, points: number[], extents?: Float64Array): Promise<Scales> {
  const widest = run.surveyed.unit.slice(0, run.program.variables);
  const [{ scales }] = await run.ask(FIT, [{ points, extents, widest }]);
  return withReach(run, scales, points);
}

/** Takes the objectives' typical variation from these points, if the bounds have made it seem larger. Returns their own scales. */
export async function localize(driver: Driver, points: number[]): Promise<Scales> {
  const [{ scales }] = await driver.ask(OWN, [{ points }]);
  const surveyed = extentsOf(driver.surveyed, driver.program);
  driver.typical = extentsOf(scales, driver.program).map((near, i) =>
    surveyed[i] > LOOSE * near ? near : surveyed[i],
  );
  return withReach(driver, scales, points);
}

/** Forgets all points, and takes these scales. */
export function restart(driver: Driver, scales: Scales): void {
  Object.assign(driver, { scales, fitted: undefined, level: undefined, evidence: undefined, pending: [] });
  driver.uncorrected = new Uncorrected(driver.store, driver.program.objectives);
}

/** A row whose terms cancel on the front has a slope that is rounding, and that must not become its scale. */
function withReach(run: RunView, scales: Scales, points: number[]): Scales {
  const [reach, unit] = [scales.hasTrueReach ? run.scales.reach : reachOf(run, points), scales.unit.slice()];
  const first = run.program.firstRow + run.program.objectives;
  reach?.forEach((term, c) => {
    if (term * unit[first + c] > 1 / CANCELLED) unit[first + c] = 1 / term;
  });
  return withUnits({ ...scales, reach }, unit);
}
