/** What "best" means for a pick. */

import { ProblemError, quote } from "../../problem/error.js";
import { suggestFrom } from "../../problem/text/nearest.js";
import type { Stored } from "./stored.js";

export interface Wish {
  /** The objective to make as good as it can be; or a variable or a named formula to make least, or with a minus most. */
  best?: string;
  /** The point where the front bulges most towards the ideal. This is the default. */
  knee?: boolean;
  /** The least sum of the objectives in their own units, with maximised ones negated. One left out has weight 0. */
  weights?: Record<string, number>;
}

export interface Rule {
  goal: { weights: number[] } | { target: number[] };
  /** Lower is better. */
  score(costs: number[]): number;
  warning?: string;
}

/** Among equals, the sum of all the objectives decides, with this share of the weight. */
const TIE_BREAK = 1e-7;
/** A front has a knee if it comes this much closer to the ideal than its ends, in summed shares of the ranges. */
const BULGE = 1e-3;

export function checkWish({ best, knee, weights }: Wish, names: string[]): void {
  if ([best !== undefined, knee, weights !== undefined].filter(Boolean).length > 1) {
    throw new ProblemError("--best, --knee and --weights each say which design to take.", {
      suggestion: "Give one of them.",
    });
  }
  if (weights !== undefined) inOrder(weights, names);
}

/** For a wish that names no `best`. */
export function ruleFor({ weights }: Wish, names: string[], stored: Stored): Rule {
  return weights === undefined ? kneeOf(stored) : weighted(inOrder(weights, names), stored);
}

function inOrder(weights: Record<string, number>, names: string[]): number[] {
  const suggestion = `Write --weights ${names.map((name) => `${name}=1`).join(",")}.`;
  if (typeof weights !== "object" || weights === null) throw new ProblemError("Weights go by name.", { suggestion });
  for (const [name, weight] of Object.entries(weights)) {
    if (!names.includes(name)) {
      throw new ProblemError(`--weights: ${quote(name)} is not an objective.`, {
        suggestion: suggestFrom(name, names, "objectives"),
      });
    }
    if (!(Number.isFinite(weight) && weight >= 0)) {
      throw new ProblemError(
        `The weight of ${name} must be a number, 0 or more. A maximised objective needs no minus.`,
        { suggestion },
      );
    }
  }
  if (!Object.values(weights).some((weight) => weight > 0))
    throw new ProblemError("No weight is above 0.", { suggestion });
  return names.map((name) => (Object.hasOwn(weights, name) ? weights[name] : 0));
}

export function weighted(weights: number[], { ideal, ranges }: Stored): Rule {
  const size = weights.reduce((sum, weight, i) => sum + weight * ranges[i], 0);
  const full = weights.map((weight, i) => weight + (ranges[i] > 0 ? (TIE_BREAK * size) / ranges[i] : 0));
  return { goal: { weights }, score: (costs) => costs.reduce((sum, cost, i) => sum + full[i] * (cost - ideal[i]), 0) };
}

function kneeOf(stored: Stored): Rule {
  const { costs, ideal, ranges } = stored;
  if (ranges.every((range) => range === 0))
    return weighted(
      ranges.map(() => 1),
      stored,
    );
  const rule = weighted(
    ranges.map((range) => (range > 0 ? 1 / range : 0)),
    stored,
  );
  const leastBy = (score: (point: number[]) => number): number[] =>
    costs.reduce((a, b) => (score(b) < score(a) ? b : a));
  const ends = ideal.map((_, i) =>
    leastBy(
      weighted(
        ranges.map((range, j) => Number(i === j && range > 0)),
        stored,
      ).score,
    ),
  );
  const endScore = Math.min(...ends.filter((_, i) => ranges[i] > 0).map(rule.score));
  if (rule.score(leastBy(rule.score)) < endScore - BULGE) return rule;
  return {
    goal: { target: ideal },
    score: (point) => Math.max(...point.map((cost, i) => (ranges[i] > 0 ? (cost - ideal[i]) / ranges[i] : 0))),
    warning:
      "The front does not bulge towards the ideal, so it has no knee. This design gives up the same share of each objective's range.",
  };
}
