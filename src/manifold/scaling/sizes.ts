/** Units from the sizes that variables are seen to have, for those whose bounds tell nothing. */

import { sequence } from "../../autodiff/nodes.js";
import type { Program } from "../../autodiff/program.js";

/** Bounds this far apart may only stand for none. The unit of such a variable is lowered to 1 at the most. */
const WIDE = 1e4;
/** A unit is at most this many times the usual size in its vector. */
const HEADROOM = 10;
/** A size below this share of the guess says nothing. */
const UNMOVED = 1e-10;

export function openVariables({ userVariables, lower, upper }: Program): Int32Array {
  return sequence(userVariables).filter((j) => upper[j] - lower[j] >= WIDE);
}

/** The guessed units, with each open variable's brought near its size or, since a state may pass through 0, its vector's. */
export function unitsForSizes(program: Program, guessed: Float64Array, sizes: Float64Array): Float64Array {
  const { lower, upper, blockStarts } = program;
  const [usualGuess, usualSize] = [guessed, sizes].map((values) => blockMedians(values, blockStarts));
  const units = guessed.slice();
  for (const j of openVariables(program)) {
    const most = usualSize[j] > UNMOVED * usualGuess[j] ? HEADROOM * usualSize[j] : Infinity;
    const fitted = Math.max(Math.min(guessed[j], most), sizes[j], usualSize[j]);
    units[j] = upper[j] - lower[j] < Infinity ? Math.min(guessed[j], Math.max(1, fitted)) : fitted;
  }
  return units;
}

/** For each of the user's variables, the median of the values of its vector. */
function blockMedians(values: Float64Array, starts: Int32Array): Float64Array {
  const medians = new Float64Array(starts.at(-1)!);
  for (let block = 1; block < starts.length; block++) {
    const sorted = values.slice(starts[block - 1], starts[block]).sort();
    medians.fill(sorted[sorted.length >> 1], starts[block - 1], starts[block]);
  }
  return medians;
}
