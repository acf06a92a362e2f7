import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { pick, type PickOptions, ProblemError, solve } from "../../src/index.js";

const root = mkdtempSync(join(tmpdir(), "pick-"));
const near = (value: number) => expect.closeTo(value, 7);
const plane = { x: [-3, 4], y: [-3, 4] };

const PROBLEMS = {
  // The front is x in [0, 2], y = 0.5, where the floor holds y up.
  bowls: { variables: plane, minimize: { mass: "x^2 + y", drag: "(x - 2)^2" }, subject_to: { floor: "2 * y >= 1" } },
  concave: { variables: { x: [0, 1] }, minimize: { a: "x" }, maximize: { b: "3 * x^2" } },
  pieces: { variables: { x: [0, 1] }, minimize: { a: "x", b: "1 - x" }, subject_to: ["(x - 0.3) * (x - 0.7) >= 0"] },
  sphere: {
    variables: { ...plane, z: [-3, 4] },
    maximize: { a: "x", b: "y", c: "z" },
    subject_to: ["x^2 + y^2 + z^2 <= 1"],
  },
  square: { variables: { a: [0, 1], b: [0, 1] }, minimize: { f: "a", g: "b" } },
  // From x = 0, where the error is 1/2, each unit of size saves a unit of error at first.
  lasso: { variables: { x: [-3, 3] }, minimize: { size: "abs(x)", error: "(x - 1)^2 / 2" } },
  corner: {
    variables: { x: [0, 2], y: [0, 4] },
    minimize: { f: "x", g: "y" },
    subject_to: ["y >= 4 - 3 * x", "y >= 2 - x"],
  },
  // With x = 0, any y + z >= 1 is as good in a.
  ties: {
    variables: { x: [0, 1], y: [0, 1], z: [0, 1] },
    minimize: { a: "x", b: "y - x", c: "z" },
    subject_to: ["2 * y + z >= 1"],
  },
  // Each material has the front mass = density * t, cost = price / t. Steel is ahead from mass 4 on, where it begins.
  mixed: {
    parameters: { density: { wood: 1, steel: 4 }, price: { wood: 6, steel: 1 } },
    variables: { material: { values: ["wood", "steel"] }, t: { bounds: [1, 3], unit: "mm" } },
    minimize: { mass: { formula: "density[material] * t", unit: "kg" }, cost: "price[material] / t" },
  },
  // The grid of 10 cells leaves most of the 201 points out.
  whole: {
    variables: { n: { bounds: [0, 200], type: "integer" }, spare: { type: "binary" } },
    minimize: { a: "n", b: "(200 - n)^2 + spare" },
  },
  circle: { variables: plane, zeros: { H: "x^2 + y^2 - 1" } },
};

const from = (name: keyof typeof PROBLEMS | "model", options: PickOptions) => pick(join(root, name), options);

beforeAll(async () => {
  for (const [name, problem] of Object.entries(PROBLEMS))
    await solve(problem, { cells: 10, out: join(root, name), report: false });
  await solve(new URL("bowls.mjs", import.meta.url), { cells: 10, out: join(root, "model"), report: false });
});
afterAll(() => rmSync(root, { recursive: true }));

test("a limit that binds is met exactly, with the rates and prices of that point", async () => {
  const x = Math.sqrt(2.5);
  const rate = (2 - x) / x;
  expect(await from("bowls", { where: "mass <= 3", best: "drag" })).toEqual({
    met: true,
    objectives: { mass: near(3), drag: near((2 - x) ** 2) },
    senses: { mass: "minimize", drag: "minimize" },
    variables: { x: near(x), y: near(0.5) },
    tradeOffs: [
      { give: "mass", gain: "drag", rate: near(rate) },
      { give: "drag", gain: "mass", rate: near(1 / rate) },
    ],
    prices: [
      { constraint: "floor", objective: "drag", price: near(rate / 2) },
      { constraint: "mass <= 3", objective: "drag", price: near(rate) },
    ],
    unmet: [],
    warnings: [],
  });
});

test.each([
  ["bowls", { best: "drag" }, { x: 2, y: 0.5 }],
  ["bowls", { where: "mass <= 30", best: "drag" }, { x: 2, y: 0.5 }],
  ["bowls", { weights: { mass: 2, drag: 1 } }, { x: 2 / 3, y: 0.5 }],
  ["bowls", { knee: true }, { x: 1, y: 0.5 }],
  ["bowls", { where: ["0.2 <= x <= 0.7", "drag <= 9"] }, { x: 0.7, y: 0.5 }],
  ["bowls", { where: "drag == 0.25", best: "mass" }, { x: 1.5, y: 0.5 }],
  ["concave", { where: "b >= 1", best: "a" }, { x: Math.sqrt(1 / 3) }],
  ["concave", { weights: { a: 2.9, b: 1 } }, { x: 1 }],
  ["concave", { knee: true }, { x: (Math.sqrt(5) - 1) / 2 }],
  ["pieces", { where: "a <= 0.69", best: "b" }, { x: 0.3 }],
  ["pieces", { where: "a <= 0.7001", best: "b" }, { x: 0.7001 }],
  ["sphere", { where: ["a >= 0.6", "b >= 0.48"], best: "c" }, { x: 0.6, y: 0.48, z: 0.64 }],
  ["sphere", { weights: { a: 2, b: 3, c: 6 } }, { x: 2 / 7, y: 3 / 7, z: 6 / 7 }],
] as [keyof typeof PROBLEMS, PickOptions, Record<string, number>][])("%s, %j", async (name, options, variables) => {
  const picked = await from(name, options);
  expect(picked.met).toBe(true);
  expect(picked.variables).toEqual(
    Object.fromEntries(Object.entries(variables).map(([key, value]) => [key, near(value)])),
  );
});

test.each([
  ["square", {}, []],
  ["square", { best: "f" }, []],
  ["lasso", { best: "size" }, [["size", 1]]],
  ["bowls", { best: "drag" }, []],
  [
    "corner",
    { weights: { f: 2, g: 1 } },
    [
      ["f", 1],
      ["g", 1 / 3],
    ],
  ],
  ["corner", { best: "f" }, [["f", 3]]],
  ["pieces", { where: "a <= 0.69", best: "b" }, [["b", 1]]],
  ["mixed", { where: "mass <= 3.5", best: "cost" }, [["cost", 1.5]]],
  ["whole", {}, []],
] as [keyof typeof PROBLEMS, PickOptions, [string, number][]][])(
  "%s, %j has only the trade-offs %j",
  async (name, options, rates) => {
    const { tradeOffs } = await from(name, options);
    expect(tradeOffs.map(({ give, rate }) => [give, rate])).toEqual(
      rates.map(([give, rate]) => [give, expect.closeTo(rate, 4)]),
    );
  },
);

test("of the designs that tie in the objective, the best in the others is taken", async () => {
  expect((await from("square", { best: "f" })).objectives).toEqual({ f: near(0), g: near(0) });
  const { a, b, c } = (await from("ties", { best: "c" })).objectives;
  expect([a + b, c]).toEqual([expect.closeTo(0.5, 6), near(0)]);
  const { objectives } = await from("ties", { where: "z <= 0.5", best: "a" });
  expect([objectives.a, 2 * objectives.b + objectives.c]).toEqual([near(0), expect.closeTo(1, 6)]);
});

test("choices are picked among, also those that the run has not written", async () => {
  expect(await from("mixed", { where: "mass <= 5", best: "cost" })).toMatchObject({
    variables: { material: "steel", t: near(1.25) },
    units: { mass: "kg", t: "mm" },
  });
  const wood = await from("mixed", { where: ["material == wood", "t >= 2"], best: "mass" });
  expect(wood.variables).toEqual({ material: "wood", t: near(2) });
  for (const n of [37, 38, 163]) {
    expect((await from("whole", { where: `a <= ${n + 0.5}`, best: "b" })).variables).toEqual({ n, spare: 0 });
  }
  expect((await from("whole", { where: "n >= 300" })).unmet).toMatchObject([{ nearest: "n >= 200" }]);
});

test("a model is picked from too", async () => {
  const { objectives } = await from("model", { where: "mass <= 3", best: "drag" });
  expect(objectives).toEqual({ mass: expect.closeTo(3, 6), drag: expect.closeTo((2 - Math.sqrt(3)) ** 2, 6) });
});

test("a limit that cannot be met gives the nearest that can", async () => {
  const picked = await from("bowls", { where: ["mass <= 0.1", "x <= 3"], best: "drag" });
  expect(picked.met).toBe(false);
  expect(picked.objectives.mass).toBeCloseTo(0.5, 6);
  expect(picked.unmet).toEqual([{ limit: "mass <= 0.1", excess: near(0.4), nearest: "mass <= 0.5" }]);
  expect((await from("sphere", { where: "a >= 2" })).warnings.join()).toContain(
    'The nearest limit that can is "a >= 1"',
  );
});

test("limits that conflict are each missed, by a design on the front", async () => {
  const { met, unmet, variables } = await from("bowls", { where: ["mass <= 1", "drag <= 0.5"] });
  expect([met, unmet.length, variables.y]).toEqual([false, 2, near(0.5)]);
});

test("a design that a limit keeps off the front is marked", async () => {
  const picked = await from("bowls", { where: "y >= 1", weights: { mass: 1, drag: 1 } });
  expect(picked.variables).toEqual({ x: near(1), y: near(1) });
  expect(picked.warnings).toEqual([expect.stringContaining("off the run's front")]);
});

test.each([
  ["bowls", { best: "darg" }, /Did you mean "?drag/],
  ["bowls", { best: "drag", knee: true }, /Give one/],
  ["bowls", { weights: { mass: -1 } }, /0 or more/],
  ["bowls", { where: "mas <= 3" }, /Did you mean "?mass/],
  ["circle", {}, /zero set/],
] as [keyof typeof PROBLEMS, PickOptions, RegExp][])("refuses %s, %j", async (name, options, message) => {
  await expect(from(name, options)).rejects.toThrow(message);
  await expect(from(name, options)).rejects.toBeInstanceOf(ProblemError);
});

test("a kink in whole numbers alone does not keep a solve from converging", async () => {
  const out = join(root, "held-kink");
  const variables = { x: [-3, 0], n: { bounds: [0, 3], type: "integer" } };
  const minimize = { a: "(x / 2 + 0.8)^4 + 6 * n - 4 * x", b: "3 * abs(abs(1.79 * n - 1.79) - 1) + 5 * x - 9 * n" };
  await solve({ variables, minimize }, { cells: 20, out, report: false });
  const { variables: design, warnings } = await pick(out, { where: "a <= 12.00000625", best: "b" });
  expect([design, warnings]).toEqual([{ x: near(-1.5), n: 1 }, []]);
});
