/**
 * Trade-off rates. With g the objectives, negated where maximised, a move along the front keeps Σ αᵢ dgᵢ = 0. So with
 * the others held, giving up one unit of objective i gains αᵢ / αⱼ units of objective j. Likewise moving a
 * constraint's limit by one unit changes objective j by |λ| / αⱼ.
 */

import { formatNumber } from "./format.js";

export interface Weighted {
  name: string;
  /** 1 if minimised, -1 if maximised. */
  sign: number;
  alpha: number;
  /** The objective's range over the front, which frees its weight of units. */
  extent: number;
  /** No point of the run is better in it, so whatever the weights say, no more can be bought. */
  isBest: boolean;
}

/** A weight below this share of the largest is zero but for rounding: the point is on the front's edge. */
const NEGLIGIBLE = 1e-9;

function counts(objective: Weighted, all: Weighted[]): boolean {
  return objective.alpha * objective.extent > NEGLIGIBLE * Math.max(...all.map(({ alpha, extent }) => alpha * extent));
}

/** One sentence for each other objective. */
export function tradeOffs(objectives: Weighted[], given: Weighted): string[] {
  const giving = `1 ${given.sign > 0 ? "more" : "less"} of ${given.name}`;
  return objectives
    .filter((gained) => gained !== given)
    .map((gained) => {
      const gain = `${gained.sign > 0 ? "less" : "more"} ${gained.name}`;
      if (gained.isBest) return `No point of this run has ${gain}.`;
      const [gives, gains] = [counts(given, objectives), counts(gained, objectives)];
      if (gives && gains) return `Here, ${giving} buys ${formatNumber(given.alpha / gained.alpha, 3)} ${gain}.`;
      if (gives) return `At this edge, ${gain} costs almost no ${given.name} at first.`;
      if (gains) return `At this edge, ${giving} buys no ${gain}.`;
      return `At this edge, there is no rate between ${given.name} and ${gained.name}.`;
    });
}

export function constraintPrice(objectives: Weighted[], lambda: number): string {
  const worth = objectives
    .filter((objective) => counts(objective, objectives))
    .map(({ name, alpha }) => `${formatNumber(Math.abs(lambda) / alpha, 3)} of ${name}`);
  return worth.length ? `: a unit of its limit is worth ${worth.join(", or ")}` : "";
}
