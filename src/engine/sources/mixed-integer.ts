/**
 * The choices of a linear problem, by mixed-integer programs: see manifold/linear/integer-program.ts.
 *
 * Each round asks, for groups of targets near each other, whether anything beats one of them. A group either gives a
 * choice, whose patch and neighbours are then followed, or is ruled out for good. The front is whole once all are.
 */

import { Archive } from "../../cover/dominance/archive.js";
import { combinationsOf, isPurelyDiscrete, searchedDomains } from "../../manifold/discrete/domains.js";
import { Targets } from "../../manifold/discrete/targets.js";
import { simplexRole } from "../../manifold/linear/corrector.js";
import { NoSolution } from "../results/causes.js";
import { select } from "../results/selection.js";
import type { Session, StartTask } from "../session.js";
import { Neighbours } from "./neighbours.js";
import type { StartSource } from "./source.js";
import { gapOfTargets, targetsFor } from "./targets.js";

/** A program has at most this many targets: of a purely discrete problem, and of a mixed one, whose targets lie closer. */
const GROUP = { points: 8, patches: 32 };
/** While targets are few, they are split into this many groups, since each group finds only one thing. */
const FEWEST_GROUPS = 8;
/** In a mixed problem that stops at this size: one patch answers many targets, and a program's first node costs most. */
const SMALLEST_GROUP = 16;
/** A coarse grid needs no proof. It gets a round for the ends, and one for the first patches. */
const COARSE_ROUNDS = 2;
/** Once the grid hides this many points of a purely discrete front, the others that it would hide are not sought. */
const MUCH_THINNED = 100;
/** Neighbours are cheap but move slowly, so they get this many rounds between two rounds of programs. */
const MOST_STEPS = 20;
/** A target that is still there after it has been beaten this often is given up. */
const MOST_BEATEN = 3;

/** Where all choices together are this little work, it is quicker to try them, and exact whatever the numbers. */
const FEW_VALUES = 3e6;

interface Open {
  target: number;
  corner: Float64Array;
}

export class MixedInteger implements StartSource {
  readonly stage = "solving mixed-integer programs";
  private readonly neighbours: Neighbours;
  /** The corners, negated, that need no more programs. */
  private readonly closed: Archive;
  /** The corners that a brief program has left undecided. */
  private readonly hard = new Set<string>();
  private readonly beaten = new Map<string, number>();
  private rounds = 0;
  private steps = 0;
  private doubts = 0;

  constructor(private readonly session: Session) {
    this.neighbours = new Neighbours(session);
    this.closed = new Archive(session.program.objectives);
  }

  static suits({ program, plan }: Pick<Session, "program" | "plan">): boolean {
    const isFew = isPurelyDiscrete(program) && combinationsOf(searchedDomains(program)) * plan.valueWork <= FEW_VALUES;
    return !isFew && simplexRole(program, plan.corrector) !== undefined;
  }

  async next(): Promise<StartTask[] | undefined> {
    const { session } = this;
    const { program, plan, level } = session;
    const isPure = isPurelyDiscrete(program);
    const isCoarse = level !== undefined && plan.geometry === "columns" && level.rules.cells < plan.cells;
    if (isCoarse && this.rounds === COARSE_ROUNDS) return undefined;
    const isThinned = level && isPure && select(session, level.rules.insertion.grid).thinned > MUCH_THINNED;
    // The ends come first, since from neighbour to neighbour an unbounded objective would improve for ever.
    const wantsNeighbours = this.rounds > 0 && level && isPure && !isThinned && this.steps++ < MOST_STEPS;
    if (wantsNeighbours && (await this.neighbours.next())) return [];
    this.steps = 0;
    const { rows, margin, isComplete } = targetsFor(session, isPure && !isThinned);
    const targets = new Targets(Float64Array.from(rows.flat()), session.extents, margin);
    const open = this.openAmong(targets, this.rounds === 0 && (isPure || isCoarse));
    if (open.length === 0) {
      const isExact = this.doubts === 0 && isComplete;
      if (isExact && !level) throw new NoSolution({ kind: "choices" });
      session.proof = {
        status: isExact ? "proved" : "open",
        method: "branch-and-bound",
        ...(isExact && { gap: gapOfTargets(session) }),
      };
      return undefined;
    }
    const easy = open.filter(({ corner }) => !this.hard.has(corner.join()));
    const size = Math.min(
      GROUP[isPure ? "points" : "patches"],
      Math.max(isPure ? 1 : SMALLEST_GROUP, Math.ceil(open.length / FEWEST_GROUPS)),
    );
    const groups = groupsOf(easy.length > 0 ? easy : open, size, session.extents);
    const results = await session.runSearches(
      groups.map((group) => ({ kind: "integer", open: group.map(({ target }) => target), isBrief: easy.length > 0 })),
      { targets: { values: targets.values, margin } },
    );
    results.forEach(({ statistics: { outcome }, block }, g) => {
      for (const { corner } of groups[g]) {
        const key = corner.join();
        const objective = corner.findIndex(Number.isFinite);
        if (outcome === "unbounded" && !session.isCutOff(objective))
          throw new NoSolution({ kind: "unbounded", objective });
        if (outcome === "infeasible") this.closed.add(negated(corner));
        else if (outcome === "converged") this.countIfBeaten(corner, block.rows);
        else if (easy.length > 0) this.hard.add(key);
        else this.giveUp(corner);
      }
    });
    this.rounds++;
    return [];
  }

  private countIfBeaten(corner: Float64Array, records: Float64Array): void {
    for (let at = 0; at < records.length; at += this.session.layout.length) {
      if (!corner.every((bound, i) => records[at + i] < bound)) continue;
      const times = (this.beaten.get(corner.join()) ?? 0) + 1;
      this.beaten.set(corner.join(), times);
      return times === MOST_BEATEN ? this.giveUp(corner) : undefined;
    }
  }

  private giveUp(corner: Float64Array): void {
    this.closed.add(negated(corner));
    this.doubts++;
  }

  /** The targets that are not closed, but for those that lie within another. */
  private openAmong(targets: Targets, onlyEnds: boolean): Open[] {
    const all = Array.from({ length: targets.count }, (_, target) => ({ target, corner: targets.corner(target) }));
    const open = all.filter(({ corner }) => !this.closed.dominates(negated(corner), Number.MIN_VALUE));
    const isEnd = ({ corner }: Open): boolean => corner.filter(Number.isFinite).length === 1;
    if (onlyEnds) return open.filter(isEnd);
    const others = Archive.of(
      this.session.program.objectives,
      Float64Array.from(open.flatMap(({ corner }) => [...negated(corner)])),
    );
    return open.filter(({ corner }) => !others.dominates(negated(corner)));
  }
}

/** An archive takes differences, so it gets no infinite numbers. */
function negated(corner: Float64Array): Float64Array {
  return corner.map((value) => -Math.min(value, Number.MAX_VALUE));
}

/** Parts the targets by the objectives that they leave free, and then halves each part along its longest side. */
function groupsOf(open: Open[], size: number, extents: Float64Array): Open[][] {
  const spreads = extents.map((extent, i) => {
    const values = open.map(({ corner }) => corner[i]);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    return low === high ? 0 : (high - low) / extent;
  });
  const axis = spreads.indexOf(Math.max(...spreads));
  const isMixed = spreads[axis] === Infinity;
  if (!isMixed && open.length <= size) return [open];
  const sorted = open.toSorted((a, b) => Math.sign(a.corner[axis] - b.corner[axis]) || 0);
  const count = Math.ceil(open.length / size);
  const cut = isMixed
    ? sorted.findIndex(({ corner }) => corner[axis] === Infinity)
    : Math.round((open.length * (count >> 1)) / count);
  return [sorted.slice(0, cut), sorted.slice(cut)].flatMap((part) => groupsOf(part, size, extents));
}
