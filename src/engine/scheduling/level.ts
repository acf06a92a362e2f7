/** The covering of one grid, as the coordinator keeps it: the boxes, the marked ones among them, and their merging. */

import { Covering, type Entry, Kind } from "../../cover/boxes/covering.js";
import { tileOf, tilingFor } from "../../cover/boxes/grid.js";
import {
  type InsertionRules,
  insertionRulesFor,
  type InsertionSettings,
  type View,
} from "../../cover/boxes/insertion.js";
import { Archive } from "../../cover/dominance/archive.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import type { TileRules } from "../../cover/tile.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import { Stopped } from "./control.js";
import { Merger } from "./merger.js";
import { COVER_TILE, type TileAnswer, type TileJob } from "./tile-work.js";
import type { Adopted, Waves } from "./waves.js";

export interface LevelRules {
  cells: number;
  insertion: InsertionSettings;
  scales: Scales;
  /** The front's extent along each objective. Dominance is judged in shares of it. */
  extents: Float64Array;
  tiles: { shift: number; effort: number };
  /** The paper's archive rule: add no box whose point is dominated. */
  prune: boolean;
  /** Whether to leave ground that is dominated by more than the lag. */
  leavesDominated: boolean;
}

/** Counts a run's waves against its limit. */
export interface Allowance {
  hasSteps(): boolean;
  onStep(): void;
}

/** Up to this many entries the archive is always current; beyond, it is built again after each such growth. */
const SMALL_ARCHIVE = 3000;
const LARGEST_ARCHIVE = 16_000;
const ARCHIVE_GROWTH = 1.5;

export class Level {
  readonly cells: number;
  readonly grid: Grid;
  readonly covering: Covering;
  readonly insertion: InsertionRules;
  /** No box is added beyond this many. */
  mostBoxes = Infinity;
  readonly view: View;
  private readonly held: number[] = [];
  private tiles?: TileRules;
  /** The entries to continue from, each with the key whose tile is to do it. */
  private marked: { key: Key; entry: number }[] = [];
  private archived?: { archive: Archive; count: number };

  constructor(
    readonly rules: LevelRules,
    private readonly store: PointStore,
  ) {
    [this.cells, this.grid] = [rules.cells, rules.insertion.grid];
    this.insertion = insertionRulesFor(rules.insertion);
    const covering = (this.covering = Covering.empty(this.insertion.dimension, true));
    this.view = [{ covering, first: (key) => covering.first(key), record: (point) => store.record(point) }];
  }

  /** Adds and marks the box of a point from elsewhere, unless it tells nothing new. */
  addSeed(point: number, branch: number): boolean {
    const seed = this.insertion.seed(this.store.record(point), branch);
    const { key, kind, height } = seed;
    return (
      !this.insertion.repeats(this.view, seed) && this.add({ key, kind, branch: seed.branch, height, point }, true) >= 0
    );
  }

  /** Adds a point without continuing from it. */
  keep(point: number, branch: number): void {
    const { key, kind, height } = this.insertion.seed(this.store.record(point), branch);
    this.add({ key, kind, branch, height, point }, false);
  }

  /** Step (2) of CONT-Recover, repeated until no box is marked. */
  async recover(waves: Waves, allowance: Allowance): Promise<void> {
    const { scales, tiles, prune } = this.rules;
    while (this.marked.length > 0) {
      if (!allowance.hasSteps()) throw new Stopped("steps");
      this.tiles ??= {
        tiling: tilingFor(
          this.marked.map(({ key }) => key),
          this.insertion.dimension,
          tiles.shift,
        ),
        effort: tiles.effort,
        onward: !prune,
      };
      // Points outnumber the boxes that they add, but not by this much.
      waves.control.allowPoints(3 * (this.mostBoxes - this.covering.boxes) + tiles.effort);
      const jobs = this.takeJobs();
      const wave = {
        scales,
        tasks: jobs.map((job) => ({ work: COVER_TILE.name, job })),
        covering: this.covering.state(),
      };
      allowance.onStep();
      // Merging goes on beside the wave, unless it may have to turn boxes away.
      const merger = new Merger(this, this.store, this.tiles.tiling, jobs);
      const early =
        prune || this.mostBoxes < Infinity ? undefined : (result: Adopted<TileAnswer>): void => merger.take(result);
      await waves.run(wave, (results) => merger.finish(results), early);
      waves.control.allowPoints(Infinity);
    }
  }

  /** The numbers of all the level's points, in the order of their entries. The list grows with the level, and is not to be changed. */
  points(): number[] {
    return this.held;
  }

  /** A point's objectives, in shares of the extents. */
  shares(point: number): number[] {
    const shares: number[] = [];
    for (const extent of this.rules.extents) shares.push(this.store.value(point, shares.length) / extent);
    return shares;
  }

  /** Of all the points, or on a large level of an even share of them. That only makes branches lag a little longer. */
  archive(): Archive {
    const { held, rules } = this;
    const built = this.archived?.count ?? -Infinity;
    if (held.length > (held.length < SMALL_ARCHIVE && !rules.prune ? built : built * ARCHIVE_GROWTH)) {
      const stride = rules.prune ? 1 : Math.ceil(held.length / LARGEST_ARCHIVE);
      const points = stride <= 1 ? held : Array.from({ length: held.length / stride }, (_, i) => held[i * stride]);
      this.archived = {
        archive: Archive.of(rules.extents.length, sharesOf(this.store, points, rules.extents)),
        count: held.length,
      };
    }
    return this.archived!.archive;
  }

  /** Whether a known point is better in every objective by more than this many cells. */
  isBehind(point: number, cells = this.rules.insertion.lag): boolean {
    if (!this.rules.leavesDominated) return false;
    return this.archive().dominates(this.shares(point), -cells / this.grid.counts[0]);
  }

  private takeJobs(): TileJob[] {
    const tiles = new Map<number, Set<number>>();
    for (const { key, entry } of this.marked) {
      const tile = tileOf(this.tiles!.tiling, key);
      if (!tiles.get(tile)?.add(entry)) tiles.set(tile, new Set([entry]));
    }
    this.marked = [];
    return [...tiles].map(([tile, marked]) => ({
      tile,
      marked: [...marked],
      insertion: this.rules.insertion,
      rules: this.tiles!,
    }));
  }

  /** Returns the entry's number, or -1 if the archive rule turns it away. */
  add(entry: Entry, marked: boolean): number {
    const { covering } = this;
    if (entry.point >= 0 && covering.boxes >= this.mostBoxes) throw new Stopped("boxes");
    if (entry.point >= 0 && this.rules.prune) {
      const shares = this.shares(entry.point);
      if (this.archive().dominates(shares)) {
        covering.add({ key: entry.key, kind: Kind.Tried, branch: entry.branch, height: entry.height, point: -1 });
        return -1;
      }
      this.archive().add(shares);
    }
    const added = covering.add(entry);
    if (entry.point >= 0) this.held.push(entry.point);
    if (marked) this.mark(entry.key, added);
    return added;
  }

  mark(key: Key, entry: number): void {
    this.marked.push({ key, entry });
  }
}

/** The objectives of some points, one after another, in shares of the extents. */
export function sharesOf(store: PointStore, points: number[], extents: Float64Array): Float64Array {
  const k = extents.length;
  const shares = new Float64Array(k * points.length);
  for (let p = 0; p < points.length; p++)
    for (let i = 0; i < k; i++) shares[p * k + i] = store.value(points[p], i) / extents[i];
  return shares;
}
