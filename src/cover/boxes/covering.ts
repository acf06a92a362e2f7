/**
 * The boxes of one tile: a tree of keys, and for each key a short chain of entries.
 *
 *   entry = [ next in the chain | box | kind | branch | height | point ]
 *
 * A key has several entries where several branches pass through it, so that none blocks another, and where
 * corrections were aimed at it in vain, so that they are not repeated.
 */

import type { Key } from "../../manifold/manifold.js";
import { withRoom } from "../storage/growable.js";
import { BoxTree } from "./box-tree.js";

export enum Kind {
  /** A point from a start or a coarser grid. */
  Seed,
  /** A point that was aimed here. */
  Point,
  /** A point on the front's edge, beside the column that it was aimed at. */
  Edge,
  /** A correction was aimed here and found nothing new. */
  Tried,
  /** A correction was aimed here and failed. */
  Failed,
}

export interface Entry {
  key: Key;
  kind: Kind;
  /** Entries that were continued from the same start without a jump have the same branch. */
  branch: number;
  /** As in a Predictor. */
  height: number;
  /** The number of its point, or -1. In a covering, that is its place in the tile's own list. */
  point: number;
}

const [NEXT, BOX, KIND, BRANCH, HEIGHT, POINT, STRIDE] = [0, 1, 2, 3, 4, 5, 6];

/** A packed covering begins with so many counts. */
const COUNTS = 5;

export class Covering {
  /** Entries are numbered from 0, in the order of adding. */
  count = 0;
  /** The keys that hold a point. */
  boxes = 0;
  private tree: BoxTree;
  private heads: Int32Array = new Int32Array(0);
  private entries: Float64Array = new Float64Array(0);
  /** The array that it reads, for as long as it has added nothing. That is never written to. */
  private packed?: Float64Array;

  constructor(dimension: number) {
    this.tree = BoxTree.empty(dimension);
  }

  /** Takes a packed covering as its own, without a copy. */
  adopt(packed: Float64Array): this {
    const [count, boxes, keys, root, length] = packed;
    const end = COUNTS + count * STRIDE;
    const ints = new Int32Array(packed.buffer, packed.byteOffset + 8 * end, keys + length);
    this.tree = new BoxTree({ dimension: this.dimension, records: ints.subarray(keys), count: keys, root });
    this.heads = ints.subarray(0, keys);
    this.entries = packed.subarray(COUNTS, end);
    [this.count, this.boxes, this.packed] = [count, boxes, packed];
    return this;
  }

  /** All of it as one array:  [ counts | entries | the bytes of the newest entry of each key, and of the tree ]. */
  pack(): Float64Array {
    if (this.packed) return this.packed;
    const { records, count: keys, root } = this.tree.state();
    const end = COUNTS + this.count * STRIDE;
    const packed = new Float64Array(end + Math.ceil((keys + records.length) / 2));
    packed.set([this.count, this.boxes, keys, root, records.length]);
    packed.set(this.entries.subarray(0, end - COUNTS), COUNTS);
    const ints = new Int32Array(packed.buffer, 8 * end);
    ints.set(this.heads.subarray(0, keys));
    ints.set(records, keys);
    return packed;
  }

  get dimension(): number {
    return this.tree.dimension;
  }

  add({ key, kind, branch, height, point }: Entry): number {
    if (this.packed) this.adopt(this.packed.slice()).packed = undefined;
    const known = this.tree.count;
    const box = this.tree.add(key);
    const heads = (this.heads = withRoom(this.heads, box + 1));
    const entries = (this.entries = withRoom(this.entries, (this.count + 1) * STRIDE));
    const head = box < known ? heads[box] : -1;
    let holder = head;
    while (holder >= 0 && this.point(holder) < 0) holder = this.next(holder);
    if (holder < 0 && point >= 0) this.boxes++;
    const at = this.count * STRIDE;
    entries[at + NEXT] = head;
    entries[at + BOX] = box;
    entries[at + KIND] = kind;
    entries[at + BRANCH] = branch;
    entries[at + HEIGHT] = height;
    entries[at + POINT] = point;
    return (heads[box] = this.count++);
  }

  /** The newest entry at a key, or -1. */
  first(key: Key): number {
    const box = this.tree.find(key);
    return box < 0 ? -1 : this.heads[box];
  }

  /** The next older entry at the same key, or -1. */
  next(entry: number): number {
    return this.entries[entry * STRIDE + NEXT] | 0;
  }

  kind(entry: number): Kind {
    return this.entries[entry * STRIDE + KIND] | 0;
  }

  branch(entry: number): number {
    return this.entries[entry * STRIDE + BRANCH] | 0;
  }

  height(entry: number): number {
    return this.entries[entry * STRIDE + HEIGHT];
  }

  point(entry: number): number {
    return this.entries[entry * STRIDE + POINT];
  }

  entry(entry: number): Entry {
    const key = this.tree.keyOf(this.entries[entry * STRIDE + BOX] | 0);
    return {
      key,
      kind: this.kind(entry),
      branch: this.branch(entry),
      height: this.height(entry),
      point: this.point(entry),
    };
  }
}
