/** From all that a run knows to the rows that it writes: one point for each box, and none that is dominated unless asked for. */

import { BoxTree } from "../cover/box-tree.js";
import { sortedBy } from "../cover/sorting.js";
import { boxOf } from "../manifold/cells.js";
import type { Grid, Key } from "../manifold/manifold.js";
import { mix } from "../manifold/random.js";
import { CORNER } from "../manifold/row.js";
import type { Session } from "./session.js";

export interface Selection {
  /** In objective space, in the user's own signs and with the objectives' offsets. */
  grid: Grid;
  /** The numbers of the points to write, by their first objective or variable. */
  points: number[];
  dominated: Uint8Array;
  residuals: Float64Array;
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
  const ends = new Set(k > 0 ? session.extentOf(session.nondominated()).ends : []);
  const claim = (p: number): number => {
    let edges = store.value(points[p], layout.stride) === CORNER ? k - 1 : 0;
    for (let i = 0; i < k; i++) edges += Number(store.value(points[p], layout.weights + i) === 0);
    return dominated[p] ? -1 : ends.has(points[p]) ? 2 * k : edges;
  };
  // Rows lie far apart in memory, so each is visited once, for all that is wanted of it.
  const [first, residuals] = [new Float64Array(points.length), new Float64Array(points.length)];
  const holders = new Holders(points.length, (p) => keyOf(points[p]));
  for (let p = 0; p < points.length; p++) {
    first[p] = k > 0 ? signs[0] * store.value(points[p], 0) : store.value(points[p], layout.z);
    residuals[p] = store.value(points[p], layout.residual);
    holders.offer(p, claim);
  }

  const order = sortedBy(
    first,
    holders.places.filter((p) => plan.keep === "kkt" || !dominated[p]),
  );
  const selection: Selection = {
    grid,
    points: new Array<number>(order.length).fill(0),
    dominated: new Uint8Array(order.length),
    residuals: new Float64Array(order.length),
    boxes: holders.places.length,
    pieces: 1,
  };
  for (let row = 0; row < order.length; row++) {
    selection.points[row] = points[order[row]];
    selection.dominated[row] = dominated[order[row]];
    selection.residuals[row] = residuals[order[row]];
  }
  const isConnected = program.convex && plan.keep === "pareto" && order.length > 0;
  if (!isConnected) selection.pieces = countPieces(selection.points, keyOf, grid, plan.dimension);
  return selection;
}

/** The place of one point for each box, in a hash table: [ place + 1 in the list of holders | hash of the key ]. */
class Holders {
  readonly places: number[] = [];
  private readonly table: Int32Array;

  constructor(
    most: number,
    private readonly keyOf: (place: number) => Key,
  ) {
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(3 * most + 2)));
  }

  offer(place: number, claim: (place: number) => number): void {
    const { table, places, keyOf } = this;
    const key = keyOf(place);
    let hash = 0;
    for (let i = 0; i < key.length; i++) hash = mix(hash, key[i]);
    for (let at = (2 * hash) & (table.length - 1); ; at = (at + 2) & (table.length - 1)) {
      const box = table[at] - 1;
      if (box < 0) {
        table[at] = places.push(place);
        table[at + 1] = hash;
        return;
      }
      if (table[at + 1] !== hash) continue;
      const own = keyOf(place).slice();
      if (keyOf(places[box]).some((number, i) => number !== own[i])) continue;
      if (claim(place) >= claim(places[box])) places[box] = place;
      return;
    }
  }
}

function inUserTerms(grid: Grid, signs: number[], offsets: Float64Array): Grid {
  const { lower, width, counts } = grid;
  return {
    space: grid.space,
    lower: lower.map((low, i) => signs[i] * (low + offsets[i] + (signs[i] < 0 ? (counts[i] + 1) * width[i] : 0))),
    width,
    counts,
  };
}

function countPieces(points: number[], keyOf: (point: number) => Key, grid: Grid, dimension: number): number {
  const shift = Math.max(0, Math.ceil(Math.log2(points.length / MOST_COMPARED) / Math.max(1, dimension)));
  const tree = BoxTree.empty(grid.lower.length);
  let last: Key = [];
  for (const point of points) {
    const key = keyOf(point);
    let isNew = false;
    for (let i = 0; i < key.length; i++) isNew = (key[i] >>= shift) !== last[i] || isNew;
    if (isNew) tree.add((last = key.slice()));
  }
  // On a front, the points of neighbouring columns can be two boxes apart where one of them is on an edge.
  return tree.components(grid.space === "objective" ? 2 : 1);
}
