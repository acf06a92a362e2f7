/** A chosen design in the user's terms. */

import { rounded } from "../../engine/results/messages.js";
import { blockOfEach, type Run, type Summary, unitsOf } from "../../run/summary.js";
import type { Answer } from "../../problem/formats/nl/solution.js";
import type { Picked } from "./picked.js";
import type { Found } from "./question.js";

/** A limit with a plain number on its right. */
const SIMPLE_LIMIT = /^([^<>=≤≥]+)(<=|>=|==|≤|≥)\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*$/i;

/** The objective that has the most weight at the design, in which prices are given. */
function pricedBy({ design, ranges }: Found): number {
  const shares = design.weights.map((weight, i) => weight * (ranges[i] || 1));
  return shares.indexOf(Math.max(...shares));
}

export function present({ summary, names }: Run, found: Found): Picked<number | string> {
  const { design, excess, rates } = found;
  const { objectives, variables, constraints } = names;
  const [priced, other] = [pricedBy(found), found.objectives.at(objectives.length)];
  const texts = found.limits.flatMap(({ text, constraint }) => constraint.names.map(() => text));
  const limits = texts.flatMap((limit, i) =>
    excess[i] === 0 ? [] : [{ limit, excess: Math.abs(excess[i]), nearest: moved(limit, excess[i]) }],
  );
  const [blocks, units] = [blockOfEach(summary), [...unitsOf(summary)]];
  const warnings = [
    summary.status !== "complete" && "The run was stopped early, so a better design may lie where it had not been yet.",
    ...found.warnings,
    design.isUncorrected &&
      "No solve has converged, as happens at nested kinks. This design is feasible and the best that was found, but a better one may lie close by.",
    ...limits.map(
      ({ limit, excess, nearest }) =>
        `"${limit}" cannot be met. ` +
        (nearest
          ? `The nearest limit that can is "${nearest}".`
          : `The nearest design misses it by ${rounded(excess)}.`),
    ),
    !rates &&
      limits.length === 0 &&
      "The limits keep this design off the run's front: it is the best that meets them, but one that does not is better in every objective.",
  ];
  return {
    met: limits.length === 0,
    objectives: Object.fromEntries(
      objectives.map((name, i) => [name, (summary.senses[i] === "maximize" ? -1 : 1) * design.costs[i] + 0]),
    ),
    senses: Object.fromEntries(objectives.map((name, i) => [name, summary.senses[i]])),
    ...(other && {
      best: {
        name: other.name,
        sense: other.sign > 0 ? "minimize" : "maximize",
        value: other.sign * design.costs.at(-1)! + 0,
      },
    }),
    variables: Object.fromEntries(
      variables.map((name, j) => [name, blocks[j].labels?.[design.x[j] - 1] ?? design.x[j]]),
    ),
    ...(units.length > 0 && { units: Object.fromEntries(units) }),
    tradeOffs: (rates ?? []).map(({ give, gain, rate }) => ({ give: objectives[give], gain: objectives[gain], rate })),
    prices: [...constraints, ...texts].flatMap((constraint, c) => {
      const multiplier = limits.length === 0 ? design.multipliers[c] : 0;
      return multiplier
        ? [{ constraint, objective: found.objectives[priced].name, price: multiplier / design.weights[priced] }]
        : [];
    }),
    unmet: limits,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

/** The design as the AMPL solver protocol gives it. */
export function amplAnswer({ status, proof }: Summary, picked: Picked<number | string>, found: Found): Answer {
  const { met, objectives, variables, prices, warnings } = picked;
  // The proof of a front speaks of the objectives alone.
  const isProved = proof?.status === "proved" && !picked.best && found.rates !== undefined;
  const good = found.design.isUncorrected ? "doubtful" : isProved ? "proved" : "found";
  const values = Object.entries(objectives).map(([name, value]) => `${name} = ${rounded(value)}`);
  const what = !met ? "the nearest design" : isProved ? "a design on the proved front" : "the best design found";
  return {
    message: [`paretobox: ${what} has ${values.join(", ")}.`, ...warnings].join("\n"),
    result: status !== "complete" ? "stopped" : met ? good : "noPoint",
    design: {
      variables,
      prices: new Map(prices.map(({ constraint, price }) => [constraint, price])),
      objective: found.objectives[pricedBy(found)],
    },
  };
}

/** The limit with its number changed so that it holds, rounded outwards. */
function moved(limit: string, excess: number): string | undefined {
  const [, left, relation, right] = SIMPLE_LIMIT.exec(limit) ?? [];
  if (!left) return undefined;
  const direction = relation === ">=" || relation === "≥" ? -1 : 1;
  const exact = Number(right) + direction * excess;
  const step = 10 ** (Math.floor(Math.log10(Math.abs(exact) || 1)) - 7);
  const outwards = relation === "==" ? exact : direction * Math.ceil((direction * exact) / step - 1e-2) * step;
  return `${left}${relation} ${Number(outwards.toPrecision(8))}`;
}
