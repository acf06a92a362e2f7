/**
 * Some tasks of a wave with just what they read, for a worker that shares no memory with the coordinator.
 *
 * A tile task reads its marked entries and the entries of its own tile. These go in their original order, which
 * keeps each key's chain as it was, so the result is the one that a thread would have given.
 */

import { Covering, type Entry } from "../../cover/boxes/covering.js";
import { tileOf } from "../../cover/boxes/grid.js";
import { insertionRulesFor } from "../../cover/boxes/insertion.js";
import { PointStore } from "../../cover/storage/point-store.js";
import { HANDOVER_FIELDS, type TileRules } from "../../cover/tile.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import type { TileAnswer, TileJob } from "../scheduling/tile-work.js";
import type { Task, TaskResult, Wave } from "../tasks/task.js";

/** Points and entries are numbered by their places here. */
export interface Payload {
  scales?: Scales;
  tasks: Task[];
  entries: Entry[];
  rows: Float64Array;
}

/** Stands for a point whose row was not sent. It is in no chunk, so reading it throws. */
const NOT_SENT = 2 ** 40;

export class Packer {
  /** The entries of each tile. A level keeps its rules and only adds entries, so each is filed once. */
  private index?: { rules: TileRules; count: number; tiles: Map<number, number[]> };

  constructor(readonly recordLength: number) {}

  /** `restore` gives a result of the payload the wave's own numbers. */
  pack(wave: Wave, chosen: number[]): { payload: Payload; restore: (result: TaskResult) => TaskResult } {
    const points = new Map<number, number>();
    const include = (point: number): number => points.get(point) ?? points.set(point, points.size).size - 1;
    const tasks = chosen.map((task) => wave.tasks[task]);
    const tiles = wave.covering ? tasks.map(({ job }) => job as TileJob) : [];
    const { sources, entries } = this.entriesFor(wave, tiles, include);
    const places = new Map(sources.map((source, place) => [source, place]));
    const renumbered = tasks.map(({ work, job }, at): Task => {
      const marked = tiles[at]?.marked.map((entry) => places.get(entry)!);
      return { work, job: { ...job, ...(marked && { marked }), points: job.points?.map(include) } };
    });
    const store = new PointStore(this.recordLength, wave.chunks);
    const rows = new Float64Array(points.size * this.recordLength);
    for (const [point, place] of points) rows.set(store.record(point), place * this.recordLength);

    const stride = HANDOVER_FIELDS + (entries[0]?.key.length ?? 0);
    const restore = (result: TaskResult): TaskResult => {
      const handovers = wave.covering ? (result.answer as TileAnswer).handovers : [];
      for (let at = 0; at < handovers.length; at += stride) {
        if (handovers[at] >= 0) handovers[at] = sources[handovers[at]];
      }
      return result;
    };
    return { payload: { scales: wave.scales, tasks: renumbered, entries, rows }, restore };
  }

  private entriesFor(
    wave: Wave,
    jobs: TileJob[],
    include: (point: number) => number,
  ): { sources: number[]; entries: Entry[] } {
    if (!wave.covering) return { sources: [], entries: [] };
    const covering = new Covering(wave.covering);
    const [{ insertion, rules }] = jobs;
    const tiles = this.tilesOf(covering, rules);
    const marked = new Set(jobs.flatMap((job) => job.marked));
    const around = jobs.flatMap(({ tile }) => tiles.get(tile) ?? []);
    const sources = [...new Set([...marked, ...around])].sort((a, b) => a - b);
    const { comparesPoints } = insertionRulesFor(insertion);
    const entries = sources.map((source) => {
      const entry = covering.entry(source);
      if (entry.point < 0) return entry;
      return { ...entry, point: comparesPoints || marked.has(source) ? include(entry.point) : NOT_SENT };
    });
    return { sources, entries };
  }

  private tilesOf(covering: Covering, rules: TileRules): Map<number, number[]> {
    if (this.index?.rules !== rules) this.index = { rules, count: 0, tiles: new Map() };
    const { index } = this;
    for (; index.count < covering.count; index.count++) {
      const tile = tileOf(rules.tiling, covering.entry(index.count).key);
      if (!index.tiles.get(tile)?.push(index.count)) index.tiles.set(tile, [index.count]);
    }
    return index.tiles;
  }
}

export function waveOf({ scales, tasks, entries, rows }: Payload): Wave {
  const wave = { scales, tasks, chunks: [rows] };
  if (entries.length === 0) return wave;
  const covering = Covering.empty(entries[0].key.length, false);
  for (const entry of entries) covering.add(entry);
  return { ...wave, covering: covering.state() };
}
