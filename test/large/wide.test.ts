/** A large curve is begun in many places at once. */

import { expect, test } from "vitest";
import { prepare, runEngine } from "../../src/engine/engine.js";
import { Pool } from "../../src/engine/threads/pool.js";
import { solve } from "../../src/index.js";
import { loadProblem } from "../../src/problem/load.js";
import { expectFront } from "../fronts/judge.js";
import { range } from "../fronts/plain.js";
import { courseFor } from "../../src/engine/courses/courses.js";

const curve = (at: (t: number) => number[]) => range(0, 400).map((i) => at(i / 400));
const withWells = (depth: number) => ({
  parameters: { n: 3000 },
  variables: { t: [0, 1], side: [-1.5, 1], x: { size: "n", bounds: [-1, 2] } },
  let: { g: `sum((x[j] - t)^2 for j in 1..n) / n + (side^2 - 0.49)^2 - ${depth} * side` },
  minimize: { a: "t + g", b: "1 - t^2 + g" },
});

test("nearly all of its work is in waves of ten tasks or more, and none is done twice", async () => {
  const problem = await loadProblem(withWells(0));
  expect(courseFor(prepare(problem, {}), [{ cells: 100, proofEffort: 0 }]).name).toBe("wide");
  const { driver, selection } = await runEngine({ problem, options: { threads: 1 }, pool: new Pool(1) });
  const { results, timeline, evaluations, points } = driver.waves;
  // Tasks go out together unless the coordinator waits in between.
  const ends = [0, ...new Set(timeline.waits.map(({ sent }) => sent))];
  const inOrder = results.toSorted((a, b) => a.wave - b.wave || a.task - b.task);
  const inWide = ends.flatMap((end, at) => (end - ends[at - 1] >= 10 ? inOrder.slice(ends[at - 1], end) : []));
  expect(inWide.reduce((sum, { result }) => sum + result.statistics.evaluations, 0)).toBeGreaterThan(0.9 * evaluations);
  expect(selection.points.length).toBe(201);
  expect(points).toBeLessThan(1.4 * 201);
});

test("the better of two fronts is found, though the centre leads to the worse, and a warning says that there may be more", async () => {
  const least = Math.min(...range(0, 1e5).map((i) => ((i / 1e5) ** 2 - 0.49) ** 2 - (0.1 * i) / 1e5));
  const result = await solve(withWells(0.1), { cells: 30, threads: 1 });
  expect(result.summary.warnings.splice(0)).toEqual([expect.stringContaining("several local optima")]);
  expectFront(
    result,
    curve((t) => [t + least, 1 - t * t + least]),
  );
});
