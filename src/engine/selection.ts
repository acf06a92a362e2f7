/** From all that a run knows to the rows that it writes: one point for each box, and none that is dominated unless asked for. */

import { BoxTree } from "../cover/box-tree.js";
import { boxOf } from "../manifold/cells.js";
import type { Grid, Key } from "../manifold/manifold.js";
import { CORNER } from "../manifold/row.js";
import { extentOf } from "./extent.js";
import type { Session } from "./session.js";

export interface Selection {
  /** In objective space, in the user's own signs and with the objectives' offsets. */
  grid: Grid;
  /** The numbers of the points to write, by their first objective or variable. */
  points: number[];
  dominated: Uint8Array;
  /** The boxes that hold a point, dominated or not. */
  boxes: number;
  pieces: number;
}

/** Pieces are counted on a grid coarse enough to have about this many boxes at most. */
const MOST_COMPARED = 30_000;

/** `signs` are -1 for the objectives that the user maximises. */
export function select(session: Session, internal: Grid, signs: number[]): Selection {
  const { store, layout, program, plan } = session;
  const k = program.objectives;
  const { points, dominated } = session.known();
  const grid = internal.space === "objective" ? inUserTerms(internal, signs, program.offsets) : internal;
  const key: Key = signs.map(() => 0);
  const keyOf = (point: number): Key => {
    if (grid.space === "parameter") return boxOf(grid, store.row(point), layout.z);
    // Exactly the sum by which a user rebuilds a point's box.
    for (let i = 0; i < k; i++)
      key[i] =
        Math.floor((signs[i] * (store.value(point, i) + program.offsets[i]) - grid.lower[i]) / grid.width[i]) | 0;
    return key;
  };

  // A box goes to a nondominated point; then to an end, a corner or an edge of the front; then to the newest.
  const ends = new Set(
    k > 0
      ? extentOf(
          store,
          points.filter((_, p) => !dominated[p]),
          k,
        ).ends
      : [],
  );
  const claim = (p: number): number => {
    let edges = store.value(points[p], layout.stride) === CORNER ? k - 1 : 0;
    for (let i = 0; i < k; i++) edges += Number(store.value(points[p], layout.weights + i) === 0);
    return dominated[p] ? -1 : ends.has(points[p]) ? 2 * k : edges;
  };
  const tree = BoxTree.empty(grid.lower.length);
  const holders: number[] = [];
  for (let p = 0; p < points.length; p++) {
    const box = tree.add(keyOf(points[p]));
    if (box === holders.length || claim(p) >= claim(holders[box])) holders[box] = p;
  }

  const kept = holders.filter((p) => plan.keep === "kkt" || !dominated[p]);
  const first = Float64Array.from(kept, (p) =>
    k > 0 ? signs[0] * store.value(points[p], 0) : store.value(points[p], layout.z),
  );
  const order = sortedOrder(first).map((at) => kept[at]);
  const written = order.map((p) => points[p]);
  const isConnected = program.convex && plan.keep === "pareto" && written.length > 0;
  return {
    grid,
    points: written,
    dominated: Uint8Array.from(order, (p) => dominated[p]),
    boxes: holders.length,
    pieces: isConnected
      ? 1
      : countPieces(
          kept.map((p) => points[p]),
          keyOf,
          grid,
          plan.dimension,
        ),
  };
}

function inUserTerms(grid: Grid, signs: number[], offsets: Float64Array): Grid {
  const { lower, width, counts } = grid;
  return {
    ...grid,
    lower: lower.map((low, i) => signs[i] * (low + offsets[i] + (signs[i] < 0 ? (counts[i] + 1) * width[i] : 0))),
  };
}

function countPieces(points: number[], keyOf: (point: number) => Key, grid: Grid, dimension: number): number {
  const shift = Math.max(0, Math.ceil(Math.log2(points.length / MOST_COMPARED) / Math.max(1, dimension)));
  const tree = BoxTree.empty(grid.lower.length);
  for (const point of points) tree.add(keyOf(point).map((number) => number >> shift));
  // On a front, the points of neighbouring columns can be two boxes apart where one of them is on an edge.
  return tree.components(grid.space === "objective" ? 2 : 1);
}

/** The places of the values in ascending order, equal ones as they come. Buckets keep the cost linear. */
function sortedOrder(values: Float64Array): number[] {
  const count = values.length;
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const buckets = Int32Array.from(values, (value) =>
    high > low ? Math.floor(((value - low) / (high - low)) * (count - 1)) : 0,
  );
  const next = new Int32Array(count + 1);
  for (let i = 0; i < count; i++) next[buckets[i] + 1]++;
  for (let bucket = 0; bucket < count; bucket++) next[bucket + 1] += next[bucket];
  const order = new Array<number>(count).fill(0);
  for (let i = 0; i < count; i++) order[next[buckets[i]]++] = i;
  for (let bucket = 0, start = 0; bucket < count; start = next[bucket++]) {
    if (next[bucket] - start < 2) continue;
    const sorted = order.slice(start, next[bucket]).sort((a, b) => values[a] - values[b]);
    for (let i = 0; i < sorted.length; i++) order[start + i] = sorted[i];
  }
  return order;
}
