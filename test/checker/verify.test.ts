import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { solve, verify } from "../../src/index.js";
import { paretobox, scratch, SEGMENT } from "../run/support.js";

/** A run whose rows, as lists of cells, have been put through `change`. */
async function runOf(problem, change = (rows) => rows, options = {}) {
  const at = scratch();
  const { summary } = await solve(problem, { cells: 20, threads: 1, out: at("run"), report: false, ...options });
  const [header, ...lines] = readFileSync(at("run", "points.csv"), "utf8").trim().split("\n");
  const rows = change(lines.map((line) => line.split(",").map(Number)));
  writeFileSync(at("run", "points.csv"), [header, ...rows.map((row) => row.join())].join("\n") + "\n");
  const stored = JSON.parse(readFileSync(at("run", "summary.json"), "utf8"));
  writeFileSync(at("run", "summary.json"), JSON.stringify({ ...stored, points: rows.length }));
  return { folder: at("run"), summary };
}

/** SEGMENT's row for a design, with another's weights. */
const rowAt = (x, y, other) => [x ** 2 + y ** 2, -((x - 2) ** 2) - y ** 2, x, y, ...other.slice(4)];

test("an honest run passes, with its proof", async () => {
  const { folder, summary } = await runOf(SEGMENT);
  const verification = await verify(folder);
  expect(verification).toMatchObject({ passed: true, rows: summary.points, failures: [], unchecked: [] });
  expect(verification.gap).toBeLessThanOrEqual(1);
  expect(summary.verified).toEqual({ violation: verification.violation, gap: 1 });
});

test.each([
  ["a wrong value", (row) => row.with(0, row[0] - 1e-5), /near is given as .*, and its formula gives/],
  ["a design beyond a bound", (row) => rowAt(row[2], 6, row), /y = 6 is not among its allowed values/],
  ["an infeasible design", (row) => rowAt(row[2], 0.99999, row), /The constraint floor is missed by 0.00001/],
  ["a dominated design", (row) => rowAt(row[2], 1.5, row), /Another row dominates it/],
])("%s is named with its row", async (_, spoil, cause) => {
  const { folder } = await runOf(SEGMENT, (rows) => rows.with(6, spoil(rows[6])));
  const { passed, failures } = await verify(folder);
  expect([passed, failures[0]]).toEqual([false, { row: 7, cause: expect.stringMatching(cause) }]);
});

test.each([
  ["a stretch", (rows) => rows.toSpliced(12, 14)],
  ["all but the ends", (rows) => [rows[0], rows.at(-1)]],
  ["an end", (rows) => rows.slice(20)],
])("a proved front that lacks %s is refuted", async (_, thin) => {
  const { folder } = await runOf(SEGMENT, thin);
  const { status, stdout } = await paretobox(["verify", folder]);
  expect([status, stdout]).toEqual([4, expect.stringMatching(/Row \d+: The front is not whole: a design with near/)]);
});

test("a claim of convexity is checked", async () => {
  const { folder, summary } = await runOf({ variables: { x: [0, 1] }, minimize: { f: "x", g: "1 - x^2" } });
  const proof = { status: "proved", method: "convexity", gap: 1 };
  writeFileSync(`${folder}/summary.json`, JSON.stringify({ ...summary, proof }));
  expect((await verify(folder)).failures).toEqual([{ cause: expect.stringContaining("its formulas do not show") }]);
});

test("it says what it could not check", async () => {
  const { folder } = await runOf({ variables: { k: { values: [1, 2, 3] } }, minimize: { f: "k", g: "1 / k" } });
  const { status, stdout } = await paretobox(["verify", folder]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Passed: 3 rows.*Not checked:.*by enumeration/s)]);
});

test("a model's rows are checked against its recorded outputs, and it is not run", async () => {
  const model = new URL("../analysis/bowls.mjs", import.meta.url).href;
  const { folder } = await runOf(model, (rows) => rows.with(2, rows[2].with(0, rows[2][0] - 1e-4)), { cells: 8 });
  expect(await verify(folder)).toMatchObject({
    failures: [{ row: 3, cause: expect.stringContaining("its formula gives") }],
    unchecked: [expect.stringContaining("The model was not run"), expect.anything()],
  });
});

test.each(["released/finished", "released/stopped", "run-format-1", "method-2"])(
  "the stored %s passes",
  async (name) => {
    const at = scratch();
    cpSync(new URL(`../fixtures/${name}`, import.meta.url), at(), { recursive: true });
    expect(await verify(at())).toMatchObject({ passed: true, failures: [] });
  },
);
