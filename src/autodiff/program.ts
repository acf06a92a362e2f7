/** A problem compiled once into plain data, from which any thread builds its own evaluator. */

import { type Listing, listingOf } from "../checker/listing.js";
import { planLater, planSymmetric, type SymmetricPlan } from "../linalg/plan.js";
import { operationsIn, unreadBy } from "../problem/expression.js";
import { spread } from "../problem/formula/fold.js";
import { presolve } from "./analysis/presolve.js";

import type { Discrete, Problem } from "../problem/problem.js";
import type { Interval } from "../problem/operators/interval.js";
import type { Kernels } from "./codegen/kernel.js";
import { prepareWasm } from "./codegen/wasm-terms.js";
import { kernelsOf, layOut, type Layout } from "./tape/layout.js";
import { lift } from "./analysis/lift/lift.js";
import type { Row } from "./analysis/lift/lifting.js";
import { negate } from "./nodes.js";
import { type Facts, factsOf } from "./analysis/facts.js";
import { affineInstances, areConvex } from "./analysis/convexity.js";
import { record } from "./tape/tape.js";

/** Counts, and places in a point z; layout.ts draws them. */
export interface Dimensions {
  userVariables: number;
  variables: number;
  t: number;
  firstRow: number;
  objectives: number;
  userConstraints: number;
  size: number;
}

export interface Program extends Dimensions, Omit<Layout, "pattern"> {
  plan: SymmetricPlan;
  /**
   * For the checker. It has the user's own bounds. It leaves out long objectives that are defined everywhere and are
   * compiled as they are written: those have no say in feasibility, and would cost more than the point's whole solve.
   */
  listing: Listing;
  /** Whether its bounds and coefficients may be tighter than the user's. */
  isPresolved: boolean;
  /** Whether intervals show that the constraints leave nothing of the bounds. */
  isEmpty: boolean;
  /** As close as the constraints allow: see presolve.ts. */
  lower: Float64Array;
  upper: Float64Array;
  /** Where each of the user's scalars, vectors and matrices begins, and where the last ends. */
  blockStarts: Int32Array;
  /** A first guess at each of the user's variables, or NaN. Absent if none has one. */
  start?: Float64Array;
  /** Ascending by variable: the user's, then hidden ones. All else here describes the relaxation. */
  discrete: Discrete[];
  /** Where some variables are discrete: 1 for each of the user's that nothing depends on. */
  isUnread?: Uint8Array;
  /** For a hidden variable whose bounds are the edge of a formula's domain: a size that it has off the edge, up to 1. Else 0. */
  domain: Float64Array;
  /** The hidden variables that round corners off: see lift/kinks.ts. */
  widths: number[];
  /** 1 at the place in z of each equality, those of the auxiliary values included. */
  equality: Uint8Array;
  /** Where some variables are discrete and not all rows affine: 1 for each row that is, from the first objective on. */
  isAffine?: Uint8Array;
  /** The constant part of each objective. The kernels leave it out, so that it cannot swamp the rest. */
  offsets: Float64Array;
  /** -1 for each objective that the user maximises, else 1. */
  signs: number[];
  /** An interval that holds each objective, as it is minimised, all over the bounds. */
  intervals: Interval[];
  /** Where there are hidden variables: the objectives and constraints as written, then what those stand for. */
  written?: Kernels;
  model?: { outputs: number; hasGradients: boolean };
  /** Proved convex, so every local front is the global one. */
  convex: boolean;
  /** Proved convex wherever the discrete variables are held. */
  convexPatches: boolean;
  /**
   * All rows are affine once lift.ts has rewritten kinks, jumps and tables. `constantSlopes` is then the whole Jacobian, and
   * the kernels' `auxiliaryConstants` and `rowConstants` are the rest.
   */
  linear: boolean;
  /** It is linear only by tables of its discrete variables' values: see lift/tables.ts. */
  isTabulated: boolean;
  /** A solution may lie where there is no derivative. */
  nonsmooth: boolean;
}

/** The simplex method needs no Newton matrix. Above this size, planning its factors would take a noticeable time. */
const WORTH_DEFERRING = 1000;
/** Objectives of more operations than this are long. */
const LONG = 200;

/** More choices than this cannot all be tried: where no variable is continuous, and where some are. */
const MANY_CHOICES = { points: 1e6, patches: 1000 };

function hasManyChoices({ lower, upper, discrete }: Problem): boolean {
  const count = discrete.reduce((all, { variable: j, values }) => all * (values?.length ?? upper[j] - lower[j] + 1), 1);
  return count > MANY_CHOICES[discrete.length === lower.length ? "points" : "patches"];
}

/** Unless it `isPresolved`, the program has the user's own bounds. */
export function compile(given: Problem, isPresolved = true): Program {
  const bounds = isPresolved ? presolve(given) : given;
  const problem = { ...given, lower: (bounds ?? given).lower, upper: (bounds ?? given).upper };
  const n = problem.lower.length;
  const k = problem.objectives.length;
  const outputs = problem.model?.outputs.length ?? 0;
  const facts = factsOf(problem);
  const rows: Row[] = [
    ...problem.objectives.map(({ value, sign }) => ({ value: sign > 0 ? value : negate(value), equality: false })),
    ...problem.constraints,
  ];
  // Tables make a weak program, which is worth having only where nothing else could prove the front.
  const wantsTables = (): boolean => !problem.model && hasManyChoices(problem) && !areConvex(rows, facts.intervals);
  const lifted = lift(rows, problem, facts, k > 0, wantsTables, Boolean(problem.source?.traced));
  const valuesOf = (list: Row[]): Row["value"][] => list.map((row) => row.value);
  const variables = lifted.hidden.reduce((count, { definition }) => count + definition.count, n);

  const linear = k > 0 && !problem.model && lifted.affine;
  const convex = linear || (k > 0 && areConvex(rows, facts.intervals));
  const tape = record(valuesOf(lifted.rows), variables, outputs, linear ? "slopes" : "derivatives");
  const offsets = tape.rowConstants.slice(0, k);
  tape.rowConstants.fill(0, 0, k);
  const { pattern, kernels, constantSlopes, modelSlots, auxiliaryRows } = layOut(tape, {
    objectives: k,
    modelInputs: outputs && n,
    modelOutputs: outputs,
  });

  const t = variables + tape.auxiliaryConstants.length;
  const firstRow = 2 * t + 1 - variables;
  const equality = new Uint8Array(pattern.size).fill(1, t + 1, firstRow);
  let at = firstRow;
  for (const row of lifted.rows) equality.fill(Number(row.equality), at, (at += row.value.count));

  const [lower, upper, domain] = [0, 1, 2].map(() => new Float64Array(variables));
  lower.set(problem.lower);
  upper.set(problem.upper);
  const widths: number[] = [];
  const discrete = [...problem.discrete];
  at = n;
  for (const hidden of lifted.hidden) {
    const end = at + hidden.definition.count;
    lower.set(spread(hidden.lower, end - at), at);
    upper.set(spread(hidden.upper, end - at), at);
    for (let j = at; j < end && hidden.role === "choice"; j++)
      discrete.push({ variable: j, values: undefined, ordered: true });
    if (hidden.role === "domain")
      domain.set(
        facts.sizesOf(hidden.definition).map((size) => Math.min(1, size)),
        at,
      );
    for (let j = at; j < end && hidden.role === "width"; j++) widths.push(j);
    at = end;
  }

  const objectives = valuesOf(rows.slice(0, k));
  const hasPlainObjectives =
    variables === n && discrete.length === 0 && operationsIn(objectives) > LONG && objectives.every(facts.isDefined);

  const isConvexWhenHeld = (list: Row[], { intervals, isDiscrete }: Facts): boolean =>
    areConvex(list, intervals, isDiscrete);
  // Lifting may hide a convexity that the rows as written show; but only the lifted rows know the hidden choices.
  const convexPatches =
    convex ||
    (k > 0 && discrete.length > 0 && isConvexWhenHeld(rows, facts)) ||
    (k > 0 &&
      discrete.length > problem.discrete.length &&
      isConvexWhenHeld(lifted.rows, factsOf({ lower, upper, discrete })));

  let written: Kernels | undefined;
  if (variables > n) {
    const tape = record([...valuesOf(rows), ...lifted.hidden.map((hidden) => hidden.definition)], n, outputs, "values");
    written = prepareWasm(kernelsOf(tape), tape, false);
    offsets.forEach((offset, i) => (written!.rowConstants[i] -= offset));
  }

  // A literal that starts with a spread gets a new hidden class each time, which would slow every loop that reads it.
  return {
    kernels,
    constantSlopes,
    modelSlots,
    auxiliaryRows,
    userVariables: n,
    variables,
    t,
    firstRow,
    objectives: k,
    userConstraints: problem.constraints.reduce((count, { value }) => count + value.count, 0),
    size: pattern.size,
    plan: linear && pattern.size > WORTH_DEFERRING ? planLater(pattern) : planSymmetric(pattern),
    listing: listingOf(hasPlainObjectives ? { ...given, objectives: [] } : given),
    isPresolved,
    isEmpty: !bounds,
    lower,
    upper,
    blockStarts: Int32Array.from([...problem.blocks.map(({ offset }) => offset), n]),
    start: problem.start,
    discrete,
    isUnread: problem.discrete.length > 0 && !problem.model ? unreadBy(valuesOf(rows), n) : undefined,
    domain,
    widths,
    equality,
    isAffine: discrete.length > 0 && !linear ? affineInstances(valuesOf(lifted.rows)) : undefined,
    offsets,
    signs: problem.objectives.map(({ sign }) => sign),
    intervals: rows.slice(0, k).map(({ value }) => facts.intervals(value)),
    written,
    model: problem.model && { outputs, hasGradients: problem.model.hasGradients },
    convex,
    convexPatches,
    linear,
    isTabulated: lifted.isTabulated,
    nonsmooth: lifted.nonsmooth,
  };
}
