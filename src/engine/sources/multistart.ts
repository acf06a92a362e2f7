/**
 * Local solves from samples of the domain and from variations of known points, until more of them find nothing new.
 *
 * After n solves that have ended in w basins, the basins not yet seen are expected to fill
 *
 *   w (w + 1) / (n (n - 1))
 *
 * of the domain (Boender and Rinnooy Kan 1987). Once that is small, values alone decide where else a solve is worth while.
 */

import { mix, randomStream } from "../../manifold/random.js";
import type { Start } from "../../manifold/starts/starts.js";
import type { Geometry } from "../geometry/geometry.js";
import type { Session, StartTask } from "../session.js";
import type { StartSource } from "./source.js";
import { valleyStarts } from "./valleys.js";

/** A round has this share of the patience, but between these numbers of local solves. */
const [ROUND_SHARE, SMALLEST_ROUND, LARGEST_ROUND] = [1 / 4, 8, 48];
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

/** With less of the domain unseen than this, the hill-valley test takes over, with so many segments for each start saved. */
const [UNSEEN, SEGMENTS_PER_START] = [1e-3, 4];

export class Multistart implements StartSource {
  readonly stage = "searching for starts";
  private readonly patience: number;
  private readonly first: number;
  private readonly most: number;

  private scannedEnds = 0;
  private hasWarned = false;
  /** Whether the hill-valley test has stood in for the rest of the starts, once it has been made. */
  private isSmooth?: boolean;

  constructor(
    private readonly session: Session,
    private readonly geometry: Geometry,
  ) {
    this.patience = session.plan.patience * geometry.startsPerSolve;
    this.first = session.lastNews = session.starts;
    this.most = session.plan.starts ?? this.first + LONGEST_SEARCH * this.patience;
  }

  async next(): Promise<StartTask[] | undefined> {
    const { session, geometry, patience, most } = this;

    if (this.isOver()) return undefined;
    if (this.hasSeenAllBasins()) {
      if (this.isSmooth) return undefined;
      const left = this.first + patience - session.starts;
      const valleys = await valleyStarts(session, this.referencePoints(), SEGMENTS_PER_START * left);
      // Among so many hills, the usual starts do better for the same work.
      this.isSmooth = valleys.length <= ROUND_SHARE * left;
      if (this.isSmooth) return valleys;
    }

    const usual = Math.min(LARGEST_ROUND * geometry.startsPerSolve, Math.ceil(patience * ROUND_SHARE));
    const length = Math.min(most - session.starts, Math.max(SMALLEST_ROUND, usual));
    const known = session.level ? geometry.referencePoints(session) : [];
    const starts = Array.from({ length }, (_, i) => this.recipe(known, session.starts + i));
    if (geometry.isFront && session.effort.isCheap && known.length > 0) this.screenEveryThird(starts);
    if (geometry.isFront && known.length > 0 && this.mayScan()) starts.push(...this.scans(known));
    return starts;
  }

  /** One variable cannot move alone along an equality, and where no start has missed the front there is no other valley. */
  private mayScan(): boolean {
    const { effort, program, plan, misses } = this.session;
    const constraints = program.equality.subarray(program.firstRow + program.objectives);
    const hasEquality = constraints.subarray(0, program.userConstraints).includes(1);
    return effort.isCheap && !effort.isLarge && !hasEquality && misses > 0 && plan.starts === undefined;
  }

  /** Of some point, and of the next end in turn. */
  private scans(known: number[]): StartTask[] {
    const { session } = this;
    const seed = mix(session.plan.seed, ~session.starts);
    const { ends } = session.extentOf(known);
    const end = this.scannedEnds++ % ends.length;
    const from = (point: number, heading: Start["heading"]): StartTask => ({
      start: { origin: { kind: "scanned" }, heading, seed, isTrial: true, distance: IN_BASIN },
      points: [point],
    });
    return [
      from(known[Math.floor(randomStream(seed)() * known.length)], "down"),
      from(ends[end], { weights: ends.map((_, i) => Number(i === end)) }),
    ];
  }

  private isOver(): boolean {
    const { session, patience, first, most } = this;
    const { lastNews } = session;
    if (session.plan.starts !== undefined) return session.starts >= most;
    if (session.starts < most) return session.starts - lastNews >= patience + (lastNews - first) * PATIENCE_GAIN;
    if (most - lastNews < patience && !this.hasWarned) {
      this.hasWarned = true;
      session.warnings.push(
        `The search was still finding new pieces or better points after ${most} starts, so the result may be incomplete. Try --starts ${4 * most}.`,
      );
    }
    return true;
  }

  /** Each start that has missed the front counts as a basin of its own. Any find shows that there may be more. */
  private hasSeenAllBasins(): boolean {
    const { starts, misses, lastNews, plan, program, effort, level } = this.session;
    const canTest = level && this.geometry.isFront && effort.isCheap && program.discrete.length === 0;
    if (!canTest || plan.starts !== undefined || lastNews > this.first || this.isSmooth === false) return false;
    const [n, w] = [starts - this.first, 1 + misses];
    return w * (w + 1) < UNSEEN * n * (n - 1);
  }

  private referencePoints(): number[] {
    const front = this.geometry.referencePoints(this.session);
    const stride = Math.ceil(front.length / MOST_REFERENCE_POINTS);
    return front.filter((_, p) => p % stride === 0);
  }

  private screenEveryThird(starts: StartTask[]): void {
    const referenceFront = this.session.objectivesOf(this.referencePoints());
    for (const [i, { start }] of starts.entries()) {
      if (i % 3 === 0 && ["sample", "redrawn"].includes(start.origin.kind))
        Object.assign(start, { referenceFront, heading: "down" });
    }
  }

  /** Start number `index`. Of five in a row, two are samples, one is moved, and on a front the others are redrawn or dragged. */
  private recipe(known: number[], index: number): StartTask {
    const { program, plan, level, effort } = this.session;
    const grid = level?.rules.insertion.grid;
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
      return { start: { origin, heading: heading(HEADINGS.sample), seed: plan.seed, isTrial: true }, points: [] };
    }
    const mayDrag = this.geometry.isFront && effort.isCheap && !effort.isLarge && index % 10 === 4;
    const kind = turn === 3 ? "moved" : mayDrag ? "dragged" : "redrawn";
    return {
      start: {
        origin: { kind },
        heading: kind === "dragged" ? "down" : heading(HEADINGS.variation),
        seed,
        isTrial: true,
      },
      points: turn === 3 ? [draw(), draw(), draw()] : [draw()],
    };
  }
}
