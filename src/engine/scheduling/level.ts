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
import { ENTRY_FIELDS, POINT_FIELD, packEntry, type TileRules, unpackEntry, unpackKey } from "../../cover/tile.js";
import type { Grid, Key } from "../../manifold/manifold.js";
import type { Scales } from "../../manifold/scaling/scales.js";
import { Stopped, type StopReason } from "./control.js";
import { COVER_TILE, type Sowing, type TileAnswer, type TileJob } from "./tile-work.js";
import type { Adopted, Ticket, Waves } from "./waves.js";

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

/** Counts a run's steps against its limit. A step is one generation of tasks, each set off by one of the last. */
export interface Allowance {
  hasSteps(): boolean;
  onStep(): void;
}

/** Up to this many entries the archive is always current; beyond, it is built again after each such growth. */
const SMALL_ARCHIVE = 3000;
const LARGEST_ARCHIVE = 16_000;
const ARCHIVE_GROWTH = 1.5;

/** While tiles are under way, the archive is built again only after at least this growth. */
const BUSY_GROWTH = 1.125;

const NONE = new Float64Array(0);

/** A task of this generation is under way for a tile. */
interface Sent {
  job: TileJob;
  ticket: Ticket<TileAnswer>;
  step: number;
}

/** What has come across a tile's border: points, and predictors as the place of a handover in a task's answer. */
interface Mail {
  strays: { entry: Entry; isOpen: boolean }[];
  handovers: { from: Float64Array; at: number; point: number }[];
}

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
  /** By tile: the start that its next task begins with, and what waits for the end of its present one. */
  private readonly sowings = new Map<number, Sowing>();
  private readonly mail = new Map<number, Mail>();
  private readonly busy = new Set<number>();
  /** The tiles that the last task has sent mail to. */
  private readonly addressed = new Set<number>();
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

  /** Has the tile of a key begin with a start. */
  sow(key: Key, sowing: Sowing): void {
    this.sowings.set(tileOf(this.tiles.tiling, key), sowing);
  }

  /**
   * Step (2) of CONT-Recover, repeated until no box is marked. A tile gets a task as soon as it has a marked box and no task,
   * whatever other tiles are doing. Only under the archive rule does each step wait for all of the last, as in the paper.
   */
  async recover(waves: Waves, allowance: Allowance): Promise<void> {
    if (!this.hasBegun && this.marked.length > 0 && this.insertion.dimension > TILED_AXES) this.cutAgain();
    this.hasBegun ||= this.marked.length > 0;
    const sent: Sent[] = [];
    let stop: StopReason | undefined;
    const send = (step: number): void => {
      if (stop || this.marked.length + this.sowings.size === 0) return;
      if (step > (sent.at(-1)?.step ?? 0)) {
        if (!allowance.hasSteps()) return void (stop = "steps");
        allowance.onStep();
      }
      const jobs = this.takeJobs();
      const tasks = jobs.map((job) => ({ work: COVER_TILE.name, job }));
      waves
        .send<TileAnswer>({ scales: this.rules.scales, tasks })
        .forEach((ticket, at) => sent.push({ job: jobs[at], ticket, step }));
    };
    send(1);
    for (let next = 0; next < sent.length; next++) {
      const { job, ticket, step } = sent[next];
      const result = await ticket();
      if (!result || result.cut) stop = waves.control.reason();
      if (result?.answer) this.adopt(job, result);
      this.busy.delete(job.tile);
      if (this.rules.prune && next + 1 < sent.length) continue;
      this.readMail(this.rules.prune ? [...this.mail.keys()] : [job.tile, ...this.addressed]);
      send(step + 1);
    }
    if (stop) throw new Stopped(stop);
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
    const isLarge = held.length >= SMALL_ARCHIVE || rules.prune;
    if (held.length > built * (isLarge ? ARCHIVE_GROWTH : this.busy.size > 0 ? BUSY_GROWTH : 1)) {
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
    for (const tile of this.sowings.keys()) byTile.set(tile, byTile.get(tile) ?? new Map());
    return Array.from(byTile, ([tile, entries]) => {
      const { covering, points: known } = this.partOf(tile);
      const marked: number[] = [];
      for (const entry of entries.values()) packEntry(entry, 0, marked);
      const sowing = this.sowings.get(tile);
      const points = [...entries.keys()].concat(this.insertion.comparesPoints ? known : [], sowing?.points ?? []);
      this.sowings.delete(tile);
      this.busy.add(tile);
      const { insertion } = this.rules;
      return {
        tile,
        boxes: covering.pack(),
        known: known.length,
        marked: new Float64Array(marked),
        points,
        insertion,
        rules: this.tiles,
        sowing: sowing && { start: sowing.start, branch: sowing.branch, reads: sowing.points.length },
      };
    });
  }

  /** Of those of these tiles that have no task under way. Only these borders are gone through box by box. */
  private readMail(tiles: number[]): void {
    const { insertion, store } = this;
    const { dimension } = insertion;
    for (const tile of tiles) {
      const mail = this.mail.get(tile);
      if (!mail || this.busy.has(tile)) continue;
      this.mail.delete(tile);
      const { view } = this.partOf(tile);
      for (const { entry, isOpen } of mail.strays) if (!isOpen) this.add(entry, false);
      for (const { entry, isOpen } of mail.strays) {
        const { key, kind, branch, height, point } = entry;
        const isKnown = !isOpen || insertion.repeats(view, { key, kind, branch, height, record: store.record(point) });
        if (!isKnown && !this.isBehind(point)) this.add(entry, true);
      }
      for (const { from, at, point } of mail.handovers) {
        const aim = at + ENTRY_FIELDS + dimension;
        const predictor = { key: unpackKey(from, aim + 1, dimension), height: from[aim] };
        const source = { branch: from[at + 1] | 0, record: insertion.comparesPoints ? store.record(point) : NONE };
        if (insertion.holds(view, predictor, source) || this.isBehind(point)) continue;
        this.marked.push({ key: predictor.key, entry: Object.assign(unpackEntry(from, at, dimension), { point }) });
      }
    }
    this.addressed.clear();
  }

  private mailTo(key: Key): Mail {
    const tile = tileOf(this.tiles.tiling, key);
    this.addressed.add(tile);
    if (!this.mail.has(tile)) this.mail.set(tile, { strays: [], handovers: [] });
    return this.mail.get(tile)!;
  }

  /** Takes a task's covering whole for that of its tile, and posts its border. */
  private adopt(job: TileJob, { answer, block, first }: Adopted<TileAnswer>): void {
    const { covering, points } = this.partOf(job.tile);
    const { dimension } = this.insertion;
    const { boxes, strays, handovers } = answer!;
    const filled = new Covering(dimension).adopt(boxes);
    if (this.boxes + filled.boxes - covering.boxes > this.mostBoxes) {
      // It stops at the very box.
      for (let at = covering.count, known = points.length; at < filled.count; at++)
        if (filled.point(at) >= 0) this.add({ ...filled.entry(at), point: first + filled.point(at) - known }, false);
    }
    this.boxes += filled.boxes - covering.boxes;
    covering.adopt(boxes);
    for (let place = 0, at = 0; place < block.rows.length / this.store.recordLength; place++) {
      points.push(first + place);
      if (at < strays.length && place === strays[at + POINT_FIELD]) {
        const entry = Object.assign(unpackEntry(strays, at, dimension), { point: first + place });
        at += ENTRY_FIELDS + dimension + 1;
        this.mailTo(entry.key).strays.push({ entry, isOpen: strays[at - 1] > 0 });
      } else this.held.push(first + place);
    }
    for (let at = 0; at < handovers.length; at += ENTRY_FIELDS + 1 + 2 * dimension) {
      const place = handovers[at + POINT_FIELD];
      const { handovers: list } = this.mailTo(unpackKey(handovers, at + ENTRY_FIELDS + dimension + 1, dimension));
      list.push({ from: handovers, at, point: place < 0 ? job.points[~place] : first + place });
    }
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
