import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { ModelError, solve } from "../../src/index.js";
import { randomStream } from "../../src/manifold/random.js";
import { commandModel, evaluate, expectWholeFront, isRunning, moduleModel, outputs, PROBLEM } from "./support.js";

const OPTIONS = { threads: 1, allowCommand: true };
const HANG = "for (;;);";
const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 30_000, interval: 20 });
const others = (calls: Record<string, number>[]) =>
  [...new Set(calls.map(({ pid }) => pid))].filter((pid) => pid !== process.pid);

test.each([
  ["a module throws", () => moduleModel('if (call === 40) throw new Error("no mesh")'), /no mesh/],
  ["a module exits", () => moduleModel("if (call === 40) process.exit(3)"), /exited with status 3/],
  ["a module spins", () => moduleModel(`if (call === 40) ${HANG}`, { model: "timeout: 2," }), /timeout of 2 s/],
  ["a module gives NaN", () => moduleModel("if (call === 40) return { a: NaN, b: 1 }"), /"a" is NaN/],
  ["a module leaves out an output", () => moduleModel("if (call === 40) return { a: 1 }"), /"b" is missing/],
  ["a command crashes", () => commandModel('if (call === 40) throw new Error("no mesh")'), /status 1[^]*no mesh/],
  ["a command is killed", () => commandModel('if (call === 40) process.kill(process.pid, "SIGKILL")'), /SIGKILL/],
  ["a command spins", () => commandModel(`if (call === 40) ${HANG}`, { model: { timeout: 2 } }), /timeout of 2 s/],
  [
    "a command prints NaN",
    () => commandModel(`if (call === 40) { console.log('{"a": NaN, "b": 1}'); continue; }`),
    /"a" is NaN/,
  ],
  ["a command prints chatter", () => commandModel('if (call === 40) console.log("Iteration 7")'), /Iteration 7/],
])("when %s, the point is tried again, and the summary names it", async (_, make, message) => {
  const { file, calls } = make();
  const result = await solve(file, OPTIONS);
  expectWholeFront(result);
  const [failed, again] = calls().slice(39, 41);
  expect([again.x, again.y]).toEqual([failed.x, failed.y]);
  expect(result.summary.failedEvaluations).toBe(1);
  expect(result.summary.warnings.join()).toMatch(message);
  expect(result.summary.warnings.join()).toContain(`x = ${failed.x}, y = ${failed.y}`);
  expect(others(calls()).filter(isRunning)).toEqual([]);
});

test.each([1, 2, 3])("the front is whole when one call in 50 fails and none is retried (seed %i)", async (seed) => {
  const random = randomStream(seed);
  const flaky = (input) => (random() < 0.02 ? Promise.reject(new Error("bad luck")) : evaluate(input));
  const result = await solve({ ...PROBLEM, model: { outputs, evaluate: flaky, retries: 0 } });
  expect(result.summary.failedEvaluations).toBeGreaterThan(0);
  expectWholeFront(result);
});

test.each([
  ["gives NaN", () => ({ a: NaN, b: NaN })],
  ["throws", () => Promise.reject(new Error("out of range"))],
])("a model that %s over nine tenths of its domain is stepped around", async (_, fault) => {
  const patchy = (input) =>
    Math.abs(input.y - 0.15) > 0.2 || Math.abs(input.x - 0.5) > 0.75 ? fault() : evaluate(input);
  expectWholeFront(await solve({ ...PROBLEM, model: { outputs, evaluate: patchy } }));
});

test.each([
  ["a module that throws", () => moduleModel('throw new Error("licence expired")'), /licence expired/],
  ["a module that gives NaN", () => moduleModel("return { a: NaN, b: 1 }"), /"a" is NaN/],
  [
    "a module that never answers",
    () => moduleModel("await new Promise(() => {})", { model: "timeout: 0.1," }),
    /timeout/,
  ],
  [
    "gradients that throw",
    () => moduleModel("", { model: 'gradients() { throw new Error("no adjoint"); },' }),
    /no adjoint/,
  ],
  [
    "gradients of NaN",
    () => moduleModel("", { model: "gradients: () => ({ a: { x: NaN, y: 0 }, b: { x: 0, y: 0 } })," }),
    /"a" by "x" is NaN/,
  ],
  ["a command that crashes", () => commandModel('throw new Error("licence expired")'), /licence expired/],
  ["a missing program", () => commandModel("", { model: { command: ["./absent"] } }), /no such program/],
])("the run stops with the error of %s", async (_, make, message) => {
  const { file, calls } = make();
  const error = await solve(file, { ...OPTIONS, threads: 2 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ModelError);
  expect(error.message).toMatch(message);
  expect(calls().length).toBeLessThan(250);
  expect(others(calls()).filter(isRunning)).toEqual([]);
});

test.each([
  ["module", moduleModel],
  ["command", commandModel],
])("an abort ends a %s that spins, and the process that it started", async (_, make) => {
  const { file, calls } = make(`if (call === 10) helper(); if (call === 20) ${HANG}`);
  const controller = new AbortController();
  const run = solve(file, { ...OPTIONS, signal: controller.signal });
  await until(() => calls().length === 20);
  expect(others(calls()).every(isRunning)).toBe(true);
  controller.abort();
  expect((await run).summary.status).toBe("interrupted");
  await until(() => !others(calls()).some(isRunning));
});

test.each([
  ["module", moduleModel],
  ["command", commandModel],
])("no process of a %s outlives a run that is killed outright", async (_, make) => {
  const { file, folder, calls } = make(`if (call === 10) helper(); if (call === 20) ${HANG}`);
  const args = ["solve", file, "--allow-command", "--threads", "1", "--out", join(folder, "run")];
  const child = spawn(process.execPath, [resolve("dist/src/cli/main.js"), ...args], { stdio: "ignore" });
  try {
    await until(() => calls().length === 20);
    expect(others(calls()).filter(isRunning)).toHaveLength(2);
  } finally {
    child.kill("SIGKILL");
  }
  await once(child, "exit");
  await until(() => !others(calls()).some(isRunning));
});
