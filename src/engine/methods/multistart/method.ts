/**
 * Local solves from samples of the domain and from variations of known points, until more of them find nothing new.
 *
 * After n solves that have ended in w basins, the basins not yet seen are expected to fill
 *
 *   w (w + 1) / (n (n - 1))
 *
 * of the domain (Boender and Rinnooy Kan 1987). Once that is small, values alone decide where else a solve is worth while.
 */

import { mix, randomStream } from "../../../manifold/random.js";
import type { Start } from "../../../manifold/starts/starts.js";
import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import type { Geometry } from "../../geometry/geometry.js";
import { geometryOf } from "../../geometry/present.js";
import type { Method, Search } from "../method.js";
import { valleyStarts } from "./hill-valley.js";

/** A round has this share of the patience, but between these numbers of local solves. */
const ROUND = { share: 1 / 4, least: 8, most: 48 };
/** The patience grows by this share of the starts up to the last find: of many pieces, the last are the hardest to hit. */
const PATIENCE_GAIN = 1 / 4;
/** The search ends at this many times its patience, even if it is still finding things. */
const LONGEST_SEARCH = 30;
/** A scanned point is taken to be this share of the extent from its front, so that it stays in its valleys. */
const IN_BASIN = 1e-3;
const MOST_REFERENCE_POINTS = 300;
/** Targets fall all over the front's extent, and this share of it past its ends. */
const PAST_ENDS = 0.2;
/** The chances that a start keeps its own balance of objectives, or heads for a random target. Otherwise it heads for an end. */
const HEADINGS = { sample: { down: 0.3, target: 0.4 }, variation: { down: 0.7, target: 0.15 } };

/** With less of the domain unseen than this, the hill-valley test takes over. */
const UNSEEN = 1e-3;
/** It tests this many segments for each start that is saved. */
const SEGMENTS_PER_START = 4;

export const multistart: Method = {
  activity: "searching for starts",
  search: (run) => run.memory(Multistart).search(),
};

/** Only the starts that the user has asked for by number. */
export const askedStarts: Method = { ...multistart, suits: ({ plan }) => Boolean(plan.starts) };

class Multistart {
  private readonly geometry: Geometry;
  private readonly patience: number;
  private readonly first: number;
  private readonly most: number;
  private scannedEnds = 0;
  private hasWarned = false;
  /** Whether the hill-valley test has stood in for the rest of the starts, once it has been made. */
  private isSmooth?: boolean;

  constructor(private readonly run: RunView) {
    this.geometry = geometryOf(run);
    this.patience = run.plan.patience * this.geometry.startsPerSolve;
    this.first = run.starts;
    this.most = run.plan.starts ?? this.first + LONGEST_SEARCH * this.patience;
  }

  async *search(): Search {
    const { run, patience, most } = this;
    while (!this.isOver()) {
      if (this.hasSeenAllBasins()) {
        if (this.isSmooth) return;
        const left = this.first + patience - run.starts;
        const starts = await valleyStarts(run, this.referencePoints(), SEGMENTS_PER_START * left);
        // Among so many hills, the usual starts do better for the same work.
        this.isSmooth = starts.length <= ROUND.share * left;
        yield { starts: this.isSmooth ? starts : this.round() };
      } else yield { starts: this.round() };
    }
    if (run.plan.starts !== undefined || run.starts < most || most - run.lastNews >= patience || this.hasWarned) return;
    this.hasWarned = true;
    const warning = `The search was still finding new pieces or better points after ${most} starts, so the result may be incomplete. Try --starts ${4 * most}.`;
    return { warnings: [warning] };
  }

  private round(): StartJob[] {
    const { run, geometry, patience, most } = this;
    const usual = Math.min(ROUND.most * geometry.startsPerSolve, Math.ceil(patience * ROUND.share));
    const length = Math.min(most - run.starts, Math.max(ROUND.least, usual));
    const known = run.level ? geometry.referencePoints(run) : [];
    const starts = Array.from({ length }, (_, i) => this.recipe(known, run.starts + i));
    if (geometry.isFront && run.effort.isCheap && known.length > 0) this.screenEveryThird(starts);
    if (geometry.isFront && known.length > 0 && this.mayScan()) starts.push(...this.scans(known));
    return starts;
  }

  /** One variable cannot move alone along an equality, and where no start has missed the front there is no other valley. */
  private mayScan(): boolean {
    const { effort, program, plan, misses } = this.run;
    const constraints = program.equality.subarray(program.firstRow + program.objectives);
    const hasEquality = constraints.subarray(0, program.userConstraints).includes(1);
    return effort.isCheap && !effort.isLarge && !hasEquality && misses > 0 && plan.starts === undefined;
  }

  /** Of some point, and of the next end in turn. */
  private scans(known: number[]): StartJob[] {
    const { run } = this;
    const seed = mix(run.plan.seed, ~run.starts);
    const { ends } = run.extentOf(known);
    const end = this.scannedEnds++ % ends.length;
    const from = (point: number, heading: Start["heading"]): StartJob => ({
      origin: { kind: "scanned" },
      heading,
      seed,
      isTrial: true,
      distance: IN_BASIN,
      points: [point],
    });
    return [
      from(known[Math.floor(randomStream(seed)() * known.length)], "down"),
      from(ends[end], { weights: ends.map((_, i) => Number(i === end)) }),
    ];
  }

  private isOver(): boolean {
    const { run, patience, first, most } = this;
    const lastNews = Math.max(first, run.lastNews);
    const isInVain = run.starts - lastNews >= patience + (lastNews - first) * PATIENCE_GAIN;
    return run.starts >= most || (run.plan.starts === undefined && isInVain);
  }

  /** Each start that has missed the front counts as a basin of its own. Any find shows that there may be more. */
  private hasSeenAllBasins(): boolean {
    const { starts, misses, lastNews, plan, program, effort, level } = this.run;
    const canTest = level && this.geometry.isFront && effort.isCheap && program.discrete.length === 0;
    if (!canTest || plan.starts !== undefined || lastNews > this.first || this.isSmooth === false) return false;
    const [n, w] = [starts - this.first, 1 + misses];
    return w * (w + 1) < UNSEEN * n * (n - 1);
  }

  private referencePoints(): number[] {
    const front = this.geometry.referencePoints(this.run);
    const stride = Math.ceil(front.length / MOST_REFERENCE_POINTS);
    return front.filter((_, p) => p % stride === 0);
  }

  private screenEveryThird(starts: StartJob[]): void {
    const referenceFront = this.run.objectivesOf(this.referencePoints());
    for (const [i, start] of starts.entries()) {
      if (i % 3 === 0 && ["sample", "redrawn"].includes(start.origin.kind))
        Object.assign(start, { referenceFront, heading: "down" });
    }
  }

  /** Start number `index`. Of five in a row, two are samples, one is moved, and on a front the others are redrawn or dragged. */
  private recipe(known: number[], index: number): StartJob {
    const { program, plan, level, effort } = this.run;
    const grid = level?.grid;
    const seed = mix(plan.seed, index);
    const random = randomStream(seed);
    const draw = (): number => known[Math.floor(random() * known.length)];
    const objective = Math.floor(random() * program.objectives);
    const weights = Array.from({ length: program.objectives }, (_, i) => Number(i === objective));
    const target =
      grid &&
      Array.from(
        grid.lower,
        (low, i) => low + ((1 + 2 * PAST_ENDS) * random() - PAST_ENDS) * grid.width[i] * grid.counts[i],
      );
    const chance = random();
    const heading = (odds: typeof HEADINGS.sample): Start["heading"] =>
      this.geometry.heading(
        chance < odds.down ? "down" : target && chance < odds.down + odds.target ? { target } : { weights },
      );
    const turn = known.length === 0 ? 0 : index % 5;
    if (turn === 0 || turn === 2 || (turn === 4 && !this.geometry.isFront)) {
      const origin = { kind: "sample", index: 1 + index } as const;
      return { origin, heading: heading(HEADINGS.sample), isTrial: true };
    }
    const mayDrag = this.geometry.isFront && effort.isCheap && !effort.isLarge && index % 10 === 4;
    const kind = turn === 3 ? "moved" : mayDrag ? "dragged" : "redrawn";
    return {
      origin: { kind },
      heading: kind === "dragged" ? "down" : heading(HEADINGS.variation),
      seed,
      isTrial: true,
      points: turn === 3 ? [draw(), draw(), draw()] : [draw()],
    };
  }
}
