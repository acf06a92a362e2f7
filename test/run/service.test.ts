/** The library within a program that runs for long, and asks for many solves. */

import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { check, createEngine, metrics, pick, report, solve } from "../../src/index.js";
import { expectSegment, refusal, scratch, SEGMENT } from "./support.js";

function engineWith(options) {
  const engine = createEngine({ threads: 1, ...options });
  onTestFinished(() => engine.close());
  return engine;
}

/** A problem that tells `onCall` of each evaluation. */
const watched = (onCall) => ({
  variables: { x: [0, 1] },
  model: { outputs: ["f"], evaluate: async ({ x }) => (await onCall(), { f: x * x }) },
  minimize: { near: "f", far: "-x" },
});

test("arguments are read at the call", async () => {
  const engine = engineWith({ concurrency: 1 });
  const [problem, options] = [structuredClone(SEGMENT), { cells: 8, set: { a: 0 } }];
  const solves = [solve, engine.solve, engine.solve].map((run, i) => ((options.set.a = i + 1), run(problem, options)));
  const checked = check(problem);
  problem.minimize.near = "nonsense";
  (await Promise.all(solves)).forEach((result, i) => expectSegment(result, i + 1, 8));
  await expect(checked).resolves.toBeDefined();
});

test("no more solves than `concurrency` are under way, and the rest begin in order", async () => {
  const engine = engineWith({ concurrency: 2 });
  const [begun, underWay] = [new Set(), new Set()];
  let most = 0;
  const run = async (i) => {
    await engine.solve(
      watched(() => (begun.add(i), (most = Math.max(most, underWay.add(i).size)))),
      { maxEvaluations: 6 },
    );
    underWay.delete(i);
  };
  await Promise.all([0, 1, 2, 3, 4, 5].map(run));
  expect(most).toBe(2);
  expect([...begun].slice(2)).toEqual([2, 3, 4, 5]);
});

test("a solve that is aborted while it waits does not wait on", async () => {
  const engine = engineWith({ concurrency: 1 });
  const controller = new AbortController();
  const first = engine.solve(
    watched(() => second),
    { maxEvaluations: 2 },
  );
  const second = engine.solve(SEGMENT, { signal: controller.signal });
  controller.abort();
  expect((await second).summary.status).toBe("interrupted");
  await first;
});

test("inline models may solve on their own engine, however many they are", async () => {
  const engine = engineWith();
  const outer = () =>
    engine.solve(
      watched(() => engine.solve(SEGMENT, { cells: 2 })),
      { maxEvaluations: 1 },
    );
  for (const { summary } of await Promise.all([1, 2, 3, 4, 5].map(outer))) expect(summary.evaluations).toBe(1);
});

test("a result has rows, which are starts for another solve", async () => {
  const problem = {
    variables: { x: { size: 2, bounds: [0, 1] }, kind: { values: ["=a, b", "c"] } },
    minimize: { f: "sum(x)", g: "sum((x[i] - 1)^2 for i in 1..2) + if(kind == c, 1, 0)" },
  };
  const rows = (await solve(problem, { cells: 4 })).rows();
  expect(rows[0]).toMatchObject({ f: 0, g: 2, "x[1]": 0, kind: "=a, b", _dominated: 0 });
  for (const start of [rows, [{ x: [0.5, 0.5], kind: "c" }]])
    expect((await solve(problem, { cells: 4, start })).summary.status).toBe("complete");
  expect(await refusal(solve(problem, { start: [{ x: [0, 0] }] }))).toContain('no column for "kind"');
  expect(await refusal(solve(problem, { start: [[0, 0]] }))).toContain("start[0] is not an object");
});

test("evaluations may be a list, and are not paid for again", async () => {
  const evaluations = [0, 0.5, 1].map((x) => ({ x, f: 7 + x }));
  const called = [];
  const model = { outputs: ["f"], evaluate: ({ x }) => (called.push(x), { f: 7 + x }) };
  const result = await solve({ ...watched(), model }, { evaluations, maxEvaluations: 3 });
  expect(result.rows().map(({ x }) => x)).toEqual(expect.arrayContaining([0, 1]));
  expect(called.filter((x) => x === 0 || x === 1)).toEqual([]);
});

test("pick, metrics and report take a result, as they take its folder", async () => {
  const at = scratch();
  const result = await solve(SEGMENT, { cells: 8 });
  await result.save(at("run"));
  const question = { where: "near <= 2", best: "far" };
  expect(await pick(result, question)).toEqual(await pick(at("run"), question));
  expect(await metrics(result, { reference: result })).toEqual(await metrics(at("run"), { reference: at("run") }));
  const { file } = await report(result, { out: at("page.html") });
  expect(readFileSync(file, "utf8")).toContain("near");
  const inline = await solve(
    watched(() => {}),
    { cells: 4 },
  );
  expect((await pick(inline, { where: "near <= 0.25", best: "far" })).variables.x).toBeCloseTo(0.5, 5);
});
