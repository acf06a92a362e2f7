/** A basic solution of a linear form, and the HiGHS model that makes it optimal. */

import type { Model } from "highs";
import type { Status } from "../status.js";
import { AT_LOWER, AT_UPPER, BASIC, FREE } from "./basis.js";
import { BasisFactors } from "./factors.js";
import type { LinearForm } from "./form.js";
import { createModel, type HighsOptions, run } from "./highs.js";
import { addProduct } from "./matrix.js";

/** On scaled values and reduced costs. */
export const TOLERANCE = 1e-9;

/** A scaled value this close to a bound is taken to be on it, when a basis is guessed. */
const ON_BOUND = 1e-8;
/** A point is nearly a vertex if it breaks at most this many bounds, and is off at most this many too many. */
const NEARLY = 8;

const STRATEGY = { dual: 1, primal: 4 };

/**
 * The form is scaled already, and presolve would not keep the basis. Devex weights, unlike those of steepest edge, cost
 * nothing to set up for a given basis. The usual perturbation of the costs would drown the reduced costs of t.
 */
const USUAL: HighsOptions = {
  presolve: "off",
  simplex_scale_strategy: 0,
  simplex_dual_edge_weight_strategy: 1,
  primal_feasibility_tolerance: TOLERANCE,
  dual_feasibility_tolerance: TOLERANCE,
  dual_simplex_cost_perturbation_multiplier: 0,
};

/** With no basis to begin from, steepest edges pay. */
const AFRESH: HighsOptions = {
  ...USUAL,
  simplex_dual_edge_weight_strategy: -1,
  dual_simplex_cost_perturbation_multiplier: 1,
};

/** So does presolve, from this many rows on. */
const WORTH_PRESOLVING = 5000;

/** HiGHS's own scaling and tolerances. They have the last word on a program that finds no optimum under the usual. */
const LENIENT: HighsOptions = { presolve: "off" };

export class Simplex {
  /** For each entry of the form. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly status: Int32Array;
  readonly values: Float64Array;
  /** The reduced costs, which for a row is its dual value. */
  readonly duals: Float64Array;
  costs: Float64Array;
  iterations = 0;
  readonly factors: BasisFactors;
  /** Whether those are the factors of the present basis. */
  isFactored = false;
  model?: Model;
  /** What the model has been told. */
  private told?: { costs: Float64Array; lower: Float64Array; upper: Float64Array; status: Int32Array };

  constructor(
    readonly form: LinearForm,
    readonly check: () => void,
  ) {
    const size = form.lower.length;
    this.lower = form.lower.slice();
    this.upper = form.upper.slice();
    this.status = new Int32Array(size);
    this.values = new Float64Array(size);
    this.duals = new Float64Array(size);
    this.costs = new Float64Array(form.columns);
    this.factors = new BasisFactors(form);
  }

  /** Ends the model. It has random numbers and weights of its own, so only a new one behaves the same each time. */
  release(): void {
    this.model?.dispose();
    this.model = this.told = undefined;
  }

  /** All rows are basic, but for one objective's, whose place t takes. A free variable never leaves the basis. */
  setFirstBasis(objective: number): void {
    const { status, lower, upper, form } = this;
    for (let j = 0; j < form.columns; j++)
      status[j] = lower[j] > -Infinity ? AT_LOWER : upper[j] < Infinity ? AT_UPPER : FREE;
    status.fill(BASIC, form.program.t);
    status[form.program.firstRow + objective] = AT_UPPER;
  }

  /**
   * From the present basis. The dual method suits a change of bounds, and the primal one a change of costs. It is `stalled`
   * after `mostPivots`.
   */
  solve(strategy: keyof typeof STRATEGY, mostPivots = Infinity): Status {
    this.isFactored = false;
    const first = this.attempt(strategy, USUAL, mostPivots);
    if (first === "converged" || first === "stalled") return first;
    this.release();
    const status = this.attempt("dual", LENIENT);
    // A ray is still to be read from an unbounded model.
    if (status !== "unbounded") this.release();
    return status;
  }

  /**
   * With no basis, for costs that leave t out. t is held where it is, and afterwards takes the place in the basis of a
   * `free` objective, one that has no bound. If it fails, the basis stays as it was.
   */
  solveAfresh(free: number): Status {
    const { lower, upper, status, values, form } = this;
    const { t, firstRow } = form.program;
    this.release();
    this.isFactored = false;
    lower[t] = upper[t] = values[t];
    const ending = this.attempt(
      "dual",
      { ...AFRESH, presolve: form.matrix.numRows < WORTH_PRESOLVING ? "off" : "on" },
      Infinity,
      false,
    );
    [lower[t], upper[t]] = [-Infinity, Infinity];
    this.release();
    if (ending === "converged" && status[t] !== BASIC && status[firstRow + free] === BASIC)
      [status[t], status[firstRow + free], upper[firstRow + free]] = [BASIC, AT_UPPER, values[firstRow + free]];
    return ending;
  }

  /**
   * Takes the basis that these columns suggest, if they are a vertex or nearly one: whatever is off its bounds is basic.
   * HiGHS completes it where the vertex is degenerate.
   */
  guessBasis(columns: Float64Array): boolean {
    const { lower, upper, status, form } = this;
    const { t, firstRow, objectives } = form.program;
    const values = new Float64Array(status.length);
    values.set(columns);
    addProduct(form.matrix, values, values.subarray(form.columns));
    let missed = 0;
    const guess = status.map((_, j) => {
      if (j === t || (j >= firstRow && j < firstRow + objectives)) return status[j];
      const tolerance = ON_BOUND * Math.max(1, Math.abs(values[j]));
      missed += Number(values[j] < lower[j] - tolerance || values[j] > upper[j] + tolerance);
      return values[j] <= lower[j] + tolerance ? AT_LOWER : values[j] >= upper[j] - tolerance ? AT_UPPER : BASIC;
    });
    const basic = guess.reduce((count, each) => count + Number(each === BASIC), 0);
    if (missed > NEARLY || basic > form.matrix.numRows + NEARLY) return false;
    status.set(guess);
    return true;
  }

  /** Factors the basis and works out its solution, without HiGHS. Returns whether that is optimal. */
  factor(): boolean {
    const { form, factors, status, values, duals, lower, upper, costs } = this;
    if (!(this.isFactored = factors.factor(status))) return false;
    const { basic } = factors;
    for (let j = 0; j < status.length; j++)
      values[j] = status[j] === AT_LOWER ? lower[j] : status[j] === AT_UPPER ? upper[j] : 0;
    const x = values.slice(form.columns);
    addProduct(form.matrix, values, x, -1);
    factors.solve(x);
    const y = duals.subarray(form.columns);
    for (let place = 0; place < basic.length; place++) {
      values[basic[place]] = x[place];
      y[place] = basic[place] < form.columns ? costs[basic[place]] : 0;
    }
    factors.solveTransposed(y);
    duals.set(costs);
    addProduct(form.byRows, y, duals, -1);
    for (let place = 0; place < basic.length; place++) duals[basic[place]] = 0;
    return this.isOptimal();
  }

  /** Whether an optimal solution may not be the only one. */
  hasTies(): boolean {
    const { lower, upper, status, duals } = this;
    for (let j = 0; j < status.length; j++)
      if (status[j] !== BASIC && lower[j] < upper[j] && Math.abs(duals[j]) <= TOLERANCE) return true;
    return false;
  }

  /**
   * Among the optimal solutions, moves to the best for other costs. Those are the solutions in which whatever has a
   * reduced cost stays on its bound, so the duals hold for all of them.
   */
  breakTies(costs: Float64Array, mostPivots: number): Status {
    const { lower, upper, status, values, duals } = this;
    const first = {
      costs: this.costs,
      lower: lower.slice(),
      upper: upper.slice(),
      status: status.slice(),
      duals: duals.slice(),
    };
    for (let j = 0; j < status.length; j++)
      if (Math.abs(duals[j]) > TOLERANCE && status[j] !== BASIC) lower[j] = upper[j] = values[j];
    this.costs = costs;
    const ending = this.factor() ? "converged" : this.solve("primal", mostPivots);
    // HiGHS puts a fixed entry on whichever bound suits its reduced cost.
    for (let j = 0; j < status.length; j++)
      if (lower[j] === upper[j] && status[j] !== BASIC && first.status[j] !== BASIC) status[j] = first.status[j];
    lower.set(first.lower);
    upper.set(first.upper);
    duals.set(first.duals);
    this.costs = first.costs;
    return ending === "infeasible" ? "failed" : ending;
  }

  private isOptimal(): boolean {
    const { status, values, duals, lower, upper } = this;
    for (let j = 0; j < status.length; j++) {
      const gain = status[j] === AT_LOWER ? -duals[j] : status[j] === AT_UPPER ? duals[j] : Math.abs(duals[j]);
      if (!(Math.max(lower[j] - values[j], values[j] - upper[j], lower[j] < upper[j] ? gain : 0) <= TOLERANCE))
        return false;
    }
    return true;
  }

  private attempt(
    strategy: keyof typeof STRATEGY,
    options: HighsOptions,
    mostPivots = Infinity,
    hasBasis = true,
  ): Status {
    const { form, status, values, duals } = this;
    const model = this.updateModel(options, hasBasis);
    model.options.set({
      simplex_strategy: STRATEGY[strategy],
      simplex_iteration_limit: Math.min(2 ** 31 - 1, mostPivots),
    });
    const ending = run(model, this.check);
    if (ending !== "converged") return ending;
    this.iterations += Number(model.info.get("simplex_iteration_count"));
    const [{ colValue, rowValue, colDual, rowDual }, { colStatus, rowStatus }] = [
      model.getSolution(),
      model.getBasis(),
    ];
    values.set(colValue);
    values.set(rowValue, form.columns);
    duals.set(colDual);
    duals.set(rowDual, form.columns);
    status.set(colStatus);
    status.set(rowStatus, form.columns);
    this.told!.status.set(status);
    return ending;
  }

  /** Tells the model only what has changed, since a new basis has to be factored and loses its weights. */
  private updateModel(options: HighsOptions, hasBasis: boolean): Model {
    const { form, costs, lower, upper, status } = this;
    const { columns } = form;
    const model = (this.model ??= createModel(form.modelData(costs, lower, upper), options));
    const told = (this.told ??= {
      costs,
      lower: lower.slice(),
      upper: upper.slice(),
      status: new Int32Array(status.length),
    });
    if (told.costs !== costs) model.changeColsCost({ kind: "range", from: 0, to: columns - 1 }, (told.costs = costs));
    const [movedColumns, movedRows]: number[][] = [[], []];
    let isNewBasis = false;
    for (let j = 0; j < status.length; j++) {
      if (lower[j] !== told.lower[j] || upper[j] !== told.upper[j]) (j < columns ? movedColumns : movedRows).push(j);
      isNewBasis ||= status[j] !== told.status[j];
    }
    const change = (moved: number[], first: number): Parameters<Model["changeColsBounds"]> => [
      { kind: "set", indices: moved.map((j) => j - first) },
      moved.map((j) => (told.lower[j] = lower[j])),
      moved.map((j) => (told.upper[j] = upper[j])),
    ];
    if (movedColumns.length > 0) model.changeColsBounds(...change(movedColumns, 0));
    if (movedRows.length > 0) model.changeRowsBounds(...change(movedRows, columns));
    if (isNewBasis && hasBasis)
      model.setBasis({ colStatus: status.subarray(0, columns), rowStatus: status.subarray(columns) });
    return model;
  }
}
