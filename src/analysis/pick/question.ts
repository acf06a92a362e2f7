/** What a pick asks of a problem, and the searches that answer it. */

import { withConstraints } from "../../problem/load.js";
import type { Objective, Problem } from "../../problem/problem.js";
import type { Limit } from "./limits.js";
import { quantityFor, withQuantity } from "./quantity.js";
import { checkWish, type Rule, ruleFor, weighted, type Wish } from "./rule.js";
import { type Choice, Search } from "./search.js";
import type { Solver } from "./solver.js";
import type { Stored } from "./stored.js";
import { limitFor, type Tolerance, tolerancesOf, type Within } from "./within.js";

export interface Question {
  wish: Wish;
  limits: Limit[];
  tolerances: Tolerance[];
  /** What `best` names. */
  best?: Objective;
  warnings: string[];
}

export interface Found extends Choice {
  /** The problem's own, and then any other quantity that `best` names. */
  objectives: Objective[];
  ranges: number[];
  limits: Limit[];
  warnings: string[];
}

/** It refuses whatever does not fit the problem, and needs no run. */
export function questionOf(problem: Problem, asked: Wish & { where?: string | string[]; within?: Within }): Question {
  checkWish(
    asked,
    problem.objectives.map(({ name }) => name),
  );
  const warnings: string[] = [];
  // A chain such as 1 <= x <= 2 is two constraints from one text.
  const limits = [asked.where ?? []].flat().flatMap((text) => {
    const limited = withConstraints(problem, [text]);
    warnings.push(...limited.warnings.slice(problem.warnings.length));
    return limited.constraints.slice(problem.constraints.length).map((constraint) => ({ text, constraint }));
  });
  const best = asked.best === undefined ? undefined : quantityFor(problem, asked.best);
  const tolerances = tolerancesOf(asked.within, problem.objectives);
  return { wish: asked, limits, tolerances, best: best?.objective, warnings: [...warnings, ...(best?.warnings ?? [])] };
}

/** Undefined if no solve converges. */
export async function answer(
  problem: Problem,
  stored: Stored,
  question: Question,
  solver: Solver,
): Promise<Found | undefined> {
  const { best, tolerances, wish, warnings } = question;
  const limits = question.limits.slice();
  const only = (objective: Objective, all: Objective[], points: Stored): Rule =>
    weighted(
      all.map((each) => Number(each === objective)),
      points,
    );
  const search = (objectives: Objective[], points: Stored, rule: Rule): Search =>
    new Search(
      { ...problem, objectives },
      limits.map(({ constraint }) => constraint),
      points,
      rule,
      solver.on(points),
    );

  const own = problem.objectives;
  for (const tolerance of tolerances) {
    const least = await search(own, stored, only(tolerance.objective, own, stored)).design();
    if (!least) return undefined;
    // Limits that cannot be met are reported as they are.
    if (least.excess.some(Boolean)) break;
    limits.push(limitFor(tolerance, least.design.costs[own.indexOf(tolerance.objective)]));
  }
  const isOther = best !== undefined && !own.includes(best);
  const [objectives, points] = isOther
    ? [[...own, best], await withQuantity(stored, problem, best, solver)]
    : [own, stored];
  const rule = best
    ? only(best, objectives, points)
    : ruleFor(
        wish,
        own.map(({ name }) => name),
        stored,
      );
  const last = search(objectives, points, rule);
  // The best in another quantity need not lie on the front, and has no trades along it.
  const choice = isOther ? await last.design().then((found) => found && { ...found, rates: [] }) : await last.run();
  return (
    choice && {
      ...choice,
      objectives,
      ranges: points.ranges,
      limits,
      warnings: [...warnings, ...(rule.warning ? [rule.warning] : [])],
    }
  );
}
