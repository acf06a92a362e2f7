/**
 * Trade-off rates. With g the objectives, negated where maximised, a move along the front keeps Σ αᵢ dgᵢ = 0. So with
 * the others held, giving up one unit of objective i gains αᵢ / αⱼ units of objective j. Likewise moving a
 * constraint's limit by one unit changes objective j by |λ| / αⱼ. At an end or a corner the weights are not unique, so on a
 * curve they are checked against the next point.
 */

import { formatNumber } from "./format.js";

export interface Weighted {
  name: string;
  /** 1 if minimised, -1 if maximised. */
  sign: number;
  /** To follow a number. */
  unit: string;
  alpha: number;
  /** The objective's range over the front, which frees its weight of units. */
  extent: number;
  /** No point of the run is better in it, so whatever the weights say, no more can be bought. */
  isBest: boolean;
}

/** A weight below this share of the largest only breaks ties: the point is on the front's edge. */
const NEGLIGIBLE = 1e-4;
/** A slope that differs from the way to the next point by more than this factor does not hold for long. */
const BEND = 1.5;

function counts(objective: Weighted, all: Weighted[]): boolean {
  return objective.alpha * objective.extent > NEGLIGIBLE * Math.max(...all.map(({ alpha, extent }) => alpha * extent));
}

/** Whether the way to the next point, if there is a `secant`, has the slope that the weights give. */
export function followsWeights(given: Weighted, gained: Weighted, secant?: number): boolean {
  const rate = given.alpha / gained.alpha;
  return secant === undefined || (rate < BEND * secant && secant < BEND * rate);
}

/** One sentence for each other objective. On a curve, `secant` is the rate up to the next point: NaN if the piece ends. */
export function tradeOffs(objectives: Weighted[], given: Weighted, secant?: number): string[] {
  const giving = `1${given.unit} ${given.sign > 0 ? "more" : "less"} of ${given.name}`;
  return objectives
    .filter((gained) => gained !== given)
    .map((gained) => {
      const gain = `${gained.sign > 0 ? "less" : "more"} ${gained.name}`;
      const buys = (rate: number): string => `${giving} buys ${formatNumber(rate, 3)}${gained.unit} ${gain}`;
      if (gained.isBest) return `No point of this run has ${gain}.`;
      if (Number.isNaN(secant)) return `This piece of the front ends here: ${gain} takes a jump.`;
      const rate = given.alpha / gained.alpha;
      const holds =
        followsWeights(given, gained, secant) &&
        (secant !== undefined || (counts(given, objectives) && counts(gained, objectives)));
      if (holds) return `Here, ${buys(rate)}.`;
      if (secant !== undefined) return `Up to the next point, ${buys(secant)} on average.`;
      return `At this edge, the weights give no rate between ${given.name} and ${gained.name}.`;
    });
}

export function constraintPrice(objectives: Weighted[], lambda: number): string {
  const worth = objectives
    .filter((objective) => counts(objective, objectives))
    .map(({ name, alpha, unit }) => `${formatNumber(Math.abs(lambda) / alpha, 3)}${unit} of ${name}`);
  return worth.length ? `: a unit of its limit is worth ${worth.join(", or ")}` : "";
}
