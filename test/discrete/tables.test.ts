import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";
import { range } from "../fronts/plain.js";
import { drawing } from "../linear/programs.js";
import { nondominated } from "./tours.js";

/** Seven stations, each with one of five models and up to four of it: 20^7 combinations. */
test.each([1, 2])("proves the front of lookups times whole numbers, seed %i", async (seed) => {
  const { between } = drawing(seed);
  const [stations, models, counts] = [range(1, 7), range(1, 5), range(1, 4)];
  const [price, rate] = [0, 1].map(() => stations.map(() => models.map(() => between(1, 4))));
  const whole = (most) => ({ size: stations.length, bounds: [1, most], type: "integer" });
  const total = (table) => `sum(${table}[s, model[s]] * count[s] for s in 1..${stations.length})`;
  const problem = {
    parameters: { price, rate },
    variables: { model: whole(models.length), count: whole(counts.length) },
    minimize: { cost: total("price"), loss: `-${total("rate")}` },
    subject_to: { budget: `${total("price")} <= 20` },
  };
  // Dynamic programming over the stations.
  const front = stations.reduce(
    (sums, s) =>
      nondominated(
        sums.flatMap(([cost, loss]) =>
          models.flatMap((m) => counts.map((c) => [cost + c * price[s - 1][m - 1], loss - c * rate[s - 1][m - 1]])),
        ),
      ),
    [[0, 0]],
  );
  const { summary, objectives } = await solve(problem, { threads: 1, cells: 500 });
  expect(rowsOf(objectives).sort((a, b) => a[0] - b[0])).toEqual(front.filter(([cost]) => cost <= 20));
  expect(summary.proof).toMatchObject({ status: "proved", method: "branch-and-bound" });
});
