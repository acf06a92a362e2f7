/**
 * Branch and bound over the discrete variables, for all targets at once (compare De Santis, Eichfelder, Niebling and
 * Rocktäschel 2020). A node bounds each discrete variable, and its relaxation lets them vary between those bounds.
 *
 * The relaxation is solved for an open target. That closes each target which the node is thereby shown not to beat.
 * If the target stays open, the node is split at the variable that lies furthest from an allowed value. For a convex
 * relaxation this is exact; for any other it is a way to find good choices.
 */

import { sample } from "../../../manifold/samples.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { defineWork } from "../../tasks/work.js";
import type { PatchSearch } from "../choices/patch-search.js";
import { type Goal, searchPatches } from "../choices/work.js";
import { Propagation } from "./propagation.js";

/** A variable this close to an allowed value, as a share of the step to the next, is on it. */
const INTEGRAL = 1e-6;

export interface Node {
  /** A low and a high value for each discrete variable. */
  bounds: Float64Array;
  /** The targets that it may yet beat. */
  open: number[];
  /** The record of the parent's solution, where it is at hand. */
  from?: Float64Array;
}

/** Goes depth first from the last of the job's nodes, until its solves are spent. Answers with the nodes that are left. */
export const BRANCH = defineWork("branch", (job: { nodes: Node[]; solves: number; goal: Goal }, context) => {
  const stack = job.nodes.slice();
  const solves = searchPatches(context, job.goal, (search) => {
    enter(search, stack[0].bounds);
    const propagation = new Propagation(context.workspace);
    while (stack.length > 0 && search.solves < job.solves)
      stack.push(...bound(search, stack.pop()!).filter(({ bounds }) => propagation.tighten(bounds)));
  });
  return { ...solves, left: stack.map(({ bounds, open }): Node => ({ bounds, open })) };
});

/** Closes what it can of a node's targets. Returns its children if some stay open, the more promising last. */
function bound(search: PatchSearch, { bounds, open, from }: Node): Node[] {
  const { workspace } = search.solver;
  const isLeaf = workspace.choice.domains.every((_, i) => bounds[2 * i] === bounds[2 * i + 1]);
  enter(search, bounds, from);
  if (isLeaf) {
    workspace.choice.hold();
    const status = search.challenge(open);
    if (status !== "converged" && status !== "infeasible") search.failures++;
    return [];
  }
  for (let target: number | undefined; open.length > 0;) {
    target = search.targets.nearest(open, target);
    const status = search.solve(target);
    if (status === "infeasible") return [];
    if (status !== "converged") return split(workspace, { bounds, open, from: undefined }, workspace.z);
    const relaxed = search.solution.slice();
    const z = relaxed.subarray(workspace.layout.z);
    open = search.survivors(open, target, workspace.program.convex);
    if (open.includes(target) && workspace.choice.domains.every((_, i) => fractionality(workspace, i, z) < INTEGRAL)) {
      keepRounded(search, relaxed, target);
      enter(search, bounds, relaxed);
      open = search.survivors(open, target, workspace.program.convex);
    }
    if (open.includes(target)) return split(workspace, { bounds, open, from: relaxed }, z);
  }
  return [];
}

function enter(search: PatchSearch, bounds: Float64Array, from?: Float64Array): void {
  const { workspace } = search.solver;
  const { z, program, scales } = workspace;
  search.hasSolution = from !== undefined;
  if (from) search.solution.set(from);
  if (from) workspace.load(from);
  else {
    const centre = sample(program, scales.unit, 0, 0);
    workspace.place(centre);
    z.set(centre);
  }
  workspace.choice.relax(bounds);
}

function keepRounded(search: PatchSearch, relaxed: Float64Array, target: number): void {
  const { workspace } = search.solver;
  workspace.load(relaxed);
  workspace.choice.hold();
  search.hasSolution = false;
  if (search.solve(target) === "converged") search.keepIfAhead();
}

/** 0 on an allowed value, and 1/2 midway between two. */
function fractionality({ choice }: Workspace, i: number, z: Float64Array): number {
  const domain = choice.domains[i];
  const x = z[domain.variable];
  const position = domain.below(x);
  const share = (x - domain.at(position)) / (domain.at(position + 1) - domain.at(position));
  return share > 0 ? Math.min(share, 1 - share) : 0;
}

function split(workspace: Workspace, { bounds, open, from }: Node, z: Float64Array): Node[] {
  let [best, most] = [-1, -1];
  workspace.choice.domains.forEach((_, i) => {
    const score = fractionality(workspace, i, z);
    if (bounds[2 * i] < bounds[2 * i + 1] && score > most) [best, most] = [i, score];
  });
  const domain = workspace.choice.domains[best];
  const x = Math.max(bounds[2 * best], Math.min(bounds[2 * best + 1], z[domain.variable] || 0));
  const position = domain.below(x) - Number(x === bounds[2 * best + 1]);
  const [below, above] = [domain.at(position), domain.at(position + 1)];
  const children = [bounds.with(2 * best + 1, below), bounds.with(2 * best, above)].map((own) => ({
    bounds: own,
    open,
    from,
  }));
  // A binary variable that is switched on decides more than one that is left off.
  return domain.count === 2 || above - x < x - below ? children : children.reverse();
}
