import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, solve } from "../../src/index.js";
import { expectSameTable, paretobox, scratch, until } from "../run/support.js";
import { evaluate, moduleModel, outputs, PROBLEM } from "./support.js";

const OPTIONS = { threads: 1, report: false };
const linesOf = (run: string) => readFileSync(join(run, "evaluations.csv"), "utf8").trimEnd().split("\n");
const placesOf = (calls: Record<string, number>[]) => calls.map(({ x, y }) => `${x},${y}`);
const IS_HELD = '!process.getBuiltinModule("fs").existsSync(new URL("go", import.meta.url))';

/** The problem as an inline function, which notes where it is called. */
function inline(problem = {}) {
  const calls: Record<string, number>[] = [];
  const model = { outputs, evaluate: (input) => (calls.push(input), evaluate(input)) };
  return { calls, problem: { ...PROBLEM, model, ...problem } };
}

test("evaluations.csv has every call, and a failure with its reason as text", async () => {
  const { file, folder, calls } = moduleModel('if (call === 9) throw new Error("=1+1,\\n\\"no\\" mesh")');
  const out = join(folder, "run");
  await solve(file, { ...OPTIONS, out, maxEvaluations: 30 });
  const expected = calls().map((input, at) => {
    const { a, b } = evaluate(input);
    return `${input.x},${input.y},${at === 8 ? ',,"evaluate: =1+1, ""no"" mesh"' : `${a},${b},`}`;
  });
  expect(linesOf(out)).toEqual(["x,y,a,b,_error", ...expected]);
});

test("after kills in the search and in the covering, only the calls that were under way are made again", async () => {
  const { file, folder, calls, write } = moduleModel(`if ((call === 23 || call === 120) && ${IS_HELD}) for (;;);`);
  const [out, calm] = [join(folder, "run"), join(folder, "calm")];
  for (const [args, count] of [
    [["solve", file, "--out", out, "--threads", "1"], 23],
    [["resume", out], 120],
  ] as const) {
    const run = paretobox([...args, "--no-report"], { cwd: folder });
    await until(() => calls().length === count);
    run.child.kill("SIGKILL");
    await run;
  }
  write("go", "");
  const { summary } = await resume(out);
  const places = placesOf(calls());
  expect([summary.status, summary.evaluations, new Set(places).size]).toEqual([
    "complete",
    places.length - 2,
    // One design is evaluated twice on purpose.
    places.length - 3,
  ]);
  await solve(inline().problem, { ...OPTIONS, out: calm });
  expectSameTable(out, calm);
  expect(linesOf(out)).toEqual(linesOf(calm));
});

test("the result depends on the batch, and on neither the threads nor the stops", async () => {
  const { file, folder } = moduleModel("if (input.y > 0.6) return { a: NaN, b: NaN }");
  const at = (name: string) => join(folder, name);
  const whole = await solve(file, { ...OPTIONS, batch: 7, out: at("whole") });
  await solve(file, { ...OPTIONS, batch: 7, threads: 3, maxEvaluations: 30, out: at("run") });
  await resume(at("run"), { maxEvaluations: 100 });
  await resume(at("run"));
  expectSameTable(at("run"), at("whole"));
  expect((await solve(file, OPTIONS)).objectives.data).not.toEqual(whole.objectives.data);
});

test("the table of an equal run gives that run again without a call, and any other is built on", async () => {
  const { folder } = moduleModel();
  const [first, again, other] = [inline(), inline(), inline()];
  const result = await solve(first.problem, OPTIONS);
  await result.save(join(folder, "run"));
  const evaluations = join(folder, "run", "evaluations.csv");
  expect((await solve(again.problem, { ...OPTIONS, evaluations })).objectives.data).toEqual(result.objectives.data);
  expect(again.calls).toEqual([]);
  const { summary } = await solve(other.problem, { ...OPTIONS, evaluations, seed: 2, maxEvaluations: 5 });
  expect(summary.points).toBeGreaterThan(result.summary.points - 3);
  expect(placesOf(other.calls).filter((place) => placesOf(first.calls).includes(place))).toEqual([]);
});

test("a user's own table may have other columns, gaps and rows out of bounds, and is kept for resume", async () => {
  const { file, folder, write, calls } = moduleModel();
  const rows = [0.2, 0.4, 0.7, 5].map((x) => `run ${x};${evaluate({ x, y: 0 }).b};0;${x};${evaluate({ x, y: 0 }).a}`);
  const evaluations = write("old.csv", ["name;b;y;x;a", ...rows, "crashed;;0.9;1.9;NaN"].join("\n"));
  const out = join(folder, "run");
  const { summary, variables } = await solve(file, { ...OPTIONS, evaluations, out, maxEvaluations: 1 });
  expect(summary.warnings[0]).toMatch(/1 row of .*old.csv lay outside/);
  expect([...variables.data]).toEqual(expect.arrayContaining([0.2, 0.4, 0.7]));
  write("old.csv", "");
  expect((await resume(out)).summary).toMatchObject({ status: "complete", evaluations: calls().length });
  expect(linesOf(out).length).toBe(1 + 4 + calls().length);
});

test("a table is refused without an output's column, or without a model", async () => {
  const evaluations = moduleModel().write("old.csv", "x,y,a\n0,0,0\n");
  await expect(solve(inline().problem, { evaluations })).rejects.toThrow(/no column for "b"/);
  await expect(solve("welded-beam", { evaluations })).rejects.toThrow(/only formulas/);
});

test("a table with an empty column of outputs is refused", async () => {
  const at = scratch({ "study.csv": "x,a,b\n0.1,1,\n0.2,2,\n" });
  const model = { outputs: ["a", "b"], evaluate: ({ x }) => ({ a: x, b: -x }) };
  const problem = { variables: { x: [0, 1] }, model, minimize: ["a", "b"] };
  await expect(solve(problem, { evaluations: at("study.csv") })).rejects.toThrow(/column "b" has no number/);
});
