import { expect, test } from "vitest";
import { PointStore } from "../../src/cover/storage/point-store.js";
import { fingerprintOf } from "../../src/engine/tasks/fingerprint.js";

const store = new PointStore(2);
const first = store.adopt({ rows: Float64Array.of(1, 9, 2, 9, 1, 9) });
const JOB = { points: [first], goal: { values: Float64Array.of(1, 2), margin: 0.1 }, heading: "down", isBrief: true };
const of = (job, work = "branch") => fingerprintOf({ tasks: [{ work, job }], chunks: [] }, store);

test("a fingerprint changes with the work, and with anything that a job holds", () => {
  const changes = [
    { points: [first + 1] },
    { goal: { ...JOB.goal, margin: 0.2 } },
    { goal: { ...JOB.goal, values: Float64Array.of(2, 1) } },
    { heading: "nwod" },
    { isBrief: false },
  ];
  const all = [of(JOB), of(JOB, "evolve"), ...changes.map((change) => of({ ...JOB, ...change }))];
  expect(new Set(all).size).toBe(all.length);
});

test("it does not change with the numbers of points, the order of fields, or those that are undefined", () => {
  const { heading, ...rest } = JOB;
  expect(of({ heading, ...rest, points: [first + 2], distance: undefined })).toBe(of(JOB));
});
