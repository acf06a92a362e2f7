/**
 * Merges one wave's results into a level, in the order of the tasks and never of who finished first.
 *
 * A task reads only its own tile of the covering. So the entries of a finished task's tile can be added while other
 * tasks still run, and only what reaches into other tiles has to wait for the end of the wave.
 */

import { type Covering, type Entry, Kind } from "../../cover/boxes/covering.js";
import { tileOf, type Tiling } from "../../cover/boxes/grid.js";
import type { InsertionRules, View } from "../../cover/boxes/insertion.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { ENTRY_FIELDS, HANDOVER_FIELDS, type TileTask } from "../../cover/tile.js";
import type { Key, Predictor } from "../../manifold/manifold.js";
import type { TileAnswer } from "./tile-work.js";
import type { Adopted } from "./waves.js";

/** What the merger needs of a level. */
interface Merged {
  covering: Covering;
  insertion: InsertionRules;
  view: View;
  add(entry: Entry, marked: boolean): number;
  mark(key: Key, entry: number): void;
  isBehind(point: number): boolean;
}

const NO_RECORD = new Float64Array(0);

export class Merger {
  private taken = 0;
  private readonly key: Key;
  /** Points to continue from, which another task may have found too; and points that are only to be kept. */
  private readonly open: Entry[] = [];
  private readonly foreign: Entry[] = [];
  private readonly handovers: (Predictor & { source: number })[] = [];

  constructor(
    private readonly level: Merged,
    private readonly store: PointStore,
    private readonly tiling: Tiling,
    private readonly tasks: TileTask[],
  ) {
    this.key = Array.from({ length: level.insertion.dimension }, () => 0);
  }

  /** The result of the next task. */
  take({ answer, first }: Adopted<TileAnswer>): void {
    const { entries: numbers, handovers } = answer!;
    const { level, key } = this;
    const { tile } = this.tasks[this.taken++];
    const entries = new Int32Array(numbers.length / (ENTRY_FIELDS + key.length));
    for (let i = 0, at = 0; at < numbers.length; i++, at += ENTRY_FIELDS + key.length) {
      this.readKey(numbers, at + ENTRY_FIELDS);
      const kind: Kind = numbers[at] | 0;
      const point = numbers[at + 3] < 0 ? -1 : first + numbers[at + 3];
      const entry = { key, kind, branch: numbers[at + 1] | 0, height: numbers[at + 2], point };
      const waiting = numbers[at + 4]
        ? this.open
        : kind === Kind.Seed && tileOf(this.tiling, key) !== tile
          ? this.foreign
          : undefined;
      if (waiting) waiting.push(Object.assign(entry, { key: key.slice() }));
      else entries[i] = level.add(entry, false);
    }
    for (let at = 0; at < handovers.length; at += HANDOVER_FIELDS + key.length) {
      this.readKey(handovers, at + HANDOVER_FIELDS);
      const handover = {
        key,
        height: handovers[at + 1],
        source: handovers[at] < 0 ? entries[~handovers[at]] : handovers[at] | 0,
      };
      if (!this.isAnswered(handover)) this.handovers.push(Object.assign(handover, { key: key.slice() }));
    }
  }

  /** Takes the results that have not been taken yet, and then all that had to wait. */
  finish(results: (Adopted<TileAnswer> | undefined)[]): void {
    const { level, store } = this;
    while (this.taken < results.length) {
      const result = results[this.taken];
      if (result) this.take(result);
      else this.taken++;
    }
    for (const entry of this.foreign) level.add(entry, false);
    for (const entry of this.open) {
      const { key, kind, branch, height, point } = entry;
      const source = { key, kind, branch, height, record: store.record(point) };
      if (!level.insertion.repeats(level.view, source) && !level.isBehind(point)) level.add(entry, true);
    }
    for (const handover of this.handovers) {
      if (this.isAnswered(handover) || level.isBehind(level.covering.point(handover.source))) continue;
      level.mark(handover.key, handover.source);
    }
  }

  private isAnswered(handover: Predictor & { source: number }): boolean {
    const { covering, insertion, view } = this.level;
    const record = insertion.comparesPoints ? this.store.record(covering.point(handover.source)) : NO_RECORD;
    return insertion.holds(view, handover, { branch: covering.branch(handover.source), record });
  }

  private readKey(numbers: Float64Array, at: number): void {
    for (let axis = 0; axis < this.key.length; axis++) this.key[axis] = numbers[at + axis] | 0;
  }
}
