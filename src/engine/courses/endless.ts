/**
 * A front that runs off to infinity, since an objective falls without limit while another grows. Its finite part is
 * covered, up to a cut-off in that objective: past its last vertex if it is linear, and else a typical extent away.
 */

import { withUnits } from "../../manifold/scaling/scales.js";
import type { Start } from "../../manifold/starts/starts.js";
import type { Driver } from "../driver/driver.js";
import { takeIn } from "../driver/findings.js";
import { restart } from "../driver/scaling.js";
import type { StartJob } from "../driver/starts.js";
import { NoSolution } from "../results/causes.js";
import { inOrder, type Stage } from "./stages.js";

/** A linear front is looked at so many times on its way out, each time this many times further off. */
const WALK = { stations: 10, growth: 4 };
/** Weights that differ by less than this are those of one straight stretch. */
const SAME_WEIGHTS = 1e-7;
/** A point within this many typical extents has not run off. */
const NEAR = 1e3;
/** The cut-off lies this share of the way beyond the last point, which so is kept. */
const BEYOND = 1e-6;

/** Runs the stages, and again from the start with a cut-off for each objective that they find to be unbounded. */
export function finitePart(...stages: Stage[]): Stage {
  const { describe, run } = inOrder(...stages);
  const runWithCutoffs = async (driver: Driver): Promise<void> => {
    try {
      if (driver.unbounded.length > 0) await cutOff(driver);
      await run(driver);
    } catch (error) {
      const cause = error instanceof NoSolution && error.cause.kind === "unbounded" && error.cause;
      if (!cause || driver.program.objectives === 1 || driver.isCutOff(cause.objective)) throw error;
      driver.unbounded = [...driver.unbounded, cause];
      await runWithCutoffs(driver);
    }
  };
  return { describe, run: runWithCutoffs };
}

/** Leaves points out to the cut-offs in `pending`. If every design is beaten by one further out, there is no front. */
async function cutOff(driver: Driver): Promise<void> {
  const { program, surveyed, unbounded, store } = driver;
  const axes = Array.from({ length: program.objectives }, (_, i) => i);
  const cutoffs = axes.map((i) => (driver.isCutOff(i) ? -Number.MAX_VALUE : -Infinity));
  // A solve from a sample keeps that sample's choice, which may be infeasible.
  const known = driver.level && program.discrete.length > 0 ? driver.nondominated() : [];
  const other = axes.find((i) => !driver.isCutOff(i)) ?? 0;
  const feasible = known.toSorted((a, b) => store.value(a, other) - store.value(b, other)).at(0);
  restart(driver, withUnits({ ...surveyed, cutoffs }, surveyed.unit));
  driver.ends = [];
  const { extents } = driver;
  const solve = async (headings: Start["heading"][], from?: number): Promise<number[]> => {
    const origin: Start["origin"] =
      from === undefined ? { kind: "sample", index: driver.defined[0] ?? 0 } : { kind: "stored" };
    const starts = headings.map((heading): StartJob => ({ origin, heading, points: from === undefined ? [] : [from] }));
    return (await takeIn(driver, { starts })).filter((point) => point >= 0);
  };
  const ends = (list: number[]): Start["heading"][] => list.map((i) => ({ weights: axes.map((j) => Number(i === j)) }));
  const kept = await solve([...ends(axes.filter((i) => !driver.isCutOff(i))), "down"], feasible);
  if (kept.length === 0) throw new NoSolution(unbounded[0]);

  const [base] = kept;
  // An unbounded objective may yet have a local minimum, which is worth showing.
  const isNear = (point: number): boolean =>
    axes.every((i) => Math.abs(store.value(point, i) - store.value(base, i)) < NEAR * extents[i]);
  kept.push(...(await solve(ends(unbounded.map(({ objective }) => objective)))).filter(isNear));
  const found = cutoffs.slice();
  for (const { objective } of unbounded) {
    const stationAt = (far: number): number[] =>
      axes.map((i) => store.value(base, i) - (i === objective ? far * extents[i] : 0));
    const stations = Array.from({ length: program.linear ? WALK.stations : 1 }, (_, s) => ({
      target: stationAt(WALK.growth ** s),
    }));
    const walked = await solve(stations, base);
    const straight = walked.findIndex((point) => haveSameWeights(driver, point, walked.at(-1)!));
    kept.push(...walked.slice(0, straight < walked.length - 1 ? straight + 1 : 1));
    const least = Math.min(...kept.map((point) => store.value(point, objective)));
    // A local solve keeps its discrete variables, and so may get nowhere.
    found[objective] = Math.min(
      least - BEYOND * extents[objective],
      stationAt(least < store.value(base, objective) ? 0 : 1)[objective],
    );
  }
  restart(driver, withUnits({ ...surveyed, cutoffs: found }, surveyed.unit));
  driver.pending = kept;
}

function haveSameWeights({ store, layout, extents }: Driver, a: number, b: number): boolean {
  const [first, second] = [a, b].map((point) => {
    const weights = extents.map((extent, i) => extent * store.value(point, layout.weights + i));
    return weights.map((weight) => weight / weights.reduce((sum, other) => sum + other));
  });
  return first.every((weight, i) => Math.abs(weight - second[i]) <= SAME_WEIGHTS * weight);
}
