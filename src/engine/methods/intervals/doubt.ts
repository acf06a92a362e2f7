/** Where a proof by intervals is still open, and why. */

import { type Problem, variableNames } from "../../../problem/problem.js";
import { grouped } from "../../../problem/text/words.js";
import { listed, rounded } from "../../results/messages.js";
import type { Proof } from "../../results/proof.js";
import type { Passes } from "./passes.js";
import { MOST_TARGETS } from "./written.js";

/** Boxes close in on 0 without reaching it. An end below this, and below this share of the bounds, is shown as 0. */
const AS_ZERO = 1e-15;

/** The least box that holds all that has not been ruled out. */
export function doubtOf({ blocks }: Problem, { boxes, stuck }: Passes): Proof["doubt"] {
  const all = boxes.concat(stuck);
  if (all.length === 0) return undefined;
  const ranges = variableNames(blocks).map((name, j) => [
    name,
    rangeOf(all, j).map((end) => (Number.isFinite(end) ? end : null)),
  ]);
  return Object.fromEntries(ranges);
}

/** A run that was stopped says how to go on in its message. */
export function doubtWarning(
  problem: Problem,
  { boxes, stuck, refuted, isTooLarge }: Passes,
  isComplete: boolean,
): string[] {
  const names = variableNames(problem.blocks);
  if (isTooLarge)
    return [
      `The proof needs more than the limit of ${grouped(MOST_TARGETS)} corners between the points. Lower --cells.`,
    ];
  if (stuck.length > 0) {
    const endless = names.find((_, j) => !rangeOf(stuck, j).every(Number.isFinite));
    if (endless && refuted === 0)
      return [`The proof cannot rule out designs far out in ${endless}, which nothing bounds. Give it bounds.`];
    const cause =
      refuted > 0
        ? "Designs there seem to be missing from the result, but could not be corrected onto it. Try other --cells, or a larger --tolerance."
        : "Intervals there stay wide however small the box, as at a pole, at 0 / 0, or where two jumps meet. Exclude the place by a bound or a constraint, or write the formula another way.";
    const rest = boxes.length === 0 ? ", and finished everywhere else" : "";
    return [`The proof is stuck at ${placeOf(problem, stuck)}${rest}. ${cause}`];
  }
  if (boxes.length === 0) return [];
  const sizeOf = (box: Float64Array): number =>
    names.reduce((sum, _, j) => sum + Math.log(box[2 * j + 1] - box[2 * j] || 1), 0);
  const smallest = boxes.reduce((least, box) => (sizeOf(box) < sizeOf(least) ? box : least));
  const near = listed(names, (j) => `= ${rounded((smallest[2 * j] + smallest[2 * j + 1]) / 2)}`);
  const isLocal = boxes.length > 1 && sizeOf(smallest) < Infinity;
  const where = `The doubt lies at ${placeOf(problem, boxes)}${isLocal ? `, and the smallest open box is around ${near}` : ""}.`;
  if (!isComplete) return [`The proof was stopped. ${where}`];
  return [
    `The proof has used up its budget. ${where} Each resume --prove gives it four times as much; tighter bounds or fewer --cells make it shorter.`,
  ];
}

/** Leaves out the variables that may be anywhere. */
function placeOf({ blocks, lower, upper }: Problem, boxes: Float64Array[]): string {
  const narrowed = variableNames(blocks).flatMap((name, j) => {
    const least = AS_ZERO * Math.min(1, upper[j] - lower[j]);
    const [low, high] = rangeOf(boxes, j).map((end) => rounded(Math.abs(end) < least ? 0 : end));
    const isWhole = low === rounded(lower[j]) && high === rounded(upper[j]);
    return isWhole ? [] : { name, range: low === high ? `= ${low}` : `from ${low} to ${high}` };
  });
  if (narrowed.length === 0) return "places all over the bounds";
  return listed(
    narrowed.map(({ name }) => name),
    (i) => narrowed[i].range,
  );
}

function rangeOf(boxes: Float64Array[], j: number): number[] {
  return boxes.reduce(
    ([low, high], box) => [Math.min(low, box[2 * j]), Math.max(high, box[2 * j + 1])],
    [Infinity, -Infinity],
  );
}
