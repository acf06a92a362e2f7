import { expect, test } from "vitest";
import { pick, resume, solve } from "../../src/index.js";
import { Evaluator } from "../../src/autodiff/evaluator.js";
import { compile } from "../../src/autodiff/program.js";
import { Control, Stopped } from "../../src/engine/scheduling/control.js";
import { Executor } from "../../src/engine/tasks/executor.js";
import { loadProblem } from "../../src/problem/load.js";
import { rowsOf } from "../fronts/judge.js";
import { expectSameTable, scratch } from "../run/support.js";

const KNAPSACK = {
  variables: { x: { size: 24, type: "binary" }, slack: [0, 9] },
  maximize: {
    f: "sum((1 + mod(7 * j * j, 31)) * x[j] for j in 1..24) - 2 * slack",
    g: "sum((1 + mod(11 * j, 37)) * x[j] for j in 1..24) - slack / 3",
  },
  subject_to: ["sum((3 + mod(5 * j, 23)) * x[j] for j in 1..24) <= 150 + slack"],
} as never;

test.each([
  ["a linear problem", "battery", { set: { T: 72 } }],
  ["a mixed-integer one", KNAPSACK, { cells: 20 }],
])("%s gives the same bytes on three threads, and after a stop", async (_, problem, options) => {
  const at = scratch();
  const run = (name: string, more: object) => solve(problem, { ...options, out: at(name), report: false, ...more });
  const { summary } = await run("one", { threads: 1 });
  await run("three", { threads: 3 });
  const stopped = await run("stopped", { threads: 1, maxEvaluations: summary.evaluations >> 1 });
  expect(stopped.summary.status).toBe("budget");
  await resume(at("stopped"), { threads: 1 });
  for (const name of ["three", "stopped"]) expectSameTable(at(name), at("one"));
});

test("of the designs that tie at an end, solve and pick give the best in the other objective", async () => {
  const at = scratch();
  const problem = {
    variables: { x: { size: 80, bounds: [0, 1] } },
    minimize: { f: "sum(x[i] for i in 1..40)", g: "sum((1 - x[i]) / i^4 for i in 1..80)" },
  } as never;
  const rest = Array.from({ length: 40 }, (_, i) => (i + 1) ** -4).reduce((sum, term) => sum + term);
  const { objectives } = await solve(problem, { out: at(), report: false, threads: 1 });
  expect(rowsOf(objectives)[0]).toEqual([0, expect.closeTo(rest, 12)]);
  expect((await pick(at(), { best: "f" })).objectives).toEqual({ f: 0, g: expect.closeTo(rest, 12) });
});

test("a task is cut within HiGHS, and gives the undisturbed result when it is run again", async () => {
  const program = compile(await loadProblem("battery"));
  const executor = new Executor(program, { corrector: "auto" }, Control.create());
  const { answer } = await executor.run({ tasks: [], chunks: [] }, { work: "survey", job: { seed: 1 } });
  const wave = { scales: answer.scales, tasks: [], chunks: [] };
  const start = { origin: { kind: "sample" as const, index: 0 }, heading: { weights: [1, 0] }, seed: 1 };
  const run = () => executor.run(wave, { work: "start", job: start });
  const whole = await run();
  // The hundredth check comes from an iteration of the simplex method.
  let checks = 0;
  const { check } = executor.control;
  executor.control.check = function () {
    if (++checks === 100) throw new Stopped("interrupted");
    check.call(this);
  };
  const cut = await run();
  expect(cut).toMatchObject({ cut: true, statistics: { evaluations: 3 } });
  expect((await run()).block.rows).toEqual(whole.block.rows);
});

test("a factorisation can be stopped from within", async () => {
  const minimize = { f: "sum(x[i] * x[j] / (i + j) for i in 1..600 for j in 1..i)" };
  const program = compile(await loadProblem({ variables: { x: { size: 600, bounds: [0, 1] } }, minimize } as never));
  const { solver } = new Evaluator(program, undefined, undefined, () => {
    throw new Stopped("interrupted");
  });
  const ones = solver.vector().fill(1);
  solver.values.fill(1e-4);
  expect(() => solver.factor(ones, new Uint8Array(program.size), ones)).toThrow();
});

test("progress goes on, and a signal is heard, while one task runs", async () => {
  const controller = new AbortController();
  const seen: number[] = [];
  const { summary } = await solve("battery", {
    set: { T: 8760 },
    threads: 1,
    signal: controller.signal,
    onProgress({ evaluations }) {
      // Only the clock reports twice with no result between.
      if (evaluations > 0 && seen.at(-1) === evaluations) controller.abort();
      seen.push(evaluations);
    },
  });
  expect(summary).toMatchObject({ status: "interrupted", points: expect.toBeOneOf([0, 1, 2]) });
});
