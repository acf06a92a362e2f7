/**
 * Asks a mixed-integer program for choices that beat some targets, and solves their patches exactly.
 *
 * A solver works to tolerances, so a choice that it names may turn out to beat nothing. The bounds of the discrete
 * variables are then split around that choice, and the other parts are searched.
 */

import { choiceBounds, isPurelyDiscrete } from "../../../manifold/discrete/domains.js";
import { LinearForm } from "../../../manifold/linear/form.js";
import { extentsOf, type Scales } from "../../../manifold/scaling/scales.js";
import type { Status } from "../../../manifold/status.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { defineWork } from "../../tasks/work.js";
import type { PatchSearch } from "../choices/patch-search.js";
import { type Goal, searchPatches } from "../choices/work.js";
import { type ChoiceProgram, IntegerProgram } from "./program.js";
import { Tree } from "./tree.js";

/** The targets are left in doubt after this many programs. */
const MOST_PROGRAMS = 200;

export interface Question {
  goal: Goal;
  /** The numbers of the targets that it asks about. */
  open: number[];
  /** Our own tree, for one target; HiGHS, given up after `nodes`; or HiGHS with all its means. */
  solver: "tree" | "brief" | "full";
  nodes: number;
  /** A low and a high value for each discrete variable, where it asks about a part of the choices only. */
  bounds?: Float64Array;
}

/** The outcome is `infeasible` if no design beats any of the targets, and `converged` if one was found. */
export const ASK_PROGRAM = defineWork("integer", ({ goal, open, solver, nodes, bounds }: Question, context) => {
  const answer: { outcome: Status; pivots: number } = { outcome: "failed", pivots: 0 };
  searchPatches(context, goal, (search) => {
    const form = formFor(context.workspace);
    const corners = open.map((target) => search.targets.corner(target));
    if (form.hugeEntry()) return;
    const program =
      solver === "tree"
        ? new Tree(form, context.workspace.choice.domains, corners[0])
        : new IntegerProgram(form, corners, solver === "brief" ? nodes : undefined);
    try {
      answer.outcome = searchChoices(search, open, program, bounds ?? choiceBounds(form.program));
    } finally {
      if (program instanceof IntegerProgram) {
        answer.pivots = program.pivots;
        program.dispose();
      }
    }
  });
  return answer;
});

const forms = new WeakMap<Scales, LinearForm>();

function formFor({ program, scales }: Workspace): LinearForm {
  if (!forms.has(scales)) forms.set(scales, new LinearForm(program, extentsOf(scales, program)));
  return forms.get(scales)!;
}

function searchChoices(search: PatchSearch, open: number[], integer: ChoiceProgram, within: Float64Array): Status {
  const { workspace } = search.solver;
  const { program, evaluator } = workspace;
  const parts = [within];
  for (let programs = 0; parts.length > 0 && programs < MOST_PROGRAMS; programs++) {
    const bounds = parts.pop()!;
    const { status, solutions } = integer.solve(bounds, evaluator.checkpoint);
    if (status === "unbounded") {
      const ending = (integer as IntegerProgram).hasSolution(evaluator.checkpoint);
      return ending === "converged" ? status : ending;
    }
    if (solutions.length === 0 && status !== "infeasible") return status;
    // A patch that is one point is the same for every target.
    solvePatches(search, isPurelyDiscrete(program) ? open.slice(0, 1) : open, solutions);
    if (search.found.length > 0) return "converged";
    if (solutions.length > 0) parts.push(...around(workspace, bounds, solutions.at(-1)!));
  }
  return parts.length === 0 && search.failures === 0 ? "infeasible" : "failed";
}

function solvePatches(search: PatchSearch, open: number[], solutions: Float64Array[]): void {
  const { workspace } = search.solver;
  const tried = new Set<string>();
  for (const x of solutions) {
    workspace.place(x.subarray(0, workspace.program.userVariables));
    // On the edge of a condition, the user's variables do not tell which side was meant.
    workspace.z.set(x);
    workspace.choice.hold();
    const choice = workspace.program.discrete.map(({ variable }) => workspace.z[variable]).join();
    if (tried.size === tried.add(choice).size) continue;
    const status = search.challenge(open);
    if (status !== "converged" && status !== "infeasible") search.failures++;
  }
}

/** Below, above and on the value of the variable that is furthest from an allowed one. Nothing if all are fixed. */
function around({ choice }: Workspace, bounds: Float64Array, x: Float64Array): Float64Array[] {
  const errors = choice.domains.map((domain, i) =>
    bounds[2 * i] < bounds[2 * i + 1] ? Math.abs(x[domain.variable] - domain.nearest(x[domain.variable])) : -1,
  );
  // Of equals the last, since hidden choices are the likeliest to be wrong.
  const i = errors.lastIndexOf(errors.reduce((a, b) => Math.max(a, b)));
  if (errors[i] < 0) return [];
  const domain = choice.domains[i];
  const value = domain.nearest(x[domain.variable]);
  const [low, high, position] = [bounds[2 * i], bounds[2 * i + 1], domain.below(value)];
  return [
    [value, value],
    [low, domain.at(position - 1)],
    [domain.at(position + 1), high],
  ].flatMap(([from, to]) => (from <= to ? [bounds.with(2 * i, from).with(2 * i + 1, to)] : []));
}
