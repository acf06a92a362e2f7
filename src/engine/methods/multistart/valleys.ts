/** Starts in the valleys that hill-valley.ts finds around the known front. */

import type { RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { defineWork } from "../../tasks/work.js";
import { findValleys, type Segments } from "./hill-valley.js";

/** A job is about as long as some local solves. */
const SEGMENTS_PER_JOB = 128;
/** A valley's bottom is taken to be this share of the extent from its own local front, so that it stays in its basin. */
const DISTANCE = 1e-3;

const FIND_VALLEYS = defineWork("valleys", (job: Segments & { points: number[] }, { workspace, records }) => ({
  valleys: Float64Array.from(findValleys(workspace, job, records)),
}));

export async function valleyStarts(run: RunView, points: number[], segments: number): Promise<StartJob[]> {
  const { seed } = run.plan;
  const n = run.program.userVariables;
  const jobs = Array.from({ length: Math.ceil(segments / SEGMENTS_PER_JOB) }, (_, i) => {
    const first = i * SEGMENTS_PER_JOB;
    return { points, seed, first: run.starts + first, count: Math.min(SEGMENTS_PER_JOB, segments - first) };
  });
  return (await run.ask(FIND_VALLEYS, jobs)).flatMap(({ valleys }) =>
    Array.from({ length: valleys.length / n }, (_, i): StartJob => {
      const origin = { kind: "given", x: valleys.slice(i * n, (i + 1) * n) } as const;
      return { start: { origin, heading: "down", seed, isTrial: true, distance: DISTANCE }, points: [] };
    }),
  );
}
