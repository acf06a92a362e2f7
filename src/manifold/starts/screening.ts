/**
 * Looks for a promising start among random draws, by values alone. A draw costs a small part of a local solve, so
 * one solve from the best of many draws finds a small piece far more often than the same effort spent on solves.
 */

import { sample, valueAt } from "../samples.js";
import { extentsOf } from "../scaling/scales.js";
import type { Workspace } from "../workspace.js";

/** Values tried for each redrawn variable, and samples tried for a screened one. */
const DRAWS = 40;
const SAMPLES = 16;
/** After each variable, the chance that one more is redrawn. */
const ANOTHER = 0.35;
/** Half of the redraws must change an objective by this share of its extent. */
const LEAST_CHANGE = 0.05;
/** A new value must lie this share of the variable's range from the old. */
const NEAR = 0.02;
/** The range leaves out this share at each end. */
const TAIL = 0.01;
/** Quantiles are drawn this far beyond 0 and 1. */
const BEYOND = 0.1;
/** They are then kept this far inside. */
const INSIDE = 1e-3;

/** Moves to the best of several samples. `referenceFront` holds objectives of known points, one after another. */
export function screenSamples(workspace: Workspace, seed: number, index: number, referenceFront: Float64Array): void {
  const { program, scales } = workspace;
  const score = scoreFor(workspace, referenceFront, Math.min);
  let [best, least] = [sample(program, scales.unit, seed, index), Infinity];
  for (let i = 0; i < SAMPLES; i++) {
    const x = sample(program, scales.unit, seed + 1, index * SAMPLES + i);
    workspace.place(x);
    const bad = score();
    if (bad < least) [best, least] = [x, bad];
  }
  workspace.place(best);
}

/** Draws a few variables of the workspace's point again. Without a reference front, the point itself is the one to beat. */
export function redraw(
  workspace: Workspace,
  point: Float64Array,
  random: () => number,
  referenceFront?: Float64Array,
): void {
  const { z, evaluator, program, scales } = workspace;
  const own = point.subarray(0, program.objectives);
  const score = scoreFor(workspace, referenceFront ?? own, referenceFront ? Math.min : Math.max);
  const extents = extentsOf(scales, program);
  // Where the objectives are flat, the best draw would be one that changes nothing.
  const leastChange = program.objectives > 0 && random() < 0.5 ? LEAST_CHANGE : 0;
  const hasChanged = (): boolean =>
    leastChange === 0 || own.some((value, i) => Math.abs(evaluator.rows[i] - value) >= leastChange * extents[i]);
  const draws = !workspace.effort.isCheap || (!referenceFront && random() < 0.5) ? 1 : DRAWS;
  for (let more = true; more; more = random() < ANOTHER) {
    const j = Math.floor(random() * program.userVariables);
    const before = z[j];
    const near = NEAR * (valueAt(program, scales.unit, j, 1 - TAIL) - valueAt(program, scales.unit, j, TAIL));
    let [best, least] = [before, Infinity];
    for (let draw = 0; draw < draws; draw++) {
      // Some draws fall on a bound, where many fronts lie.
      const quantile = Math.min(1 - INSIDE, Math.max(INSIDE, ((1 + 2 * BEYOND) * (draw + random())) / draws - BEYOND));
      z[j] = valueAt(program, scales.unit, j, quantile);
      const bad = draws === 1 ? 0 : Math.abs(z[j] - before) < near ? Infinity : score();
      if (bad < least && (draws === 1 || hasChanged())) [best, least] = [z[j], bad];
    }
    z[j] = best;
  }
}

/**
 * How far the workspace's point lies behind the reference front, in shares of the extent, plus its largest scaled violation.
 * With the least of its losses against each, it is negative for a point that none dominates. With the largest, it
 * favours a point that is about as good as the reference point in everything.
 */
function scoreFor(
  workspace: Workspace,
  referenceFront: Float64Array,
  loss: (a: number, b: number) => number,
): () => number {
  const { z, evaluator, program, scales } = workspace;
  const { objectives: k, firstRow, equality } = program;
  const { rows } = evaluator;
  const extents = extentsOf(scales, program);
  return () => {
    workspace.choose();
    if (!evaluator.values(z)) return Infinity;
    let [behind, violation] = [k > 0 ? -Infinity : 0, 0];
    for (let at = 0; at < referenceFront.length; at += k) {
      let lost = (rows[0] - referenceFront[at]) / extents[0];
      for (let i = 1; i < k; i++) lost = loss(lost, (rows[i] - referenceFront[at + i]) / extents[i]);
      behind = Math.max(behind, lost);
    }
    for (let i = k; i < rows.length; i++) {
      const excess = rows[i] * scales.unit[firstRow + i];
      violation = Math.max(violation, equality[firstRow + i] ? Math.abs(excess) : excess);
    }
    return violation > 0 ? Math.max(0, behind) + violation : behind;
  };
}
