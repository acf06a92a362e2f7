/** What a run will do, from the problem's structure and the options. It never depends on the number of threads. */

import { termsOf } from "../autodiff/codegen/kernel.js";
import type { Program } from "../autodiff/program.js";
import { cellsAtDepth } from "../cover/boxes/grid.js";
import { MOST_NELDER_MEAD_VARIABLES } from "../manifold/correctors/nelder-mead-corrector.js";
import { isPurelyDiscrete } from "../manifold/discrete/domains.js";
import type { Effort } from "../manifold/effort.js";
import { LinearForm } from "../manifold/linear/form.js";
import { ProblemError } from "../problem/error.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { grouped } from "../problem/text/words.js";
import { MOST_CELLS, type Options } from "./options.js";
import type { TaskSettings } from "./tasks/task.js";

export interface Plan extends TaskSettings {
  space: "objective" | "parameter";
  keep: "pareto" | "kkt";
  /** What the grid that the user asked for is made of. */
  geometry: "columns" | "boxes";
  prune: boolean;
  /** Under `depth`, the cells along the first axis. */
  cells: number;
  depth?: number;
  seed: number;
  /** In cells: a design that is ahead of the written points by no more than this is not sought among the choices. */
  gap: number;
  /** Whether the user has asked for a proof, and will wait for it. */
  prove: boolean;
  /** How many evaluations of a model are proposed at a time. */
  batch: number;
  /** How many starts to search for; absent to search until `patience` in a row find nothing. */
  starts?: number;
  patience: number;
  /** Whether the problem is convex as it is posed, with no choice to make, so that its front is one branch. */
  convex: boolean;
  /** The dimension that the set has where it is regular. */
  dimension: number;
  /** About how many operations one Newton step takes. */
  work: number;
  /** The same for the values alone. */
  valueWork: number;
}

/** All that is known of a run before anything is evaluated. */
export interface Posed {
  problem: Problem;
  program: Program;
  plan: Plan;
  effort: Effort;
}

/** A grid is refused if a set of this dimension would have more boxes than this on it. */
const MOST_BOXES = 1e10;
/** The starts in a row that may find nothing are this much work, but between these numbers. */
const PATIENCE = { work: 2e5, least: 8, most: 384 };
/** A dense factorisation of order n counts as n³ over this, since its kernels are so much quicker. */
const DENSE_SPEED = 100;
/** What an evaluation of a user's model is taken to cost. */
const MODEL_WORK = 1e6;
/** A surrogate learns nearly as much from this many evaluations at a time as from each by itself. */
export const BATCH = 4;

/** The default. Twelve cells on a front of six dimensions would be millions of points. */
export function frontCells({ objectives, userVariables }: Program): number {
  return objectives <= 2 ? 100 : objectives === 3 ? 40 : Math.min(objectives - 1, userVariables) < 6 ? 12 : 6;
}

export function planFor(problem: Problem, program: Program, options: Options): Plan {
  const { objectives: k, userVariables: n } = program;
  const { depth, corrector = "auto", keep = "pareto" } = options;
  const space = options.space ?? (k === 0 || depth !== undefined ? "parameter" : "objective");
  const refuse = (condition: boolean, message: string): void => {
    if (condition) throw new ProblemError(message);
  };
  refuse(
    depth !== undefined && options.cells !== undefined,
    "--cells and --depth both set the grid. Give one of them.",
  );
  refuse(
    depth !== undefined && space === "objective",
    "--depth partitions parameter space. Use --cells with --space objective.",
  );
  refuse(
    k === 0 && space === "objective",
    "A zero set has no objectives, so its boxes lie in parameter space. Leave out --space.",
  );
  refuse(
    corrector === "nelder-mead" && n > MOST_NELDER_MEAD_VARIABLES,
    `Nelder-Mead is of use for at most ${MOST_NELDER_MEAD_VARIABLES} variables, and there are ${n}. Use --corrector auto.`,
  );
  const unbounded = problem.lower.findIndex((lower, j) => problem.upper[j] - lower === Infinity);
  if (space === "parameter" && unbounded >= 0) {
    const advice = k > 0 ? "Give it bounds, or use --space objective." : "Give it bounds.";
    throw new ProblemError(
      `Boxes in parameter space need finite bounds, and ${variableNames(problem.blocks)[unbounded]} has none. ${advice}`,
    );
  }

  const free =
    problem.lower.reduce((count, lower, j) => count + Number(lower < problem.upper[j]), 0) -
    problem.discrete.filter(({ variable: j }) => problem.lower[j] < problem.upper[j]).length;
  const equalities = program.equality
    .subarray(program.firstRow + k)
    .subarray(0, program.userConstraints)
    .reduce((sum, one) => sum + one, 0);
  const freedom = Math.max(0, free - equalities);

  const plan: Plan = {
    space,
    keep,
    geometry: space === "objective" && keep === "pareto" ? "columns" : "boxes",
    prune: k > 0 && (options.prune ?? false),
    cells:
      depth !== undefined
        ? cellsAtDepth(depth, n, 0)
        : (options.cells ?? (space === "parameter" ? 32 : frontCells(program))),
    depth,
    corrector,
    tolerance: options.tolerance,
    trace: options.trace,
    seed: options.seed ?? 1,
    gap: options.gap ?? 1,
    prove: options.prove ?? false,
    batch: options.batch ?? BATCH,
    starts: options.starts,
    patience: 0,
    convex: program.convex && program.discrete.length === 0,
    dimension: k === 0 ? freedom : Math.min(k - 1, free),
    work: program.model
      ? MODEL_WORK
      : termsOf(program.kernels) + program.size + program.plan.entries + program.plan.border ** 3 / DENSE_SPEED,
    valueWork: program.model
      ? MODEL_WORK
      : program.isTabulated
        ? program.listing.left.length
        : termsOf(program.written ?? program.kernels),
  };
  plan.patience = Math.round(Math.min(PATIENCE.most, Math.max(PATIENCE.least, PATIENCE.work / plan.work)));
  if (program.linear && program.discrete.length > 0 && !isPurelyDiscrete(program))
    refuseHugeCoefficient(problem, program);
  checkCells(plan, plan.cells, depth === undefined ? "--cells" : "--depth");
  return plan;
}

function refuseHugeCoefficient({ constraints, blocks }: Problem, program: Program): void {
  const { firstRow, objectives, userVariables } = program;
  // With endless extents, the objectives' rows are scaled to nothing.
  const form = new LinearForm(program, new Float64Array(objectives).fill(Number.MAX_VALUE));
  const { row = 0, column = 0 } = form.hugeEntry() ?? {};
  const name = constraints.flatMap(({ names }) => names)[row - firstRow - objectives];
  if (name === undefined || column >= userVariables) return;
  const { starts, indices, values } = form.matrix;
  const size = Math.abs(
    values[indices.indexOf(row - form.columns, starts[column])] / form.scale[row] / form.scale[column],
  );
  throw new ProblemError(
    `In the constraint ${name}, the coefficient of ${variableNames(blocks)[column]} has a size of ${size.toExponential(0)}, which is too far above the rest of the row for the mixed-integer solver.`,
    { suggestion: "If it is a big M, make it no larger than the most that the row's other terms can reach." },
  );
}

export function settingsOf({ corrector, tolerance, trace }: Plan): TaskSettings {
  return { corrector, tolerance, trace };
}

export function checkCells({ dimension }: Plan, cells: number, flag: string): void {
  if (cells > MOST_CELLS) {
    throw new ProblemError(
      `${flag} gives more than the limit of ${grouped(MOST_CELLS)} cells along an axis. Lower it.`,
    );
  }
  if (cells ** dimension > MOST_BOXES) {
    throw new ProblemError(
      `With ${cells} cells along each axis, a set of ${dimension} dimensions has about ${(cells ** dimension).toExponential(0)} boxes, ` +
        `past the limit of ${MOST_BOXES.toExponential(0)}. Lower ${flag}; ${Math.max(1, Math.floor(1e6 ** (1 / dimension)))} cells give about a million.`,
    );
  }
}
