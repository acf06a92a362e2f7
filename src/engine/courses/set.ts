/** The course of a zero set, of all KKT points, and of a front on a grid in parameter space. */

import { COARSE_MISFIT, FINE_MISFIT } from "../driver/covering.js";
import type { RunView } from "../driver/driver.js";
import { BOXES } from "../geometry/boxes.js";
import type { Method } from "../methods/method.js";
import { multistart } from "../methods/multistart/method.js";
import { frontCells, type Posed } from "../plan.js";
import { type Course, firstPoints, type Parts, wholeFront } from "./course.js";
import { givenStarts, keepingGiven } from "./given.js";
import { grids, inOrder, search, type Stage, surveying, when } from "./stages.js";

/** Plain boxes on a coarser grid than this hold several sheets of most sets. */
const FEWEST_BOXES = 8;

export function setCourse(posed: Posed, parts: Parts, firstByProof: Method): Course {
  const { program, plan } = posed;
  const { pace } = parts;
  // Even where all KKT points are wanted, the front comes first: only its correctors get past vertices and kinks.
  const front = plan.starts === 0 ? [] : [wholeFront(posed, parts, Math.min(frontCells(program), 2 * plan.cells))];
  const wantsAll = program.objectives === 0 || (plan.keep === "kkt" && !plan.convex);
  const levels = pace.gridsUpTo(plan.cells, 0).filter((cells) => cells >= Math.min(FEWEST_BOXES, plan.cells));
  const covering = levels.flatMap((cells, at) => {
    const misfit = cells === plan.cells ? FINE_MISFIT : COARSE_MISFIT;
    const isSearched = wantsAll && (cells === plan.cells || (at === 0 && plan.starts === undefined));
    return [grids(BOXES, [cells], misfit), ...(isSearched ? [search(misfit, multistart)] : [])];
  });
  const isEmpty = ({ level }: RunView): boolean => level!.boxes === 0;
  const givingUp: Stage = { describe: () => [], run: (driver) => Promise.reject(driver.noSolution()) };
  return {
    name: "set",
    pace,
    stages: inOrder(
      surveying,
      givenStarts,
      ...(program.objectives > 0 ? [keepingGiven(firstPoints(parts), ...front)] : []),
      ...covering,
      when("no box has a point", isEmpty, search(FINE_MISFIT, firstByProof), when("none has yet", isEmpty, givingUp)),
    ),
    refinement: (cells, from) => grids(BOXES, pace.gridsUpTo(cells, from), FINE_MISFIT),
  };
}
