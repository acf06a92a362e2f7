import { expect, test } from "vitest";
import { Evaluator } from "../../src/autodiff/evaluator.js";
import { compile, type Program } from "../../src/autodiff/program.js";
import { loadProblem } from "../../src/problem/load.js";
import { evaluatorOf, range, seeded } from "../fronts/plain.js";
import { valuesAt as plainValuesAt } from "../problem/support.js";

/** Every operation keeps its argument inside its domain, so that nothing is lifted. */
const FORMS = [
  "(A + B)",
  "(A - B)",
  "(A * B)",
  "(A / (3 + sin(B)))",
  "(A)^2",
  "(A)^3",
  "(2 + cos(A))^(-2)",
  "(2 + sin(A))^1.7",
  "(2 + sin(A))^cos(B)",
  "sqrt(1 + (A)^2)",
  "exp(sin(A))",
  "log(1 + (A)^2)",
  "tan(sin(A))",
  "tanh(A)",
  "atan2(A, 2 + cos(B))",
];

/** These have kinks or jumps, which a random point misses. */
const PIECEWISE = [
  "interp(A, xs, ys)",
  "spline(A, xs, ys)",
  "if(x < y, A, B)",
  "if(y + 3 >= z * x or x > 0.5, sqrt(3 + sin(A)), B)",
  "if(y > 0, log(y), A)",
  "(floor(3 * y) * A)",
  "(ceil(x * z) + round(2 * y + x) * A)",
  "mod(A + x, 2 + cos(B))",
  "(norm(w) * A)",
  "(dot(w, w - x) + prod(w) + norm(w, 3) + A)",
  "(level[3] * A)",
  "(price[k] * A)",
];

function randomFormula(random: () => number, leaves: string[], depth: number, forms = FORMS): string {
  const any = <T>(items: T[]) => items[Math.floor(random() * items.length)];
  if (depth === 0) return random() < 0.2 ? (random() + 0.2).toFixed(2) : any(leaves);
  return any(forms).replace(/[AB]/g, () => randomFormula(random, leaves, depth - 1, forms));
}

const weightsOf = ({ size, firstRow }: Program) => range(1, size - firstRow).map((row) => (row % 2 ? 0.7 : 1.3));

async function lagrangianOf(definition: object) {
  const program = compile(await loadProblem(definition));
  const weights = weightsOf(program);
  const evaluator = new Evaluator(program);
  const { solver } = evaluator;
  const [z, gradient, step] = [solver.vector(), solver.vector(), solver.vector()];
  const n = program.variables;
  const slopesAt = (x: number[], point = z) => {
    point.set(x);
    point.set(weights, program.firstRow);
    expect(evaluator.jacobian(point)).toBe(true);
    evaluator.gradient(point, gradient);
    return [...gradient.subarray(0, n)];
  };
  const valuesAt = (x: number[], point = z) => {
    point.set(x);
    evaluator.values(point);
    return Array.from(evaluator.rows, (value, i) => value + (program.offsets[i] ?? 0));
  };
  /** (H + shift)⁻¹ v, by the solver, with the auxiliary values' rows in and all others out. */
  const solveAt = (x: number[], v: number[], shift: number, point = z) => {
    slopesAt(x, point);
    evaluator.hessian(point);
    const removed = new Uint8Array(program.size).fill(1, program.firstRow).fill(1, program.t, program.t + 1);
    // The auxiliary values' rows get a trace of a shift, as they do in the solvers.
    const shifts = new Float64Array(program.size).fill(1e-40).fill(shift, 0, n).fill(-1e-40, program.t);
    solver.factor(shifts, removed, new Float64Array(program.size).fill(1));
    step.fill(0).set(v);
    solver.solve(step);
    return [...step.subarray(0, n)];
  };
  const withHidden = (x: number[]) => {
    z.set(x);
    evaluator.defineHidden(z);
    for (const j of program.widths) z[j] = 0;

    return [...z.subarray(0, n)];
  };
  return { program, valuesAt, slopesAt, solveAt, withHidden };
}

async function expectDerivatives(definition: object, x: number[], random: () => number) {
  const { program, valuesAt, slopesAt, solveAt, withHidden } = await lagrangianOf(definition);
  const weights = weightsOf(program);
  x = withHidden(x);
  const [h, shift] = [1e-5, 50];
  const moved = (direction: number[], by: number) => x.map((value, j) => value + by * direction[j]);
  // Off its whole value, a hidden choice would mix in a branch that may be undefined.
  const isHeld = (j: number) => j >= program.userVariables && program.discrete.some(({ variable }) => variable === j);
  const direction = x.map((_, j) => (isHeld(j) ? 0 : random() - 0.5));
  const [ahead, behind] = [h, -h].map((by) => valuesAt(moved(direction, by)));
  const slope = slopesAt(x).reduce((sum, value, j) => sum + value * direction[j], 0);
  const difference = weights.reduce((sum, weight, i) => sum + (weight * (ahead[i] - behind[i])) / (2 * h), 0);
  expect(Math.abs(slope - difference)).toBeLessThan(1e-6 * (1 + Math.abs(slope)));

  // Equations are solved with first derivatives alone.
  if (program.objectives === 0) return valuesAt(x);
  const [up, down] = [h, -h].map((by) => slopesAt(moved(direction, by)));
  const product = direction.map((value, j) => (up[j] - down[j]) / (2 * h) + shift * value);
  solveAt(x, product, shift).forEach((value, j) => expect(value).toBeCloseTo(direction[j], 5));
  return valuesAt(x);
}

test.each(range(1, 60))("a random formula's value, gradient and Hessian are right (seed %i)", async (seed) => {
  const random = seeded(seed);
  const shared = randomFormula(random, ["x", "y", "z"], 2);
  const problem = {
    variables: { x: [-2, 2], y: [-2, 2], z: [-2, 2] } as Record<string, [number, number]>,
    let: { s: `${shared} + x / 9` },
    minimize: {
      a: `${randomFormula(random, ["x", "y", "s"], 3)} + y * z`,
      b: `${randomFormula(random, ["z", "s"], 2)} + x`,
    },
  };
  const x = range(1, 3).map(() => 2 * random() - 1);
  const values = await expectDerivatives(problem, x, random);
  evaluatorOf(problem)(x).costs.forEach((cost, i) => expect(values[i]).toBeCloseTo(cost, 9));
});

test.each(range(1, 30))("so are those of loops, and of functions of long sums (seed %i)", async (seed) => {
  const random = seeded(seed);
  const n = 3 + Math.floor(60 * random());
  const body = (...leaves: string[]) => `${randomFormula(random, leaves, 2)} + ${leaves[0]} / 9`;
  const problem = {
    parameters: { c: range(1, n).map(random) },
    variables: { x: { size: n, bounds: [-2, 2] } },
    let: {
      mean: `sum(${body("x[j]", "c[j]")} for j in 1..${n}) / ${n}`,
      pair: `${body("x[j]", "x[j + 1]")} for j in 1..${n - 1}`,
    },
    minimize: {
      a: `${body("mean", "x[1]")} + sum(${body("pair[j]", "mean")} for j in 1..${n - 1} if j != 2) / ${n}`,
      b: `prod(1 + x[j]^2 / ${n} for j in 1..${n}) + sum(sum(c[i] * x[i] * x[j] for j in 1..${n}) for i in 1..${n}) / ${n}`,
    },
  };
  await expectDerivatives(
    problem,
    range(1, n).map(() => 2 * random() - 1),
    random,
  );
});

test.each(range(1, 48))("so are those of tables, choices, roundings and recurrences (seed %i)", async (seed) => {
  const random = seeded(seed);
  const formula = (form: string) =>
    form.replace(/[AB]/g, () => randomFormula(random, ["x", "y", "z"], 1, [...FORMS, ...PIECEWISE]));
  const rows = { a: `${formula(PIECEWISE[(seed >> 1) % PIECEWISE.length])} + y * z`, b: `${formula("A")} + x` };
  const problem = {
    parameters: { xs: [-3, -0.4, 0.1, 0.7, 3], ys: [2, 0, 1, 1.5, -1], price: [3, 1, 4, 2] },
    variables: {
      x: [-2, 2],
      y: [-2, 2],
      z: [-2, 2],
      w: { size: 2, bounds: [0.1, 2] },
      k: { bounds: [1, 4], type: "integer" },
    },
    let: { level: "if(t == 0, x, sin(level[t - 1]) * y + z) for t in 0..3" },
    // Objectives are lifted, and equations are left as they are.
    [seed % 2 ? "minimize" : "zeros"]: rows,
  };
  const x = [...range(1, 3).map(() => 2 * random() - 1), 0.2 + random(), 0.2 + random(), 1 + 3 * random()];
  const values = await expectDerivatives(problem, x, random);
  const plain = plainValuesAt(await loadProblem(problem), x);
  expect(values.slice(0, 2)).toEqual([expect.closeTo(plain.a, 8), expect.closeTo(plain.b, 8)]);
});

test.each([
  "(x[j] - c[j])^2",
  "3 * x[j]",
  "c[j] * (x[j + 1] - x[j])^4 / (9 + x[j + 1] * x[j])",
  "sqrt(1 + x[j]^2) - (5 + x[j])^(-3)",
])("the SIMD loops for a sum of %s agree with their plain twins", async (term) => {
  const random = seeded(1);
  const definition = {
    parameters: { c: range(1, 100).map(random) },
    variables: { x: { size: 100, bounds: [-2, 2] } },
    minimize: { a: `sum(${term} for j in 1..99 if j != 2 and j != 51)`, b: `sum(${term} for j in 1..98)^2` },
  };
  const { program, valuesAt, slopesAt, solveAt } = await lagrangianOf(definition);
  expect([...program.kernels.rows, ...program.kernels.auxiliary].filter(({ runs }) => runs).length).toBeGreaterThan(1);
  const x = range(1, 100).map(() => 2 * random() - 1);
  // A point outside the solver's memory takes the plain loops.
  const outside = new Float64Array(program.size);
  const all = (point?: Float64Array<ArrayBuffer>) => [
    ...valuesAt(x, point),
    ...slopesAt(x, point),
    ...solveAt(x, x, 1e4, point),
  ];
  const plain = all(outside);
  all().forEach((value, i) => expect(Math.abs(value - plain[i])).toBeLessThanOrEqual(1e-11 * Math.abs(plain[i])));
});

test.each(range(1, 25))("the gathering loops of random formula %i give the bits of their plain twins", async (seed) => {
  const random = seeded(seed);
  const places = () => range(1, 60).map(() => 1 + Math.floor(12 * random()));
  const term = () => `x[p[j]] * ${randomFormula(random, ["x[p[j]]", "x[q[j]]", "c[j]"], 3)}`;
  const definition = {
    parameters: { c: range(1, 60).map(random), p: places(), q: places() },
    variables: { x: { size: 12, bounds: [-2, 2] } },
    minimize: { a: `sum(${term()} for j in 1..60)`, b: `sum(${term()} for j in 1..60)^2` },
    subject_to: { each: `${term()} <= 9 for j in 1..60` },
  };
  const { program, valuesAt, slopesAt, solveAt, withHidden } = await lagrangianOf(definition);
  expect(program.kernels.rows.filter(({ gather }) => gather).length).toBeGreaterThan(1);
  const x = withHidden(range(1, 12).map(() => 2 * random() - 1));
  const all = (point?: Float64Array<ArrayBuffer>) => [
    valuesAt(x, point),
    slopesAt(x, point),
    solveAt(x, x, 1e4, point),
  ];
  expect(all()).toEqual(all(new Float64Array(program.size)));
});

test("generated code holds none of the user's text", async () => {
  const problem = await loadProblem({
    variables: { process: [0, 1] },
    minimize: { constructor: "process^2", évil: "exp(process)" },
  });
  const code = compile(problem).kernels.rows.map(({ code }) => code.value + code.jacobian + code.hessian);
  expect(code.join()).toContain("Math.exp");
  expect(code.join()).not.toMatch(/process|constructor|évil/);
});
