/**
 * The paper's binary tree of boxes, with its cyclic splits, path-compressed.
 *
 * Splitting P(Q, d) cyclically reads the bits of a box's numbers from the top, one axis after another. A node
 * is kept only where two stored boxes part, so N boxes need N - 1 nodes however deep the partition is.
 * Box b owns one record, which also holds the node that was made when it was added:
 *
 *   [ split | child 0 | child 1 | key: dimension ]      split = (31 - bit) << AXIS_BITS | axis
 *
 * A child is the number of a node, or ~b for box b. Node b always has box b beneath it.
 */

import type { Key } from "../../manifold/manifold.js";
import { withRoom } from "../storage/growable.js";

/** Added to keys, so that the negative ones sort below the positive. */
const BIAS = 2 ** 30;
const KEY = 3;
const AXIS_BITS = 24;
const AXIS_MASK = 2 ** AXIS_BITS - 1;
const NO_SPLIT = 32 << AXIS_BITS;

export interface TreeState {
  dimension: number;
  records: Int32Array;
  count: number;
  root: number;
}

export class BoxTree {
  readonly dimension: number;
  count: number;
  private records: Int32Array;
  private root: number;
  private readonly stride: number;

  constructor({ dimension, records, count, root }: TreeState) {
    this.dimension = dimension;
    this.records = records;
    this.count = count;
    this.root = root;
    this.stride = KEY + dimension;
  }

  static empty(dimension: number): BoxTree {
    return new BoxTree({ dimension, records: new Int32Array(0), count: 0, root: 0 });
  }

  state(): TreeState {
    return {
      dimension: this.dimension,
      records: this.records.subarray(0, this.count * this.stride),
      count: this.count,
      root: this.root,
    };
  }

  keyOf(box: number): Key {
    const key: Key = [];
    for (let i = 0; i < this.dimension; i++) key.push(this.records[box * this.stride + KEY + i]);
    return key;
  }

  /** The number of a box, in the order of adding, or -1. */
  find(key: Key): number {
    if (this.count === 0) return -1;
    const box = this.descend(key);
    const { records } = this;
    for (let i = 0, at = box * this.stride + KEY; i < this.dimension; i++) if (records[at + i] !== key[i]) return -1;
    return box;
  }

  /** The number of a box, which is added if it is new. */
  add(key: Key): number {
    const { dimension, stride } = this;
    const box = this.count;
    let split = NO_SPLIT;
    if (box > 0) {
      const nearest = this.descend(key);
      for (let i = 0; i < dimension; i++) {
        const differing = (this.records[nearest * stride + KEY + i] + BIAS) ^ (key[i] + BIAS);
        if (differing !== 0) split = Math.min(split, (Math.clz32(differing) << AXIS_BITS) | i);
      }
      if (split === NO_SPLIT) return nearest;
    }
    const records = (this.records = withRoom(this.records, ++this.count * stride));
    for (let i = 0; i < dimension; i++) records[box * stride + KEY + i] = key[i];
    if (box === 0) {
      this.root = ~0;
      return box;
    }
    let link = -1;
    let below = this.root;
    while (below >= 0 && records[below * stride] < split) {
      link = below * stride + 1 + this.side(key, records[below * stride]);
      below = records[link];
    }
    const side = this.side(key, split);
    records[box * stride] = split;
    records[box * stride + 1 + side] = ~box;
    records[box * stride + 2 - side] = below;
    if (link < 0) this.root = box;
    else records[link] = box;
    return box;
  }

  /** The number of groups of boxes, where boxes within `reach` of each other along every axis are in one group. */
  components(reach: number): number {
    const { records, stride, dimension, count } = this;
    // A subtree whose boxes have all been reached is never searched again.
    const [reached, spent] = [new Uint8Array(count), new Uint8Array(count)];
    const queue: number[] = [];
    const isDone = (child: number): boolean => (child < 0 ? reached[~child] : spent[child]) === 1;
    const search = (child: number, at: number): void => {
      if (isDone(child)) return;
      if (child < 0) {
        for (let i = 0; i < dimension; i++)
          if (Math.abs(records[~child * stride + KEY + i] - records[at + i]) > reach) return;
        reached[~child] = 1;
        queue.push(~child);
        return;
      }
      const split = records[child * stride];
      const axis = split & AXIS_MASK;
      const bit = 31 - (split >> AXIS_BITS);
      const face = ((((records[child * stride + KEY + axis] + BIAS) >> bit) | 1) << bit) - BIAS;
      const [low, high] = [records[child * stride + 1], records[child * stride + 2]];
      if (records[at + axis] - reach < face) search(low, at);
      if (records[at + axis] + reach >= face) search(high, at);
      if (isDone(low) && isDone(high)) spent[child] = 1;
    };
    let groups = 0;
    for (let box = 0; box < count; box++) {
      if (reached[box]) continue;
      groups++;
      for (queue.push(box); queue.length > 0;) search(this.root, queue.pop()! * stride + KEY);
    }
    return groups;
  }

  private descend(key: Key): number {
    const { records, stride } = this;
    let child = this.root;
    while (child >= 0) child = records[child * stride + 1 + this.side(key, records[child * stride])];
    return ~child;
  }

  private side(key: Key, split: number): number {
    return ((key[split & AXIS_MASK] + BIAS) >>> (31 - (split >> AXIS_BITS))) & 1;
  }
}
