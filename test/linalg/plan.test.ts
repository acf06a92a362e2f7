import { expect, it } from "vitest";
import { planSymmetric, type SymmetricPlan } from "../../src/linalg/plan.js";
import { banded, control, type Draft, finish, grid, leastSquares, seeded } from "./systems.js";

const random = seeded(1);
const planOf = (draft: Draft): SymmetricPlan => planSymmetric(finish(draft, random).pattern);

it.each([10, 1000])("puts only t and the objectives in the border of %i variables", (n) => {
  expect(planOf(banded(n, 0, 3, random))).toMatchObject({
    method: "diagonal",
    border: 4,
    bandwidth: 0,
    entries: 4 * n + 10,
  });
  expect(planOf(banded(n, 1, 3, random))).toMatchObject({ method: "banded", border: 4, bandwidth: 1 });
});

it("finds the band of an optimal-control problem that is written in blocks", () => {
  const plan = planOf(control(3000, 1, random));
  expect(plan.method).toBe("banded");
  expect(plan.bandwidth).toBeLessThan(10);
  expect(plan.entries).toBeLessThan(8 * plan.pattern.size);
});

it("puts the variables of a least-squares problem in the border", () => {
  expect(planOf(leastSquares(20, 1000, 2, random))).toMatchObject({ method: "banded", border: 22, bandwidth: 1 });
});

it("orders a grid with far less fill than its band, and moves the dense tail to the border", () => {
  const plan = planOf(grid(100, random));
  expect(plan.method).toBe("sparse");
  expect(plan.entries).toBeLessThan(100 ** 3 / 4);
  expect(plan.border).toBeGreaterThan(50);
});
