/** The folders under fixtures/released were written by version 1 of the method, and fixtures/method-2 by version 2. */

import { cpSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { metrics, pick, report, resume, sweep } from "../../src/index.js";
import { openRun } from "../../src/run/open.js";
import { expectSegment, scratch } from "./support.js";

function released() {
  const at = scratch();
  cpSync(new URL("../fixtures/released", import.meta.url), at(), { recursive: true });
  cpSync(new URL("../fixtures/method-2", import.meta.url), at("method-2"), { recursive: true });
  return at;
}

describe.each([
  ["finished", 2, 10],
  ["stopped", 2, 200],
  ["sweep/a=1", 1, 10],
  ["method-2", 2, 10],
])("the released run %s", (name, a, cells) => {
  test("is drawn, measured and picked from", async () => {
    const folder = released()(name);
    const { points } = (await openRun(folder)).summary;
    expect(readFileSync((await report(folder)).file, "utf8")).toContain(`"points":${points},`);
    expect(await metrics(folder)).toMatchObject({ points });
    const { variables } = await pick(folder, { where: "near <= 1.25", best: "far" });
    expect(variables).toEqual({ x: expect.closeTo(0.5, 7), y: expect.closeTo(1, 7) });
  });

  test("resumes to the whole front, on its own grid or a finer one", async () => {
    const at = released();
    const result = await resume(at(name), { threads: 1 });
    expectSegment(result, a, cells);
    expect(result.summary.warnings).toEqual([expect.stringContaining("went on from the saved points")]);
    expectSegment(await resume(released()(name), { threads: 1, cells: 300 }), a, 300);
  });
});

test("a released sweep is drawn, keeps its finished case, and finishes its stopped one", async () => {
  const at = released();
  expect((await report(at("sweep"))).runs).toHaveLength(2);
  const kept = readFileSync(at("sweep", "a=1", "points.csv"));
  const { cases } = await sweep(at("segment.yaml"), { vary: { a: [1, 2, 3] }, threads: 1, out: at("sweep") });
  expect(cases.map(({ status, skipped, warnings }) => [status, skipped, warnings.length])).toEqual([
    ["complete", true, 0],
    ["complete", false, 0],
    ["complete", false, 1],
  ]);
  expect(cases[2].ranges.near).toEqual([expect.closeTo(1, 5), expect.closeTo(10, 2)]);
  expect(readFileSync(at("sweep", "a=1", "points.csv"))).toEqual(kept);
});
