/** Small problems on which it is easy to claim too much, against closed forms. */

import { describe, expect, test } from "vitest";
import { pick, solve } from "../../src/index.js";
import { paretobox, refusal, scratch } from "../run/support.js";
import { costsOf, rowsOf } from "./judge.js";

const run = (problem, options = {}) => solve(problem, { cells: 30, threads: 1, ...options });
const column = (result, j) => rowsOf(result.variables).map((row) => row[j]);
const leastOf = (result, i) => Math.min(...costsOf(result).map((costs) => costs[i]));

test("a row holds where its terms are far smaller than they are elsewhere in the bounds", async () => {
  const result = await run({
    variables: { n: { bounds: [0, 200], type: "integer" } },
    minimize: { effort: "n^2" },
    maximize: { count: "n" },
    subject_to: ["3^n <= 100"],
  });
  expect(column(result, 0).sort()).toEqual([0, 1, 2, 3, 4]);
});

describe("each objective's own optimum is a row", () => {
  test("where the other end is far away, which a warning says", async () => {
    const result = await run({
      variables: { x: [0, 30] },
      minimize: { f: "(x - 1)^2 + exp(x - 1) - x", g: "exp(-x)" },
    });
    expect(leastOf(result, 0)).toBeLessThan(1e-7);
    expect(leastOf(result, 1) / Math.exp(-30)).toBeLessThan(1e4);
    expect(result.summary.warnings.join()).toMatch(/The end with the best g takes 100% of the range of f/);
  });

  test("unless the next row is as good, once the objective's offset is added", async () => {
    const minimize = { f: "(x - 1.73)^4 + 1e7", g: "(x - 1.45)^6 - 1e8" };
    const costs = costsOf(await run({ variables: { x: [0.5, 3.5] }, minimize }, { cells: 20 }));
    expect(costs.filter(([f], row) => row > 0 && f === costs[row - 1][0])).toEqual([]);
  });

  test("where the front is flat", async () => {
    const result = await run({ variables: { x: [-3, 3] }, minimize: { f: "(x + 1)^6", g: "(x - 1)^2" } });
    expect(Math.max(leastOf(result, 0), leastOf(result, 1))).toBeLessThan(1e-8);
    expect(result.summary.proof.status).toBe("proved");
  });
});

describe("words need evidence", () => {
  test("a ratio that is 0 / 0 in a corner is not unbounded", async () => {
    const result = await run({
      variables: { made: [0, Infinity], used: [0, Infinity] },
      maximize: { ratio: "made / used" },
      minimize: { change: "(made - 1)^2 + (used - 3)^2" },
      subject_to: ["made <= 0.8 * used"],
    });
    expect(result.summary.warnings).toEqual([]);
    expect(leastOf(result, 1)).toBeCloseTo(-0.8, 6);
  });

  test("only a proved point is the optimum", async () => {
    const messageOf = async (f) => (await run({ variables: { x: [-3, 3] }, minimize: { f } })).summary.message;
    expect(await messageOf("(x - 1)^2")).toContain("Found the optimum");
    expect(await messageOf("sin(3 * x) + x / 10")).toContain("The point is the best found");
  });

  test("a front that runs off to infinity gives its finite part", async () => {
    const result = await run({ variables: { x: [0, Infinity] }, minimize: { cost: "x^2" }, maximize: { gain: "x" } });
    expect(result.summary).toMatchObject({ status: "complete", proof: { status: "none" } });
    expect(result.summary.warnings.join()).toMatch(/gain.*The points go as far as gain = /);
    expect(result.summary.points).toBeGreaterThan(30);
    expect(leastOf(result, 0)).toBeLessThan(1e-9);
  });

  test("linear constraints that conflict are named, whatever the objectives are", async () => {
    const { summary } = await run({
      variables: { x: [0, 9], y: [0, 9] },
      minimize: { f: "sin(x) * y", g: "exp(x - y)" },
      subject_to: { much: "x + y >= 5", curved: "x * y <= 30", little: "2 * x + 2 * y <= 7" },
    });
    expect(summary.message).toContain("These 2 constraints cannot all hold: much, little");
  });
});

describe("jumps and domains are as they are written", () => {
  test("a design lies exactly on a jump", async () => {
    const result = await run({ variables: { x: [0, 3] }, minimize: { spent: "x" }, maximize: { units: "floor(x)" } });
    expect(column(result, 0).sort()).toEqual([0, 1, 2, 3]);
  });

  test("the margin beside a jump is not taken for an objective's range", async () => {
    const { summary } = await run({
      variables: { x: [0, 3] },
      minimize: { f: "-x", g: "floor(x) - x / 1000" },
      subject_to: ["x >= 2.5"],
    });
    expect([summary.points, summary.grid.width[0] > 1e-4]).toEqual([2, true]);
  });

  test("a root that has to be 0 stays within its domain", async () => {
    const result = await run({
      variables: { x: [0, 2], y: [0.5, 4.5] },
      minimize: { f: "(x - 1)^2 + y", g: "y^2" },
      subject_to: ["(-2 * x)^1.5 <= 0", "y + 2 * x == 4.22"],
    });
    expect(column(result, 0)).toEqual([0]);
  });

  test("the tip of a cusp is written, though rounding under its root breaks the constraint", async () => {
    const result = await run({
      variables: { x: [2.6, 3.3], y: [0, 3] },
      minimize: { f: "x + y", g: "y - x" },
      subject_to: ["y - 1 >= 30 * sqrt(abs(sin(pi * x)))"],
    });
    expect([rowsOf(result.variables), result.summary.warnings]).toEqual([
      [[expect.closeTo(3, 9), expect.closeTo(1, 4)]],
      [],
    ]);
  });

  test("a row that holds with equality all along a segment of a table cuts nothing off", async () => {
    const result = await run({
      parameters: { xs: [0.9, 1.9, 2], ys: [-2, -1, 1] },
      variables: { x: [0.9, 1.9], y: [0, 1] },
      minimize: { f: "x + y^2", g: "(x - 2)^2 + y^2" },
      subject_to: ["x + 0.5 - interp(x, xs, ys) <= 3.4"],
    });
    const xs = column(result, 0);
    expect([xs.length > 50, xs[0], xs.at(-1)]).toEqual([true, expect.closeTo(0.9, 6), expect.closeTo(1.9, 6)]);
  });

  test("a jump at a number that no double holds is reached from its closed side", async () => {
    const result = await run({ variables: { x: [0, 2] }, minimize: { f: "mod(1 - 3 * x, 2)", g: "(x - 2)^2" } });
    expect(costsOf(result)[0]).toEqual([expect.closeTo(0, 8), expect.closeTo(1 / 9, 8)]);
  });

  test("a kink in terms that cancel hides nothing", async () => {
    const result = await run({
      variables: { x: [0, 1], y: [0, 1] },
      minimize: { f: "(x - 1)^2 + y", g: "3 * abs(abs(y / 2 - y / 2) - 1) + x^2" },
    });
    expect([result.summary.points > 50, result.summary.warnings]).toEqual([true, []]);
  });

  test("a narrow window far from 0 is found", async () => {
    const result = await run({
      variables: { x: [999_990, 1_000_010] },
      minimize: { f: "if(x > 1000000 and x < 1000000.001, 0, 1)", g: "x" },
    });
    expect(costsOf(result).sort()).toEqual([
      [0, expect.closeTo(1e6, 2)],
      [1, 999_990],
    ]);
  });

  test.each(["if(sqrt(x) > 5, 1, 0)", "0 * sqrt(x)", "weight * log(x + 1e-9)"])(
    "%s keeps x from below 0",
    async (term) => {
      const result = await run({
        parameters: { weight: 0 },
        variables: { x: [-1, 1] },
        minimize: { f: `x + ${term}`, g: "-x" },
      });
      expect(leastOf(result, 0)).toBeCloseTo(0, 4);
      expect(leastOf(result, 1)).toBe(-1);
    },
  );
});

test("a variable that nothing reads does not keep every choice from being tried", async () => {
  const result = await run({
    variables: {
      x: [0, 6],
      p: { values: [-1, -0.5, 2] },
      k: { bounds: [-3, 36], type: "integer" },
      idle: { bounds: [1, 4000], type: "integer" },
    },
    minimize: { f: "(x - 2 * k + 0.5)^1.5", g: "(p - 3 * k + 2)^1.5 + 2 * k" },
  });
  expect(result.summary.proof.method).toBe("enumeration");
  expect(leastOf(result, 0)).toBeCloseTo(0, 6);
  expect(leastOf(result, 1)).toBeCloseTo(1, 6);
});

test("a program that only the presolve of HiGHS calls infeasible has its front", async () => {
  const result = await run({
    parameters: { a: [0.5, 3], b: [-0.49, 0.5], p: { "-2": 1.59, 0: 1, 4: -3 } },
    variables: { x: [0.5, 1.5], k: { values: [-2, 0, 4] } },
    let: { s: "a[i] * x + k + b[i] for i in 1..2", u: "-2.57 * k - x + 2 * k - 0.5" },
    minimize: { f: "-1.81 * norm(s, 1) - min(0.5 - x, -x) + 2 * u", g: "abs(-2.31 * p[k] + 0.5 + 1.81) - 3 * u" },
    subject_to: ["x + k - 2.53 <= -3.79"],
  });
  expect(leastOf(result, 1)).toBeCloseTo(2.31 * 0.59 - 3.42 + 3, 9);
});

test("an objective that varies only by rounding does not take that for its scale", async () => {
  const result = await run(
    {
      variables: { x: [0.715, 1], y: [0.5, 4.5] },
      minimize: {
        f: "x + y - 2 * mod(3 * y, 3)",
        g: "abs(abs(2 * y + x - 8) - 1) - x",
        h: "-max(3 * x - 3 * x, -2 * y - 0.41)",
      },
    },
    { cells: 7 },
  );
  expect(result.summary.proof.status).toBe("proved");
  expect(leastOf(result, 0)).toBeCloseTo(0.715 + 1 - 6, 3);
  expect(leastOf(result, 1)).toBeCloseTo(-1, 5);
});

test("a design is picked where a maximum hides an infinite term", async () => {
  const out = scratch()("run");
  const problem = {
    variables: { k: { bounds: [0, 2], type: "integer" } },
    minimize: { f: "k", g: "-k" },
    subject_to: ["max(log(k), -1) <= 0.5"],
  };
  await run(problem, { out, report: false });
  expect((await pick(out, { where: "f <= 0.5", best: "g" })).variables).toEqual({ k: 0 });
});

describe("a big M", () => {
  const plant = (M, most) => ({
    variables: { x: [0, most], open: { type: "binary" } },
    minimize: { cost: "x + 10 * open" },
    maximize: { output: "x - x / 2" },
    subject_to: { link: `x <= ${M} * open`, market: "x <= 3" },
  });

  test.each([1e6, 1e12, 1e20])("of %d lets nothing through, in the table or in a pick", async (M) => {
    const out = scratch()("run");
    const result = await run(plant(M, Infinity), { out, report: false });
    expect(rowsOf(result.variables).filter(([, open]) => open === 0)).toEqual([[0, 0]]);
    expect(leastOf(result, 1)).toBe(-1.5);
    expect((await pick(out, { where: "output >= 1e-4", best: "cost" })).variables).toMatchObject({ open: 1 });
  });

  test("is not seen in a row that a whole number meets but for rounding", async () => {
    const result = await run({
      variables: { k: { bounds: [-1, 0], type: "integer" }, x: [0, 1] },
      minimize: { f: "x + k", g: "1 - x" },
      subject_to: ["0.0001 * (0.5 - 3 * k) <= 0.00035"],
    });
    expect(leastOf(result, 0)).toBeCloseTo(-1, 9);
  });

  test("is refused by name if nothing shows that a smaller one would do", async () => {
    const problem = plant(1e30, Infinity);
    Object.assign(problem.variables, { stored: [0, Infinity] });
    problem.subject_to.market = "x - stored <= 3";
    problem.minimize.cost += " + stored";
    expect(await refusal(run(problem))).toMatch(/In the constraint link, the coefficient of open/);
  });
});

test("a full heap of HiGHS has its own message, which does not advise resuming", async () => {
  const at = scratch({
    "full.cjs": `const { grow } = WebAssembly.Memory.prototype;
      WebAssembly.Memory.prototype.grow = function (pages) {
        if (/highs\\.js/.test(new Error().stack)) throw new RangeError("Maximum memory size exceeded");
        return grow.call(this, pages);
      };`,
  });
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(at("full.cjs"))}` };
  const words = ["solve", "battery", "--set", "T=8760", "--max-seconds", "20", "--out", at("run")];
  const { status, stderr } = await paretobox(words, { env });
  expect([status, stderr]).toEqual([1, expect.stringContaining("its heap is limited to 2 GiB")]);
  expect(stderr).not.toContain("resume");
});

test("a root of terms that cancel is a constant", async () => {
  const result = await run({
    variables: { x: [0, 2] },
    minimize: { f: "x^2", g: "(x - 2)^2" },
    subject_to: ["x - sqrt(2 * x - 2 * x) <= 1"],
  });
  expect([leastOf(result, 0), leastOf(result, 1)]).toEqual([expect.closeTo(0, 7), expect.closeTo(1, 7)]);
  expect(result.summary.points).toBeGreaterThan(55);
});

test("a pole on the edge of a domain is a front with no end", async () => {
  const result = await run({ variables: { x: [-2, 0.5] }, minimize: { f: "tan(asin(x + 0.22))", g: "-x" } });
  expect(result.summary.warnings.join()).toMatch(/No end of the front was found|The front has no end/);
  expect(result.summary.points).toBeGreaterThan(20);
});

test.each([1, 1e2, 1e4, 1e6])(
  "no row on a flat face of a convex front is dominated by a vertex, in units of %d",
  async (unit) => {
    const costs = costsOf(
      await run(
        {
          variables: { x: [-1, 3], y: [-unit, 2 * unit], z: [-3, 3], w: [0, 4] },
          minimize: {
            f: `${unit} * (4 * w - 1.95 * x)`,
            g: `0.5 * z + 0.3 * y / ${unit} + max(x - 1, 2 * x - 1)`,
            h: `max(-y / ${unit}, 0) - z + 2 * y / ${unit} - 6 * w`,
          },
        },
        { cells: 7 },
      ),
    );
    const isBeaten = (a) =>
      costs.some((b) => b.every((v, i) => v <= a[i]) && b.some((v, i) => v < a[i] - 1e-6 * (i ? 1 : unit)));
    expect(costs.filter(isBeaten)).toEqual([]);
  },
);
