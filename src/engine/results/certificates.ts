/** The evidence that a linear problem has no solution, in words. */

import type { Conflict, Ray } from "../../manifold/linear/certificate.js";
import { type Problem, variableNames } from "../../problem/problem.js";
import { grouped } from "../../problem/text/words.js";

const MOST_SHOWN = 20;
const MOST_MOVES = 8;

function shortened(items: string[], most: number): string {
  const rest = items.length - most;
  return rest > 0 ? `${items.slice(0, most).join(", ")}, and ${grouped(rest)} more` : items.join(", ");
}

/** Three or more in a row of one family become `supply[3] to supply[7]`. `places` are their numbers. */
function inRuns(places: number[], text: (place: number) => string): string[] {
  const family = (at: number): string => text(places[at]).replace(/\[.*?\]/, "[]");
  const runs: string[] = [];
  for (let first = 0, end = 1; first < places.length; first = end++) {
    while (places[end] === places[end - 1] + 1 && family(end) === family(first)) end++;
    if (end - first > 2) runs.push(`${text(places[first])} to ${text(places[end - 1])}`);
    else runs.push(...places.slice(first, end).map(text));
  }
  return runs;
}

export function conflictMessage({ constraints, bounds }: Conflict, names: string[], problem: Problem): string {
  const variables = variableNames(problem.blocks);
  const limits = (["lower", "upper"] as const).flatMap((side) =>
    inRuns(
      bounds.filter((bound) => bound.side === side).map(({ variable }) => variable),
      (j) => `${variables[j]} ${side === "lower" ? ">=" : "<="} ${problem[side][j]}`,
    ),
  );
  const named = shortened(
    inRuns(constraints, (c) => names[c]),
    MOST_SHOWN,
  );
  const subject =
    constraints.length === 1
      ? `The constraint ${named} cannot hold`
      : `These ${grouped(constraints.length)} constraints cannot all hold: ${named}`;
  const within =
    limits.length > 0
      ? `${constraints.length === 1 ? "" : ";"} with the bound${bounds.length === 1 ? "" : "s"} ${shortened(limits, MOST_SHOWN)}`
      : "";
  const advice =
    constraints.length + bounds.length > 1
      ? "Without any one of these, the others can hold. Loosen one."
      : "Correct it.";
  return `No feasible point exists. ${subject}${within}. ${advice}`;
}

/** A sentence on how the objective improves for ever. */
export function rayMessage({ moves }: Ray, problem: Problem): string {
  const variables = variableNames(problem.blocks);
  const steps = moves.map(
    ({ variable, rate }) => `${variables[variable]} by ${rate > 0 ? "+" : ""}${Number(rate.toPrecision(6))}`,
  );
  return `From any feasible point it gains 1, and all constraints still hold, each time that you change ${shortened(steps, MOST_MOVES)}.`;
}
