import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { project, sharesOf } from "../../src/api/scale/projection.js";
import { ProblemError, scale } from "../../src/index.js";
import { Rig } from "../queue/rig.js";

const rig = new Rig();
afterAll(() => rig.close());

/** A run on one thread, from the seconds of its tasks and, for each in turn, the coordinator's before it and how many were sent. */
function timed(seconds, waits, width = 1) {
  const waited = seconds.reduce((sum, each) => sum + each);
  return {
    seconds: waits.reduce((sum, [serial]) => sum + serial, waited),
    waited,
    tasks: seconds.map((seconds) => ({ seconds, width })),
    waits: waits.map(([serial, sent], task) => ({ serial, sent, task })),
  };
}

/** Two seconds of the coordinator's, and ten of tasks. */
const ONE_THREAD = timed(
  [1, 3, 1, 1, 4],
  [
    [1, 1],
    [1, 5],
    [0, 5],
    [0, 5],
    [0, 5],
  ],
);

test("in a projection, a task starts before the others of its wave have ended, and the coordinator takes a thread", () => {
  // The third is sent once the first has ended.
  expect(
    project(
      timed(
        [1, 5, 3],
        [
          [0, 2],
          [0, 3],
          [0, 3],
        ],
      ),
      2,
    ).seconds,
  ).toBe(5);
  expect(
    project(
      timed(
        [0, 2, 2],
        [
          [0, 3],
          [2, 3],
          [0, 3],
        ],
      ),
      2,
    ).seconds,
  ).toBeCloseTo(3, 12);
  // Each waits for four evaluations at a time.
  expect(
    [2, 4, 8, 64].map(
      (threads) =>
        project(
          timed(
            [8, 8],
            [
              [0, 2],
              [0, 2],
            ],
            4,
          ),
          threads,
        ).seconds,
    ),
  ).toEqual([8, 4, 2, 2]);
});

test("a projection gives each task to the first free thread, and keeps the serial part", () => {
  expect([1, 2, 3, 64].map((threads) => project(ONE_THREAD, threads).seconds)).toEqual([12, 9, 8, 7]);
  const { serial, idle } = sharesOf(project(ONE_THREAD, 2), 2);
  expect(serial).toBeCloseTo(2 / 9, 12);
  expect(idle).toBeCloseTo((7 - 10 / 2) / 9, 12);
});

test("the command gives the same rows as JSON and as CSV, and marks the projections", async () => {
  const args = ["scale", "paper-1", "--cells", "12", "--threads", "2", "--repeats", "1", "--out", "timed"];
  const { status, stdout } = await rig.command([...args, "--json"]).ended;
  expect(status).toBe(0);
  const { rows, identical } = JSON.parse(stdout);
  expect(identical).toBe(true);
  expect(rows.map(({ threads, projected, ceiling }) => [threads, projected, ceiling > 0])).toEqual([
    [1, false, true],
    [2, false, true],
    [16, true, false],
    [64, true, false],
  ]);
  const [header, ...lines] = readFileSync(join(rig.folder, "timed/scale.csv"), "utf8").trim().split("\n");
  for (const [i, row] of rows.entries()) {
    expect(row.speedup * row.seconds).toBeCloseTo(rows[0].seconds, 12);
    expect(row.efficiency * row.threads).toBeCloseTo(row.speedup, 12);
    expect(row.serial).toBeGreaterThan(0);
    expect(row.serial + row.idle).toBeLessThan(1);
    expect(lines[i].split(",").map(Number)).toEqual(header.split(",").map((name) => Number(row[name] ?? 0)));
  }
  expect(await rig.command(args).ended).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect((await rig.command([...args, "--force", "--no-report"]).ended).stdout).toMatch(/64 .*projected, not measured/);
});

test("a model is timed too, and the library writes nothing unasked", async () => {
  const result = await scale("problems/models/wing.yaml", {
    threads: [1, 2],
    repeats: 1,
    cells: 3,
    starts: 1,
    allowCommand: true,
  });
  expect(result).toMatchObject({ identical: true, files: [] });
  expect(result.rows[1].ceiling).toBeGreaterThan(0);
});

test("an abort rejects, and a run that finds nothing is not timed", async () => {
  await expect(scale("paper-1", { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
  const infeasible = { variables: { x: [0, 1] }, minimize: { a: "x", b: "-x" }, subject_to: ["x >= 2"] };
  await expect(scale(infeasible, { threads: [1] })).rejects.toThrow(/No feasible point/);
});

test.each([{ threads: [0] }, { threads: [1.5] }, { repeats: 0 }, { maxSeconds: 1 }])(
  "%j is refused",
  async (options) => {
    await expect(scale("paper-1", options)).rejects.toThrow(ProblemError);
  },
);

test("what a lone thread does besides its tasks is the coordinator's time, as in a projection", () => {
  const run = {
    ...timed(
      [3, 4],
      [
        [1, 2],
        [0, 2],
      ],
    ),
    seconds: 10,
    waited: 9,
  };
  expect(sharesOf(run, 1)).toEqual({ serial: expect.closeTo(0.3, 12), idle: 0 });
  expect(sharesOf(project(run, 2), 2).serial).toBeCloseTo(3 / 7, 12);
});
