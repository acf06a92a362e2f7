/**
 * The nondominated archive, as Schütze's dominance decision tree (2003).
 *
 * Child i of a node holds the points that are no worse than the node in the objectives before i, and worse
 * in i. So a point that dominates q can lie in child i only if q is worse than the node in i too. Each node also knows the best value of each objective beneath it, which keeps
 * a search near q. A point that turns out to be dominated may stay: whatever it dominates, its betters do too.
 *
 *   node = [ objectives: k | best beneath: k ]        children = [ k + 1 ], the last for points that dominate it
 */

import { mix } from "../../manifold/random.js";
import { withRoom } from "../storage/growable.js";

export class Archive {
  private nodes: Float64Array = new Float64Array(0);
  private children: Int32Array = new Int32Array(0);
  private count = 0;
  private readonly stack: number[] = [];

  constructor(private readonly k: number) {}

  /** An archive of all these points, k numbers each, balanced by splitting each part at a random point. */
  static of(k: number, points: Float64Array): Archive {
    const archive = new Archive(k);
    const count = points.length / k;
    archive.nodes = new Float64Array(2 * points.length);
    archive.children = new Int32Array(count * (k + 1));
    const work = points.slice();
    const parts: [start: number, end: number, link: number][] = count > 0 ? [[0, count, -1]] : [];
    const swap = (a: number, b: number): void => {
      for (let i = 0; i < k; i++) {
        const value = work[a * k + i];
        work[a * k + i] = work[b * k + i];
        work[b * k + i] = value;
      }
    };
    for (let part = parts.pop(); part; part = parts.pop()) {
      const [start, end, link] = part;
      swap(start, start + ((mix(start, end) >>> 0) % (end - start)));
      const node = archive.append(work, start * k, link);
      for (let p = start + 1; p < end; p++) archive.include(node, work, p * k);
      let from = start + 1;
      for (let child = 0; child <= k && from < end; child++) {
        let to = from;
        for (let p = from; p < end; p++) if (archive.childFor(node, work, p * k) === child) swap(to++, p);
        if (to > from) parts.push([from, to, node * (k + 1) + child]);
        from = to;
      }
    }
    return archive;
  }

  add(point: ArrayLike<number>): void {
    let link = -1;
    for (let node = 0; this.count > 0 && (link < 0 || node > 0); node = this.children[link]) {
      this.include(node, point, 0);
      const child = this.childFor(node, point, 0);
      if (child < 0) return;
      link = node * (this.k + 1) + child;
    }
    this.append(point, 0, link);
  }

  /**
   * Whether a point of the archive dominates q. With a `slack`, also whether one is worse by no more than that in any
   * objective. A negative slack asks for that much better in all.
   */
  dominates(q: ArrayLike<number>, slack = 0): boolean {
    const { nodes, children, k, stack } = this;
    stack.length = 0;
    if (this.count > 0) stack.push(0);
    search: while (stack.length > 0) {
      const node = stack.pop()!;
      const at = 2 * k * node;
      for (let i = 0; i < k; i++) if (nodes[at + k + i] > q[i] + slack) continue search;
      let best = 0;
      let worst = -Infinity;
      for (let i = 0; i < k; i++) {
        best = Math.max(best, q[i] - nodes[at + i]);
        worst = Math.max(worst, nodes[at + i] - q[i]);
      }
      if (worst <= slack && (best > 0 || slack > 0)) return true;
      for (let i = 0; i <= k; i++) {
        const child = children[node * (k + 1) + i];
        if (child > 0 && (i === k || nodes[at + i] < q[i] + slack)) stack.push(child);
      }
    }
    return false;
  }

  /** The first objective in which a point is worse than a node; k if there is none; -1 for the node's own point. */
  private childFor(node: number, values: ArrayLike<number>, offset: number): number {
    const { nodes, k } = this;
    let same = true;
    for (let i = 0; i < k; i++) {
      if (values[offset + i] > nodes[2 * k * node + i]) return i;
      same &&= values[offset + i] === nodes[2 * k * node + i];
    }
    return same ? -1 : k;
  }

  private include(node: number, values: ArrayLike<number>, offset: number): void {
    const { nodes, k } = this;
    for (let i = 0, at = 2 * k * node + k; i < k; i++)
      if (values[offset + i] < nodes[at + i]) nodes[at + i] = values[offset + i];
  }

  private append(values: ArrayLike<number>, offset: number, link: number): number {
    const { k } = this;
    const node = this.count++;
    this.nodes = withRoom(this.nodes, 2 * k * this.count);
    this.children = withRoom(this.children, (k + 1) * this.count);
    for (let i = 0; i < k; i++) this.nodes[2 * k * node + i] = this.nodes[2 * k * node + k + i] = values[offset + i];
    if (link >= 0) this.children[link] = node;
    return node;
  }
}
