import { describe, expect, test } from "vitest";
import { check, ModelError } from "../../src/index.js";
import { paretobox, refusal, scratch, SEGMENT } from "./support.js";

test("counts what the problem has, and says what solve would do", async () => {
  const variables = { x: { size: 3, bounds: [0, 1] }, fixed: [2, 2], free: [0, "inf"] };
  const subject_to = ["x[1] + free == fixed", "0 <= x[i + 1] - x[i] <= 0.5 for i in 1..2"];
  const problem = { variables, minimize: { f: "x[1]^2 + free^2" }, maximize: { g: "x[3]" }, subject_to };
  expect(await check(problem, { threads: 3, keep: "kkt" })).toMatchObject({
    objectives: [
      { name: "f", sense: "minimize" },
      { name: "g", sense: "maximize" },
    ],
    variables: { count: 5, fixed: 1, unbounded: 1 },
    constraints: { equalities: 1, inequalities: 4 },
    dimension: 1,
    convex: true,
    derivatives: "exact",
    options: { space: "objective", cells: 100, keep: "kkt", tolerance: 1e-8, threads: 3 },
  });
  expect(await refusal(check(problem, { space: "parameter" }))).toContain("free has none");
});

test.each([
  ["diagonal", "sum(x[i]^4 for i in 1..n)"],
  ["banded", "sum((x[i + 1] - x[i])^4 for i in 1..n - 1)"],
  ["dense", "sum(cos(x[i] * x[j]) for i in 1..n for j in 1..n)"],
])("shows %s linear algebra where the problem has that structure", async (method, g) => {
  const minimize = { f: "sum((x[i] - 1)^2 for i in 1..n)", g };
  const { linearAlgebra } = await check({
    parameters: { n: 100 },
    variables: { x: { size: "n", bounds: [-2, 2] } },
    minimize,
  });
  expect(linearAlgebra.method).toBe(method);
});

test("starts no command, and so needs no permission", async () => {
  const model = { outputs: ["f"], command: ["no-such-program"] };
  expect(await check({ variables: SEGMENT.variables, model, minimize: ["f"] })).toMatchObject({
    derivatives: "finite differences",
  });
});

describe("a model's gradients", () => {
  type Input = { s: number; v: number[] };
  function problemWith(slip: number, round = (value: number) => value) {
    const evaluate = ({ s, v }: Input) => {
      if (!(s >= 1e-9 && s <= 2e-9 && v.every((each) => each >= 0 && each <= 1e6))) throw new Error("outside");
      return { f: round(Math.sin(3e9 * s) + (v[0] * v[1]) / 1e12), g: round(v[1] ** 2) };
    };
    const gradients = ({ s, v }: Input) => ({
      f: { s: 3e9 * Math.cos(3e9 * s), v: [v[1] / 1e12, (slip * v[0]) / 1e12] },
      g: { s: 0, v: [0, 2 * v[1]] },
    });
    const variables = { s: [1e-9, 2e-9], v: { size: 2, bounds: [0, 1e6] } };
    return { variables, model: { outputs: ["f", "g"], evaluate, gradients }, minimize: ["f", "g"] };
  }

  test("that are right agree in any units, also with values rounded to eight digits", async () => {
    for (const problem of [problemWith(1), problemWith(1, (value) => Number(value.toPrecision(8)))]) {
      expect((await check(problem)).gradients).toEqual({ compared: 18, mismatches: [] });
    }
  });

  test("that are 1% off in one entry have that entry named", async () => {
    const { mismatches } = (await check(problemWith(1.01))).gradients!;
    expect(mismatches).toMatchObject([{ output: "f", variable: "v[2]" }]);
    expect(mismatches[0].given / mismatches[0].measured).toBeCloseTo(1.01, 5);
  });

  test("that always fail give the model's own error", async () => {
    const problem = problemWith(1);
    problem.model.gradients = () => {
      throw new Error("no adjoint");
    };
    await expect(check(problem)).rejects.toSatisfy(
      (error) => error instanceof ModelError && error.reason.includes("no adjoint"),
    );
  });

  test("in a module that are wrong fail the command", async () => {
    const model = "{ outputs: ['f'], evaluate: ({ x }) => ({ f: x * x }), gradients: ({ x }) => ({ f: { x } }) }";
    const at = scratch({ "p.mjs": `export default { variables: { x: [1, 2] }, model: ${model}, minimize: ["f"] };` });
    expect(await paretobox(["check", at("p.mjs")])).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("f by x is given as"),
    });
  });
});
