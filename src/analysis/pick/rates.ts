/**
 * Trade-off rates: the one-sided slopes of the front at a design,
 *
 *   rate = lim (f_gain - min { f_gain(x) : f_give(x) <= f_give + d, the others no worse }) / d   as d falls to 0.
 *
 * Where the front is smooth, that is the ratio of the two weights. At its ends and corners the weights are not unique,
 * and their ratio may be a slope that the front has on neither side. So each rate is measured by taking the step, with
 * the design's choices held, and the weights only lend it their precision.
 */

import type { Design } from "../probe.js";
import type { Problem } from "../../problem/problem.js";
import { atMost, weightedCost } from "./limits.js";
import type { Solver } from "./solver.js";
import type { Stored } from "./stored.js";

export interface Rate {
  give: number;
  gain: number;
  rate: number;
}

/** Shares of an objective's range: long enough to stand out from the solver's leeway, and short beside the front's bends. */
const STEP = { least: 1e-4, most: 2e-2, leeways: 1000 };
/** Each further step is this many times shorter. */
const SHORTENING = 8;
/** A slope that has not settled after so many steps is 0 or infinite. */
const STEPS = 3;
const AGREEMENT = 0.02;
/** In shares of the ranges. The solver's tie-breaks would hide a smaller slope. */
const LEAST_SLOPE = 1e-6;

export async function ratesAt(
  { x, costs, weights }: Omit<Design, "multipliers">,
  problem: Problem,
  { ranges }: Stored,
  solver: Solver,
  leeway: number,
): Promise<Rate[]> {
  const varying = [...ranges.keys()].filter((i) => ranges[i] > 0);
  const only = (i: number): number[] => costs.map((_, j) => Number(i === j));
  const agree = (a: number, b: number): boolean => Math.abs(a - b) <= AGREEMENT * a;
  const rates: Rate[] = [];
  for (const give of varying) {
    // The last quotient of each gain that is still open.
    const open = new Map(varying.filter((gain) => gain !== give).map((gain) => [gain, NaN]));
    let step = ranges[give] * Math.min(STEP.most, Math.max(STEP.least, STEP.leeways * leeway));
    for (let taken = 0; taken < STEPS && open.size > 0; taken++, step /= SHORTENING) {
      const held = costs.map((cost, i) => atMost(weightedCost(problem, only(i)), i === give ? cost + step : cost));
      await solver.probe({ ...problem, constraints: [...problem.constraints, ...held] }, async (probe) => {
        for (const [gain, last] of open) {
          const [moved] = await probe.solve([x], { weights: only(gain) });
          const [quotient, ratio] = [(costs[gain] - moved?.costs[gain]) / step, weights[give] / weights[gain]];
          const isReal = quotient * ranges[give] > LEAST_SLOPE * ranges[gain];
          const extrapolated = quotient + (quotient - last) / (SHORTENING - 1);
          const rate = agree(quotient, ratio) ? ratio : agree(quotient, last) ? extrapolated : undefined;
          if (isReal && rate !== undefined) rates.push({ give, gain, rate });
          if (isReal && rate === undefined) open.set(gain, quotient);
          else open.delete(gain);
        }
      });
    }
  }
  return rates.sort((a, b) => a.give - b.give || a.gain - b.gain);
}
