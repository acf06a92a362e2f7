/** The grids on the way to the one that was asked for, and the tiles that cut each into tasks. */

import { TILED_AXES } from "../../cover/boxes/grid.js";
import type { Plan } from "../plan.js";

export interface Pace {
  /** The cells of each grid after one of `from` cells, up to the last. */
  gridsUpTo(cells: number, from: number): number[];
  /** The fewest boxes in a tile of a curve on so many cells. */
  stretch(cells: number): number;
  /** Whether each tile of a curve gets a start of its own: see seeding.ts. */
  seedsTiles: boolean;
  /** A branch stops at a point of another that is this many cells from its tangent. */
  alike: number;
}

/** Each grid is this many times finer than the last. */
const REFINEMENT = 4;
/** On a curve of more cells than this, it is the square of that. */
const LONG_CURVE = 1000;
/** On a surface of more cells than this, it is twice that, which still leaves some seeds in each tile. */
const FINE_SURFACE = 150;
/** No grid is coarser than this many times the one that it refines. */
const LEAST_REFINEMENT = 1.5;
const SMALLEST_SURFACE_TILE = 16;
/** A tile of a convex surface is worth a task from this much work on, or else from this many boxes. */
const CONVEX_TILE = { work: 1e6, boxes: 64 };
/** A grid has about this many tiles, or more if it is of a surface whose steps are this much work. */
const TILES = { usual: 64 / 1.5, costly: 256, work: 3000 };
/** The corrections in one task are this much work, but at most so many, and where they may be, the usual or more. */
const TASK = { work: 1e7, usual: 48, most: 1024 };
/** A task may make this many corrections for each box of its tile. */
const CORRECTIONS_PER_BOX = 3;

export function usualPace({ dimension }: Plan, fewestCells = 3): Pace {
  const gridsUpTo = (cells: number, from: number): number[] => {
    const further = dimension === 1 ? (cells > LONG_CURVE ? REFINEMENT : 1) : cells > FINE_SURFACE ? 2 : 1;
    const coarser = Math.round(cells / (further * REFINEMENT));
    return coarser >= Math.max(fewestCells, LEAST_REFINEMENT * from) ? [...gridsUpTo(coarser, from), cells] : [cells];
  };
  return { gridsUpTo, stretch: () => 4, seedsTiles: false, alike: 0 };
}

/** A curve is begun in many places instead of on coarse grids. So every tile has a branch of its own, and begins with a start. */
export function widePace(plan: Plan, objectives: number): Pace {
  const { gridsUpTo } = usualPace(plan, plan.dimension === 1 ? 100 : undefined);
  return { gridsUpTo, stretch: () => 16, seedsTiles: objectives === 2, alike: 0.05 };
}

/** Where a pivot is this much work, a curve first has a grid of so many cells, which gives more threads a start. */
const FIRST_GRID = { work: 3e5, cells: 5 };

/** The simplex method passes every vertex on every grid, so coarser grids save nothing. Each task factors a basis. */
export function simplexPace(plan: Plan): Pace {
  const usual = usualPace(plan);
  const gridsUpTo = (cells: number, from: number): number[] => {
    if (plan.dimension !== 1) return usual.gridsUpTo(cells, from);
    if (cells > LONG_CURVE) {
      const coarser = usual.gridsUpTo(cells, from).at(-2);
      return coarser ? [...gridsUpTo(coarser, from), cells] : [cells];
    }
    const isCostly = from === 0 && plan.work > FIRST_GRID.work && cells > REFINEMENT * FIRST_GRID.cells;
    return isCostly ? [FIRST_GRID.cells, cells] : [cells];
  };
  return { ...usual, gridsUpTo, stretch: (cells) => (cells > FIRST_GRID.cells ? 16 : usual.stretch(cells)) };
}

/** Tiles large enough for long runs of warm corrections, and small enough that there are some tens of them. */
export function tilesFor(
  { dimension, work, convex }: Plan,
  pace: Pace,
  cells: number,
): { shift: number; effort: number } {
  const stretch = pace.stretch(cells);
  const most = Math.min(TASK.most, Math.max(CORRECTIONS_PER_BOX * stretch, TASK.work / work));
  const count = dimension > 1 && work > TILES.work ? TILES.costly : TILES.usual;
  // Dominated ground is left only at a tile's border, so other surfaces keep small tiles.
  const smallest = Math.max(SMALLEST_SURFACE_TILE, convex ? Math.min(CONVEX_TILE.boxes, CONVEX_TILE.work / work) : 0);
  const wanted = Math.max(dimension > 1 ? smallest : stretch, cells ** dimension / count);
  const axes = Math.min(TILED_AXES, Math.max(1, dimension));
  const shift = Math.max(1, Math.round(Math.log2(Math.min(most / CORRECTIONS_PER_BOX, wanted)) / axes));
  const boxes = 2 ** (shift * axes) * cells ** Math.max(0, dimension - axes);
  return { shift, effort: Math.round(Math.min(most, Math.max(TASK.usual, (dimension + 1) * boxes))) };
}
