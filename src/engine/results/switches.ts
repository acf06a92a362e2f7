/** The places along a front of two objectives where a constraint, a bound or a choice changes. */

import { type Limit, Switches } from "../../manifold/shape/switches.js";
import { TOUCHING } from "../../manifold/shape/vectors.js";
import { variableNames } from "../../problem/problem.js";
import type { RunView } from "../driver/driver.js";
import type { Selection } from "./selection.js";

export interface SpecialPoint {
  kind: "fold" | "branch" | "switch";
  of: string;
  /** Of a switch: what holds from here on, as the first objective rises. */
  becomes?: string;
  /** Of a switch: it is the nearest row, since no solve has placed it between two. */
  isBracketed?: true;
  /** In the user's own signs. */
  objectives: number[];
  x: Float64Array;
}

/** Switches are not sought in a larger problem, where they come in hundreds and each takes a dense solve. */
const MOST = { unknowns: 120, switches: 100 };
/** A variable is on a bound within this share of its unit, and a multiplier is none below this share of the weights. */
const ON_BOUND = 1e-9;
const NO_FORCE = 1e-9;
/** A switch may lie this share of the way beyond its two rows. */
const BEYOND = 1e-3;

export function switchesOf(run: RunView, { points, dominated, grid }: Selection): SpecialPoint[] | undefined {
  const { program, problem, store, layout, scales } = run;
  const { firstRow, userVariables, userConstraints, equality, signs, offsets, listing } = program;
  if (program.objectives !== 2 || grid.space !== "objective" || program.size > MOST.unknowns) return undefined;
  const { unit } = scales;
  const rows = Array.from(
    points.filter((_, p) => !dominated[p]),
    (point) => store.record(point),
  );
  const zOf = (record: Float64Array): Float64Array => record.subarray(layout.z, layout.carried);
  const [variables, constraints] = [variableNames(problem.blocks), problem.constraints.flatMap(({ names }) => names)];
  const discrete = program.discrete.map(({ variable }) => variable);
  const limits: (Limit & { of: string; states: [string, string] })[] = [];
  for (let c = 0; c < userConstraints; c++)
    if (!equality[firstRow + 2 + c])
      limits.push({ at: firstRow + 2 + c, of: constraints[c], states: ["inactive", "active"] });
  for (let j = 0; j < userVariables; j++)
    for (const side of discrete.includes(j) ? [] : (["lower", "upper"] as const))
      limits.push({
        at: j,
        bound: listing[side][j],
        of: variables[j],
        states: [`off its ${side} bound`, `at its ${side} bound`],
      });
  const binds = (record: Float64Array, { at, bound }: Limit): boolean => {
    const value = record[layout.z + at];
    if (bound !== undefined) return Math.abs(value - bound) <= ON_BOUND * unit[at];
    return (
      value / unit[at] >
      NO_FORCE * (record[layout.weights] / unit[firstRow] + record[layout.weights + 1] / unit[firstRow + 1])
    );
  };
  const valuesOf = (objectives: Float64Array, z: Float64Array): Pick<SpecialPoint, "objectives" | "x"> => ({
    objectives: signs.map((sign, i) => sign * (objectives[i] + offsets[i]) + 0),
    x: z.slice(0, userVariables),
  });

  const breaksBefore = (row: number): boolean => {
    const [a, b] = [rows[row - 1], rows[row]];
    return (
      !a ||
      !b ||
      discrete.some((j) => a[layout.z + j] !== b[layout.z + j]) ||
      [0, 1].some((i) => Math.abs(a[i] - b[i]) > TOUCHING * grid.width[i])
    );
  };

  const special: SpecialPoint[] = [];
  let solver: Switches | undefined;
  for (let row = 1; row < rows.length; row++) {
    const [a, b] = [rows[row - 1], rows[row]];
    const changed = discrete.filter((j) => a[layout.z + j] !== b[layout.z + j]);
    for (const j of changed.filter((each) => each < userVariables)) {
      const { labels } = problem.blocks.findLast(({ offset }) => offset <= j)!;
      special.push({
        kind: "switch",
        of: variables[j],
        becomes: String(labels?.[b[layout.z + j] - 1] ?? b[layout.z + j]),
        ...valuesOf(b, zOf(b)),
      });
    }
    const isJump = breaksBefore(row);
    // What binds at the very end of a piece alone changes nothing along it.
    const [before, after] = [
      isJump && !breaksBefore(row - 1) ? rows[row - 2] : a,
      isJump && !breaksBefore(row + 1) ? rows[row + 1] : b,
    ];
    for (const limit of limits.filter((each) => binds(before, each) !== binds(after, each))) {
      const [free, bound] = binds(after, limit) ? [a, b] : [b, a];
      const isHeld = (j: number): boolean =>
        discrete.includes(j) ||
        program.widths.includes(j) ||
        [listing.lower[j] ?? program.lower[j], listing.upper[j] ?? program.upper[j]].some((end) =>
          binds(free, { at: j, bound: end }),
        );
      const found = isJump ? undefined : (solver ??= new Switches(program, unit)).solve(zOf(free), limit, isHeld);
      const isBetween = (i: number): boolean =>
        Math.abs((found!.objectives[i] - a[i]) / (b[i] - a[i]) - 0.5) <= 0.5 + BEYOND;
      const isSolved = found && isBetween(0) && isBetween(1);
      const nearest = isJump ? b : bound;
      const end = isJump ? undefined : breaksBefore(row - 1) ? a : breaksBefore(row + 1) ? b : undefined;
      if (end && !(isSolved && Math.abs((found.objectives[0] - end[0]) / (b[0] - a[0])) > BEYOND)) continue;
      special.push({
        kind: "switch",
        of: limit.of,
        becomes: limit.states[Number(bound === b)],
        ...(isSolved ? valuesOf(found.objectives, found.z) : valuesOf(nearest, zOf(nearest))),
        ...(!isSolved && !isJump && { isBracketed: true }),
      });
    }
    if (special.length > MOST.switches) return undefined;
  }
  return special.sort((p, q) => p.objectives[0] - q.objectives[0]);
}
