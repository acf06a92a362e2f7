/** Lays a grid over what is known, and covers it. */

import { Kind } from "../../cover/boxes/covering.js";
import type { Geometry } from "../geometry/geometry.js";
import { geometryOf } from "../geometry/present.js";
import { changeOf, isGrowing } from "../results/extent.js";
import { Level } from "../scheduling/level.js";
import type { Driver, RunView } from "./driver.js";
import { sharpenEnds } from "./findings.js";
import { tilesFor } from "./pace.js";
import { rescale } from "./scaling.js";
import { seedTiles } from "./seeding.js";

/** The last grid is laid again if the extent that it finds differs by more than this factor. */
export const FINE_MISFIT = 1.15;
/** The same for the grids before it. */
export const COARSE_MISFIT = 2;
const MOST_REGRIDS = 12;
/** How many cells behind the front a branch is still followed. */
const LAG = 1.5;
/** Two points of a column are one if their heights differ by this many cells. */
const SAME_HEIGHT = 1e-3;
/** The error of a height, as a share of the extent, is this many times the root of the tolerance. */
const HEIGHT_ERROR = 3e-3;

export async function cover(driver: Driver, geometry: Geometry, cells: number, misfit: number): Promise<void> {
  await layGrid(driver, geometry, cells);
  if (driver.inputs.pace.seedsTiles) seedTiles(driver);
  await settle(driver, misfit);
}

/** Continues from the marked boxes, and starts over on a new grid while the extent differs by more than `misfit`. */
export async function settle(driver: Driver, misfit: number): Promise<void> {
  const geometry = geometryOf(driver);
  // Steps count, and are limited, only on the kind of grid that the user asked for.
  const isAsked = geometry.kind === driver.plan.geometry;
  const most = isAsked ? (driver.inputs.limits.maxSteps ?? Infinity) : Infinity;
  const allowance = { hasSteps: () => driver.steps < most, onStep: () => void (driver.steps += Number(isAsked)) };
  for (const history: Float64Array[] = []; ;) {
    const level = driver.level!;
    const { cells, insertion } = level.rules;
    await level.recover(driver.waves, allowance);
    if (insertion.grid.space === "parameter") return;
    await driver.rank();
    const { ranges } = driver.measure(geometry.referencePoints(driver));
    if (!ranges || misfitOf(driver, ranges) <= misfit) return;
    if (history.push(ranges) > MOST_REGRIDS && !isGrowing(driver.program, history, FINE_MISFIT)) return;
    // A front that keeps outgrowing its grid is quicker followed to its ends by a solve.
    if (geometry.isFront && history.length > 1) await sharpenEnds(driver);
    await layGrid(driver, geometry, cells);
  }
}

/** The factor by which an extent of the known points differs from that of the present grid. */
export function misfitOf({ level }: RunView, ranges: Float64Array): number {
  const spanned = level!.grid.width.map((width) => width * level!.cells);
  return changeOf(spanned, ranges);
}

async function layGrid(driver: Driver, geometry: Geometry, cells: number): Promise<void> {
  const { program, plan, layout } = driver;
  const seeds = seedsFor(driver, geometry, cells);
  const front = geometry.isFront ? driver.nondominated() : undefined;
  const { ranges, ends } = front ? driver.measure(front) : { ranges: undefined, ends: [] };
  if (ranges) driver.reportRanges();
  if (ranges) await rescale(driver, ranges, [...ends, front![front!.length >> 1]]);
  const grid = geometry.gridFor(
    driver,
    cells,
    seeds.map(({ point }) => point),
  );
  const { scales, extents, tolerances } = driver;
  const insertion = {
    kind: geometry.kind,
    grid,
    convex: plan.convex,
    lag: LAG,
    alike: driver.inputs.pace.alike,
    sameHeight: Math.max(
      SAME_HEIGHT,
      HEIGHT_ERROR * cells * Math.sqrt(tolerances.stationary),
      2 * cells * (scales.searched?.miss ?? 0),
    ),
    layout,
    unit: scales.unit,
    variables: program.userVariables,
  };
  const isAsked = geometry.kind === plan.geometry;
  const [prune, leavesDominated] = [plan.prune && isAsked, geometry.isFront && !plan.convex];
  const tiles = tilesFor(plan, driver.inputs.pace, cells);
  const level = new Level({ cells, insertion, scales, extents, tiles, prune, leavesDominated }, driver.store);
  // An end may be no lower than another seed of its column, and is a point of the front all the same.
  const kept = geometry.isFront && seeds.length > 0 ? driver.extentOf(driver.nondominated()).ends : [];
  for (const { point, branch } of seeds)
    if (!level.addSeed(point, branch) && (kept.includes(point) || driver.needed.has(point))) level.keep(point, branch);
  if (isAsked) level.mostBoxes = driver.inputs.limits.maxBoxes ?? Infinity;
  [driver.level, driver.pending] = [level, []];
  driver.report(`covering ${cells} cells`);
}

/** The known points that a new grid starts from, the nondominated first, each with its branch. */
function seedsFor(driver: Driver, geometry: Geometry, cells: number): { point: number; branch: number }[] {
  const { level, plan } = driver;
  const { points, dominated } = driver.known();
  const branches = level && !plan.convex ? branchesOf(level) : undefined;
  const seeds = points.map((point, p) => ({ point, branch: plan.convex ? 0 : (branches?.get(point) ?? -1 - p) }));
  const lag = (LAG * (level?.grid.counts[0] ?? cells)) / cells;
  return [
    ...seeds.filter((_, p) => !dominated[p]),
    ...seeds.filter(({ point }, p) => dominated[p] && geometry.keepsDominated(level, point, lag)),
  ].filter(({ point }) => driver.isCorrected(point));
}

/** The branch of each point. A seed is on the branch that was found where it lies, or else that one has a point of its own too. */
function branchesOf({ parts }: Level): Map<number, number> {
  const branches = new Map<number, number>();
  for (const { covering, points } of parts.values()) {
    for (let entry = 0; entry < covering.count; entry++) {
      if (covering.point(entry) < 0) continue;
      let owner = entry;
      const first = covering.kind(entry) === Kind.Seed ? covering.first(covering.entry(entry).key) : -1;
      for (let other = first; other >= 0; other = covering.next(other)) {
        const isFound = covering.point(other) >= 0 && covering.kind(other) !== Kind.Seed;
        if (isFound && (owner === entry || covering.height(other) < covering.height(owner))) owner = other;
      }
      branches.set(points[covering.point(entry)], covering.branch(owner));
    }
  }
  return branches;
}
