/**
 * The order in which a proof is made. A pass is one tree of boxes, for one gap. Passes go from a wide gap to the one that
 * is wanted, so that a search which is stopped has proved something, though it goes depth first and keeps few boxes.
 *
 * The written points may change during a pass. What it has shown is then about all the points that it has used, and one
 * more pass closes what the newest ones leave open.
 */

import type { ScalarGraph } from "../../../autodiff/intervals/graph.js";
import type { Claim } from "./boxes/claim.js";
import { selectPoints } from "../../results/selection.js";
import type { RunView } from "../../driver/driver.js";
import { areSame, claimFor, cornersOf, gapOf, lostFrom, type Shown, type Written, writtenOf } from "./written.js";

/** In cells: the gap that proves a front; a zero set; and a single point, whose cell is no share of any front. */
const PROVING_GAP = { front: 1, zeros: 2, point: 1 / 4096 };
/** The first pass is for a gap of this many cells, or for a zero set twice that. */
const WIDEST = 256;
/** Each next pass is for a quarter of the gap, or for half of it once a pass is more work than this. */
const CHEAP_PASS = 2e9;
/** A pass is given up with this many boxes that can be neither dropped nor split. */
const MOST_STUCK = 256;

export class Passes {
  /** Of the present pass: the boxes that are still to be done, those that are stuck, and those of them that hold a suspect. */
  boxes: Float64Array[] = [];
  stuck: Float64Array[] = [];
  refuted = 0;
  /** Absent until a pass has begun, and if the front has too many corners. */
  claim?: Claim;
  isTooLarge = false;
  present: Shown & { work: number } = { sets: [], gap: Infinity, work: 0 };
  /** The last two passes that were finished with no box stuck. */
  private shown: Shown[] = [];
  private written?: Written;
  private corners?: number[][];

  constructor(
    private readonly run: RunView,
    private readonly graph: ScalarGraph,
  ) {}

  /** The gap that would prove these points whole. */
  provingGap({ points } = this.written!): number {
    if (this.graph.objectives === 0) return PROVING_GAP.zeros;
    return points.size > 0 && !this.run.measure([...points.keys()]).ranges ? PROVING_GAP.point : PROVING_GAP.front;
  }

  /** The least gap that has been proved of these points. */
  gapOf(written: Written): number {
    return Math.min(...this.shown.map((shown) => gapOf(shown, written, this.graph.objectives > 0)));
  }

  /** Begins the first pass on the present grid, from the gap that coarser ones have left. */
  async begin(): Promise<void> {
    await this.read();
    const [provingGap, { written }] = [this.provingGap(), this];
    const known = 2 ** Math.ceil(Math.log2(this.gapOf(written!)));
    this.open(
      written!.points.size > 0
        ? Math.max(provingGap, Math.min(WIDEST * Math.max(1, provingGap), known / 4))
        : provingGap,
    );
  }

  /** Makes the claim one about the points that are written now. */
  async update(): Promise<void> {
    if (!(await this.read())) return;
    if (this.present.gap < this.provingGap()) return this.begin();
    // A box may have been stuck on the rim of the very place that has now been filled.
    this.boxes.unshift(...this.stuck.splice(0));
    this.refuted = 0;
    this.face();
  }

  /** Begins the next pass if this one is over. False if there is nothing more to do. */
  hasWork(): boolean {
    const { present, written } = this;
    if (!this.claim || this.stuck.length >= MOST_STUCK) return false;
    if (this.boxes.length > 0) return true;
    const isClean = this.stuck.length === 0;
    if (isClean) this.shown = [...this.shown.slice(-1), present];
    if (written!.points.size === 0) return false;
    const proved = this.gapOf(written!);
    const wanted = this.provingGap();
    if (present.gap <= wanted && (!isClean || proved <= wanted)) return false;
    this.open(Math.max(wanted, present.gap / (present.work < CHEAP_PASS ? 4 : 2)));
    return true;
  }

  private open(gap: number): void {
    const { lower, upper, coordinates } = this.graph;
    this.present = { sets: [], gap, work: 0 };
    this.boxes = [Float64Array.from(coordinates.flatMap((_, j) => [lower[j] ?? -Infinity, upper[j] ?? Infinity]))];
    [this.stuck, this.refuted] = [[], 0];
    this.face();
  }

  private face(): void {
    const { present, written, corners } = this;
    present.sets.push(...present.sets.splice(-1).map((last) => lostFrom(last, written!)), written!);
    this.claim = this.isTooLarge ? undefined : claimFor(written!, corners, present.gap, this.shown.at(-1));
  }

  /** Whether the written points have changed. */
  private async read(): Promise<boolean> {
    const { run } = this;
    const k = this.graph.objectives;
    const grid = run.level?.grid;
    const written = writtenOf(run, grid, grid && run.hasPoints ? selectPoints(run, grid).points : []);
    if (this.written && areSame(this.written, written)) return false;
    this.corners = k > 0 ? await cornersOf(written, () => run.waves.control.check()) : undefined;
    this.isTooLarge = k > 0 && !this.corners;
    this.written = written;
    return true;
  }
}
