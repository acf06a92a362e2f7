/** A chosen design in the user's terms. */

import { rounded } from "../../engine/results/messages.js";
import { blockOfEach, type Run, unitsOf } from "../../run/summary.js";
import type { Picked } from "./picked.js";
import type { Rule } from "./rule.js";
import type { Choice } from "./search.js";
import type { Stored } from "./stored.js";

/** A limit with a plain number on its right. */
const SIMPLE_LIMIT = /^([^<>=≤≥]+)(<=|>=|==|≤|≥)\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*$/i;

/** `texts` holds, for each instance of a limit, what the user wrote. */
export function present(
  { summary, names }: Run,
  { ranges }: Stored,
  rule: Rule,
  { design, excess, rates }: Choice,
  texts: string[],
): Picked<number | string> {
  const { objectives, variables, constraints } = names;
  const shares = (weights: number[]): number[] => weights.map((weight, i) => weight * (ranges[i] || 1));
  const heaviest = (weights: number[]): number => shares(weights).indexOf(Math.max(...shares(weights)));
  const priced = heaviest(design.weights);
  const limits = texts.flatMap((limit, i) =>
    excess[i] === 0 ? [] : [{ limit, excess: Math.abs(excess[i]), nearest: moved(limit, excess[i]) }],
  );
  const [blocks, units] = [blockOfEach(summary), [...unitsOf(summary)]];
  const warnings = [
    summary.status !== "complete" && "The run was stopped early, so a better design may lie where it had not been yet.",
    rule.warning,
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
    variables: Object.fromEntries(
      variables.map((name, j) => [name, blocks[j].labels?.[design.x[j] - 1] ?? design.x[j]]),
    ),
    ...(units.length > 0 && { units: Object.fromEntries(units) }),
    tradeOffs: (rates ?? []).map(({ give, gain, rate }) => ({ give: objectives[give], gain: objectives[gain], rate })),
    prices: [...constraints, ...texts].flatMap((constraint, c) => {
      const multiplier = limits.length === 0 ? design.multipliers[c] : 0;
      return multiplier
        ? [{ constraint, objective: objectives[priced], price: multiplier / design.weights[priced] }]
        : [];
    }),
    unmet: limits,
    warnings: warnings.filter((warning) => typeof warning === "string"),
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
