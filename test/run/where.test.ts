import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { pick, resume, solve, verify } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";

const folder = mkdtempSync(join(tmpdir(), "paretobox-where-"));
afterAll(() => rmSync(folder, { recursive: true }));

const problem = {
  variables: { x: [0, 4] },
  minimize: { f: "x^2", g: "(x - 4)^2" },
  subject_to: { load: "i * x <= 100 for i in 1..3" },
};
const rangeOf = ({ variables }) => [Math.min, Math.max].map((end) => Number(end(...variables.data).toFixed(6)));

test("gives a part of the front on a grid of its own, and the run keeps the limits", async () => {
  const out = join(folder, "part");
  const part = await solve(problem, { where: ["f <= 4", "load[2] >= 2"], cells: 20, threads: 1, out });
  expect(rangeOf(part)).toEqual([1, 2]);
  expect(rowsOf(part.objectives).length).toBeGreaterThanOrEqual(39);
  expect(part.summary.proof.status).toBe("proved");
  expect((await verify(out)).passed).toBe(true);
  expect(rangeOf(await resume(out, { cells: 40 }))).toEqual([1, 2]);
  expect((await pick(out, { where: "x <= 3", best: "g" })).variables.x).toBeCloseTo(2, 6);
});

test("names the body of a row in another tool's file", async () => {
  const file = join(folder, "rows.mps");
  const lines = ["NAME rows", "ROWS", " N f", " N g", " L both", "COLUMNS", " x f 1 g -1", " x both 2"];
  writeFileSync(file, [...lines, "RHS", " rhs both 20", "ENDATA", ""].join("\n"));
  expect(rangeOf(await solve(file, { where: "3 <= both <= 8", threads: 1 }))).toEqual([1.5, 4]);
});

test("a label keeps its meaning beside a constraint of that name", async () => {
  const labelled = {
    parameters: { price: { steel: 0.1, tin: 0.2 } },
    variables: { x: [0, 1] },
    minimize: { f: "x", g: "-x" },
    subject_to: { tin: "x <= 0.5" },
  };
  expect(rangeOf(await solve(labelled, { where: "x >= price[tin]", threads: 1 }))).toEqual([0.2, 0.5]);
});

test("refuses an unknown name, and offers the constraint's", async () => {
  await expect(solve(problem, { where: "laod[1] <= 1" })).rejects.toMatchObject({
    suggestion: expect.stringContaining("load"),
  });
});

test("progress tells the ends once they are known", async () => {
  const seen = [];
  await solve("battery", { threads: 1, onProgress: (progress) => seen.push(progress) });
  const { ranges } = seen.at(-1);
  expect(Object.keys(ranges)).toHaveLength(2);
  for (const [least, greatest] of Object.values(ranges)) expect(least).toBeLessThan(greatest);
});
