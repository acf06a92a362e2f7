/**
 * A tile while one task fills it. The task has the tile's boxes to itself, and fills no others. So no two tasks repeat
 * each other's corrections, and its result does not depend on which thread runs it or when. Only what reaches across the
 * tile's border is left to the coordinator.
 */

import type { CorrectionStatus, Key, Predictor, Representative } from "../manifold/manifold.js";
import { Covering, type Entry, Kind } from "./boxes/covering.js";
import { tileOf, type Tiling } from "./boxes/grid.js";
import type { Insertion, InsertionRules, Source, View } from "./boxes/insertion.js";
import type { PointWriter } from "./storage/point-store.js";

export interface TileTask {
  tile: number;
  /** Its covering, packed, and the number of points that this has had. */
  boxes: Float64Array;
  known: number;
  /** The entries to continue from, as `packEntry` writes them. They may be those of other tiles. */
  marked: Float64Array;
}

/**
 * What a task leaves to the coordinator, as flat records:
 *
 *   strays    = [ an entry with the place of its point in the task's block | whether to continue from it ]
 *   handovers = [ the entry that it comes from | height | key ]
 *
 * A handover is a predictor that was left to a later task. The point of its entry is a place in the block, or ~i for that
 * of marked entry i.
 */
export interface Border {
  strays: number[];
  handovers: number[];
}

/** An entry is  [ kind | branch | height | point | key ]. */
export const ENTRY_FIELDS = 4;
export const POINT_FIELD = 3;

export function packEntry({ kind, branch, height, key }: Insertion, point: number, into: number[]): void {
  into.push(kind, branch, height, point);
  for (let i = 0; i < key.length; i++) into.push(key[i]);
}

export function unpackEntry(numbers: Float64Array, at: number, dimension: number): Entry {
  const key = unpackKey(numbers, at + ENTRY_FIELDS, dimension);
  return { key, kind: numbers[at] | 0, branch: numbers[at + 1] | 0, height: numbers[at + 2], point: numbers[at + 3] };
}

export function unpackKey(numbers: Float64Array, at: number, dimension: number): Key {
  const key: Key = [];
  for (let axis = 0; axis < dimension; axis++) key.push(numbers[at + axis] | 0);
  return key;
}

export interface TileRules {
  tiling: Tiling;
  /** The most corrections in one task. */
  effort: number;
  /** Whether a task goes on from the boxes that it adds. If not, a task is one step of the paper's loop. */
  onward: boolean;
}

/** Its `point` is as in a handover. */
export type Marked = Source & Representative & { point: number };

export class Tile {
  readonly marked: Marked[] = [];
  readonly border: Border = { strays: [], handovers: [] };
  readonly covering: Covering;
  private readonly strays: Covering;
  private readonly view: View;
  private readonly rows: Float64Array[] = [];
  private effort: number;

  /** `records` are those of the marked entries, and then, where the rules compare points, those that the tile has had. */
  constructor(
    private readonly task: TileTask,
    private readonly rules: TileRules,
    private readonly insertion: InsertionRules,
    records: Float64Array[],
    private readonly writer: PointWriter,
  ) {
    const { marked, rows } = this;
    const { dimension } = insertion;
    this.effort = rules.effort;
    for (let at = 0; at < task.marked.length; at += ENTRY_FIELDS + dimension) {
      const { key, kind, branch, height } = unpackEntry(task.marked, at, dimension);
      marked.push({
        key,
        kind,
        branch,
        height,
        record: records[marked.length],
        isSeed: kind === Kind.Seed,
        point: ~marked.length,
      });
    }
    this.covering = new Covering(dimension).adopt(task.boxes);
    this.strays = new Covering(dimension);
    const record = (point: number): Float64Array =>
      point < task.known ? records[marked.length + point] : rows[point - task.known];
    this.view = [
      { covering: this.covering, record },
      { covering: this.strays, record },
    ];
  }

  /** Whether this task is to correct a predictor. One that it cannot take is handed over. */
  claims(predictor: Predictor, box: Marked): boolean {
    const isOwn = this.owns(predictor.key);
    if (isOwn && this.insertion.holds(this.view, predictor, box)) return false;
    if (isOwn && this.effort-- > 0) return true;
    // A box from another tile has had its other predictors handed over there.
    if (!isOwn && box.point < 0 && !this.owns(box.key)) return false;
    const { handovers } = this.border;
    packEntry(box, box.point, handovers);
    handovers.push(predictor.height);
    for (let i = 0; i < predictor.key.length; i++) handovers.push(predictor.key[i]);
    return false;
  }

  nextRecord(): Float64Array {
    return this.writer.next();
  }

  /** Enters the result of a correction. Returns the new box if this task is to continue from it. */
  enter(predictor: Predictor, box: Marked, status: CorrectionStatus, record: Float64Array): Marked | undefined {
    let added: Marked | undefined;
    for (const inserted of this.insertion.insert(this.view, predictor, box, status, record)) {
      const { key, kind, branch, height } = inserted;
      const goesOn = inserted.record !== undefined && this.rules.onward && this.owns(key);
      const point = this.keep(inserted, inserted.record !== undefined && !goesOn);
      if (goesOn) added = { key, kind, branch, height, record, isSeed: kind === Kind.Seed, point };
    }
    return added;
  }

  /** Adds and marks the box of a point that no predictor has led to, unless it tells nothing new. */
  sow(record: Float64Array, branch: number): void {
    const seed = this.insertion.seed(record, branch);
    if (this.insertion.repeats(this.view, seed)) return;
    const goesOn = this.rules.onward && this.owns(seed.key);
    const point = this.keep(seed, !goesOn);
    if (goesOn) this.marked.push({ ...seed, isSeed: true, point });
  }

  /** Keeps a point that was found on the way from a box, without continuing from it. */
  setAside(box: Marked, record: Float64Array): void {
    this.effort--;
    this.keep(this.insertion.seed(record, box.branch), false);
  }

  /** Returns the place of its point in the block, or -1. */
  private keep(inserted: Insertion, isOpen: boolean): number {
    const { key, kind, branch, height, record } = inserted;
    const place = record ? this.writer.keep() : -1;
    const isStray = record !== undefined && (isOpen || !this.rules.onward || (kind === Kind.Seed && !this.owns(key)));
    if (record) this.rows[place] = record;
    (isStray ? this.strays : this.covering).add({
      key,
      kind,
      branch,
      height,
      point: record ? this.task.known + place : -1,
    });
    if (isStray) {
      packEntry(inserted, place, this.border.strays);
      this.border.strays.push(Number(isOpen));
    }
    return place;
  }

  private owns(key: Key): boolean {
    return tileOf(this.rules.tiling, key) === this.task.tile;
  }
}
