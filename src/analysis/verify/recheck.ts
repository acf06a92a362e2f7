/** The proof of a convex front once more, from a table alone: each plane that it needs is solved for afresh. */

import { runStarts, type StartJob } from "../../engine/driver/starts.js";
import { type Claim, ONE_POINT, Planes, startsFor } from "../../engine/methods/sandwich/planes.js";
import type { Probe } from "../probe.js";
import { joined } from "../../engine/results/slabs.js";
import { NoSolution } from "../../engine/results/causes.js";
import type { Start } from "../../manifold/starts/starts.js";

/** The rows of a table. */
export interface Rows {
  /** The objectives of one row after another, negated where they are maximised. */
  costs: Float64Array;
  variablesOf(row: number): Float64Array;
  weightsOf(row: number): Float64Array;
  /** The grid that the run has stated. */
  width: number[];
  cells: number;
}

export type Rechecked =
  | { kind: "holds"; gap: number }
  | { kind: "refuted"; costs: number[]; gap: number; nearest: number }
  | { kind: "not convex" }
  | { kind: "open" };

const MOST_ROUNDS = 12;
/** A stated cell is believed up to this many times the rows' own extent over the number of cells. */
const LOOSEST_CELL = 2;

export async function checkByPlanes(probe: Probe, rows: Rows): Promise<Rechecked> {
  const { driver } = probe;
  if (!driver.plan.convex) return { kind: "not convex" };
  const claim = await claimOf(probe, rows);
  const planes = new Planes(driver);
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const { gap, openings } = await planes.test(claim);
      if (openings.length === 0) return { kind: "holds", gap };
      const solved = await runStarts(driver, startsFor(openings, claim, round % 2 === 1));
      const found = solved.map(({ point }) => point).filter((point) => point >= 0);
      await planes.measure(found, claim);
      const [best] = found.map((point) => leadOf(driver.objectivesOf([point]), claim)).sort((a, b) => b.gap - a.gap);
      if (best?.gap > claim.wanted)
        return { ...best, kind: "refuted", costs: best.costs.map((cost, i) => cost + driver.program.offsets[i]) };
    }
  } catch (error) {
    if (!(error instanceof NoSolution)) throw error;
  }
  return { kind: "open" };
}

async function claimOf(probe: Probe, { costs, variablesOf, weightsOf, width, cells }: Rows): Promise<Claim> {
  const { driver } = probe;
  const { objectives: k, offsets } = driver.program;
  const count = costs.length / k;
  const xs = [0, count >> 1, count - 1].map(variablesOf);
  await probe.localize(xs);
  const ranges = offsets.map((_, i) => {
    const column = costs.filter((_, at) => at % k === i);
    return column.reduce((a, b) => Math.max(a, b)) - column.reduce((a, b) => Math.min(a, b));
  });
  // An objective that is all but constant has a cell of its typical variation.
  const extents = driver.typical.map((typical, i) =>
    LOOSEST_CELL * ranges[i] >= width[i] * cells ? ranges[i] : Math.max(ranges[i], typical),
  );
  const cell = extents.map((extent, i) => Math.min(width[i], (LOOSEST_CELL * extent) / cells));
  await probe.fit(
    cell.map((each) => each * cells),
    xs,
  );
  const startFrom = (row: number, heading: Start["heading"]): StartJob => ({
    origin: { kind: "given", x: variablesOf(row) },
    heading,
    seed: driver.plan.seed,
  });
  const headingOf = (row: number): Start["heading"] => ({
    weights: Array.from(weightsOf(row), (weight, i) => weight * driver.extents[i]),
  });
  return {
    objectives: costs.map((cost, at) => cost - offsets[at % k]),
    cell,
    wanted: count > 1 ? 1 : ONE_POINT,
    weights: joined(Array.from({ length: count }, (_, row) => weightsOf(row).slice())),
    pointsFor: async (list) =>
      (
        await runStarts(
          driver,
          list.map((row) => startFrom(row, headingOf(row))),
        )
      ).map(({ point }) => point),
    startFrom,
  };
}

/** By how many cells a design is ahead of the row that comes nearest to dominating it. */
function leadOf(costs: Float64Array, { objectives, cell }: Claim): { costs: number[]; gap: number; nearest: number } {
  let [gap, nearest] = [Infinity, 0];
  for (let at = 0; at < objectives.length; at += cell.length) {
    const lead = Math.max(...cell.map((width, i) => (objectives[at + i] - costs[i]) / width));
    if (lead < gap) [gap, nearest] = [lead, at / cell.length];
  }
  return { costs: [...costs], gap, nearest };
}
