/** Each test takes some evidence away from a run that is otherwise proved, and expects the claim to go with it. */

import { describe, expect, test } from "vitest";
import { runEngine } from "../../src/engine/engine.js";
import { Executor } from "../../src/engine/tasks/executor.js";
import { Pool } from "../../src/engine/threads/pool.js";
import { loadProblem } from "../../src/problem/load.js";
import { solve } from "../../src/index.js";
import { SEGMENT } from "../run/support.js";
import { dispatcherOf } from "../run/dispatcher.js";

/** `spoil` may change each result, or give another task to be run in its task's place. */
async function runWith(problem, { spoil = () => {}, replace = (task) => task } = {}) {
  const dispatcher = async (program, method, control) => {
    const executor = new Executor(program, method, control);
    const perform = async (order) => {
      const result = await executor.run(order, replace(order.task));
      spoil(order.task, result);
      return result;
    };
    return dispatcherOf(control, perform, [executor]);
  };
  return runEngine({ problem: await loadProblem(problem), options: { cells: 12 }, pool: new Pool(1), dispatcher });
}

const PATCHES = {
  variables: { k: { values: [1, 2, 3] }, x: [0, 1] },
  minimize: { f: "x^2 + k", g: "(x - 1)^2 + 3 / k" },
};
const RELAXATIONS = {
  variables: { k: { size: 4, bounds: [0, 30], type: "integer" }, x: [0, 1] },
  minimize: { f: "sum((k[i] - i / 3)^2 for i in 1..4) + x^2", g: "sum((k[i] - 2)^2 for i in 1..4) + (x - 1)^2" },
};
const PROGRAMS = {
  variables: { open: { size: 3, type: "binary" }, x: { size: 3, bounds: [0, 1] } },
  minimize: { cost: "sum(i * open[i] + x[i] for i in 1..3)" },
  maximize: { output: "sum(i * x[i] for i in 1..3)" },
  subject_to: ["x[i] <= open[i] for i in 1..3"],
};
const doubt = (kind) => (task, result) => task.work === kind && result.answer.failures++;

describe.each([
  ["planes that no point is shown to support", SEGMENT, "convexity", unsupported],
  ["a patch whose solve has failed", PATCHES, "enumeration", doubt("every patch")],
  ["a relaxation whose solve has failed", RELAXATIONS, "branch-and-bound", doubt("branch")],
  ["a mixed-integer program that was left undecided", PROGRAMS, "branch-and-bound", undecided],
])("%s", (_, problem, method, spoil) => {
  test("is all that stands between the run and a proof", async () => {
    expect((await runWith(problem)).proof).toMatchObject({ status: "proved", method });
  });

  test("leaves the front unproved", async () => {
    const { proof, message, selection } = await runWith(problem, { spoil });
    expect(selection.points.length).toBeGreaterThan(3);
    expect(proof.status).not.toBe("proved");
    expect(message).not.toContain("is proved whole");
  });
});

function unsupported(task, { answer }) {
  for (const plane of task.work === "planes" ? answer.planes : []) plane.fall = Infinity;
}

function undecided(task, { answer }) {
  if (task.work === "integer" && answer.outcome === "infeasible") answer.outcome = "failed";
}

test("planes that leave room for better designs give a warning", async () => {
  expect((await runWith(SEGMENT, { spoil: unsupported })).warnings.join()).toContain("may be missing");
});

test("branch and bound that has spent its solves proves nothing", async () => {
  const spoil = (task, { answer }) => task.work === "branch" && (answer.solves = Infinity);
  expect((await runWith(RELAXATIONS, { spoil })).proof).toEqual({ status: "open", method: "branch-and-bound" });
});

test("local solves on patches that are not convex prove nothing", async () => {
  const problem = { ...PATCHES, minimize: { f: "sin(3 * x) + k", g: "cos(3 * x) + 3 / k" } };
  expect((await runWith(problem)).proof).toEqual({ status: "none", method: "enumeration" });
});

test("undecided programs do not show that no choice is feasible", async () => {
  const problem = { ...PROGRAMS, subject_to: [...PROGRAMS.subject_to, "2 * sum(open) + x[1] / 2 == 3"] };
  expect((await runWith(problem)).message).toContain("No feasible point exists");
  expect((await runWith(problem, { spoil: undecided })).message).not.toContain("No feasible point exists");
});

test("what continuation has missed of a convex front, the planes find", async () => {
  const replace = (task) => (task.work === "tile" ? { ...task, job: { ...task.job, marked: [] } } : task);
  const { proof, selection } = await runWith(SEGMENT, { replace });
  expect(proof).toEqual({ status: "proved", method: "convexity", gap: 1 });
  expect(selection.points.length).toBeGreaterThan(6);
});

test("a point that the checker refutes is not written", async () => {
  // Every point is moved off the constraint y >= 1, as by a solver whose scales are wrong.
  const { layout } = (await runWith(SEGMENT)).driver;
  const spoil = (task, { block: { rows } }) => {
    for (let at = 0; task.work === "tile" && at < rows.length; at += layout.length)
      [rows[at + layout.z + 1], rows[at + layout.violation]] = [0.9, 0.1];
  };
  const { selection, driver, proof, warnings } = await runWith(SEGMENT, { spoil });
  for (const point of selection.points) expect(driver.store.value(point, layout.z + 1)).toBeCloseTo(1, 7);
  expect(proof.status).toBe("none");
  expect(warnings.join()).toContain("miss a constraint as it is written");
});

test("a jump that lies exactly on a bound is found, however the bound's range is rounded", async () => {
  const problem = {
    variables: { x: [-5e-6, 2.5e-5], y: [0, 1] },
    minimize: { f: "y - round(x / 1e-5)", g: "x / 1e-5 + y" },
  };
  expect((await solve(problem)).objectives.get(0, 0)).toBe(-3);
});

test("a patch that misses a hidden row by rounding is not taken to be empty", async () => {
  const { objectives } = await solve({
    variables: { x: [0.5, 4.5], k: { bounds: [-3, -1], type: "integer" } },
    minimize: { f: "(k + 2)^2 - 5.96 * k - 4 * x", g: "max(0.52 * k - 1.64 + 2.68, 0)^2 + 6 * x + 5.1 * k" },
  });
  expect(objectives.get(0, 0)).toBeCloseTo(-11.04, 9);
});

test("a variable that is held on the cusp of a root does not hide its constraint", async () => {
  const { objectives } = await solve({
    variables: { x: [0, 3], y: [0, 3] },
    minimize: { f: "x", g: "floor(x) - x + y" },
    subject_to: ["x - sqrt(-2 * y) <= 0.5"],
  });
  expect(objectives.get(objectives.shape[0] - 1, 1)).toBeCloseTo(-0.5, 7);
});
