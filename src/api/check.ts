/** What a problem is, and what a solve of it would do, without solving it. */

import type { Course } from "../engine/courses/course.js";
import { choiceMethod, courseFor } from "../engine/courses/courses.js";
import { prepare, threadsFor } from "../engine/engine.js";
import type { Options } from "../engine/options.js";
import { defaultThreads } from "../machine.js";
import { planSymmetric } from "../linalg/plan.js";
import { combinationsOf, searchedDomains } from "../manifold/discrete/domains.js";
import { tolerancesFor } from "../manifold/tolerances.js";
import { checkKeys } from "../problem/arguments.js";
import { LOAD_OPTIONS, type LoadOptions, loadProblem } from "../problem/load.js";
import { optionsFor, type ProblemInput, readStarts } from "../run/settings.js";
import { compareGradients, type GradientCheck } from "./gradients.js";

export interface CheckOptions extends Options, LoadOptions {}

export interface Checked {
  problem: string;
  objectives: { name: string; sense: "minimize" | "maximize" }[];
  variables: { count: number; fixed: number; unbounded: number };
  /** Where there are discrete variables: the user's, those added for jumps and tables, and how they are gone through. */
  choices?: { variables: number; added: number; combinations: number | null; method: ReturnType<typeof choiceMethod> };
  /** A zero set's equations count as equalities. */
  constraints: { equalities: number; inequalities: number };
  /** Of the front or the zero set, where it is regular. */
  dimension: number;
  /** Proved convex, so that every local front is the global one. */
  convex: boolean;
  /** Linear, if need be with the added variables, so that the simplex method of HiGHS corrects it. */
  linear: boolean;
  /** Variables added so that `abs`, `min`, `max` and the edges of domains become smooth constraints. */
  addedVariables: number;
  /** Whether a solution may still lie where there is no derivative. */
  rough: boolean;
  derivatives: "exact" | "model gradients" | "finite differences";
  /** The linear system of a Newton step: a structured interior, and a dense border for long sums and rows. */
  linearAlgebra: {
    method: "diagonal" | "banded" | "sparse" | "dense";
    unknowns: number;
    border: number;
    bandwidth: number;
    factorEntries: number;
  };
  /** As `solve` would take them. `tolerance` is absent where a model's noise sets it, and `starts` for no set number. */
  options: Pick<
    Options,
    "space" | "cells" | "depth" | "keep" | "prune" | "corrector" | "tolerance" | "starts" | "threads"
  >;
  /** The kind of problem, and what a run of it does in turn. A stage that depends on a condition is indented below it. */
  course: { name: Course["name"]; stages: string[] };
  /** The rows of the `start` table. */
  givenStarts: number;
  /** For a model that has gradients. */
  gradients?: GradientCheck;
  warnings: string[];
}

export async function check(input: ProblemInput, given: CheckOptions = {}): Promise<Checked> {
  checkKeys("check", given);
  const problem = await loadProblem(input, given);
  const options = optionsFor(problem, input, given, LOAD_OPTIONS);
  // Nothing here starts a command, so it needs no permission.
  const threads = threadsFor(problem, { ...options, allowCommand: true }, options.threads ?? defaultThreads());
  const posed = prepare(problem, options);
  const { program, plan } = posed;
  const course = courseFor(posed, [{ cells: plan.cells, proofEffort: Number(options.prove ?? false) }]);
  const { lower, upper, model } = problem;
  const variables = (holds: (j: number) => boolean): number => lower.reduce((sum, _, j) => sum + Number(holds(j)), 0);
  const constraints = (equality: boolean): number =>
    problem.constraints.reduce((sum, each) => sum + (each.equality === equality ? each.value.count : 0), 0);
  const { space, cells, depth, keep, prune, corrector, starts } = plan;
  const { method, border, bandwidth, entries } = program.plan.interior
    ? program.plan
    : planSymmetric(program.plan.pattern);
  const combinations = combinationsOf(searchedDomains(program));
  const tolerance = model ? plan.tolerance : tolerancesFor(plan.tolerance, undefined).stationary;
  return {
    problem: problem.source.name,
    objectives: problem.objectives.map(({ name, sign }) => ({ name, sense: sign > 0 ? "minimize" : "maximize" })),
    variables: {
      count: lower.length,
      fixed: variables((j) => lower[j] === upper[j]),
      unbounded: variables((j) => upper[j] - lower[j] === Infinity),
    },
    choices:
      program.discrete.length === 0
        ? undefined
        : {
            variables: problem.discrete.length,
            added: program.discrete.length - problem.discrete.length,
            combinations: combinations < Infinity ? combinations : null,
            method: program.objectives > 0 ? choiceMethod(posed) : "search",
          },
    constraints: { equalities: constraints(true), inequalities: constraints(false) },
    dimension: plan.dimension,
    convex: program.convex,
    linear: program.linear,
    addedVariables: program.variables - program.userVariables,
    rough: program.nonsmooth,
    derivatives: !model ? "exact" : model.hasGradients ? "model gradients" : "finite differences",
    linearAlgebra: { method, unknowns: program.size, border, bandwidth, factorEntries: entries },
    options: {
      space,
      ...(depth === undefined ? { cells } : { depth }),
      keep,
      prune,
      corrector,
      tolerance,
      starts,
      threads,
    },
    course: { name: course.name, stages: course.stages.describe(posed) },
    givenStarts: (await readStarts(problem, options))?.rows.length ?? 0,
    gradients: model?.hasGradients ? await compareGradients(problem, program, plan.seed) : undefined,
    warnings: problem.warnings,
  };
}
