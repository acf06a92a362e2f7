/**
 * Newton's method on F̃ = 0 together with the rows of a scalarisation, over an active set (Nocedal and Wright 2006, §18.1):
 *
 *   [ H   0   Jf'  Jc' ] [ dx ]     [ gradient of the Lagrangian ]
 *   [ 0   0   -s'  0   ] [ dt ] = - [ 1 - sum(α)                 ]
 *   [ Jf  -s  0    0   ] [ dα ]     [ f - target - t s           ]
 *   [ Jc  0   0    0   ] [ dλ ]     [ c                          ]
 *
 * The system is square, so this is the paper's Gauss-Newton step. From a point of the front towards a new target,
 * the first step runs along the tangent: it is the predictor.
 */

import type { SymmetricSolver } from "../../linalg/symmetric.js";
import { type Scalarization, withoutTieBreaks } from "../scalarization.js";
import type { Status } from "../status.js";
import { REGULARIZATION, TIED } from "../tolerances.js";
import type { Workspace } from "../workspace.js";
import { ActiveSet } from "./active-set.js";
import type { CorrectorChoice } from "./corrector.js";
import { FrozenSolver } from "./frozen.js";

/** A step that shrinks neither the residual nor its own length to this share of the last is a setback. */
const PROGRESS = 0.8;
/** A residual this large, in scaled units, is far outside the region in which Newton's method converges. */
const BLOWN_UP = 100;

/** The chord method keeps its matrix while the residual falls to this share at each step. */
const CHORD_PROGRESS = 0.3;
/** Curvature this slightly negative is flat, and on an edge this much keeps a flat direction still. */
const FLAT = 1e-7;
/** Before a point is called a saddle, the Hessian is shifted by this many times what counts as flat. */
const SADDLE_MARGIN = 10;
/** Further shifts grow by this factor, up to so many times the residual, and up to the last number. */
const TIES = { growth: 30, perResidual: 1e6, most: 1e3 };
/** With a residual and a step below this, ties are broken. */
const SETTLED = 1e-3;

/** A point that misses its active targets by some amount may yet move this many times as far. */
const DOUBT = 4;

/** A sharpened point meets the constraints this many times more closely than the tolerance asks. */
const SHARPER = 1e5;

/** One run of the iteration: what it was asked, and what it remembers from step to step. */
class State {
  iteration = 0;
  setbacks = 0;
  pivots = 0;
  residual = Infinity;
  lastResidual = Infinity;
  length = 0;
  lastLength = Infinity;
  longestStep = Infinity;

  constructor(
    readonly scalarization: Scalarization,
    readonly regularization: number,
    /** Whether a point on the edge counts as converged once the floors have nothing left to decide. */
    readonly stopsOnEdge = false,
    readonly farthest = Infinity,
  ) {}
}

export class Newton {
  iterations = 0;
  /** Whether the last `solve` passed a vertex. */
  hasPivoted = false;
  readonly active: ActiveSet;
  private readonly frozen: FrozenSolver;
  private readonly saved: Float64Array;
  private readonly scratch: Float64Array;

  /** A factorisation of K at or near z, for the present active set. */
  private factored?: SymmetricSolver;

  constructor(
    private readonly workspace: Workspace,
    private readonly choice: CorrectorChoice,
  ) {
    this.active = new ActiveSet(workspace);
    this.frozen = new FrozenSolver(workspace);
    this.saved = new Float64Array(workspace.program.size);
    this.scratch = workspace.solver.vector();
  }

  /** The arguments are those of a ContinuationStep. */
  solve(scalarization: Scalarization, isWarm: boolean, farthest = Infinity): Status {
    this.hasPivoted = false;
    if (!this.begin(scalarization, isWarm)) return "undefined";
    const status = this.iterate(new State(scalarization, REGULARIZATION, this.choice === "auto", farthest));
    if (!this.active.isOnEdge()) return status;
    // Where tied points form a concave front of their own, the floors have no choice to make.
    if (status === "saddle") return this.polish(scalarization, true, TIED) ? "converged" : status;
    return status === "converged" ? this.landOnEdge(scalarization) : status;
  }

  /** Converges from a point that nearly solves the scalarisation, with weights up to `tied` times their floors set to 0. */
  polish(scalarization: Scalarization, isWarm: boolean, tied = 1): boolean {
    const { z, unit, program } = this.workspace;
    const exact = withoutTieBreaks(scalarization, this.workspace);
    scalarization.floor.forEach((floor, i) => {
      if (z[program.firstRow + i] <= tied * floor * unit[program.firstRow + i]) z[program.firstRow + i] = 0;
    });
    const state = new State(exact, FLAT);
    state.longestStep = this.workspace.effort.polishingStep;
    return this.begin(exact, isWarm) && this.iterate(state) === "converged";
  }

  /** From a solution: meets the constraints as closely as rounding allows. False, with z as it was, if that fails. */
  sharpen(scalarization: Scalarization): boolean {
    const { workspace, saved } = this;
    const { z, tolerances, residual, evaluator } = workspace;
    saved.set(z);
    workspace.tolerances = { ...tolerances, feasible: tolerances.feasible / SHARPER };
    try {
      const isSharp = this.polish(scalarization, false);
      if (isSharp || (evaluator.values(z) && workspace.residual <= residual && this.isNear(saved))) return true;
    } finally {
      workspace.tolerances = tolerances;
      this.factored = undefined;
    }
    z.set(saved);
    workspace.residual = residual;
    evaluator.jacobian(z);
    return false;
  }

  private isNear(point: Float64Array): boolean {
    return this.workspace.lengthOf(point.map((value, j) => value - this.workspace.z[j])) < SETTLED ** 2;
  }

  /** Takes the first step only, which is the tangent predictor. */
  predict(scalarization: Scalarization): boolean {
    const state = new State(scalarization, REGULARIZATION);
    this.hasPivoted = false;
    if (!this.begin(scalarization, false)) return false;
    this.active.measure(scalarization, true);
    const hasMoved = this.findStep(state) && !this.takeStep(state);
    this.factored = undefined;
    return hasMoved;
  }

  /** The floors have chosen among tied points; now the edge itself is hit. If that fails, the point beside it stands. */
  private landOnEdge(scalarization: Scalarization): Status {
    const { z } = this.workspace;
    this.saved.set(z);
    if (this.polish(scalarization, true)) return "converged";
    z.set(this.saved);
    return this.begin(scalarization, false) ? this.iterate(new State(scalarization, REGULARIZATION)) : "undefined";
  }

  private begin(scalarization: Scalarization, isWarm: boolean): boolean {
    const { workspace, active } = this;
    if (!isWarm) this.factored = undefined;
    if (!isWarm && !workspace.evaluator.jacobian(workspace.z)) return false;
    if (!this.factored) workspace.rescaleConstraints();
    active.adopt(scalarization, isWarm);
    if (active.changed) this.factored = undefined;
    active.estimateT(scalarization);
    return true;
  }

  private iterate(state: State): Status {
    const { workspace, active } = this;
    for (; state.iteration < workspace.effort.newtonSteps; state.iteration++) {
      state.residual = active.measure(state.scalarization, true);
      if (this.meetsTolerance(state)) {
        // The tolerance has to hold by the constraints' scales here, not by those where the iteration began.
        if (!workspace.rescaleConstraints()) return "converged";
        this.factored = undefined;
        continue;
      }
      if (this.isOutside(state)) return "outside";
      if (this.isDiverging(state)) return "failed";
      if (!this.findStep(state)) return "saddle";
      const status = this.takeStep(state);
      if (status) return status;
    }
    return "failed";
  }

  /** On the edge of a formula's domain, a few more steps may be needed before the formula as written is a number. */
  private meetsTolerance({ residual, iteration }: State): boolean {
    const { evaluator, z, program, tolerances } = this.workspace;
    if (!(residual <= tolerances.stationary)) return false;
    if (!program.written || iteration === this.workspace.effort.newtonSteps - 1) return true;
    return evaluator.asWritten(z).every((value) => !Number.isNaN(value));
  }

  private isOutside({ iteration, farthest }: State): boolean {
    const { changed, slack, miss } = this.active;
    return iteration > 0 && !changed && slack - DOUBT * miss > farthest;
  }

  private isDiverging(state: State): boolean {
    const { iteration, residual, lastResidual, length, lastLength } = state;
    if (iteration > 1 && residual > PROGRESS * lastResidual && !(length < PROGRESS * lastLength)) state.setbacks++;
    return !(residual < (iteration > 0 ? BLOWN_UP : Infinity)) || state.setbacks > this.workspace.effort.setbacks;
  }

  /** Solves for the step; if that leads past the front's edge, again along the edge. False at a saddle. */
  private findStep(state: State): boolean {
    const { active, workspace } = this;
    const { scalarization } = state;
    this.iterations++;
    if (active.changed || (state.iteration > 0 && !this.mayKeepMatrix(state))) this.factored = undefined;
    state.lastResidual = state.residual;
    if (!(this.factored ??= this.factor(state, false))) return false;
    this.factored.solve(workspace.step);
    while (active.passesEdge(scalarization) && !active.measureStep()) {
      active.dampWeights();
      if (!active.passesEdge(scalarization)) break;
      active.releaseObjective(scalarization);
      if (this.solveAgain(state)) continue;
      // A concave front does not end where a weight vanishes, but on the constraint that the step also meets.
      active.takeBack();
      return this.solveAgain(state);
    }
    return true;
  }

  /** After a change of the active set, at the same point. */
  private solveAgain(state: State): boolean {
    this.active.measure(state.scalarization, true);
    this.factored = this.factor(state, true);
    this.factored?.solve(this.workspace.step);
    return this.factored !== undefined;
  }

  /** Moves along the step, or pivots if the matrix was singular. Returns a status if that ends the iteration. */
  private takeStep(state: State): Status | undefined {
    const { active, workspace } = this;
    const { scalarization } = state;
    const isSingular = active.measureStep();
    if (state.longestStep < (isSingular ? Number.MAX_VALUE : active.length)) return "failed";
    if (isSingular) {
      if (++state.pivots > workspace.effort.pivots || !active.pivot(scalarization, this.scratch)) return "failed";
      state.lastResidual = Infinity;
      this.hasPivoted = true;
    } else {
      if (this.hasSettledOnEdge(state)) return "converged";
      state.lastLength = state.length;
      state.length = active.length;
      active.advance(scalarization, 1);
    }
    if (isSingular || active.changed) this.factored = undefined;
    return workspace.evaluator.jacobian(workspace.z) ? undefined : "undefined";
  }

  private hasSettledOnEdge({ stopsOnEdge, iteration, residual }: State): boolean {
    return stopsOnEdge && iteration > 0 && this.active.length < SETTLED && residual < SETTLED && this.active.isOnEdge();
  }

  /** Whether the last factorisation serves for another step. */
  private mayKeepMatrix({ residual, lastResidual, iteration }: State): boolean {
    if (this.choice === "chord") return iteration > 1 && residual < CHORD_PROGRESS * lastResidual;
    // If Newton's last step left a share of the residual, a chord step leaves about twice that share.
    const { tolerances, effort } = this.workspace;
    const rate = (2 * residual) / lastResidual;
    return this.choice === "auto" && residual * rate ** effort.chordSteps < tolerances.stationary;
  }

  /**
   * Undefined at a saddle: a front is made of minima. Along a direction in which solutions tie, the curvature is the
   * error of the multipliers, of either sign. So a shift in proportion to the residual is allowed, which hides no saddle
   * once the residual is small.
   */
  private factor({ regularization, residual }: State, hasHessian: boolean): SymmetricSolver | undefined {
    const { workspace } = this;
    if (!hasHessian) workspace.evaluator.hessian(workspace.z);
    const solver = this.choice === "chord" ? this.frozen.copy() : workspace.solver;
    workspace.regularize(regularization);
    if (workspace.factor(solver) === 0) return solver;
    const least = SADDLE_MARGIN * Math.max(FLAT, workspace.tolerances.stationary);
    const most = workspace.effort.isLarge ? least : Math.max(least, Math.min(TIES.most, TIES.perResidual * residual));
    for (let shift = least; shift <= most; shift *= TIES.growth) {
      workspace.regularize(shift);
      if (workspace.factor(solver) === 0) return solver;
    }
    return undefined;
  }
}
