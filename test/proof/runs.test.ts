import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { type Result, resume, solve } from "../../src/index.js";
import { readState, writeState } from "../../src/run/state.js";
import { range } from "../fronts/plain.js";
import { expectSameTable, paretobox, scratch } from "../run/support.js";

const QUICK = { report: false, threads: 1, starts: 16 };
const PROVED = { status: "proved", method: "intervals" };
const CUBE = { x: [0, 1], y: [0, 1], z: [0, 1] };
const PLACE = [0.7312, 0.2177, 0.8861];
/** 1 at that place, and 1 / e at the ends of a diameter of 1e-4. */
const WELL = `exp(-((x - ${PLACE[0]})^2 + (y - ${PLACE[1]})^2 + (z - ${PLACE[2]})^2) / 5e-5^2)`;
/** The well adds one point, which dominates the middle of the front. */
const HIDDEN = {
  variables: CUBE,
  let: { well: WELL },
  minimize: { f: "x^2 + y^2 + z^2 - 1.2 * well", g: "(x - 1)^2 + y^2 + z^2 - 0.75 * well" },
};

const hasPlace = ({ variables, summary }: Result) =>
  range(0, summary.points - 1).some((p) => PLACE.every((value, j) => Math.abs(variables.get(p, j) - value) < 1e-3));

/** In cells: by how much the best of these designs is ahead of all written points, in some objective. */
function gapTo({ objectives, summary }: Result, designs: number[][]) {
  const cell = summary.proof!.cell ?? summary.grid.width;
  const behind = (p: number, design: number[]) =>
    Math.max(...design.map((value, i) => (objectives.get(p, i) - value) / cell[i]));
  return Math.max(...designs.map((design) => Math.min(...range(0, summary.points - 1).map((p) => behind(p, design)))));
}

test("a well that sampling misses is found, by resume as by solve, with the same bytes on any threads", async () => {
  const at = scratch();
  const plain = await solve(HIDDEN, { ...QUICK, out: at("later") });
  expect([hasPlace(plain), plain.summary.proof!.status]).toEqual([false, "none"]);
  const proved = await solve(HIDDEN, { ...QUICK, prove: true, out: at("now") });
  expect(hasPlace(proved)).toBe(true);
  expect(proved.summary).toMatchObject({ proof: { ...PROVED, gap: 1 }, pieces: 3, warnings: [] });
  expect((await resume(at("later"), { prove: true, threads: 2 })).summary.proof).toEqual(proved.summary.proof);
  expectSameTable(at("later"), at("now"));
});

test("a proof that is stopped claims only what holds, says where the doubt lies, and is resumed", async () => {
  const at = scratch();
  const before = (await solve(HIDDEN, QUICK)).summary.evaluations;
  const whole = await solve(HIDDEN, { ...QUICK, prove: true, out: at("whole") });
  const front = range(0, whole.summary.points - 1).map((p) => [0, 1].map((i) => whole.objectives.get(p, i)));
  const gaps: number[] = [];
  for (const share of [0.01, 0.1, 0.3, 0.6, 0.95]) {
    const maxEvaluations = Math.round(before + share * (whole.summary.evaluations - before));
    const stopped = await solve(HIDDEN, { ...QUICK, prove: true, maxEvaluations, out: at(`${share}`) });
    const { status, proof, warnings } = stopped.summary;
    expect([status, proof!.status, Object.keys(proof!.doubt!)]).toEqual(["budget", "open", ["x", "y", "z"]]);
    expect(warnings.join()).toContain("The doubt lies at");
    expect(gapTo(stopped, front)).toBeLessThanOrEqual(proof!.gap ?? Infinity);
    gaps.push(proof!.gap ?? Infinity);
    expect((await resume(at(`${share}`))).summary.proof).toEqual(whole.summary.proof);
    expectSameTable(at(`${share}`), at("whole"));
  }
  expect(gaps.at(-1)).toBeLessThan(5);
});

test("a proof that has used up its budget gets more each time that it is asked for", async () => {
  const at = scratch();
  const { summary: whole } = await solve("welded-beam", { ...QUICK, prove: true, out: at("whole") });
  await solve("welded-beam", { ...QUICK, prove: true, maxEvaluations: 10, out: at("run") });
  const state = readState(at("run"));
  await writeState(at("run"), { ...state, setup: { ...state.setup, proofEfforts: [1e-7] } });
  let { summary } = await resume(at("run"));
  expect(summary).toMatchObject({ status: "complete", proof: { status: "open" } });
  expect(summary.warnings.join()).toContain("used up its budget");
  expect((await resume(at("run"))).summary.evaluations).toBe(summary.evaluations);
  for (let asked = 0; asked < 10 && summary.proof!.status === "open"; asked++)
    ({ summary } = await resume(at("run"), { prove: true }));
  expect(summary).toMatchObject({ proof: PROVED, evaluations: whole.evaluations });
});

test("a front that hides behind what seems one point is found, though it is far less than a cell ahead", async () => {
  const minimize = { f: `x^2 + y^2 + z^2 - 1.3682 * ${WELL}`, g: "2 * (x^2 + y^2 + z^2)" };
  const result = await solve({ variables: CUBE, minimize }, { ...QUICK, prove: true });
  expect([hasPlace(result), result.summary.proof!.status]).toEqual([true, "proved"]);
});

test("a finer grid is proved anew, whenever the proof was first asked for", async () => {
  const at = scratch();
  await solve(HIDDEN, { ...QUICK, cells: 20, out: at("run") });
  await resume(at("run"), { cells: 40 });
  await resume(at("run"), { prove: true });
  const finer = await resume(at("run"), { cells: 160 });
  expect(finer.summary).toMatchObject({ proof: { ...PROVED, gap: 1 }, warnings: [], options: { cells: 160 } });
  expect(hasPlace(finer)).toBe(true);
});

test.each<[string, object, (x: number, y: number) => number[]]>([
  [
    "conditions and steps that coincide",
    {
      minimize: {
        f: "x + floor(x) + floor(10 * x) / 20",
        g: "if(x >= 2, 3 - sqrt(x - 2), 5 - x * y / 4) + (y - 1.5)^2",
      },
    },
    (x, y) => [
      x + Math.floor(x) + Math.floor(10 * x) / 20,
      (x >= 2 ? 3 - Math.sqrt(x - 2) : 5 - (x * y) / 4) + (y - 1.5) ** 2,
    ],
  ],
  [
    "the edge of a root's domain, and the floor of a wave",
    { minimize: { f: "y + floor(sin(3 * x))", g: "tanh(4 * sqrt(y - 1)) - 2 * y + x" } },
    (x, y) =>
      y < 1 ? [Infinity, Infinity] : [y + Math.floor(Math.sin(3 * x)), Math.tanh(4 * Math.sqrt(y - 1)) - 2 * y + x],
  ],
  [
    "points on the faces of boxes",
    { variables: { x: { bounds: [0, 60], type: "integer" }, y: [0, 3] }, minimize: { f: "x + sin(y)^2", g: "60 - x" } },
    (x, y, n = Math.round(20 * x)) => [n + Math.sin(y) ** 2, 60 - n],
  ],
  [
    "tables",
    {
      parameters: { xs: [0, 1, 2, 3], ys: [3, 1, 2, 0], line: [0, 1, 2, 3] },
      minimize: { f: "spline(x, xs, line) + y", g: "interp(x, xs, ys) + cos(5 * y)" },
    },
    (x, y) => [x + y, (x < 1 ? 3 - 2 * x : x < 2 ? x : 6 - 2 * x) + Math.cos(5 * y)],
  ],
  [
    "a recurrence",
    {
      let: { s: "if(t == 0, x / 4, y * s[t - 1] * (1 - s[t - 1])) for t in 0..3" },
      minimize: { f: "x + y", g: "-s[3]" },
    },
    (x, y) => [x + y, -range(1, 3).reduce((s) => y * s * (1 - s), x / 4)],
  ],
  [
    "discrete variables",
    {
      parameters: { price: { cheap: 1, dear: 2 } },
      variables: { x: { bounds: [0, 3], type: "integer" }, y: [0, 3], kind: { values: ["cheap", "dear"] } },
      minimize: { f: "price[kind] * (x + y)", g: "sin(3 * y) - floor(x / 2) - y + if(x == 1, -1, 0)" },
    },
    (x, y, n = Math.round(x)) => [n + y, Math.sin(3 * y) - Math.floor(n / 2) - y - Number(n === 1)],
  ],
])("a front with %s is found from one start, and proved", async (_, problem, objectives) => {
  const result = await solve(
    { variables: { x: [0, 3], y: [0, 3] }, ...problem },
    { ...QUICK, starts: 1, cells: 30, prove: true },
  );
  expect(result.summary.proof, result.summary.warnings.join()).toMatchObject(PROVED);
  const designs = range(0, 60).flatMap((i) => range(0, 60).map((j) => objectives(i / 20, j / 20)));
  expect(gapTo(result, designs)).toBeLessThanOrEqual(1);
});

test.each(["welded-beam", "paper-4", "paper-3-smooth"])("the example %s is proved", async (name) => {
  expect((await solve(name, { ...QUICK, prove: true })).summary.proof).toMatchObject(PROVED);
});

test("a front in parameter space is proved, with the cell that its grid resolves", async () => {
  const result = await solve(HIDDEN, { ...QUICK, space: "parameter", prove: true });
  expect(result.summary.proof).toMatchObject(PROVED);
  expect(hasPlace(result)).toBe(true);
  expect(Math.max(...result.summary.proof!.cell!)).toBeLessThan(4 / 32);
});

test("a zero set gains a piece that is 1e-4 wide", async () => {
  const result = await solve(
    { variables: CUBE, zeros: { H: `x + y + z - 0.5 - 2 * ${WELL}` } },
    { ...QUICK, prove: true },
  );
  expect(result.summary).toMatchObject({ proof: { ...PROVED, gap: 2 }, pieces: 2 });
  expect(hasPlace(result)).toBe(true);
});

test("with no point known, it finds the first or shows that there is none", async () => {
  const front = (limit: string) => ({ variables: CUBE, minimize: { f: "x", g: "y" }, subject_to: [limit] });
  const options = { ...QUICK, starts: undefined, prove: true };
  const found = await solve(front(`${WELL} >= 0.5`), options);
  expect([hasPlace(found), found.summary.proof!.status]).toEqual([true, "proved"]);
  for (const [problem, words] of [
    [front("sin(9 * x) * cos(y) + y * z / 10 >= 1.01"), "No feasible point exists"],
    [{ variables: CUBE, zeros: { H: "x^2 - 2 * x * y + y^2 + 0.001" } }, "No zero exists"],
  ] as const) {
    const { summary } = await solve(problem, options);
    expect(summary).toMatchObject({ status: "empty", proof: PROVED, message: expect.stringContaining(words) });
  }
});

test("variables without bounds are no obstacle where the formulas rule out all that is far away", async () => {
  const free = { x: [-Infinity, Infinity], y: [-Infinity, Infinity] };
  const { summary } = await solve(
    { variables: free, minimize: { f: "x^2 + y^2 + sin(3 * x)", g: "(x - 2)^2 + y^2" } },
    { ...QUICK, prove: true },
  );
  expect(summary.proof).toMatchObject(PROVED);
});

test.each<[string, object, object, string]>([
  [
    "open",
    { variables: { x: [-5, 5], y: [0, 1] }, minimize: { f: "y", g: "2 - y - sin(x) / x" } },
    {},
    "stuck at x = 0, and finished everywhere else",
  ],
  [
    "open",
    {
      variables: { x: [0, Infinity], y: [0, Infinity] },
      minimize: { f: "x^2 - x * y + y^2 + sin(3 * x)", g: "x^2 - 4 * x + y^2" },
    },
    {},
    "which nothing bounds",
  ],
  ["none", HIDDEN, { keep: "kkt", cells: 8 }, "--prove cannot apply: it rules out designs that are dominated"],
  [
    "none",
    {
      variables: { x: [0, 1] },
      minimize: ["a", "b"],
      model: { outputs: ["a", "b"], evaluate: ({ x }) => ({ a: x * x, b: 1 - x }) },
    },
    { cells: 8 },
    "--prove cannot apply: intervals need formulas",
  ],
])("a proof that is %s says why: case %#", async (status, problem, options, words) => {
  const { summary } = await solve(problem, { ...QUICK, ...options, prove: true });
  expect([summary.status, summary.proof!.status]).toEqual(["complete", status]);
  expect(summary.warnings.join()).toContain(words);
});

test("a convex problem needs no intervals", async () => {
  const [plain, asked] = await Promise.all(
    [false, true].map((prove) => solve("paper-1", { threads: 1, cells: 8, prove })),
  );
  expect(asked.summary).toMatchObject({ proof: { method: "convexity" }, evaluations: plain.summary.evaluations });
});

test("the closing message and the report say that the front is proved, and how", async () => {
  const at = scratch({ "well.json": HIDDEN });
  const { stdout } = await paretobox(["solve", at("well.json"), "--prove", "--starts", "16", "--out", at("run")]);
  const words = "The front is proved whole at this grid: interval bounds ruled out the rest of the domain.";
  expect(stdout).toContain(words);
  expect(readFileSync(at("run", "report.html"), "utf8")).toContain(words);
});

test("a single point is proved only to a small part of its cell, which is no share of any front", async () => {
  const { summary } = await solve(
    { variables: { x: [-2, 2] }, minimize: { f: "x^2 + sin(5 * x)^2", g: "1 - exp(-x^2)" } },
    { prove: true },
  );
  expect(summary).toMatchObject({ points: 1, proof: { status: "proved" } });
  expect(summary.proof.gap).toBeLessThanOrEqual(1 / 4096);
});
