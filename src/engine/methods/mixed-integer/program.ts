/**
 * Whether any design lies below one of some corners u[j] in objective space, as one mixed-integer program:
 *
 *   minimise t   such that   f(x) <= sum(b[j] u[j]) + t s,   sum(b[j]) = 1,   b binary,   t <= 0.
 *
 * Here s holds the extents of the front. The relaxation is the convex hull of the corners (Balas, 1985), so for corners near each other one tree does the
 * work of many. A variable with listed values is likewise the sum of those values, each times a binary.
 */

import type { Model } from "highs";
import type { Status } from "../../../manifold/status.js";
import type { LinearForm } from "../../../manifold/linear/form.js";
import { createModel, type HighsOptions, run, type TreeWatch } from "../../../manifold/linear/highs.js";

/** On a scaled row, and on a whole number. */
const TOLERANCE = 1e-7;
const EXACT: HighsOptions = { mip_rel_gap: 0, mip_abs_gap: TOLERANCE, mip_feasibility_tolerance: TOLERANCE };
/**
 * Most of these programs have no solution, and small trees. Heuristics, restarts and strong branching then take three
 * quarters of the time. A program that outgrows its nodes is worth them.
 */
const BRIEF: HighsOptions = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false,
  mip_allow_cut_separation_at_nodes: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
  mip_pool_soft_limit: 1,
};
/** A solution changes the corners, so after the first one the search goes on only for as many nodes again, and this many more. */
const FURTHER_NODES = 200;
/** An objective's values are known to be multiples of a step if its coefficients have at most this many decimals. */
const MOST_DECIMALS = 4;
/** A rounding error, as a share of a value. */
const ROUNDING = 1e-12;

export interface ChoiceProgram {
  /** `bounds` hold a low and a high value for each discrete variable. The solutions are the variables, the best last. */
  solve(bounds: Float64Array, check: () => void): { status: Status; solutions: Float64Array[] };
}

/** Where there is nothing to beat yet, a corner is as large as a number can be. */
export function isOpenEnded(corner: Float64Array): boolean {
  return corner.includes(Number.MAX_VALUE);
}

/** Of corners that are infinite in the same objectives: the other objectives, and each corner's bounds on their rows. */
export function scaledCorners(form: LinearForm, corners: Float64Array[]): { axes: number[]; bounds: number[][] } {
  const { firstRow } = form.program;
  const axes = [...corners[0].keys()].filter((i) => corners[0][i] < Infinity);
  const steps = axes.map((i) => stepOf(form, firstRow + i));
  const bounds = corners.map((corner) =>
    axes.map((i, at) => (isOpenEnded(corner) ? 0 : form.scaled(firstRow + i, below(corner[i], steps[at])))),
  );
  return { axes, bounds };
}

export class IntegerProgram implements ChoiceProgram {
  pivots = 0;
  private readonly model: Model;

  /** The corners are infinite in the same objectives. A program with a limit on its nodes is solved briefly. */
  constructor(
    private readonly form: LinearForm,
    corners: Float64Array[],
    mostNodes?: number,
  ) {
    const { program, columns } = form;
    const { t, firstRow } = program;
    const [lower, upper] = [form.lower.slice(), form.upper.slice()];
    const { axes, bounds } = scaledCorners(form, corners);
    const isOpen = isOpenEnded(corners[0]);
    axes.forEach((i, at) => (upper[firstRow + i] = bounds[0][at]));
    if (!isOpen) upper[t] = 0;
    const integrality = new Int32Array(columns);
    for (const { variable, values } of program.discrete) integrality[variable] = Number(!values);
    const data = form.modelData(new Float64Array(columns).fill(1, t), lower, upper);
    const cutoff = isOpen ? Number.MAX_VALUE : 10 * TOLERANCE;
    this.model = createModel(
      { ...data, integrality },
      {
        ...EXACT,
        ...(mostNodes && { ...BRIEF, mip_max_nodes: mostNodes }),
        objective_bound: cutoff,
      },
    );
    const rows = axes.map((i) => firstRow + i - columns);
    const shifts = bounds.map((bound) => bound.map((value, at) => bounds[0][at] - value));
    if (corners.length > 1) this.addOneOf(rows, shifts);
    for (const { variable, values } of program.discrete) {
      if (!values) continue;
      const row = this.addEquation([variable], -1, 0);
      const entries = Array.from(values, (value) => [form.scaled(variable, value)]);
      this.addOneOf([row], entries);
    }
  }

  dispose(): void {
    this.model.dispose();
  }

  solve(bounds: Float64Array, check: () => void): { status: Status; solutions: Float64Array[] } {
    const { model, form } = this;
    const { discrete, variables } = form.program;
    const [lower, upper] = [0, 1].map((side) =>
      discrete.map(({ variable }, i) => form.scaled(variable, bounds[2 * i + side])),
    );
    model.changeColsBounds({ kind: "set", indices: discrete.map(({ variable }) => variable) }, lower, upper);
    const solutions: Float64Array[] = [];
    let lastNode = Infinity;
    const keep = (values: Float64Array): void =>
      void solutions.push(values.slice(0, variables).map((value, j) => value * form.scale[j]));
    const watch: TreeWatch = {
      onSolution(values, nodes) {
        keep(values);
        lastNode = Math.min(lastNode, 2 * nodes + FURTHER_NODES);
      },
      isEnough: (nodes) => nodes > lastNode,
    };
    let status = run(model, check, watch);
    // The presolve of HiGHS can call a feasible program infeasible, so its word alone is no evidence.
    if (status === "infeasible" && Number(model.info.get("simplex_iteration_count")) === 0) {
      model.options.set("presolve", "off");
      status = run(model, check, watch);
    }
    this.pivots += Number(model.info.get("simplex_iteration_count"));
    // A program that presolve has solved reports no solution on the way.
    if (status === "converged") keep(model.getSolution().colValue);
    return { status, solutions };
  }

  /** HiGHS calls a program unbounded as soon as its relaxation is. It really is if it also has a solution. */
  hasSolution(check: () => void): Status {
    this.model.changeColCost(this.form.program.t, 0);
    this.model.options.set("objective_bound", Number.MAX_VALUE);
    return run(this.model, check);
  }

  /** Binaries of which one is 1, each with its entries in these rows. */
  private addOneOf(rows: number[], entries: number[][]): void {
    const { model } = this;
    const first = model.getDimensions().numCols;
    const sum = this.addEquation([], 1, 1);
    entries.forEach((values, at) => {
      model.addCol(0, 0, 1, { indices: [...rows, sum], values: [...values, 1] });
      model.changeColIntegrality(first + at, 1);
    });
  }

  private addEquation(indices: number[], coefficient: number, value: number): number {
    this.model.addRow(value, value, { indices, values: indices.map(() => coefficient) });
    return this.model.getDimensions().numRows - 1;
  }
}

/** The step between the values of a row, if only whole numbers enter it. Else 0. */
function stepOf({ byRows, columns, scale, program }: LinearForm, row: number): number {
  const isWhole = new Set(program.discrete.flatMap(({ variable, values }) => (values ? [] : [variable])));
  // The row's last entry is that of t.
  const [from, to] = [byRows.starts[row - columns], byRows.starts[row - columns + 1] - 1];
  if (!byRows.indices.subarray(from, to).every((j) => isWhole.has(j))) return 0;
  const multiples = byRows.values.slice(from, to).map((value) => Math.abs(value / scale[row]) * 10 ** MOST_DECIMALS);
  const isExact = (value: number): boolean =>
    Math.abs(value - Math.round(value)) <= ROUNDING * value && ROUNDING * value < 1;
  return multiples.every(isExact) ? multiples.map(Math.round).reduce(commonDivisor, 0) / 10 ** MOST_DECIMALS : 0;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The last multiple of the step that is less than the value. Tolerances then cannot blur it with the next. */
function below(value: number, step: number): number {
  return step === 0 ? value : step * (Math.ceil(value / step) - 1);
}
