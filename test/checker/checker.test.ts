import { describe, expect, test } from "vitest";
import { Checker } from "../../src/checker/checker.js";
import { listingOf } from "../../src/checker/listing.js";
import { loadProblem } from "../../src/problem/load.js";
import { CLASSICS } from "../fronts/classics.js";
import { DESIGNS } from "../fronts/designs.js";
import { evaluatorOf, seeded } from "../fronts/plain.js";

const VARIABLES = { x: [-1e12, 1e12], y: [-1e12, 1e12], k: { bounds: [0, 1e12], type: "integer" } };

async function checkerOf(constraint, variables = VARIABLES) {
  const minimize = { f: Object.keys(variables).join(" + ") };
  return new Checker(listingOf(await loadProblem({ variables, minimize, subject_to: [constraint] })));
}

async function holds(constraint, design, reach?) {
  const checker = await checkerOf(constraint);
  return checker.evaluate(design) && checker.judge(reach && Float64Array.of(reach)) <= checker.tolerance;
}

describe("a constraint may be missed by 1e-7 of its largest term", () => {
  test.each([1e-3, 1, 1e9])("where that is %d", async (size) => {
    expect(await holds(`x + y <= ${size}`, [size / 2, size * (0.5 + 0.9e-7), 0])).toBe(true);
    expect(await holds(`x + y <= ${size}`, [size / 2, size * (0.5 + 1.1e-7), 0])).toBe(false);
    expect(await holds(`x + y == ${size}`, [size / 2, size * (0.5 - 1.1e-7), 0])).toBe(false);
  });

  test("whatever the bounds allow elsewhere", async () => {
    expect(await holds("x^2 + y >= 5", [0, 0, 0])).toBe(false);
  });

  test("of which a big M that is switched off is none", async () => {
    expect(await holds("x <= 1e9 * (1 - k)", [1e-3, 0, 1])).toBe(false);
    expect(await holds("x <= 1e9 * (1 - k)", [1e9 + 1, 0, 0])).toBe(true);
  });

  test("of which a variable's shift is none", async () => {
    expect(await holds("3 * (x - 1e6) + y <= 4", [1e6 + 1, 1.001, 0])).toBe(false);
    expect(await holds("(x - 1e6) + y <= 2", [1e6 + 1, 1.001, 0])).toBe(false);
    expect(await holds("(x - 1e6) + y <= 2", [1e6 + 1, 1 + 1e-7, 0])).toBe(true);
    expect(await holds("3 * (x - y) <= 0", [1e6 + 0.001, 1e6, 0])).toBe(true);
  });

  test("or of its reach on the front, up to 1", async () => {
    expect(await holds("x <= y", [1e-8, 0, 0])).toBe(false);
    expect(await holds("x <= y", [1e-8, 0, 0], 0.5)).toBe(true);
    expect(await holds("x <= y", [1e-6, 0, 0], 1e9)).toBe(false);
  });
});

test("a row of whole numbers holds exactly", async () => {
  expect(await holds("3 * k <= 3000000000", [0, 0, 1e9])).toBe(true);
  expect(await holds("3 * k <= 3000000000", [0, 0, 1e9 + 1])).toBe(false);
});

test("a design at which a formula is undefined is not feasible", async () => {
  expect(await holds("sqrt(x) <= 5", [-1e-9, 0, 0])).toBe(false);
  expect(await holds("x / y <= 5", [0, 0, 0])).toBe(false);
});

test("a variable has to be within its bounds and among its values", async () => {
  const checker = await checkerOf("a <= 9", { a: [0, 1], b: { values: [0.5, 2] }, c: { type: "binary" } });
  const strayAt = (...design) => (checker.evaluate(design), checker.strayVariable());
  expect([strayAt(1, 2, 0), strayAt(1 + 1e-15, 2, 0), strayAt(1, 1, 0), strayAt(1, 2, 0.5)]).toEqual([-1, 0, 1, 2]);
});

test.each(Object.entries({ ...CLASSICS, ...DESIGNS }))("%s has the values that JavaScript gives", async (_, entry) => {
  const [problem, evaluate, random] = [await loadProblem(entry.problem), evaluatorOf(entry.problem), seeded(1)];
  const checker = new Checker(listingOf(problem));
  for (let sample = 0; sample < 20; sample++) {
    const x = Object.values(entry.problem.variables).map(([low, high]) => low + (high - low) * random());
    const { costs, violation } = evaluate(x);
    if (!checker.evaluate(x)) continue;
    costs.forEach((cost, i) => expect((problem.objectives[i].sign * checker.objective(i)) / cost).toBeCloseTo(1, 9));
    expect(checker.judge() > 0).toBe(violation > 0);
  }
});
