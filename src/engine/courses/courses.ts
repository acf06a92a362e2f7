/** The course for each kind of problem. It is chosen once. What all fronts share is in course.ts. */

import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { simplexRole } from "../../manifold/linear/corrector.js";
import { FINE_MISFIT } from "../driver/covering.js";
import type { RunView } from "../driver/driver.js";
import { simplexPace, usualPace, widePace } from "../driver/pace.js";
import { annealing } from "../methods/annealing/method.js";
import { branchAndBound } from "../methods/branch-and-bound/method.js";
import { rays } from "../methods/rays/method.js";
import { rebuilding } from "../methods/rebuilding/method.js";
import { crossings } from "../methods/crossings/method.js";
import { sharpEnds } from "../methods/ends/method.js";
import { everyPatch, everyPoint, hasFewChoices } from "../methods/enumeration/method.js";
import { gaps } from "../methods/gaps/method.js";
import { firstPointByIntervals, proofByIntervals, verdictOfIntervals } from "../methods/intervals/method.js";
import { junctions } from "../methods/junctions/method.js";
import type { Method } from "../methods/method.js";
import { mixedInteger } from "../methods/mixed-integer/method.js";
import { askedStarts } from "../methods/multistart/method.js";
import { neighbouringPatches, neighbouringPoints } from "../methods/neighbours/method.js";
import { population } from "../methods/population/method.js";
import { sandwichProof } from "../methods/sandwich/method.js";
import type { Posed } from "../plan.js";
import { secondOpinions } from "./anchors.js";
import { type Asked, type Course, frontCourse, type Parts } from "./course.js";
import { modelCourse } from "./model.js";
import { setCourse } from "./set.js";
import { gather, inOrder, search, selecting } from "./stages.js";
import { EarlySearch, earlySearch } from "../methods/multistart/early.js";

/** A large problem takes the wide course if so few of its starts fit into the budget of a search. */
const WIDE_PATIENCE = 32;
/** A wide run whose steps are this much work lasts for a second or more. */
const LASTING_WORK = 4e4;

export function courseFor(posed: Posed, asked: Asked[]): Course {
  const { program, plan } = posed;
  const parts = partsFor(posed);
  const firstByProof = firstPointByIntervals(Math.max(...asked.map(({ proofEffort }) => proofEffort)));
  parts.first.push(firstByProof);
  const course =
    plan.geometry === "boxes"
      ? setCourse(posed, parts, firstByProof)
      : (program.model ? modelCourse : frontCourse)(posed, parts);
  const stages = asked.flatMap(({ cells, proofEffort }, at) => [
    at === 0 ? course.stages : course.refinement(cells, asked[at - 1].cells),
    search(FINE_MISFIT, proofByIntervals(proofEffort)),
  ]);
  return {
    ...course,
    stages: inOrder(...stages, selecting),
    ending: inOrder(course.ending ?? inOrder(), gather(verdictOfIntervals)),
  };
}

function partsFor(posed: Posed): Parts {
  const { program, plan, effort } = posed;
  if (program.discrete.length > 0) return discrete(posed);
  if (simplexRole(program, plan.corrector) === "first") return linear(posed);
  return plan.geometry === "columns" && plan.patience <= WIDE_PATIENCE && effort.isLarge ? wide(posed) : smooth(posed);
}

function smooth({ program, plan }: Posed): Parts {
  return {
    name: "smooth",
    pace: usualPace(plan),
    anchors: { besides: secondOpinions, areExact: false },
    first: [population, askedStarts],
    early: [],
    needsSamples: program.convex ? undefined : () => true,
    last: [gaps, crossings, sharpEnds, sandwichProof],
  };
}

/** Local solves cost so much, and are so few, that all are begun at once. More follow only if they have led to different fronts. */
function wide(posed: Posed): Parts {
  const { program, plan } = posed;
  const early = (run: RunView): EarlySearch => run.memory(EarlySearch, "run");
  return {
    ...smooth(posed),
    name: "wide",
    pace: widePace(plan, program.objectives),
    isLasting: plan.work >= LASTING_WORK,
    anchors: { meanwhile: { method: earlySearch, starts: (run) => early(run).starts }, areExact: false },
    needsSamples: program.convex ? undefined : (run) => population.suits!(run) || early(run).hasMetOtherFronts,
  };
}

function linear({ plan }: Posed): Parts {
  return {
    name: "linear",
    pace: simplexPace(plan),
    anchors: { areExact: true },
    first: [askedStarts],
    early: [],
    last: [sandwichProof],
  };
}

function discrete(posed: Posed): Parts {
  const { program, plan } = posed;
  const [isPure, exhaustive] = [isPurelyDiscrete(program), exhaustiveMethodFor(posed)];
  const choices = plan.starts === 0 ? [] : choiceMethods(posed, exhaustive);
  const isSettled = hasFewChoices(posed)
    ? program.convexPatches || isPure
    : program.convex && (isPure || !program.isTabulated);
  const hasExactSolves = isPure || simplexRole(program, plan.corrector) === "first";
  const exactFirst = [...(exhaustive ? [exhaustive] : []), ...(isPure ? [annealing] : [])];
  return {
    name: "discrete",
    pace: usualPace(plan),
    anchors: { besides: hasExactSolves ? undefined : secondOpinions, areExact: false },
    first: [...(program.isTabulated ? exactFirst.reverse() : exactFirst), population, askedStarts],
    // A coarse grid needs no proof.
    early: program.convex && choices.length > 1 ? choices.slice(0, choices.indexOf(exhaustive!)) : choices,
    needsSamples: isSettled ? undefined : () => true,
    // Junctions and ends change the written points, which the choices then have to face again.
    last: plan.dimension > 0 ? [...choices, junctions, sharpEnds, ...choices] : choices,
  };
}

/** The method that goes through all choices, if one suits. */
function exhaustiveMethodFor(posed: Posed): Method | undefined {
  return [mixedInteger, everyPoint, everyPatch, branchAndBound].find((method) => method.suits!(posed));
}

function choiceMethods({ program }: Posed, exhaustive: Method | undefined): Method[] {
  const isPure = isPurelyDiscrete(program);
  const search = isPure ? [neighbouringPoints, annealing] : [neighbouringPatches];
  if (!exhaustive) return search;
  // A tree that only guides ends near good points, not on them.
  if (exhaustive === branchAndBound && !program.convex) return [rays, exhaustive, ...search, rebuilding];
  // Good points make an exact tree short, and are cheap where nothing is left to solve for.
  if (exhaustive === branchAndBound) return [isPure ? neighbouringPoints : rays, exhaustive];
  return exhaustive === mixedInteger && program.isTabulated ? [...search, exhaustive, rebuilding] : [exhaustive];
}

/** How the choices will be gone through, for `check`. */
export function choiceMethod(posed: Posed): "enumeration" | "branch-and-bound" | "search" {
  const method = exhaustiveMethodFor(posed);
  return method === everyPoint || method === everyPatch
    ? "enumeration"
    : posed.program.convex
      ? "branch-and-bound"
      : "search";
}
