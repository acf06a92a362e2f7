/**
 * The question of program.ts for one corner of a small problem, by a plain depth-first tree. That is done before HiGHS would
 * have loaded, let alone warmed up.
 *
 * For any multipliers y, every design has  y (A x - r) = 0.  A node is ruled out only where the least value of that sum
 * within its bounds, worked out from the problem's own numbers, is above 0 (Neumaier and Shcherbina 2004). Where it is
 * below, the same sum shows how far each variable can move.
 */

import type { Domain } from "../../../manifold/discrete/domains.js";
import type { LinearForm } from "../../../manifold/linear/form.js";
import { addColumn } from "../../../manifold/linear/matrix.js";
import type { Status } from "../../../manifold/status.js";
import { type ChoiceProgram, isOpenEnded, scaledCorners } from "./program.js";
import { Tableau, TOLERANCE } from "./tableau.js";

/** It is `stalled` after this many operations, which is some tenths of a second. */
const MOST_WORK = 2e8;
/** What a node costs besides its pivots, for each entry of the form. */
const NODE_WORK = 8;
/** After a first solution, it goes on for this many times the nodes so far, and so many more. */
const FURTHER = { times: 3, nodes: 2000 };
/** The next solution has to have a t that is lower by this. A front's extent is about 100. */
const BETTER = 1e-3;
/** The error of a sum, as a share of the sizes of its terms. */
const ROUNDING = 1e-13;
/** A smaller factor of an entry that has no bound on that side is taken for the rounding of 0. */
const DUST = 1e-10;
const NODES_PER_CHECK = 256;

/** Unwinds the search. */
const GIVEN_UP = Symbol();

export class Tree implements ChoiceProgram {
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly tableau: Tableau;
  private readonly objective: number;
  private readonly isOpen: boolean;
  private readonly y: Float64Array;
  /** The factor of each entry in the sum. */
  private readonly factors: Float64Array;
  /** The bounds that nodes have changed, as [ entry, lower, upper ], the newest last. */
  private readonly trail: number[] = [];
  private solutions: Float64Array[] = [];
  private nodes = 0;
  private lastNode = Infinity;
  private check = (): void => {};

  constructor(
    private readonly form: LinearForm,
    private readonly domains: Domain[],
    corner: Float64Array,
  ) {
    [this.lower, this.upper] = [form.lower.slice(), form.upper.slice()];
    const { axes, bounds } = scaledCorners(form, [corner]);
    axes.forEach((i, at) => (this.upper[form.program.firstRow + i] = bounds[0][at]));
    [this.objective, this.isOpen] = [axes[0], isOpenEnded(corner)];
    this.tableau = new Tableau(form, this.lower, this.upper);
    this.y = new Float64Array(form.matrix.numRows);
    this.factors = new Float64Array(this.lower.length);
  }

  solve(bounds: Float64Array, check: () => void): { status: Status; solutions: Float64Array[] } {
    const { form, lower, upper } = this;
    this.domains.forEach(({ variable: j }, i) => {
      lower[j] = form.scaled(j, bounds[2 * i]);
      upper[j] = form.scaled(j, bounds[2 * i + 1]);
    });
    upper[form.program.t] = this.isOpen ? Infinity : TOLERANCE;
    [this.check, this.solutions, this.lastNode, this.trail.length] = [check, [], Infinity, 0];
    this.tableau.reset(this.objective);
    let status: Status = "infeasible";
    try {
      this.search(true);
    } catch (error) {
      if (error !== GIVEN_UP) throw error;
      status = "stalled";
    }
    return { status: this.solutions.length > 0 ? "converged" : status, solutions: this.solutions };
  }

  private search(isRoot: boolean): void {
    const { tableau, lower, upper, trail, form } = this;
    const depth = trail.length;
    // Each turn searches one side of a split, and leaves the other to the next.
    while (this.relax()) {
      if (isRoot) tableau.dropFixed();
      const domain = this.furthest();
      if (!domain) {
        this.accept();
        continue;
      }
      const j = domain.variable;
      const value = tableau.values[j] * form.scale[j];
      const position = domain.below(value);
      const [below, above] = [form.scaled(j, domain.at(position)), form.scaled(j, domain.at(position + 1))];
      const isUpFirst = above - tableau.values[j] <= tableau.values[j] - below;
      const [mark, low, high] = [trail.length, lower[j], upper[j]];
      if (this.narrow(j, isUpFirst ? above : low, isUpFirst ? high : below)) this.search(false);
      this.undo(mark);
      if (!this.narrow(j, isUpFirst ? low : above, isUpFirst ? below : high)) break;
    }
    this.undo(depth);
  }

  /** Solves the node's relaxation, and tightens its bounds. False if the node is ruled out. */
  private relax(): boolean {
    const { tableau } = this;
    if (++this.nodes % NODES_PER_CHECK === 0) this.check();
    tableau.work += NODE_WORK * this.lower.length;
    if (tableau.work > MOST_WORK || this.nodes > this.lastNode) throw GIVEN_UP;
    const ending = tableau.solve(this.y);
    const room = ending ? -this.leastSum() : NaN;
    if (room < 0) return false;
    if (ending !== "optimal") throw GIVEN_UP;
    if (room < Infinity) this.tighten(room);
    return true;
  }

  /** Less its error. */
  private leastSum(): number {
    const { y, factors, lower, upper, form } = this;
    factors.fill(0, 0, form.columns);
    for (let i = 0; i < y.length; i++) {
      // A multiplier that rounding has given the wrong sign may as well be 0.
      if (y[i] > 0 ? upper[form.columns + i] === Infinity : lower[form.columns + i] === -Infinity) y[i] = 0;
      factors[form.columns + i] = -y[i];
      if (y[i] !== 0) addColumn(form.byRows, i, y[i], factors);
    }
    let [sum, size] = [0, 0];
    for (let j = 0; j < factors.length; j++) {
      const bound = factors[j] > 0 ? lower[j] : upper[j];
      if (factors[j] === 0 || (!Number.isFinite(bound) && Math.abs(factors[j]) < DUST)) continue;
      sum += factors[j] * bound;
      size += Math.abs(factors[j] * bound);
    }
    return sum - ROUNDING * size;
  }

  private tighten(room: number): void {
    const { factors, lower, upper, domains } = this;
    for (let i = 0; i < domains.length; i++) {
      const j = domains[i].variable;
      if (Math.abs(factors[j]) * (upper[j] - lower[j]) <= room || domains[i].isListed) continue;
      const steps = Math.floor(room / Math.abs(factors[j]) + TOLERANCE);
      if (factors[j] > 0) this.narrow(j, lower[j], lower[j] + steps);
      else this.narrow(j, upper[j] - steps, upper[j]);
    }
  }

  /** The discrete variable that is furthest from an allowed value, if any is off them. */
  private furthest(): Domain | undefined {
    const { domains, form, lower, upper } = this;
    let [found, most]: [Domain | undefined, number] = [undefined, 10 * TOLERANCE];
    for (let i = 0; i < domains.length; i++) {
      const j = domains[i].variable;
      const value = this.tableau.values[j];
      if (value <= lower[j] || value >= upper[j]) continue;
      const distance = Math.abs(value - domains[i].nearest(value * form.scale[j]) / form.scale[j]);
      if (distance <= most) continue;
      found = domains[i];
      most = distance;
    }
    return found;
  }

  private accept(): void {
    const { form, tableau } = this;
    const { t, variables } = form.program;
    this.solutions.push(tableau.values.slice(0, variables).map((value, j) => value * form.scale[j]));
    this.upper[t] = tableau.values[t] - BETTER;
    this.lastNode = Math.min(this.lastNode, (1 + FURTHER.times) * this.nodes + FURTHER.nodes);
  }

  /** Says whether any value is left. */
  private narrow(j: number, low: number, high: number): boolean {
    this.trail.push(j, this.lower[j], this.upper[j]);
    this.lower[j] = low;
    this.upper[j] = high;
    return low <= high;
  }

  private undo(length: number): void {
    const { trail, lower, upper } = this;
    for (let at = trail.length - 3; at >= length; at -= 3) {
      lower[trail[at]] = trail[at + 1];
      upper[trail[at]] = trail[at + 2];
    }
    trail.length = length;
  }
}
