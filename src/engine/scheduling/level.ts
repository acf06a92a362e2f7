/** The covering of one grid, as the coordinator keeps it: its tiles, and the marked boxes among them. */

import { Covering, type Entry, Kind } from "../../cover/boxes/covering.js";
import { TILED_AXES, tileOf, tilingFor } from "../../cover/boxes/grid.js";
import {
  type InsertionRules,
  insertionRulesFor,
  type InsertionSettings,
  type View,
} from "../../cover/boxes/insertion.js";
import { Archive } from "../../cover/dominance/archive.js";
import type { PointStore } from "../../cover/storage/point-store.js";
import { ENTRY_FIELDS, packEntry, type TileRules, unpackEntry, unpackKey } from "../../cover/tile.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import { Stopped } from "./control.js";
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

const NONE = new Float64Array(0);

/** Absent if the run was stopped before it. */
type Filled = Adopted<TileAnswer> | undefined;

/** A tile between its tasks. The points of its entries are places in `points`. */
export interface Part {
  covering: Covering;
  points: number[];
  view: View;
}

export class Level {
  readonly cells: number;
  readonly grid: Grid;
  readonly insertion: InsertionRules;
  /** By the number of each tile. */
  readonly parts = new Map<number, Part>();
  /** The keys that hold a point. */
  boxes = 0;
  /** No box is added beyond this many. */
  mostBoxes = Infinity;
  private readonly held: number[] = [];
  private tiles: TileRules;
  private hasBegun = false;
  /** The entries to continue from, each with the key whose tile is to do it. */
  private marked: { key: Key; entry: Entry }[] = [];
  private archived?: { archive: Archive; count: number };

  constructor(
    readonly rules: LevelRules,
    private readonly store: PointStore,
  ) {
    [this.cells, this.grid] = [rules.cells, rules.insertion.grid];
    this.insertion = insertionRulesFor(rules.insertion);
    this.tiles = this.tilesAlong([]);
  }

  /** Adds and marks the box of a point from elsewhere, unless it tells nothing new. */
  addSeed(point: number, branch: number): boolean {
    const seed = this.insertion.seed(this.store.record(point), branch);
    const { key, kind, height } = seed;
    const isNew = !this.insertion.repeats(this.partAt(key).view, seed);
    return isNew && this.add({ key, kind, branch: seed.branch, height, point }, true);
  }

  /** Adds a point without continuing from it. */
  keep(point: number, branch: number): void {
    const { key, kind, height } = this.insertion.seed(this.store.record(point), branch);
    this.add({ key, kind, branch, height, point }, false);
  }

  /** Step (2) of CONT-Recover, repeated until no box is marked. */
  async recover(waves: Waves, allowance: Allowance): Promise<void> {
    while (this.marked.length > 0) {
      if (!allowance.hasSteps()) throw new Stopped("steps");
      if (!this.hasBegun && this.insertion.dimension > TILED_AXES) this.cutAgain();
      this.hasBegun = true;
      // Points outnumber the boxes that they add, but not by this much.
      waves.control.allowPoints(3 * (this.mostBoxes - this.boxes) + this.tiles.effort);
      const jobs = this.takeJobs();
      allowance.onStep();
      const tasks = jobs.map((job) => ({ work: COVER_TILE.name, job }));
      await waves.run({ scales: this.rules.scales, tasks }, (results: Filled[]) => this.merge(jobs, results));
      waves.control.allowPoints(Infinity);
    }
  }

  /** The numbers of all the level's points. The list grows with the level, and is not to be changed. */
  points(): number[] {
    return this.held;
  }

  /** Whether anything has been entered at a key. */
  has(key: Key): boolean {
    return (this.parts.get(tileOf(this.tiles.tiling, key))?.covering.first(key) ?? -1) >= 0;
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
    const byTile = new Map<number, Map<number, Entry>>();
    for (const { key, entry } of this.marked) {
      const tile = tileOf(this.tiles.tiling, key);
      if (!byTile.get(tile)?.set(entry.point, entry)) byTile.set(tile, new Map([[entry.point, entry]]));
    }
    this.marked = [];
    return Array.from(byTile, ([tile, entries]) => {
      const { covering, points: known } = this.partOf(tile);
      const marked: number[] = [];
      for (const entry of entries.values()) packEntry(entry, 0, marked);
      const points = [...entries.keys()].concat(this.insertion.comparesPoints ? known : []);
      const { insertion } = this.rules;
      return {
        tile,
        boxes: covering.pack(),
        known: known.length,
        marked: new Float64Array(marked),
        points,
        insertion,
        rules: this.tiles,
      };
    });
  }

  /** In the order of the jobs, and never of who finished first. Only the borders are gone through box by box. */
  private merge(jobs: TileJob[], results: Filled[]): void {
    const { insertion, store } = this;
    const { dimension } = insertion;
    const strays = jobs.flatMap((job, at) => (results[at]?.answer ? this.adopt(job, results[at]) : []));
    for (const { entry, isOpen } of strays) if (!isOpen) this.add(entry, false);
    for (const { entry, isOpen } of strays) {
      const { key, kind, branch, height, point } = entry;
      const isKnown =
        !isOpen || insertion.repeats(this.partAt(key).view, { key, kind, branch, height, record: store.record(point) });
      if (!isKnown && !this.isBehind(point)) this.add(entry, true);
    }
    results.forEach((result, job) => {
      const handovers = result?.answer?.handovers ?? NONE;
      for (let at = 0; at < handovers.length; at += ENTRY_FIELDS + 1 + 2 * dimension) {
        const [branch, place, aim] = [handovers[at + 1] | 0, handovers[at + 3], at + ENTRY_FIELDS + dimension];
        const point = place < 0 ? jobs[job].points[~place] : result!.first + place;
        const predictor = { key: unpackKey(handovers, aim + 1, dimension), height: handovers[aim] };
        const source = { branch, record: insertion.comparesPoints ? store.record(point) : NONE };
        if (insertion.holds(this.partAt(predictor.key).view, predictor, source) || this.isBehind(point)) continue;
        this.marked.push({
          key: predictor.key,
          entry: Object.assign(unpackEntry(handovers, at, dimension), { point }),
        });
      }
    });
  }

  /** Takes a task's covering whole for that of its tile. Returns the points that it has left to the coordinator. */
  private adopt({ tile }: TileJob, { answer, block, first }: Adopted<TileAnswer>): { entry: Entry; isOpen: boolean }[] {
    const { covering, points } = this.partOf(tile);
    const { dimension } = this.insertion;
    const [filled, strays] = [new Covering(dimension).adopt(answer!.boxes), []] as [
      Covering,
      ReturnType<Level["adopt"]>,
    ];
    for (let at = 0; at < answer!.strays.length; at += ENTRY_FIELDS + dimension + 1) {
      const entry = unpackEntry(answer!.strays, at, dimension);
      entry.point += first;
      strays.push({ entry, isOpen: answer!.strays[at + ENTRY_FIELDS + dimension] > 0 });
    }
    if (this.boxes + filled.boxes - covering.boxes > this.mostBoxes) {
      // It stops at the very box.
      for (let at = covering.count, known = points.length; at < filled.count; at++)
        if (filled.point(at) >= 0) this.add({ ...filled.entry(at), point: first + filled.point(at) - known }, false);
    }
    this.boxes += filled.boxes - covering.boxes;
    covering.adopt(answer!.boxes);
    for (let point = first, next = 0; point < first + block.rows.length / this.store.recordLength; point++) {
      points.push(point);
      if (point === strays[next]?.entry.point) next++;
      else this.held.push(point);
    }
    return strays;
  }

  /** False if the archive rule turns it away. */
  private add(entry: Entry, isMarked: boolean): boolean {
    const { key, kind, branch, height, point } = entry;
    const { covering, points } = this.partAt(key);
    if (this.boxes >= this.mostBoxes) throw new Stopped("boxes");
    if (this.rules.prune) {
      const shares = this.shares(point);
      if (this.archive().dominates(shares))
        return (covering.add({ key, kind: Kind.Tried, branch, height, point: -1 }), false);
      this.archive().add(shares);
    }
    this.boxes -= covering.boxes;
    covering.add({ key, kind, branch, height, point: points.push(point) - 1 });
    this.boxes += covering.boxes;
    this.held.push(point);
    if (isMarked) this.marked.push({ key, entry });
    return true;
  }

  private partAt(key: Key): Part {
    return this.partOf(tileOf(this.tiles.tiling, key));
  }

  private partOf(tile: number): Part {
    const known = this.parts.get(tile);
    if (known) return known;
    const [covering, points]: [Covering, number[]] = [new Covering(this.insertion.dimension), []];
    const part = {
      covering,
      points,
      view: [{ covering, record: (point: number) => this.store.record(points[point]) }],
    };
    this.parts.set(tile, part);
    return part;
  }

  private tilesAlong(keys: Key[]): TileRules {
    const { tiles, prune } = this.rules;
    return { tiling: tilingFor(keys, this.insertion.dimension, tiles.shift), effort: tiles.effort, onward: !prune };
  }

  /** Not all axes can be cut, and the first seeds show along which the set spreads. */
  private cutAgain(): void {
    const parts = [...this.parts.values()];
    this.tiles = this.tilesAlong(this.marked.map(({ key }) => key));
    this.parts.clear();
    for (const { covering, points } of parts) {
      for (let at = 0; at < covering.count; at++) {
        const entry = covering.entry(at);
        const part = this.partAt(entry.key);
        part.covering.add({ ...entry, point: entry.point < 0 ? -1 : part.points.push(points[entry.point]) - 1 });
      }
    }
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
