/** What a run tells its user of how it ended. */

import { LEEWAY } from "../../manifold/tolerances.js";
import { variableNames } from "../../problem/problem.js";
import { counted, grouped, percent } from "../../problem/text/words.js";
import type { Lately, RunView } from "../driver/driver.js";
import { abandonedBoxes } from "../geometry/present.js";
import type { Options } from "../options.js";
import type { StopReason } from "../scheduling/control.js";
import type { Cause } from "./causes.js";
import { conflictMessage, rayMessage } from "./certificates.js";
import { openEndsOf } from "./extent.js";
import { HOW, isConclusive, type Proof } from "./proof.js";
import type { Selection } from "./selection.js";

const MOST_SHOWN = 8;
const COARSE = 5e-3;
/** An end takes nearly all of an axis if it has this share of that, and gains less than this share of its own. */
const LOPSIDED = { share: 0.9, gain: 1e-3 };

export function rounded(value: number): string {
  return String(Number(value.toPrecision(6)));
}

export function listed(names: string[], text: (i: number) => string): string {
  const shown = names.slice(0, MOST_SHOWN).map((name, i) => `${name} ${text(i)}`);
  return shown.join(", ") + (names.length > MOST_SHOWN ? `, and ${names.length - MOST_SHOWN} more` : "");
}

export function latelyMessage({ share, evaluations }: Lately): string {
  return `The last ${counted(evaluations, "evaluation")} improved the front by ${percent(share)} of its extent.`;
}

export function foundMessage(run: RunView, { points, pieces }: Selection, proof: Proof): string {
  const { program, plan, starts, waves } = run;
  const converged = program.model && points.filter((point) => run.isCorrected(point)).length;
  if (converged !== undefined && converged < points.length)
    return `Found ${counted(points.length, "nondominated point")} in ${counted(waves.evaluations, "evaluation")}, of which ${converged ? grouped(converged) : "none"} ${converged > 1 ? "have" : "has"} converged.`;
  const set = program.objectives === 0 ? "the zero set" : plan.keep === "kkt" ? "the KKT set" : "the Pareto front";
  const from = starts > 0 ? counted(starts, "start") : "the given starts";
  if (program.objectives === 1 && points.length === 1)
    return proof.status === "proved" ? `Found the optimum from ${from}.` : `The point is the best found from ${from}.`;
  return `Found ${counted(points.length, "point")} of ${set}, in ${counted(pieces, "piece")}, from ${from}.`;
}

export function stopMessage(reason: StopReason, options: Options): string {
  switch (reason) {
    case "boxes":
      return `Stopped early at --max-boxes ${options.maxBoxes}.`;
    case "steps":
      return `Stopped early at --max-steps ${options.maxSteps}.`;
    case "evaluations":
      return `Stopped early at --max-evaluations ${options.maxEvaluations}.`;
    case "seconds":
      return `Stopped early at --max-seconds ${options.maxSeconds}.`;
    case "waiting":
      return "Waiting for evaluations.";
    case "memory":
      return "Stopped early because memory is running out. Lower --cells, or resume where there is more memory.";
    default:
      return "Interrupted.";
  }
}

export function causeMessage(cause: Cause, run: RunView): string {
  const { problem, store, layout, starts, plan, evidence, values } = run;
  const objectives = problem.objectives.map(({ name }) => name);
  const constraints = problem.constraints.flatMap(({ names }) => names);
  const more = "If there is one, give a point near it with --start, or search more with --starts.";
  switch (cause.kind) {
    case "infeasible": {
      const { violation, point } = cause;
      const place = listed(variableNames(problem.blocks), (j) => `= ${rounded(store.value(point, layout.z + j))}`);
      const [none, kind] = objectives.length > 0 ? ["No feasible point", "constraint"] : ["No zero", "equation"];
      const best = `The best point found is ${place}; there the most violated ${kind} is ${constraints[violation.constraint]}, by ${rounded(violation.amount)}. Check it and the bounds.`;
      if (isConclusive(evidence)) return `${none} exists: ${HOW[evidence.method!]}. ${best}`;
      const population = values > 0 ? ` and a population search of ${counted(values, "value")}` : "";
      return `${none} was found${starts > 0 ? ` from ${counted(starts, "start")}` : ""}${population}, which does not prove that there is none. ${best} ${more}`;
    }
    case "choices":
      return "No feasible point exists. The constraints can hold only with discrete variables between their allowed values. Allow more values, or loosen an equality or a narrow range.";
    case "conflict":
      return conflictMessage(cause.conflict, cause.names, problem);
    case "unbounded": {
      const { name, sign } = problem.objectives[cause.objective];
      if (cause.reached !== undefined)
        return `No best ${name} was found: it was still improving at ${rounded(sign * (cause.reached + run.program.offsets[cause.objective]))}. Bound the variables, or add a constraint on ${name}.`;
      const how = cause.ray ? ` ${rayMessage(cause.ray, problem)}` : "";
      return `The objective ${name} is unbounded: it ${sign > 0 ? "falls" : "grows"} without limit.${how} Bound the variables, or add a constraint on ${name}.`;
    }
    case "undefined": {
      if (problem.model && run.waves.calls.length + run.inputs.earlier.length === 0)
        return "The model was never called, since no design was found that meets the constraints that need no model. Check them and the bounds, or give such a design with --start.";
      const name = [...objectives, ...constraints][cause.row] ?? "A formula";
      return `${name} is not a finite number at any point that was tried. Check its formula and the bounds, or give a point where it is with --start.`;
    }
    case "unsolved":
      if (isConclusive(evidence))
        return `No feasible point exists: ${HOW[evidence.method!]}. Check the constraints and the bounds.`;
      if (plan.starts === 0)
        return "There is no point to start from: --starts 0 forbids a search. Give usable points with --start, or leave out --starts 0.";
      return `None of ${counted(starts, "start")} converged. Try a larger --tolerance if the functions are noisy, tighter bounds, or a point near the solution with --start.`;
  }
}

/** The reasons to doubt the points that were written, or that they are all. */
export function doubtsOf(run: RunView, { points, suspects }: Selection, isComplete: boolean): string[] {
  const { problem, level, program } = run;
  const warnings: string[] = [];
  const places = level && isComplete && !run.scales.searched ? abandonedBoxes(run) : [];
  if (places.length > 0) {
    const inObjectives = level!.grid.space === "objective";
    const names = inObjectives ? problem.objectives.map(({ name }) => name) : variableNames(problem.blocks);
    const where = listed(names, (i) => {
      const values = places.map((place) =>
        inObjectives ? problem.objectives[i].sign * (place[i] + program.offsets[i]) : place[i],
      );
      const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
      return low === high ? `= ${rounded(low)}` : `from ${rounded(low)} to ${rounded(high)}`;
    });
    warnings.push(
      `The frontier was abandoned at ${counted(places.length, "box", "boxes")} (${points.length} were kept) because corrections failed, near ${where}. ` +
        "The set may go on there. Try a start beyond it with --start, or a larger --tolerance.",
    );
  }
  for (const { objective, ray, reached } of points.length > 0 ? run.unbounded : []) {
    const { name, sign } = problem.objectives[objective];
    const stated = (cost: number): string => rounded(sign * (cost + program.offsets[objective]));
    const seen =
      reached === undefined
        ? `The front has no end: ${name} is unbounded along it, and ${sign > 0 ? "falls" : "grows"} without limit.`
        : `No end of the front was found: ${name} was still improving at ${stated(reached)}.`;
    const last = stated(run.extentOf(run.nondominated()).ideal[objective]);
    warnings.push(
      `${seen}${ray ? ` ${rayMessage(ray, problem)}` : ""} The points go as far as ${name} = ${last}. ` +
        `Add a constraint that keeps ${name} within the range of interest.`,
    );
  }
  for (const end of openEndsOf(run)) {
    const [best, worse] = end.map((i) => problem.objectives[i].name);
    warnings.push(
      `The front has no end towards the best ${best}: there ${worse} is unbounded. It is cut off where ${best} has all but ` +
        `stopped improving. Add a constraint that keeps ${worse} within the range of interest.`,
    );
  }
  const tolerance = points.length > 0 ? run.tolerances.stationary : 0;
  if (program.model && run.plan.tolerance === undefined && tolerance > COARSE) {
    warnings.push(
      `The model's outputs are so noisy or so coarsely rounded that the tolerance is ${rounded(tolerance)}. Parts of the front where ` +
        "an objective hardly changes may be missing. If you can, have the model give more digits.",
    );
  }
  const allowed = LEEWAY * tolerance;
  const corrected = suspects.filter((point) => run.isCorrected(point));
  const uncorrected = suspects.length - corrected.length;
  if (uncorrected > 0 && program.model) {
    warnings.push(
      `${counted(uncorrected, "point")} of ${grouped(points.length)} ${uncorrected === 1 ? "has" : "have"} not converged. Such points are feasible and the best that were evaluated, ` +
        "but better designs may lie close by. The column _residual estimates how far each is from stationary.",
    );
  } else if (uncorrected > 0) {
    warnings.push(
      `${counted(uncorrected, "point")} of ${grouped(points.length)} could not be corrected onto the front, as happens at nested kinks. They are feasible and the ` +
        "best that were found, but better designs may lie close by. The column _residual shows how far each is from stationary.",
    );
  }
  const rough = corrected.filter((point) => !(run.store.value(point, run.layout.residual) <= allowed)).length;
  if (rough > 0) {
    warnings.push(
      `${counted(rough, "point")} could not be improved but ${rough === 1 ? "has" : "have"} a residual above the tolerance of ${rounded(tolerance)}, ` +
        "as on a kink or in noise. The column _residual shows which.",
    );
  }
  return warnings;
}

export const OPEN_CHOICES =
  "Branch and bound has not ruled out every other choice, so better designs may exist. These are the best that were found. " +
  "Try a wider --gap, closer bounds, or another --seed.";

export function refutedWarning(count: number): string {
  return (
    `${counted(count, "point")} that the solvers had accepted ${count === 1 ? "misses" : "miss"} a constraint as it is written, and ${count === 1 ? "was" : "were"} left out. ` +
    "Part of the result may so be missing. Try a smaller --tolerance, or closer bounds."
  );
}

/** On a curve: the objective that gains next to nothing along nearly all of the other's range, if there is one. */
function lopsidedEnds(run: RunView, { points }: Selection): string[] {
  const { store, program, plan, unbounded } = run;
  const { objectives } = run.problem;
  if (
    objectives.length !== 2 ||
    plan.geometry !== "columns" ||
    points.length < 3 ||
    openEndsOf(run).size + unbounded.length > 0
  )
    return [];
  const { ideal, ranges } = run.extentOf([...points]);
  return [0, 1].flatMap((flat) => {
    const long = 1 - flat;
    const knee = points.reduce(
      (least, point) =>
        store.value(point, flat) - ideal[flat] <= LOPSIDED.gain * ranges[flat]
          ? Math.min(least, store.value(point, long))
          : least,
      Infinity,
    );
    const share = 1 - (knee - ideal[long]) / ranges[long];
    if (!(share > LOPSIDED.share)) return [];
    const { name, sign } = objectives[long];
    return (
      `The end with the best ${objectives[flat].name} takes ${percent(share)} of the range of ${name}, for under ${percent(LOPSIDED.gain)} of its own, so the cells are coarse for the rest. ` +
      `To see that closely, add a constraint such as ${name} ${sign > 0 ? "<=" : ">="} ${rounded(sign * (knee + program.offsets[long]))}.`
    );
  });
}

/** What else the user should know of a run. */
export function remarksOn(run: RunView, selection: Selection): string[] {
  const [{ waves }, { points, thinned }] = [run, selection];
  const warnings = lopsidedEnds(run, selection);
  if (thinned > 0) {
    warnings.push(
      `The grid has thinned the front: ${grouped(points.length + thinned)} nondominated points were found, and one is written for each box. Raise --cells to get them all.`,
    );
  }
  if (waves.failures > 0) {
    const first = waves.firstFailure
      ? ` The first was at ${waves.firstFailure.input}: ${waves.firstFailure.message}`
      : "";
    warnings.push(`${counted(waves.failures, "evaluation")} of the model failed.${first}`);
  }
  return warnings;
}
