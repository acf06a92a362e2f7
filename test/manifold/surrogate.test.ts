import { expect, test } from "vitest";
import { findPenalties } from "../../src/autodiff/models/penalties.js";
import { compile } from "../../src/autodiff/program.js";
import { cholesky, inverseOf } from "../../src/linalg/dense/cholesky.js";
import { randomStream } from "../../src/manifold/random.js";
import { Learner } from "../../src/engine/methods/surrogates/learning/learner.js";
import { loadProblem } from "../../src/problem/load.js";

test("the inverse from a Cholesky factor is the inverse", () => {
  const n = 9;
  const A = new Float64Array(n * n).map((_, at) => Math.exp(-Math.abs((at % n) - Math.floor(at / n)) / 3));
  const L = A.slice();
  expect([cholesky(L, n), cholesky(Float64Array.of(1, 0, 2, 1), 2)]).toEqual([true, false]);
  const X = inverseOf(L, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = A.subarray(i * n, (i + 1) * n).reduce(
        (s, a, m) => s + a * X[Math.max(m, j) * n + Math.min(m, j)],
        0,
      );
      expect(entry).toBeCloseTo(Number(i === j), 10);
    }
  }
});

test("a surrogate predicts warped outputs, and its derivatives and those of its limits are those of its values", async () => {
  const compute = ([a, b, c]: Float64Array) => Float64Array.of(5 / (a * b * b) - 3, Math.sin(2 * c) + a * c);
  const problem = await loadProblem({
    variables: { a: [0.2, 5], b: [0.5, 4], c: [-1, 1] },
    model: { outputs: ["f", "g"], evaluate: () => ({}) },
    minimize: ["f", "g"],
  });
  const learner = new Learner(problem, compile(problem), 1);
  learner.tell(learner.design(80).map((x) => ({ x, outputs: x[2] > 0.7 ? undefined : compute(x) })));
  for (let round = 0; round < 20; round++) await learner.ask(1);
  const { surrogate, limits } = learner.fitter;
  surrogate.drawn = limits.weights;
  const count = 2 + surrogate.drawn.length;
  const at = (x: Float64Array) => {
    const [values, gradients] = [new Float64Array(count), new Float64Array(3 * count)];
    surrogate.values(x, values);
    surrogate.gradients(x, gradients);
    return { values, gradients };
  };
  const x = Float64Array.of(1.3, 1.1, 0.2);
  const { values, gradients } = at(x);
  compute(x).forEach((value, o) => expect(values[o]).toBeCloseTo(value, 1));
  const [weights, hessian] = [values.map((_, o) => (o < 2 ? 1 + o : 0.01)), new Float64Array(6)];
  surrogate.hessian(x, weights, hessian);
  expect(Math.max(...values.subarray(2))).toBeLessThan(0);
  expect(Math.max(...at(x.with(2, 0.9)).values.subarray(2))).toBeGreaterThan(0);
  for (let i = 0; i < 3; i++) {
    const [high, low] = [1e-3, -1e-3].map((step) => at(x.with(i, x[i] + step)));
    for (let o = 0; o < count; o++)
      expect((high.values[o] - low.values[o]) / 2e-3).toBeCloseTo(gradients[3 * o + i], 3);
    for (let j = 0; j <= i; j++) {
      const change = weights.reduce((s, w, o) => s + w * (high.gradients[3 * o + j] - low.gradients[3 * o + j]), 0);
      expect(change / 2e-3).toBeCloseTo(hessian[(i * (i + 1)) / 2 + j], 3);
    }
  }
});

test.each([
  ["all outputs repeat beyond a gap", (u: number) => (u > 0.7 ? [10, 50] : [u, 1 - u]), 2],
  ["one output is huge", (u: number) => [u > 0.7 ? 1e9 + u : u, 1 - u], 1],
  ["an output jumps", (u: number) => [u > 0.7 ? 5 : u, 1 - u], 0],
  ["a plateau has no gap", (u: number) => [Math.min(u, 0.7), Math.min(u, 0.7)], 0],
  ["an output has a few levels", (u: number) => [[1, 2, 3, 900][Math.floor(4 * u)], 1 - u], 0],
  ["an output has a pole", (u: number) => [u ** -4, u], 0],
])("when %s, the penalties are counted right", (_, compute, count) => {
  const random = randomStream(3);
  const answers = Array.from({ length: 40 }, () => ({ outputs: Float64Array.from(compute(random())) }));
  expect(findPenalties(answers, () => true)).toHaveLength(count);
});
