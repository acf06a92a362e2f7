/** One point for each box of the grid that the user is told of. A slab of boxes along the first axis needs no other. */

import { sortedBy } from "../../cover/dominance/sorting.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { boxNumber, boxOf, positionOf } from "../../manifold/cells.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import { mix } from "../../manifold/random.js";
import { CORNER, type RecordLayout, UNCORRECTED } from "../../manifold/record.js";
import { defineComputation } from "../tasks/work.js";

/** How points are put into boxes. */
export interface Boxing {
  /** In objective space, in the user's own signs and with the objectives' offsets. */
  grid: Grid;
  signs: Float64Array;
  offsets: Float64Array;
  layout: RecordLayout;
}

export interface SelectJob extends Boxing {
  list: Float64Array;
  dominated: Uint8Array;
  keepsDominated: boolean;
  ends: number[];
  /** The slab's boxes along the axis that the rows are sorted by: the first, and that after the last. */
  slab: [number, number];
  /** A point is suspect if it is uncorrected, or has more than this of either. */
  allowed: { violation: number; residual: number };
}

/** Rows, by their first objective or variable. */
export interface Rows {
  /** The numbers of their points. */
  written: Float64Array;
  dominated: Uint8Array;
  /** Those of each row in turn, as records have them. */
  objectives: Float64Array;
  /** The boxes that hold a point, dominated or not. */
  boxes: number;
  /** The points that need a closer look, and the largest violation and residual of the others. */
  suspects: number[];
  violation: number;
  residual: number;
}

export function selectRows(job: SelectJob, store: PointStore): Rows {
  const { list, layout, signs, slab, allowed } = job;
  const [k, locator, ends] = [signs.length, new Locator(store, job), new Set(job.ends)];
  const [points, dominated]: number[][] = [[], []];
  const isAll = slab[0] === -Infinity && slab[1] === Infinity;
  for (let p = 0; p < list.length; p++) {
    const box = isAll ? 0 : locator.firstOf(list[p]);
    if (box >= slab[0] && box < slab[1]) dominated[points.push(list[p]) - 1] = job.dominated[p];
  }
  // A box goes to a nondominated point; then to an end, a corner or an edge of the front; then to the newest corrected one.
  const representatives = representativesOf(points, locator, (p) => {
    if (dominated[p] || ends.has(points[p])) return dominated[p] ? -1 : 2 * k;
    const mark = store.value(points[p], layout.stride);
    if (mark === UNCORRECTED) return -0.5;
    let edges = mark === CORNER ? k - 1 : 0;
    if (store.value(points[p], layout.leastWeight) > 0) return edges;
    for (let i = 0; i < k; i++) edges += Number(store.value(points[p], layout.weights + i) === 0);
    return edges;
  });
  const kept = job.keepsDominated ? representatives : representatives.filter((p) => !dominated[p]);
  const order = sortedBy(store.column(points, k > 0 ? 0 : layout.z, signs[0] ?? 1), kept);
  const rows: Rows = {
    written: new Float64Array(order.length),
    dominated: new Uint8Array(order.length),
    objectives: new Float64Array(k * order.length),
    boxes: representatives.length,
    suspects: [],
    violation: 0,
    residual: 0,
  };
  for (let row = 0; row < order.length; row++) {
    const point = (rows.written[row] = points[order[row]]);
    rows.dominated[row] = dominated[order[row]];
    for (let i = 0; i < k; i++) rows.objectives[k * row + i] = store.value(point, i);
    const violation = store.value(point, layout.violation);
    const residual = store.value(point, layout.residual);
    const isCorrected = store.value(point, layout.stride) !== UNCORRECTED;
    if (violation <= allowed.violation && residual <= allowed.residual && isCorrected) {
      rows.violation = Math.max(rows.violation, violation);
      rows.residual = Math.max(rows.residual, residual);
    } else rows.suspects.push(point);
  }
  return rows;
}

export const SELECT = defineComputation("select", selectRows);

export class Locator {
  private readonly key: Key;
  private readonly grid: Grid;
  private readonly signs: Float64Array;
  private readonly offsets: Float64Array;
  private readonly variablesAt: number;

  constructor(
    private readonly store: PointStore,
    { grid, signs, offsets, layout }: Boxing,
  ) {
    [this.grid, this.signs, this.offsets, this.variablesAt] = [grid, signs, offsets, layout.z];
    this.key = Array.from(signs, () => 0);
  }

  /** Valid until the next call. */
  keyOf(point: number): Key {
    const { store, grid, key } = this;
    if (grid.space === "parameter") return boxOf(grid, store.record(point), this.variablesAt);
    for (let i = 0; i < key.length; i++) key[i] = this.along(point, i);
    return key;
  }

  /** The first number of its key. */
  firstOf(point: number): number {
    const { store, grid } = this;
    if (grid.space === "objective") return this.along(point, 0);
    return boxNumber(grid, 0, positionOf(grid, 0, store.value(point, this.variablesAt)));
  }

  isSame(a: number, b: number): boolean {
    const own = this.keyOf(a).slice();
    return this.keyOf(b).every((number, i) => number === own[i]);
  }

  /** Exactly the sum by which a user rebuilds a point's box. */
  private along(point: number, i: number): number {
    const { store, grid, signs, offsets } = this;
    return Math.floor((signs[i] * (store.value(point, i) + offsets[i]) - grid.lower[i]) / grid.width[i]) | 0;
  }
}

/**
 * For each box, the place in `points` of its point with the highest claim; of equals, the last. The boxes are
 * found in a hash table of pairs:  [ 1 + the box's number | the hash of its key ].
 */
function representativesOf(points: number[], locator: Locator, claim: (place: number) => number): Int32Array {
  const table = new Int32Array(2 ** Math.ceil(Math.log2(3 * points.length + 2)));
  const representatives = new Int32Array(points.length);
  const mask = table.length - 1;
  let boxes = 0;
  for (let p = 0; p < points.length; p++) {
    const key = locator.keyOf(points[p]);
    let hash = 0;
    for (let i = 0; i < key.length; i++) hash = mix(hash, key[i]);
    let at = (hash << 1) & mask;
    while (
      table[at] > 0 &&
      !(table[at + 1] === hash && locator.isSame(points[p], points[representatives[table[at] - 1]]))
    ) {
      at = (at + 2) & mask;
    }
    if (table[at] === 0) {
      representatives[boxes] = p;
      table[at] = ++boxes;
      table[at + 1] = hash;
    } else if (claim(p) >= claim(representatives[table[at] - 1])) representatives[table[at] - 1] = p;
  }
  return representatives.subarray(0, boxes);
}
