/** The pairs of written points that are next to each other on a front. */

import { BoxTree } from "../../cover/boxes/box-tree.js";
import { columnBeside, columnOf } from "../../manifold/cells.js";
import { selectPoints } from "./selection.js";
import type { RunView } from "../driver/driver.js";

type Pair = [number, number];

/**
 * On a curve, those that follow each other, also across a jump. Otherwise those of one column or of adjacent ones.
 * A large front has millions, so only the wanted ones are listed.
 */
export function adjacentPoints(run: RunView, isWanted: (a: number, b: number) => boolean): Pair[] {
  const { grid } = run.level!;
  const written = selectPoints(run).points;
  const pairs: Pair[] = [];
  const offer = (a: number, b: number): void => void (a !== b && isWanted(a, b) && pairs.push([a, b]));
  const axes = grid.lower.length - 1;
  if (axes <= 1) {
    for (let p = 1; p < written.length; p++) offer(written[p - 1], written[p]);
    return pairs;
  }
  const columns = BoxTree.empty(axes);
  const [numbers, holders] = [new Int32Array(written.length), new Float64Array(written.length)];
  for (let p = 0; p < written.length; p++) {
    numbers[p] = columns.add(columnOf(grid, run.store.record(written[p])));
    holders[numbers[p]] = written[p];
  }
  for (let p = 0; p < written.length; p++) {
    offer(written[p], holders[numbers[p]]);
    const key = columns.keyOf(numbers[p]);
    for (let axis = 0; axis < axes; axis++) {
      const beside = columns.find(columnBeside(key, axis, 1));
      if (beside >= 0) offer(written[p], holders[beside]);
    }
  }
  return pairs;
}
