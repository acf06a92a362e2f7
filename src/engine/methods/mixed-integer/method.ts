/**
 * The choices of a linear problem, by mixed-integer programs: see program.ts.
 *
 * Each round asks, for groups of targets near each other, whether anything beats one of them. A group either gives a
 * choice, whose patch is then covered, or is ruled out for good. The front is whole once all are.
 */

import { Archive } from "../../../cover/dominance/archive.js";
import { combinationsOf, isPurelyDiscrete, searchedDomains } from "../../../manifold/discrete/domains.js";
import { simplexRole } from "../../../manifold/linear/corrector.js";
import type { Status } from "../../../manifold/status.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import type { Cause } from "../../results/causes.js";
import { isConclusive } from "../../results/proof.js";
import { select } from "../../results/selection.js";
import { gapOfTargets, targetsFor } from "../choices/goals.js";
import { Targets } from "../choices/targets.js";
import { hasFewChoices } from "../enumeration/method.js";
import type { Method, Search } from "../method.js";
import { neighbouringPoints } from "../neighbours/method.js";
import { ASK_PROGRAM, type Question } from "./work.js";

/**
 * The targets of one program: in a purely discrete problem, and in a mixed one. In a mixed one they lie closer, one patch
 * answers many, and a program's first node costs most.
 */
const GROUP = { points: { least: 1, most: 8 }, patches: { least: 16, most: 32 } };
/** While targets are few, they are split into this many groups, since each group finds only one thing. */
const FEWEST_GROUPS = 8;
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

/** Our own tree is tried on a tableau of up to this many entries. Patches have many targets, which HiGHS takes together. */
const SMALL_TABLEAU = { points: 1e5, patches: 3000 };

const BRIEF_NODES = 10_000;
/** A problem that is linear only by tables is left to the search once a brief program is not enough, or after this much work. */
const TABULATED_WORK = { usual: 1.2e8, toProve: 1e10 };
/** In pivots: about what a node takes, and what a program takes to set up. */
const PIVOTS = { node: 12, program: 500 };

interface Open {
  target: number;
  corner: Float64Array;
}

export const mixedInteger: Method = {
  activity: "solving mixed-integer programs",
  suits(posed) {
    const { program, plan } = posed;
    const isFew = program.isTabulated
      ? hasFewChoices(posed)
      : isPurelyDiscrete(program) && combinationsOf(searchedDomains(program)) * plan.valueWork <= FEW_VALUES;
    return !isFew && simplexRole(program, plan.corrector) !== undefined;
  },
  async *search(run) {
    const { program, plan } = run;
    const [ledger, budget] = [run.memory(Ledger), run.memory(Budget, "run")];
    const isPure = isPurelyDiscrete(program);
    const isCoarse = run.level !== undefined && plan.geometry === "columns" && run.level.cells < plan.cells;
    const wantsEvery = (): boolean => isPure && plan.gap === 1 && !(run.level && select(run).thinned > MUCH_THINNED);
    for (; !(isCoarse && ledger.rounds === COARSE_ROUNDS); ledger.rounds++) {
      // The ends come first, since from neighbour to neighbour an unbounded objective would improve for ever.
      if (ledger.rounds > 0 && run.level && !ledger.isSmall) yield* stepsToNeighbours(run, wantsEvery);
      const { rows, margin, isComplete } = targetsFor(run, wantsEvery());
      const targets = new Targets(Float64Array.from(rows.flat()), run.extents, margin);
      const open = ledger.openAmong(targets, ledger.rounds === 0 && (isPure || isCoarse || program.isTabulated));
      if (open.length === 0) {
        const { failures } = ledger;
        const evidence = {
          // The public name of any proof by a tree, whether that is HiGHS's or our own.
          method: "branch-and-bound",
          isFinished: isComplete,
          failures,
          gap: gapOfTargets(run),
        } as const;
        return isConclusive(evidence) && !run.level ? { cause: { kind: "choices" } } : { evidence };
      }
      if (program.isTabulated && (budget.isSpent ||= ledger.hard.size > 0 || budget.pivots <= 0))
        return { evidence: { method: "branch-and-bound", isFinished: false, failures: ledger.failures } };
      const easy = open.filter(({ corner }) => !ledger.hard.has(corner.join()));
      const { least, most } = GROUP[isPure ? "points" : "patches"];
      const solver: Question["solver"] = ledger.isSmall ? "tree" : easy.length > 0 ? "brief" : "full";
      const size = ledger.isSmall ? 1 : Math.min(most, Math.max(least, Math.ceil(open.length / FEWEST_GROUPS)));
      const groups = groupsOf(easy.length > 0 ? easy : open, size, run.extents);
      const goal = { values: targets.values, margin };
      const nodes = Math.ceil(Math.min(BRIEF_NODES, budget.pivots / groups.length / PIVOTS.node));
      const jobs = groups.map((group) => ({ goal, open: group.map(({ target }) => target), solver, nodes }));
      const answers = await run.ask(ASK_PROGRAM, jobs);
      for (const { pivots } of ledger.isSmall ? [] : answers) budget.pivots -= PIVOTS.program + pivots;
      const causes = answers.flatMap((answer, g) =>
        groups[g].flatMap(({ corner }) => ledger.enter(corner, answer, solver) ?? []),
      );
      yield { points: pointsOf(answers), areNeeded: true, cause: causes[0] };
    }
  },
};

/** Some rounds of the local search, for as long as every point is wanted. */
async function* stepsToNeighbours(run: RunView, wantsEvery: () => boolean): Search {
  for (let step = 0; step < MOST_STEPS && wantsEvery(); step++) {
    const { done, value } = await neighbouringPoints.search(run).next();
    if (done) return;
    yield value;
  }
}

class Budget {
  /** Those that HiGHS may still make. */
  pivots: number;
  isSpent = false;

  constructor({ program, plan }: RunView) {
    this.pivots = program.isTabulated ? TABULATED_WORK[plan.prove ? "toProve" : "usual"] / program.size : Infinity;
  }
}

/** What the programs have said of each corner. */
class Ledger {
  rounds = 0;
  /** Whether our own tree has answered every question so far. */
  isSmall: boolean;
  /** The corners that were closed without being ruled out. */
  failures = 0;
  /** The corners that a brief program has left undecided. */
  readonly hard = new Set<string>();
  /** The corners, negated, that need no more programs. */
  private readonly closed: Archive;
  private readonly beaten = new Map<string, number>();

  constructor(private readonly run: RunView) {
    const { program } = run;
    const { t, size, lower, upper, discrete } = program;
    this.closed = new Archive(program.objectives);
    const isBounded = discrete.every(({ variable: j }) => upper[j] - lower[j] < Infinity);
    this.isSmall = isBounded && t * (size - t) <= SMALL_TABLEAU[isPurelyDiscrete(program) ? "points" : "patches"];
  }

  /**
   * Takes the answer of a program that had this corner: `infeasible` rules it out, and `converged` says that some corner
   * of the group was beaten. Returns the cause if the answer shows that the front has no end.
   */
  enter(
    corner: Float64Array,
    { outcome, points }: { outcome: Status; points: number[] },
    solver: Question["solver"],
  ): Cause | void {
    const { run, beaten } = this;
    const [key, objective] = [corner.join(), corner.findIndex(Number.isFinite)];
    if (outcome === "unbounded" && !run.isCutOff(objective)) return { kind: "unbounded", objective };
    if (outcome === "infeasible") this.closed.add(negated(corner));
    else if (outcome === "converged") {
      if (!points.some((point) => corner.every((bound, i) => run.store.value(point, i) < bound))) return;
      if (beaten.set(key, (beaten.get(key) ?? 0) + 1).get(key) === MOST_BEATEN) this.giveUp(corner);
    } else if (solver === "tree") this.isSmall = false;
    else if (solver === "brief") this.hard.add(key);
    else this.giveUp(corner);
  }

  /** The targets that are not closed, but for those that lie within another. */
  openAmong(targets: Targets, onlyEnds: boolean): Open[] {
    const all = Array.from({ length: targets.count }, (_, target) => ({ target, corner: targets.corner(target) }));
    // The least slack makes a corner that equals a closed one count as closed.
    const open = all.filter(({ corner }) => !this.closed.dominates(negated(corner), Number.MIN_VALUE));
    const isEnd = ({ corner }: Open): boolean => corner.filter(Number.isFinite).length === 1;
    if (onlyEnds) return open.filter(isEnd);
    const others = Archive.of(
      this.run.program.objectives,
      Float64Array.from(open.flatMap(({ corner }) => [...negated(corner)])),
    );
    return open.filter(({ corner }) => !others.dominates(negated(corner)));
  }

  private giveUp(corner: Float64Array): void {
    this.closed.add(negated(corner));
    this.failures++;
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
