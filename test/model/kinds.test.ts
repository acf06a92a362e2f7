import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { ProblemError, resume, solve } from "../../src/index.js";
import { commandModel, evaluate, expectWholeFront, moduleModel, outputs, PROBLEM } from "./support.js";

const inline = () => solve({ ...PROBLEM, model: { outputs, evaluate } });

test("an inline function gives the front on one thread, and more threads are refused with advice", async () => {
  const result = await inline();
  expectWholeFront(result);
  expect(result.summary.threads).toBe(1);
  const refusal = solve({ ...PROBLEM, model: { outputs, evaluate } }, { threads: 2 });
  await expect(refusal).rejects.toThrow(/move the problem to a module/);
});

test.each([
  ["an .mjs module", () => moduleModel()],
  ["a .js module", () => moduleModel("", { ending: "js" })],
  ["a .ts module", () => moduleModel("", { ending: "ts" })],
  ["a command", () => commandModel()],
])(
  "%s gives the same points on two threads, and is asked twice for a point or two alone, inside the bounds",
  async (kind, make) => {
    const { file, calls } = make();
    const result = await solve(file, { threads: 2, allowCommand: true });
    expect(result.objectives.data).toEqual((await inline()).objectives.data);
    const made = calls();
    expect(made.length).toBe(result.summary.evaluations);
    expect(new Set(made.map(({ x, y }) => `${x} ${y}`)).size).toBe(made.length - (kind === "a command" ? 2 : 1));
    expect(made.filter(({ x, y }) => !(x >= -1 && x <= 2 && Math.abs(y) <= 1))).toEqual([]);
    expect(new Set(made.map(({ pid }) => pid)).size).toBeLessThanOrEqual(2);
  },
);

test("a command may exit after each answer", async () => {
  const { file, calls } = commandModel("", { after: "process.exit()" });
  const { summary } = await solve(file, { threads: 1, allowCommand: true, maxEvaluations: 12 });
  expect(summary).toMatchObject({ status: "budget", evaluations: 12, failedEvaluations: 0 });
  expect(new Set(calls().map(({ pid }) => pid)).size).toBe(12);
});

test("a command is not started without permission", async () => {
  const { file, calls } = commandModel();
  await expect(solve(file)).rejects.toThrow(/--allow-command/);
  expect(calls()).toEqual([]);
});

test("gradients are used in place of differences", async () => {
  const model = "gradients: async ({ x, y }) => ({ a: { x: 2 * x, y: 2 * y }, b: { x: 2 * x - 2, y: 2 * y } }),";
  const { file, calls } = moduleModel("", { model });
  expectWholeFront(await solve(file, { threads: 2 }));
  expect(calls().length).toBeLessThan((await inline()).summary.evaluations);
});

test("vectors arrive as arrays, with the parameters and their overrides", async () => {
  const result = await solve(
    {
      ...PROBLEM,
      parameters: {
        far: 5,
        rows: [
          [0, 0],
          [1, 0],
        ],
      },
      variables: { p: { size: 2, bounds: [-1, 2] } },
      model: {
        outputs,
        evaluate: ({ p, far, rows }: { p: number[]; far: number; rows: number[][] }) =>
          evaluate({ x: p[0] / (far * rows[1][0]), y: p[1] }),
      },
    },
    { set: { far: 1 } },
  );
  expectWholeFront(result);
});

test.each([
  ["module", moduleModel],
  ["command", commandModel],
])("resume goes on with a %s as it was, and refuses one that has changed", async (_, make) => {
  const { file, code, folder } = make();
  const [out, copy] = [join(folder, "run"), join(folder, "copy")];
  const options = { threads: 1, allowCommand: true, report: false };
  const whole = await inline();
  const maxEvaluations = Math.floor(whole.summary.evaluations / 2);
  expect((await solve(file, { ...options, out, maxEvaluations })).summary.status).toBe("budget");
  cpSync(out, copy, { recursive: true });
  expect((await resume(out, options)).objectives.data).toEqual(whole.objectives.data);
  appendFileSync(code, "\n// edited\n");
  const refusal = await resume(copy, options).catch((error) => error);
  expect(refusal).toBeInstanceOf(ProblemError);
  expect(refusal.message).toContain("The model has changed");
});

test("the bundled wings, in Python and in TypeScript, give the front of the same wing in formulas", async () => {
  const formulas = {
    variables: { span: [5, 15], chord: [0.5, 2], angle: [0.01, 0.2] },
    let: { q: "1.225 * 50^2 / 2", lift: "q * 2 * pi * angle * span^2 * chord / (span + 2 * chord)" },
    minimize: {
      drag: "0.009 * q * span * chord + lift^2 / (0.85 * pi * q * span^2)",
      mass: "6 * span * chord + 5e-5 * lift * span^2 / chord",
    },
    subject_to: ["lift >= 9000"],
  };
  const pointsOf = ({ objectives: o }) => Array.from({ length: o.shape[0] }, (_, p) => [o.get(p, 0), o.get(p, 1)]);
  const exact = pointsOf(await solve(formulas, { cells: 500 }));
  const ranges = [0, 1].map((i) => Math.max(...exact.map((p) => p[i])) - Math.min(...exact.map((p) => p[i])));
  const farthest = (from: number[][], to: number[][]) =>
    Math.max(...from.map((p) => Math.min(...to.map((q) => Math.hypot(...ranges.map((r, i) => (p[i] - q[i]) / r))))));
  for (const file of ["wing.yaml", "wing.ts"]) {
    const found = pointsOf(await solve(join("problems/models", file), { cells: 20, allowCommand: true, threads: 2 }));
    expect(farthest(found, exact)).toBeLessThan(2 / 500);
    expect(farthest(exact, found)).toBeLessThan(1.5 / 20);
  }
});

test("the compiler accepts the bundled wing, and refuses a wrong name of a variable, an output or an objective", () => {
  const { folder, write } = moduleModel();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/paretobox"), "junction");
  cpSync("problems/models/wing.ts", join(folder, "wing.mts"));
  write(
    "wrong.mts",
    `import { defineProblem } from "paretobox";
// @ts-expect-error
defineProblem({ variables: { x: [0, 1] }, model: { outputs: ["a"], evaluate: ({ z }) => ({ a: z }) }, minimize: ["a"] });
// @ts-expect-error
defineProblem({ variables: { x: [0, 1] }, model: { outputs: ["a"], evaluate: ({ x }) => ({ b: x }) }, minimize: ["a"] });
// @ts-expect-error
defineProblem({ variables: { x: [0, 1] }, model: { outputs: ["a"], evaluate: ({ x }) => ({ a: x }) }, minimize: ["b"] });`,
  );
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2023 wing.mts wrong.mts".split(" ");
  const tsc = resolve("node_modules/typescript/bin/tsc");
  expect(spawnSync(process.execPath, [tsc, ...flags], { cwd: folder, encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
