/** A round trip with two costs, written as an ordering, and its front by trying every order. */

import { range } from "../fronts/plain.js";
import { drawing } from "../linear/programs.js";

const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));

/** Of pairs that are both minimised, in the order of the first. */
export const nondominated = (pairs) =>
  pairs
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .reduce((kept, pair) => (kept.length === 0 || pair[1] < kept.at(-1)[1] ? [...kept, pair] : kept), []);

export function tour(seed, n) {
  const { between } = drawing(seed);
  const first = range(1, n);
  const [time, toll] = [0, 1].map(() => first.map(() => first.map(() => between(1, 60))));
  const along = (table, order) => order.reduce((sum, city, i) => sum + table[city - 1][order[(i + 1) % n] - 1], 0);
  const legs = (table) => `sum(${table}[city[i], city[1 + mod(i, n)]] for i in 1..n)`;
  const problem = {
    parameters: { n, time, toll },
    variables: { city: { size: n, bounds: [1, n], type: "integer" } },
    minimize: { hours: legs("time"), price: legs("toll") },
    subject_to: { once: "abs(city[i] - city[j]) >= 1 for i in 1..n for j in i + 1..n" },
  };
  return {
    problem,
    first,
    front: nondominated(orders(first).map((order) => [along(time, order), along(toll, order)])),
  };
}
