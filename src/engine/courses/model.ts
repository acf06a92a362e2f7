/**
 * The course of a model's front, whose evaluations are the cost of the run. Surrogates search it first. Where it is smooth,
 * continuation then starts from their solutions; and they go on wherever that fails.
 */

import { COARSE_MISFIT } from "../driver/covering.js";
import type { RunView } from "../driver/driver.js";
import { COLUMNS } from "../geometry/columns.js";
import {
  bestEvaluations,
  CostlyModel,
  exploring,
  finishing,
  firstSeeds,
  furtherSeeds,
  probing,
} from "../methods/surrogates/method.js";
import type { Posed } from "../plan.js";
import { closing } from "./closing.js";
import { type Course, frontCourse, type Parts, sampling } from "./course.js";
import { givenStarts } from "./given.js";
import { fittingTheGrid, gather, grids, inOrder, search, stage, type Stage, surveying, when } from "./stages.js";

export function modelCourse(posed: Posed, parts: Parts): Course {
  const { problem, plan } = posed;
  const formulas = frontCourse(posed, parts);
  const ending = gather(bestEvaluations);
  if (!exploring.suits!(posed)) return { ...formulas, name: "model", ending };

  const modelOf = (run: RunView): CostlyModel => run.memory(CostlyModel, "run");
  const isSmooth = (run: RunView): boolean => modelOf(run).isSmooth;
  const hasGrid = ({ level }: RunView): boolean => level !== undefined;
  const { needsSamples } = parts;
  // The evaluated points show the front's extent, so the covering needs no coarse grid.
  const continuation = (isLastTry: boolean): Stage =>
    when(
      "the model is smooth",
      isSmooth,
      gather(firstSeeds(isLastTry)),
      when(
        "a seed has converged",
        ({ pending }) => pending.length > 0,
        grids(COLUMNS, [plan.cells], COARSE_MISFIT),
        search(COARSE_MISFIT, furtherSeeds, probing),
        sampling(needsSamples && ((run) => !modelOf(run).isForeseen && needsSamples(run))),
        fittingTheGrid,
        closing(...parts.last),
      ),
    );
  // Where no seed converges, the surrogates may only have been too rough, and are better by the end of their search.
  const secondTry = inOrder(continuation(true), when("that has worked", hasGrid, gather(finishing(plan.cells))));
  const isUnbounded = problem.lower.some((lower, j) => problem.upper[j] - lower === Infinity);
  return {
    name: "model",
    pace: parts.pace,
    stages: inOrder(
      ...(isUnbounded ? [surveying] : []),
      gather(exploring),
      when(
        "that finds no feasible point",
        (run) => !modelOf(run).hasFront,
        stage("going on as with formulas", formulas.stages.run),
      ),
      when(
        "it finds one",
        (run) => modelOf(run).hasFront,
        when("the model is smooth", isSmooth, givenStarts),
        continuation(false),
        gather(finishing(plan.cells)),
        when("no seed has converged", (run) => !hasGrid(run), stage("trying the seeds once more", secondTry.run)),
      ),
    ),
    refinement: (cells, from) => inOrder(formulas.refinement(cells, from), gather(finishing(cells))),
    ending,
  };
}
