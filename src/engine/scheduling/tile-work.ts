/** What a thread does with a tile that has marked boxes. */

import { Covering } from "../../cover/boxes/covering.js";
import { insertionRulesFor, type InsertionSettings } from "../../cover/boxes/insertion.js";
import { contRecover } from "../../cover/recover.js";
import { Tile, type TileRules, type TileTask } from "../../cover/tile.js";
import { Front } from "../../manifold/sets/front.js";
import { Patch } from "../../manifold/sets/patch.js";
import { defineWork } from "../tasks/work.js";

export interface TileJob extends TileTask {
  insertion: InsertionSettings;
  rules: TileRules;
}

/** As in cover/tile.ts. */
export interface TileAnswer {
  entries: Float64Array;
  handovers: Float64Array;
}

/** The covering that a tile keeps to itself. It is kept from task to task for its memory. */
let own: Covering | undefined;

export const COVER_TILE = defineWork("tile", (job: TileJob, context): TileAnswer => {
  const { workspace, solver, set, writer, wave, store } = context;
  const { grid, kind } = job.insertion;
  const insertion = insertionRulesFor(job.insertion);
  if (own?.dimension !== insertion.dimension) own = Covering.empty(insertion.dimension, false);
  // Beyond its effort, a task may write a corner and a point that it does not keep.
  writer.open(job.rules.effort + 2);
  const tile = new Tile(job, job.rules, insertion, { covering: new Covering(wave.covering!), store }, own, writer);
  context.untilStopped(() =>
    kind === "columns"
      ? contRecover(new Front(solver, grid), tile)
      : contRecover(new Patch(workspace, set, grid), tile),
  );
  return { entries: new Float64Array(tile.findings.entries), handovers: new Float64Array(tile.findings.handovers) };
});
