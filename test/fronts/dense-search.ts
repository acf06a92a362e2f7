/** A front by brute force: many random points, then many small random changes to the best of them. */

import { evaluatorOf, type PlainProblem, seeded } from "./plain.js";

/** Maps a point of the unit cube to the variables. It may leave out what is known to be dominated. */
export interface Chart {
  dimension: number;
  at(u: number[]): number[];
}

interface Found {
  u: number[];
  costs: number[];
}

const ROUNDS = 10;
const TRIES = 12_000;

export function denseSearch(problem: PlainProblem, chart = wholeDomain(problem)): number[][] {
  const evaluate = evaluatorOf(problem);
  const random = seeded(1);
  const clamp = (value: number) => Math.min(1, Math.max(0, value));
  let best: Found[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const found = best.slice();
    for (let i = 0; i < TRIES; i++) {
      const parent = round > 1 && best.length > 0 ? best[Math.floor(random() * best.length)].u : undefined;
      const size = 10 ** (-3 * random());
      const u = Array.from({ length: chart.dimension }, (_, j) =>
        clamp(!parent ? 1.1 * random() - 0.05 : parent[j] + (random() < 0.6 ? size * (random() - 0.5) : 0)),
      );
      const { costs, violation } = evaluate(chart.at(u));
      if (violation <= 1e-12 && costs.every(Number.isFinite)) found.push({ u, costs });
    }
    best = nondominated(round === 0 ? found : thinned(found, best));
  }
  return best.map(({ costs }) => costs);
}

function wholeDomain({ variables }: PlainProblem): Chart {
  const bounds = Object.values(variables);
  return { dimension: bounds.length, at: (u) => bounds.map(([low, high], j) => low + u[j] * (high - low)) };
}

/** The best point in each box of a grid over the known front. */
function thinned(found: Found[], front: Found[]): Found[] {
  if (front.length < 2) return found;
  const k = front[0].costs.length;
  const cells = k === 2 ? 500 : k === 3 ? 30 : 6;
  const widths = front[0].costs.map((_, i) => {
    const values = front.map(({ costs }) => costs[i]);
    return (Math.max(...values) - Math.min(...values)) / cells || 1;
  });
  const total = ({ costs }: Found) => costs.reduce((sum, cost, i) => sum + cost / widths[i], 0);
  const boxes = new Map<string, Found>();
  for (const point of found) {
    const key = point.costs.map((cost, i) => Math.floor(cost / widths[i])).join();
    if (!boxes.has(key) || total(point) < total(boxes.get(key)!)) boxes.set(key, point);
  }
  return [...boxes.values()];
}

function nondominated(found: Found[]): Found[] {
  const front: Found[] = [];
  const order = (a: Found, b: Found) => a.costs.reduce((sign, cost, i) => sign || cost - b.costs[i], 0);
  for (const point of found.sort(order)) {
    if (!front.findLast(({ costs }) => costs.every((cost, i) => cost <= point.costs[i]))) front.push(point);
  }
  return front;
}
