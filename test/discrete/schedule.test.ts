/** Jobs on three machines, which is not linear as it is written, against a dynamic program over the machines' loads. */

import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { costsOf } from "../fronts/judge.js";
import { range, seeded } from "../fronts/plain.js";

const POWERS = [3, 2, 1];

/** The root of the energy is something that no table makes linear. */
function schedule(jobs, isRooted = true) {
  const random = seeded(jobs);
  const times = range(1, jobs).map(() => POWERS.map(() => 2 + Math.floor(18 * random())));
  let loads = [[0, 0, 0]];
  for (const job of times) {
    // Of those with the same first two loads, only the one with the least third can lead to the front.
    const least = new Map();
    for (const load of loads.flatMap((load) => job.map((time, k) => load.with(k, load[k] + time)))) {
      const key = 1000 * load[0] + load[1];
      if (!(least.get(key)?.[2] <= load[2])) least.set(key, load);
    }
    loads = [...least.values()];
  }
  const front = [];
  const costs = loads.map((load) => [Math.max(...load), load.reduce((sum, time, k) => sum + POWERS[k] * time, 0)]);
  for (const point of costs.sort((a, b) => a[0] - b[0] || a[1] - b[1]))
    if (!(front.at(-1)?.[1] <= point[1])) front.push(point);
  const problem = {
    parameters: { n: jobs, times, powers: POWERS },
    variables: { on: { size: jobs, bounds: [1, 3], type: "integer" } },
    minimize: {
      span: "max(sum(if(on[j] == k, times[j, k], 0) for j in 1..n) for k in 1..3)",
      energy: `${isRooted ? "sqrt" : ""}(sum(times[j, on[j]] * powers[on[j]] for j in 1..n))`,
    },
  };
  return { problem, front: front.map(([span, energy]) => [span, isRooted ? Math.sqrt(energy) : energy]) };
}

test.each([
  ["five million choices are all tried", 14, true, { status: "proved", method: "enumeration" }],
  ["of many more, the search finds each, with moves to any machine", 18, true, { status: "none" }],
  ["lookups alone are made linear, and proved", 18, false, { status: "proved", method: "branch-and-bound" }],
])("%s", async (_, jobs, isRooted, proof) => {
  const { problem, front } = schedule(jobs, isRooted);
  const result = await solve(problem, { threads: 1 });
  expect(result.summary).toMatchObject({ status: "complete", warnings: [], proof });
  expect(costsOf(result)).toEqual(front);
});

test("the search goes on while it finds better choices", async () => {
  const { problem, front } = schedule(22);
  const found = new Set(costsOf(await solve(problem, { threads: 1 })).map(String));
  expect(front.filter((point) => found.has(String(point))).length).toBeGreaterThan(0.9 * front.length);
});
