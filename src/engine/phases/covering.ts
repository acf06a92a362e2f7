/** Lays a grid over what is known, and covers it. */

import { type Covering, Kind } from "../../cover/boxes/covering.js";
import type { Geometry } from "../geometry/geometry.js";
import { changeOf, isGrowing } from "../results/extent.js";
import { tilesFor } from "../scheduling/grids.js";
import { Level } from "../scheduling/level.js";
import type { Session } from "../session.js";
import { sharpenEnds } from "../sources/ends.js";
import { seedTiles } from "./seeding.js";

/** A grid is laid again if the extent that it finds differs by more than this factor: for the last grid, and for others. */
export const [LAST_MISFIT, MISFIT] = [1.15, 2];
const MOST_REGRIDS = 12;
/** How many cells behind the front a branch is still followed. */
const LAG = 1.5;
/** Two points of a column are one if their heights differ by the first number of cells, or by what the second allows. */
const [SAME_HEIGHT, HEIGHT_ERROR] = [1e-3, 3e-3];

/** Where every tile has a branch of its own, one stops at a point of another that is this many cells from its tangent. */
const ALIKE = 0.05;

export async function cover(session: Session, geometry: Geometry, cells: number, misfit: number): Promise<void> {
  await layGrid(session, geometry, cells);
  if (session.plan.isWide && session.program.objectives === 2) await seedTiles(session);
  await settle(session, geometry, misfit);
}

/** Continues from the marked boxes, and starts over on a new grid while the extent differs by more than `misfit`. */
export async function settle(session: Session, geometry: Geometry, misfit: number): Promise<void> {
  for (const history: Float64Array[] = []; ;) {
    const level = session.level!;
    const { cells, insertion } = level.rules;
    await level.recover(session.waves, session.allowance(geometry.kind === session.plan.geometry));
    if (insertion.grid.space === "parameter") return;
    const { ranges } = session.measure(geometry.referencePoints(session));
    if (!ranges || misfitOf(session, ranges) <= misfit) return;
    if (history.push(ranges) > MOST_REGRIDS && !isGrowing(session.program, history, LAST_MISFIT)) return;
    // A front that keeps outgrowing its grid is quicker followed to its ends by a solve.
    if (geometry.isFront && history.length > 1) await sharpenEnds(session);
    await layGrid(session, geometry, cells);
  }
}

/** The factor by which an extent of the known points differs from that of the present grid. */
export function misfitOf({ level }: Session, ranges: Float64Array): number {
  const { cells, insertion } = level!.rules;
  const spanned = insertion.grid.width.map((width) => width * cells);
  return changeOf(spanned, ranges);
}

async function layGrid(session: Session, geometry: Geometry, cells: number): Promise<void> {
  const { program, plan, layout } = session;
  const seeds = seedsFor(session, geometry, cells);
  const grid = await geometry.gridFor(
    session,
    cells,
    seeds.map(({ point }) => point),
  );
  const { scales, extents, tolerances } = session;
  const insertion = {
    kind: geometry.kind,
    grid,
    convex: plan.convex,
    lag: LAG,
    alike: plan.isWide ? ALIKE : 0,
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
  const tiles = tilesFor(plan, cells);
  const level = new Level({ cells, insertion, scales, extents, tiles, prune, leavesDominated }, session.store);
  // An end may be no lower than another seed of its column, and is a point of the front all the same.
  const ends = geometry.isFront && seeds.length > 0 ? session.extentOf(session.nondominated()).ends : [];
  for (const { point, branch } of seeds)
    if (!level.addSeed(point, branch) && ends.includes(point)) level.keep(point, branch);
  if (isAsked) level.mostBoxes = session.limits.maxBoxes ?? Infinity;
  [session.level, session.pending, session.stage] = [level, [], `covering ${cells} cells`];
}

/** The known points that a new grid starts from, the nondominated first, each with its branch. */
function seedsFor(session: Session, geometry: Geometry, cells: number): { point: number; branch: number }[] {
  const { level, plan } = session;
  const { points, dominated } = session.known();
  const branches = level ? branchesOf(level.covering) : [];
  const seeds = points.map((point, p) => ({ point, branch: plan.convex ? 0 : (branches[p] ?? -1 - p) }));
  const lag = (LAG * (level?.rules.insertion.grid.counts[0] ?? cells)) / cells;
  return [
    ...seeds.filter((_, p) => !dominated[p]),
    ...seeds.filter(({ point }, p) => dominated[p] && geometry.keepsDominated(level, point, lag)),
  ].filter(({ point }) => session.isCorrected(point));
}

/** The branch of each point. A seed is on the branch that was found where it lies, or else that one has a point of its own too. */
function branchesOf(covering: Covering): number[] {
  const branches: number[] = [];
  for (let entry = 0; entry < covering.count; entry++) {
    if (covering.point(entry) < 0) continue;
    let owner = entry;
    if (covering.kind(entry) === Kind.Seed) {
      for (let other = covering.first(covering.entry(entry).key); other >= 0; other = covering.next(other)) {
        const isFound = covering.point(other) >= 0 && covering.kind(other) !== Kind.Seed;
        if (isFound && (owner === entry || covering.height(other) < covering.height(owner))) owner = other;
      }
    }
    branches.push(covering.branch(owner));
  }
  return branches;
}
