/** What should be 0 comes out of a solver as 1e-22. A number counts as such rounding only if nothing changes without it. */

import type { Design, Probe } from "../probe.js";

/** A share of the design's largest variable, or of an objective's extent. */
const ROUNDING = 1e-12;

export async function withoutRounding(probe: Probe, design: Design): Promise<Design> {
  const { problem, constraintScales } = probe;
  // A front that runs up a pole has an extent beside which any value is nothing.
  const extents = probe.extents.map((extent, i) => Math.min(extent, Math.max(1, Math.abs(design.costs[i]))));
  const least = ROUNDING * design.x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const x = design.x.map((value, j) =>
    Math.abs(value) <= least && problem.lower[j] <= 0 && problem.upper[j] >= 0 ? 0 : value,
  );
  const [clean] = problem.model || x.every((value, j) => value === design.x[j]) ? [] : await probe.feasibleAmong([x]);
  const isSame = clean?.costs.every((cost, i) => Math.abs(cost - design.costs[i]) <= ROUNDING * extents[i]);
  const size = design.weights.reduce((sum, weight, i) => sum + weight * extents[i], 0);
  return {
    ...design,
    x: isSame ? x : design.x,
    costs: (isSame ? clean : design).costs.map((cost, i) => (Math.abs(cost) <= Number.EPSILON * extents[i] ? 0 : cost)),
    multipliers: design.multipliers.map((each, c) =>
      Math.abs(each) * constraintScales[c] <= ROUNDING * size ? 0 : each,
    ),
  };
}
