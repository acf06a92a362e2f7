/**
 * The leaves of one tree, which lasts while the front improves. A closed leaf is opened again only by a new target that
 * none of its cuts rules out, so no inner node is solved twice.
 */

import { choiceBounds } from "../../../manifold/discrete/domains.js";
import type { RunView } from "../../driver/driver.js";
import type { Targets } from "../choices/targets.js";
import type { Leaf, Node, OpenNode } from "./tree.js";

/** Beyond this many numbers in the closed leaves, they are forgotten, and the root stands for them. */
const MOST_NUMBERS = 2e7;
/** What the cuts of a leaf count for. */
const NUMBERS_IN_CUTS = 500;

/** Targets are numbered as they first appear. A node is closed to all whose number is below `faced`. */
interface Known extends Node {
  faced: number;
}

export class Frontier {
  private open: Known[] = [];
  private closed: Known[];
  private readonly root: Known;
  private isForgotten = false;
  /** Of the present targets, by their corners. One that goes and comes back gets a new number. */
  private numbers = new Map<string, number>();
  private count = 0;
  /** The present targets, and the number of each. */
  private present?: { targets: Targets; numbers: number[] };

  constructor({ program }: RunView) {
    this.root = { bounds: choiceBounds(program), cuts: [], faced: 0 };
    this.closed = [this.root];
  }

  /** Up to so many nodes that may beat one of these targets, the deepest last. None if all are closed to them. */
  take(targets: Targets, most: number): (OpenNode & Known)[] {
    const keys = Array.from({ length: targets.count }, (_, target) => targets.corner(target).join());
    const numbers = keys.map((key) => this.numbers.get(key) ?? this.count++);
    this.numbers = new Map(keys.map((key, target) => [key, numbers[target]]));
    this.present = { targets, numbers };
    const taken = this.takeOpen(most);
    if (taken.length > 0) return taken;
    [this.open, this.closed, this.isForgotten] = [this.closed.reverse(), [], false];
    return this.takeOpen(most);
  }

  /** What a job has left of the nodes that it was given. */
  putBack(given: Known[], leaves: Leaf[]): void {
    for (const { root, bounds, cuts, isClosed } of leaves) {
      const node = { bounds, cuts, faced: given[root].faced };
      if (isClosed) this.close(node);
      else this.open.push(node);
    }
  }

  private takeOpen(most: number): (OpenNode & Known)[] {
    const { targets, numbers } = this.present!;
    const taken: (OpenNode & Known)[] = [];
    while (taken.length < most && this.open.length > 0) {
      const { bounds, cuts: all, faced } = this.open.pop()!;
      const cuts = all.filter((cut) => targets.canUse(cut));
      const fresh = [...numbers.keys()].filter((target) => numbers[target] >= faced);
      const open = cuts.reduceRight((left, cut) => targets.survivors(left, cut), fresh);
      if (open.length > 0) taken.push({ bounds, cuts, open, faced });
      else this.close({ bounds, cuts, faced });
    }
    return taken.reverse();
  }

  private close(node: Known): void {
    node.faced = this.count;
    if (this.isForgotten) return;
    this.isForgotten = this.closed.push(node) * (node.bounds.length + NUMBERS_IN_CUTS) > MOST_NUMBERS;
    if (this.isForgotten) this.closed = [{ ...this.root, faced: this.closed[0].faced }];
  }
}
