/** What a thread does with a tile that has marked boxes. */

import { insertionRulesFor, type InsertionSettings } from "../../cover/boxes/insertion.js";
import { contRecover } from "../../cover/recover.js";
import { type Border, Tile, type TileRules, type TileTask } from "../../cover/tile.js";
import { Front } from "../../manifold/sets/front.js";
import { Patch } from "../../manifold/sets/patch.js";
import { defineWork } from "../tasks/work.js";
import { runStart, type Start } from "../../manifold/starts/starts.js";

/** A start whose point is to begin a branch. */
export interface Sowing {
  start: Start;
  points: number[];
  branch: number;
}

export interface TileJob extends TileTask {
  points: number[];
  /** Its start `reads` so many of the last points. */
  sowing?: Omit<Sowing, "points"> & { reads: number };
  insertion: InsertionSettings;
  rules: TileRules;
}

/** The tile's covering, packed, and its border: see cover/tile.ts. */
export type TileAnswer = Record<"boxes" | keyof Border, Float64Array>;

export const COVER_TILE = defineWork("tile", (job: TileJob, context): TileAnswer => {
  const { workspace, solver, set, writer, records } = context;
  const {
    sowing,
    insertion: { grid, kind },
  } = job;
  // Beyond its effort, a task may write a seed, a corner and a point that it does not keep.
  writer.open(job.rules.effort + 3);
  const tile = new Tile(job, job.rules, insertionRulesFor(job.insertion), records, writer);
  context.untilStopped(() => {
    if (sowing) {
      const { status } = runStart(solver, set, sowing.start, records.slice(-sowing.reads));
      solver.log.close("start");
      if (status === "converged" && workspace.store(writer.next())) tile.sow(writer.next(), sowing.branch);
    }
    if (kind === "columns") contRecover(new Front(solver, grid), tile);
    else contRecover(new Patch(workspace, set, grid), tile);
  });
  const { strays, handovers } = tile.border;
  return { boxes: tile.covering.pack(), strays: new Float64Array(strays), handovers: new Float64Array(handovers) };
});
