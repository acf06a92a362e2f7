/**
 * Tests the surrogate all over the domain, at the price of one or two local solves. Where the model is better than was
 * foreseen, another piece of the front may lie. If it is nowhere other than foreseen, a multistart would find nothing.
 */

import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import type { SurrogateSearch } from "./search.js";

/** So many samples, and so many more for each variable. */
const SAMPLES = { least: 40, each: 10 };
/** A forecast is right if it is within this share of each row's variation. */
const FORESEEN = 0.02;
const MOST_STARTS = 3;
/** A start is taken to be this share of the extent from its own local front, so that it stays in its basin. */
const DISTANCE = 0.01;

export async function probe(
  run: RunView,
  search: SurrogateSearch,
): Promise<{ starts: StartJob[]; areForeseen: boolean }> {
  const { learner } = search;
  const { fitter, observations, coordinates } = learner;
  const { front, spreads, extents } = observations;
  const { batch } = run.plan;
  const points = learner.design(batch * Math.ceil((SAMPLES.least + SAMPLES.each * coordinates.free.length) / batch));
  if (learner.canFit) fitter.fit(front[front.length >> 1].features, false);
  const forecasts = new Map(points.map((x) => [x.join(), learner.canFit ? fitter.standIn().rowsAt(x) : undefined]));
  const scales = spreads.map((spread, i) => Math.max(spread, extents[i] ?? 0));
  const probes = (await search.observe(points)).map((observation) => {
    const { x, rows } = observation;
    const forecast = observations.isValid(observation) && rows && forecasts.get(x.join());
    const errors = Array.from(scales, (scale, i) => (forecast ? (forecast[i] - rows![i]) / scale : -Infinity));
    return { x, errors, better: Math.max(...errors.slice(0, extents.length)) };
  });
  const areForeseen = probes.every(({ errors }) => errors.every((error) => Math.abs(error) < FORESEEN));
  const surprises = probes.filter(({ better }) => better >= FORESEEN).sort((a, b) => b.better - a.better);
  const starts = surprises
    .slice(0, MOST_STARTS)
    .map(({ x }): StartJob => ({ origin: { kind: "given", x }, isTrial: true, distance: DISTANCE }));
  return { starts, areForeseen };
}
