/** Runs a run's waves one after another: from saved state where it has them, else by the dispatcher. Keeps the tallies. */

import { freemem } from "node:os";
import type { PointStore } from "../cover/point-store.js";
import { mix } from "../manifold/random.js";
import { type Control, Stopped } from "./control.js";
import type { Dispatcher, Harvest, Notes, SavedHarvest, Wave } from "./task.js";

/** Saved state was written by a version of the method that took another course. */
export class Diverged extends Error {}

/** A harvest whose points are in the store, from number `first` on. */
export type Adopted = Harvest & { first: number };

/** For each wave: the seconds that the coordinator took before it, that it lasted, and that each task took. */
export interface WaveTiming {
  serial: number;
  elapsed: number;
  tasks: number[];
}

export interface Hooks {
  saved?: SavedHarvest[];
  onHarvest?: (saved: SavedHarvest) => void;
  /** Called after each harvest, saved or new. */
  onWork?: () => void;
}

/** A run stops when less than this share of the memory that it could have is left, since the end needs some too. */
const MEMORY_RESERVE = 0.25;
const BYTES_BETWEEN_CHECKS = 2 ** 24;

export class Waves {
  evaluations = 0;
  failures = 0;
  firstFailure: Notes["firstFailure"];
  /** Points that tasks have returned. */
  points = 0;
  readonly harvests: SavedHarvest[] = [];
  readonly timings: WaveTiming[] = [];
  private readonly saved = new Map<number, SavedHarvest[]>();
  private idleSince = performance.now();
  private uncheckedBytes = 0;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly control: Control,
    readonly store: PointStore,
    private readonly hooks: Hooks,
  ) {
    for (const saved of hooks.saved ?? [])
      if (!this.saved.get(saved.wave)?.push(saved)) this.saved.set(saved.wave, [saved]);
  }

  /**
   * Gives `merge` the harvests in the order of the tasks. If the run is stopped, some are missing or cut, and
   * Stopped is thrown after the merge. `early` gets them in that order too, each as soon as all before it are in.
   */
  async run<T>(
    { setting, tasks, covering }: Omit<Wave, "chunks">,
    merge: (harvests: (Adopted | undefined)[]) => T,
    early?: (harvest: Adopted) => void,
  ): Promise<T> {
    const wave: Wave = { setting, tasks, covering, chunks: this.store.chunks.slice() };
    const [number, fingerprint] = [this.timings.length, fingerprintOf(wave)];
    const harvests = new Array<Adopted | undefined>(wave.tasks.length).fill(undefined);
    let inOrder = 0;
    const receive = (task: number, harvest: Harvest): void => {
      const { notes, block, numbers, handovers, seconds, cut } = harvest;
      harvests[task] = { notes, block, numbers, handovers, seconds, cut, first: this.store.adopt(block) };
      if (!harvest.cut) this.harvests.push({ wave: number, fingerprint, task, harvest });
      this.tally(harvest);
      while (early && harvests[inOrder]) early(harvests[inOrder++]!);
    };
    for (const saved of this.saved.get(number) ?? []) {
      if (saved.fingerprint !== fingerprint) throw new Diverged();
      if (!harvests[saved.task]) receive(saved.task, saved.harvest);
    }
    const pending = [...harvests.keys()].filter((task) => !harvests[task]);
    const began = performance.now();
    await this.dispatcher.run(wave, pending, (task, harvest) => {
      receive(task, harvest);
      if (!harvest.cut) this.hooks.onHarvest?.(this.harvests[this.harvests.length - 1]);
    });
    const [serial, elapsed] = [(began - this.idleSince) / 1000, (performance.now() - began) / 1000];
    this.timings.push({ serial, elapsed, tasks: pending.map((task) => harvests[task]?.seconds ?? 0) });
    this.idleSince = performance.now();

    for (const harvest of harvests) this.firstFailure ??= harvest?.notes.firstFailure;
    const merged = merge(harvests);
    if (harvests.some((harvest) => !harvest || harvest.cut)) throw new Stopped(this.control.reason() ?? "boxes");
    return merged;
  }

  /** Seconds since the last wave ended. */
  sinceLastWave(): number {
    return (performance.now() - this.idleSince) / 1000;
  }

  private tally({ notes, block, numbers, handovers }: Harvest): void {
    this.evaluations += notes.evaluations;
    this.failures += notes.failures ?? 0;
    this.points += block.rows.length / this.store.rowLength;
    this.uncheckedBytes += block.rows.byteLength + numbers.byteLength + handovers.byteLength;
    if (this.uncheckedBytes > BYTES_BETWEEN_CHECKS) {
      this.uncheckedBytes = 0;
      if (isMemoryShort()) this.control.stop("memory");
    }
    this.hooks.onWork?.();
  }
}

/** The memory to be had is the machine's free memory, a container's limit, or PARETOBOX_MEMORY_MB, whichever is least. */
function isMemoryShort(): boolean {
  const used = process.memoryUsage.rss();
  const allowed = Number(process.env.PARETOBOX_MEMORY_MB) * 2 ** 20 || Infinity;
  const most = Math.min(used + freemem(), process.constrainedMemory() || Infinity, allowed);
  return used > (1 - MEMORY_RESERVE) * most;
}

/** Leaves out the numbers of points, which depend on the threads. */
function fingerprintOf({ setting, tasks, covering }: Wave): number {
  const real = new Float64Array(1);
  const words = new Int32Array(real.buffer);
  let hash = mix(tasks.length, covering?.count ?? -1);
  const add = (value: number): void => {
    real[0] = value;
    hash = mix(mix(hash, words[0]), words[1]);
  };
  add(setting.scales?.span ?? 0);
  add(setting.scales?.unit.length ?? 0);
  setting.level?.filing.grid.width.subarray(0, 8).forEach(add);
  for (const task of tasks) {
    if (task.kind === "tile") hash = task.marked.reduce(mix, mix(hash, task.tile % 2 ** 31));
    else add(task.kind === "start" ? task.start.seed : task.kind.length);
  }
  return hash;
}
