/**
 * scalarization.ts as a linear program, between the workspace's point and a simplex. Ties are broken exactly, by a
 * second program, in place of the floors on the weights.
 */

import { type Scalarization, withoutTieBreaks } from "../scalarization.js";
import { extentsOf, type Scales } from "../scaling/scales.js";
import type { Status } from "../status.js";
import type { Workspace } from "../workspace.js";
import { AT_UPPER, BASIC, FREE, unpackBasis } from "./basis.js";
import { type Ray, rayAlong } from "./certificate.js";
import { LinearForm } from "./form.js";
import { type BasicSolution, moveTo } from "./point.js";
import { Simplex, TOLERANCE } from "./simplex.js";

/** Ties are broken on the optimal face for this many pivots, and this many more for each row. */
const FEW_PIVOTS = { least: 200, perRow: 0.02 };

/** A solution with a larger residual is worked out again from its basis. */
const ACCURATE = 1e-10;

export class ScalarizedProgram {
  readonly simplex: Simplex;
  /** The evidence, if the last program was unbounded. */
  ray?: Ray;
  private readonly form: LinearForm;
  /** The costs of minimising t. */
  private readonly lowestT: Float64Array;
  private scales?: Scales;
  /** The slope of each objective's row in t. */
  private direction: Float64Array = new Float64Array(0);
  /** The weights of the objectives' rows in the costs. */
  private weights: Float64Array;

  constructor(private readonly workspace: Workspace) {
    const form = (this.form = new LinearForm(workspace.program));
    this.simplex = new Simplex(form, workspace.evaluator.checkpoint);
    this.lowestT = new Float64Array(form.columns).fill(1, workspace.program.t);
    this.weights = new Float64Array(workspace.program.objectives);
  }

  solve(scalarization: Scalarization): Status {
    const { simplex, workspace } = this;
    const { firstRow } = workspace.program;
    const { target, floor } = withoutTieBreaks(scalarization, workspace);
    const hasBasis = this.begin(target);
    const isWeighted = target.filter(Number.isFinite).length === 1;
    if (isWeighted) {
      // With no cost on t the objectives' rows bind nothing. Those outside the basis only need a bound to be on.
      const rest = 1 - floor.reduce((sum, weight) => sum + weight);
      for (let row = firstRow; row < firstRow + target.length; row++)
        if (simplex.status[row] === BASIC) simplex.upper[row] = Infinity;
      this.weights = this.rowWeights(floor.map((weight, i) => (target[i] < Infinity ? rest : weight)));
      simplex.costs = this.form.costsOf(this.weights);
    } else {
      simplex.upper.set(this.scaled(target), firstRow);
      for (let row = firstRow; row < firstRow + target.length; row++)
        if (simplex.status[row] !== BASIC) simplex.status[row] = simplex.upper[row] < Infinity ? AT_UPPER : FREE;
    }
    if (hasBasis && simplex.factor()) return this.conclude("converged", Infinity);
    const isLarge = !hasBasis && workspace.effort.isLarge;
    const isWarm = hasBasis || (isLarge && simplex.guessBasis(this.columnsOfPoint()));
    const isSolved = isLarge && !isWarm && isWeighted && this.solveAfresh(this.weights.map(() => 0));
    return this.conclude(isSolved ? "converged" : simplex.solve(isWeighted && isWarm ? "primal" : "dual"), Infinity);
  }

  /** The objectives that are `held` get no worse than they are, and the others are free. Says whether it has found an optimum. */
  private solveAfresh(held: Float64Array): boolean {
    const { simplex } = this;
    const { t, firstRow } = this.workspace.program;
    const before = simplex.upper.slice(firstRow, firstRow + held.length);
    if (!held.includes(1)) simplex.values[t] = 0;
    held.forEach((isHeld, i) => (simplex.upper[firstRow + i] = isHeld ? simplex.values[firstRow + i] : Infinity));
    if (simplex.solveAfresh(held.indexOf(0)) === "converged") return true;
    simplex.upper.set(before, firstRow);
    return false;
  }

  /** The workspace's point, scaled, with t at 0. */
  private columnsOfPoint(): Float64Array {
    const { z, program } = this.workspace;
    return z.slice(0, program.t).map((value, j) => this.form.scaled(j, value));
  }

  /**
   * A few pivots over the optimal face usually do it. But an objective alone can leave a huge face, on which they stall.
   * A modeller then holds that objective to its optimum and solves for the others afresh, and so does this.
   */
  private breakTies(unweighted: Float64Array, weights: Float64Array): Status {
    const { simplex, form } = this;
    const costs = form.costsOf(weights);
    const status = simplex.breakTies(costs, FEW_PIVOTS.least + Math.round(FEW_PIVOTS.perRow * form.matrix.numRows));
    if (status !== "stalled") return status;
    const first = { costs: simplex.costs, duals: simplex.duals.slice() };
    simplex.costs = costs;
    const isSolved = this.solveAfresh(unweighted.map((each) => 1 - each));
    simplex.costs = first.costs;
    simplex.duals.set(first.duals);
    return isSolved ? "converged" : simplex.breakTies(costs, Infinity);
  }

  /** Sets up the program for the column of the workspace's point. Returns whether that came with a basis. */
  begin(target: Float64Array): boolean {
    const { simplex, workspace, form } = this;
    const { program, scales, evaluator } = workspace;
    if (scales !== this.scales) {
      simplex.release();
      this.direction = form.setDirection(extentsOf((this.scales = scales), program));
    }
    for (const { variable: j } of program.discrete) {
      simplex.lower[j] = workspace.lower[j] / form.scale[j];
      simplex.upper[j] = workspace.upper[j] / form.scale[j];
    }
    evaluator.values(workspace.z);
    simplex.upper.set(this.scaled(evaluator.rows.subarray(0, program.objectives)), program.firstRow);
    simplex.costs = this.lowestT;
    this.weights.fill(0);
    simplex.isFactored = false;
    const hasBasis = unpackBasis(workspace.basis, simplex.status);
    if (!hasBasis) simplex.setFirstBasis(target.findIndex(Number.isFinite));
    return hasBasis;
  }

  hasSameChoice(): boolean {
    const { simplex, workspace, form } = this;
    return form.program.discrete.every(
      ({ variable: j }) =>
        simplex.lower[j] === form.scaled(j, workspace.lower[j]) &&
        simplex.upper[j] === form.scaled(j, workspace.upper[j]),
    );
  }

  /** Breaks ties among the optimal solutions, and moves the workspace to the result. */
  conclude(ending: Status, farthest: number): Status {
    const { simplex } = this;
    if (ending !== "converged") return this.explained(ending, this.weights.some(Boolean) ? this.weights : undefined);
    // A small problem's answers are checked, which takes the point.
    if (this.workspace.effort.isLarge && this.slack() > farthest) return "outside";
    const unweighted = this.shares().map((share) => Number(share <= TOLERANCE));
    if (unweighted.includes(1) && simplex.hasTies()) {
      const weights = this.rowWeights(unweighted);
      const status = this.breakTies(unweighted, weights);
      if (status !== "converged") return this.explained(status, weights);
    }
    const status = this.moveTo(simplex);
    if (status !== "converged" || this.workspace.residual <= ACCURATE || unweighted.includes(1)) return status;
    // Errors grow from pivot to pivot, and new factors clear them.
    const { values, duals } = simplex;
    const before = { values: values.slice(), duals: duals.slice(), status: simplex.status };
    return this.moveTo(simplex.factor() ? simplex : before);
  }

  moveTo(solution: BasicSolution): Status {
    return moveTo(this.workspace, this.simplex, solution, this.weights) ? "converged" : "undefined";
  }

  /** The weight of each objective, in shares of its extent. */
  shares(): Float64Array {
    const { firstRow } = this.workspace.program;
    const shares = this.direction.map(
      (slope, i) => slope * Math.max(0, this.weights[i] - this.simplex.duals[firstRow + i]),
    );
    const total = shares.reduce((sum, share) => sum + share);
    return shares.map((share) => share / total);
  }

  scaled(objectives: Float64Array): Float64Array {
    return objectives.map((value, i) => this.form.scaled(this.workspace.program.firstRow + i, value));
  }

  /** A ray that lowers t lowers every objective. */
  private explained(status: Status, weights = this.rowWeights(this.weights.map(() => 1))): Status {
    const ray = status === "unbounded" ? this.simplex.model!.getPrimalRay() : undefined;
    if (ray) this.ray = rayAlong(this.form, ray.values, weights);
    if (status === "unbounded") this.simplex.release();
    return status;
  }

  /** By how much the solution misses the column's diagonal, in the workspace's scaled objectives. */
  private slack(): number {
    const { simplex, form, workspace } = this;
    const { firstRow, objectives } = workspace.program;
    let slack = 0;
    for (let row = firstRow; row < firstRow + objectives; row++)
      slack = Math.max(slack, ((simplex.upper[row] - simplex.values[row]) / form.scale[row]) * workspace.unit[row]);
    return slack;
  }

  /** From weights in shares of the extents to those of the form's rows, of which the largest is 1. */
  private rowWeights(shares: Float64Array): Float64Array {
    const weights = shares.map((share, i) => share / this.direction[i]);
    const largest = Math.max(...weights);
    return weights.map((weight) => weight / largest);
  }
}
