/** What a thread does with a tile that has marked boxes. */

import { insertionRulesFor, type InsertionSettings } from "../../cover/boxes/insertion.js";
import { contRecover } from "../../cover/recover.js";
import { type Border, Tile, type TileRules, type TileTask } from "../../cover/tile.js";
import { Front } from "../../manifold/sets/front.js";
import { Patch } from "../../manifold/sets/patch.js";
import { defineWork } from "../tasks/work.js";

export interface TileJob extends TileTask {
  points: number[];
  insertion: InsertionSettings;
  rules: TileRules;
}

/** The tile's covering, packed, and its border: see cover/tile.ts. */
export type TileAnswer = Record<"boxes" | keyof Border, Float64Array>;

export const COVER_TILE = defineWork("tile", (job: TileJob, context): TileAnswer => {
  const { workspace, solver, set, writer, records } = context;
  const { grid, kind } = job.insertion;
  // Beyond its effort, a task may write a corner and a point that it does not keep.
  writer.open(job.rules.effort + 2);
  const tile = new Tile(job, job.rules, insertionRulesFor(job.insertion), records, writer);
  context.untilStopped(() =>
    kind === "columns"
      ? contRecover(new Front(solver, grid), tile)
      : contRecover(new Patch(workspace, set, grid), tile),
  );
  const { strays, handovers } = tile.border;
  return { boxes: tile.covering.pack(), strays: new Float64Array(strays), handovers: new Float64Array(handovers) };
});
