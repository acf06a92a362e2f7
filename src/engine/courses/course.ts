/** What a course is, and how that of a front is put together from the parts that differ between kinds of problem. */

import { COARSE_MISFIT, FINE_MISFIT } from "../driver/covering.js";
import type { RunView } from "../driver/driver.js";
import type { Pace } from "../driver/pace.js";
import { COLUMNS } from "../geometry/columns.js";
import type { Method } from "../methods/method.js";
import { askedStarts, multistart } from "../methods/multistart/method.js";
import { population } from "../methods/population/method.js";
import { frontCells, type Posed } from "../plan.js";
import { type AnchorRules, anchors } from "./anchors.js";
import { closing } from "./closing.js";
import { finitePart } from "./endless.js";
import { givenStarts } from "./given.js";
import {
  fittingTheGrid,
  grids,
  inOrder,
  inTurn,
  search,
  type Stage,
  surveying,
  untilFirstPoint,
  when,
} from "./stages.js";

/** The grids that the user has asked for, each made from the finished one before it. */
export interface Asked {
  cells: number;
  /** The multiple of its budget that a proof by intervals has on it, or 0 for none. */
  proofEffort: number;
}

export interface Course {
  name: "smooth" | "wide" | "linear" | "discrete" | "model" | "set";
  pace: Pace;
  /** Up to the end of the first grid. */
  stages: Stage;
  /** From a finished grid to the end of a finer one. */
  refinement(cells: number, from: number): Stage;
  /** What is done however the stages have ended. It runs no job. */
  ending?: Stage;
  /** Whether it needs no timing to show that workers will pay. */
  isLasting?: boolean;
}

export interface Parts extends Pick<Course, "name" | "pace" | "isLasting"> {
  anchors: AnchorRules;
  /** For a first point, where local solves from samples find none. */
  first: Method[];
  /** On a coarse grid, unless that is the last. */
  early: Method[];
  /** Whether the known points show that starts from samples would find nothing. Absent if the formulas alone show that. */
  needsSamples?: (run: RunView) => boolean;
  /** On each grid that the user has asked for. */
  last: Method[];
}

/** Small pieces are told apart from their neighbours only on a grid with this share of the usual cells, or more. */
const SEARCHED_SHARE = 1 / 5;

export function frontCourse(posed: Posed, parts: Parts): Course {
  return {
    ...parts,
    stages: inOrder(surveying, givenStarts, finitePart(firstPoints(parts), wholeFront(posed, parts, posed.plan.cells))),
    refinement: (cells, from) =>
      inOrder(
        grids(COLUMNS, parts.pace.gridsUpTo(cells, from), FINE_MISFIT),
        when("a box has a point", ({ level }) => level!.boxes > 0, closing(...parts.last)),
      ),
  };
}

export function firstPoints(parts: Parts): Stage {
  return anchors(parts.anchors, untilFirstPoint(...parts.first));
}

/**
 * A coarse grid finds the front's extent and is the cheap place to search for further pieces. Its points then seed a
 * finer one, which makes the frontier wide, and leaves a whole front if the run is stopped early.
 */
export function wholeFront({ program, plan }: Posed, parts: Parts, cells: number): Stage {
  const all = plan.dimension === 0 ? [cells] : parts.pace.gridsUpTo(cells, 0);
  const { meanwhile } = parts.anchors;
  const searched = all.find((each) => each >= frontCells(program) * SEARCHED_SHARE) ?? cells;
  const [coarse, fine] = [all.filter((each) => each <= searched), all.filter((each) => each > searched)];
  return inOrder(
    grids(COLUMNS, coarse, COARSE_MISFIT),
    search(COARSE_MISFIT, ...(meanwhile ? [meanwhile.method] : []), ...(fine.length > 0 ? parts.early : [])),
    sampling(parts.needsSamples),
    fine.length > 0 ? grids(COLUMNS, fine, FINE_MISFIT) : fittingTheGrid,
    closing(...parts.last),
  );
}

/** Two rounds of local solves show how rugged the problem is, and so what a population is worth. */
export function sampling(needsSamples: Parts["needsSamples"]): Stage {
  const [all, asked] = [inTurn(multistart, multistart, population), search(COARSE_MISFIT, askedStarts)];
  return needsSamples
    ? { describe: all.describe, run: (driver) => (needsSamples(driver) ? all : asked).run(driver) }
    : asked;
}
