/**
 * The choices next to that of a point: one variable a step up or down or at another label, and two such moves together,
 * which include the swaps. Where there are too many, those come first that the Lagrangian's gradient favours.
 */

import { type Domain, searchedDomains } from "../../../manifold/discrete/domains.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { defineWork } from "../../tasks/work.js";
import type { PatchSearch } from "../choices/patch-search.js";
import { type Goal, searchPatches, searchPoints } from "../choices/work.js";

/** `gain` is the first-order fall of the Lagrangian. */
interface Move {
  variable: number;
  value: number;
  isUp: boolean;
  gain: number;
}

/** Up to this many single moves, two in the same direction are paired as well. */
const FEW_MOVES = 16;
/** In a purely discrete problem, a variable goes up to this many steps if there are few moves, or if that reaches all its values. */
const LONGEST_STEP = 3;

/** At most so many neighbours of the one point. */
interface Around {
  points: number[];
  most: number;
}

export const POINTS_AROUND = defineWork("neighbouring points", (job: Around & { front: Float64Array }, context) =>
  searchPoints(context, job.front, (search) => {
    const { workspace, records } = context;
    const { z } = workspace;
    workspace.load(records[0]);
    const own = z.slice();
    for (const moves of neighboursOf(workspace, job.most, LONGEST_STEP)) {
      for (const { variable, value } of moves) z[variable] = value;
      search.try();
      for (const { variable } of moves) z[variable] = own[variable];
    }
  }),
);

export const PATCHES_AROUND = defineWork("neighbouring patches", (job: Around & { goal: Goal }, context) =>
  searchPatches(context, job.goal, (search) => tryPatchesAround(search, context.records[0], job.most)),
);

function tryPatchesAround(search: PatchSearch, record: Float64Array, most: number): void {
  const { workspace } = search.solver;
  const { z, program } = workspace;
  const all = Array.from({ length: search.targets.count }, (_, target) => target);
  workspace.load(record);
  const neighbours = neighboursOf(workspace, most, 1);
  // The point's own patch may come to the front again, beyond a stretch where it was too far behind to be followed.
  search.challenge(all);
  for (const moves of neighbours) {
    workspace.load(record);
    z.fill(0, program.t);
    for (const { variable, value } of moves) z[variable] = value;
    // Hidden choices follow the user's, unless it is they that have been moved.
    if (moves.every(({ variable }) => variable < program.userVariables)) workspace.choose();
    else workspace.choice.hold();
    search.challenge(all);
  }
}

function neighboursOf(workspace: Workspace, most: number, longestStep: number): Move[][] {
  const { z, gradient, evaluator, program, effort } = workspace;
  if (effort.isCheap && evaluator.jacobian(z)) evaluator.gradient(z, gradient);
  else gradient.fill(0);
  const domains = searchedDomains(program);
  const isFew = 2 * domains.length <= FEW_MOVES;
  const stepOf = ({ count }: Domain): number => (isFew || count <= 1 + longestStep ? longestStep : 1);
  const singles = domains.flatMap((domain) => movesOf(workspace, domain, stepOf(domain)));
  const gainOf = (moves: Move[]): number => moves.reduce((sum, { gain }) => sum + gain, 0);
  const best = (list: Move[][], count: number): Move[][] => list.sort((a, b) => gainOf(b) - gainOf(a)).slice(0, count);
  singles.sort((a, b) => b.gain - a.gain);
  // No pair of later moves can be among the best.
  const [ups, downs] = [true, false].map((isUp) =>
    singles.filter((move) => move.isUp === isUp).slice(0, Math.ceil(2 * Math.sqrt(most))),
  );
  const paired = isFew
    ? singles.flatMap((a, i) => singles.slice(0, i).map((b) => [a, b]))
    : ups.flatMap((a) => downs.map((b) => [a, b]));
  const pairs = paired.filter(([a, b]) => a.variable !== b.variable);
  const alone = singles.slice(0, Math.max(Math.ceil(most / 2), most - pairs.length)).map((move) => [move]);
  return [...alone, ...best(pairs, most - alone.length)];
}

function movesOf({ z, gradient, program }: Workspace, domain: Domain, longestStep: number): Move[] {
  const { variable } = domain;
  const own = domain.below(z[variable]);
  const reach = domain.isOrdered ? longestStep : domain.count;
  const moves: Move[] = [];
  for (let position = own - reach; position <= own + reach; position++) {
    const value = domain.at(position);
    if (position === own || !(value >= program.lower[variable] && value <= program.upper[variable])) continue;
    const gain = domain.isOrdered ? gradient[variable] * (z[variable] - value) : Infinity;
    moves.push({ variable, value, isUp: position > own, gain: Number.isFinite(gain) ? gain : Number.MAX_VALUE / 4 });
  }
  return moves;
}
