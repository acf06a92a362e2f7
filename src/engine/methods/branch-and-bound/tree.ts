/**
 * Branch and bound over the discrete variables, for all targets at once (compare De Santis, Eichfelder, Niebling and
 * Rocktäschel 2020). A node bounds each discrete variable, and its relaxation lets them vary between those bounds.
 *
 * The relaxation is solved for an open target. That closes each target which the node is thereby shown not to beat.
 * If the target stays open, the node is split at the variable with the best pseudocosts. For a convex
 * relaxation this is exact; for any other it is a way to find good choices.
 *
 * A node keeps the cuts that have closed targets, so that it needs no solve for most of the targets that come later.
 */

import type { Domain } from "../../../manifold/discrete/domains.js";
import { sample } from "../../../manifold/samples.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { defineWork } from "../../tasks/work.js";
import type { PatchSearch } from "../choices/patch-search.js";
import type { Cut } from "../choices/targets.js";
import { type Goal, searchPatches } from "../choices/work.js";
import { Propagation } from "./propagation.js";
import { type Move, Pseudocosts } from "./pseudocosts.js";

/** A variable this close to an allowed value, as a share of the step to the next, is on it. */
const INTEGRAL = 1e-6;
/** A node keeps the last so many of its own cuts and its ancestors'. */
const MOST_CUTS = 24;

export interface Node {
  /** A low and a high value for each discrete variable. */
  bounds: Float64Array;
  cuts: Cut[];
}

export interface OpenNode extends Node {
  /** The targets that it may yet beat. */
  open: number[];
  parent?: Parent;
}

/** Within a job: the record of the parent's solution, the target that it was for, and how the child differs. */
interface Parent {
  record: Float64Array;
  target: number;
  move: Move;
}

interface Branching {
  nodes: OpenNode[];
  solves: number;
  goal: Goal;
  pseudocosts?: Float64Array;
}

/** A node that a job has left, and the number of the job's node that it stems from. */
export interface Leaf extends Node {
  root: number;
  /** Whether it beats none of the targets. Nodes with no feasible point are not handed back at all. */
  isClosed: boolean;
}

/** Goes depth first from the last of the job's nodes, until its solves are spent. */
export const BRANCH = defineWork("branch", (job: Branching, context) => {
  const costs = new Pseudocosts(context.workspace.program.discrete.length, job.pseudocosts);
  const stack = job.nodes.map((node, root) => ({ root, node }));
  const leaves: Leaf[] = [];
  const leave = (root: number, { bounds, cuts }: Node, isClosed: boolean): void =>
    void leaves.push({ root, bounds, cuts, isClosed });
  const solves = searchPatches(context, job.goal, (search) => {
    enter(search, stack[0].node.bounds);
    const propagation = new Propagation(context.workspace);
    while (stack.length > 0 && search.solves < job.solves) {
      const { root, node } = stack.at(-1)!;
      search.cuts = [];
      const parts = bound(search, node, costs);
      const cuts = [...node.cuts, ...search.cuts].slice(-MOST_CUTS);
      stack.pop();
      for (const { bounds, open, parent } of parts) {
        if (open.length === 0) leave(root, { bounds, cuts }, true);
        else if (propagation.tighten(bounds)) stack.push({ root, node: { bounds, cuts, open, parent } });
      }
    }
  });
  for (const { root, node } of stack) leave(root, node, false);
  return { ...solves, leaves, pseudocosts: costs.sums };
});

type Part = Omit<OpenNode, "cuts">;

/** What is left of a node: nothing, itself with no target open, or two children, the more promising last. */
function bound(search: PatchSearch, { bounds, open, parent }: Part, costs: Pseudocosts): Part[] {
  const { workspace } = search.solver;
  const isLeaf = workspace.choice.domains.every((_, i) => bounds[2 * i] === bounds[2 * i + 1]);
  enter(search, bounds, parent?.record);
  if (isLeaf) {
    workspace.choice.hold();
    const status = search.challenge(open);
    if (status !== "converged" && status !== "infeasible") search.failures++;
    return status === "infeasible" ? [] : [{ bounds, open: [] }];
  }
  for (let target: number | undefined; open.length > 0;) {
    const origin: Parent | undefined = target === undefined ? parent : undefined;
    target = origin?.target ?? search.targets.nearest(open, target);
    const status = search.solve(target);
    if (origin && status === "infeasible") costs.observe(origin.move, 1);
    if (origin && status === "converged")
      costs.observe(origin.move, search.targets.progress(target, origin.record, search.solution));
    if (status === "infeasible") return [];
    if (status !== "converged") return split(workspace, { bounds, open }, costs);
    const relaxed = search.solution.slice();
    const z = relaxed.subarray(workspace.layout.z);
    open = search.survivors(open, target, workspace.program.convex);
    if (open.includes(target) && workspace.choice.domains.every((domain) => isIntegral(shareOf(domain, z)))) {
      keepRounded(search, relaxed, target);
      enter(search, bounds, relaxed);
      open = search.survivors(open, target, workspace.program.convex);
    }
    if (open.includes(target)) return split(workspace, { bounds, open }, costs, { record: relaxed, target });
  }
  return [{ bounds, open }];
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

/** How far a variable lies above an allowed value, as a share of the step to the next. */
function shareOf(domain: Domain, z: Float64Array): number {
  const x = z[domain.variable];
  const position = domain.below(x);
  return (x - domain.at(position)) / (domain.at(position + 1) - domain.at(position)) || 0;
}

function isIntegral(share: number): boolean {
  return Math.min(share, 1 - share) < INTEGRAL;
}

/** Where the relaxation was not `solved`, it goes by the point at which the solver has stopped. */
function split(
  workspace: Workspace,
  { bounds, open }: Part,
  costs: Pseudocosts,
  solved?: Omit<Parent, "move">,
): Part[] {
  const z = solved?.record.subarray(workspace.layout.z) ?? workspace.z;
  let [best, most] = [-1, -Infinity];
  workspace.choice.domains.forEach((domain, i) => {
    const share = shareOf(domain, z);
    const score = isIntegral(share) ? Math.min(share, 1 - share) - 1 : costs.score(i, share);
    if (bounds[2 * i] < bounds[2 * i + 1] && score > most) [best, most] = [i, score];
  });
  const domain = workspace.choice.domains[best];
  const x = Math.max(bounds[2 * best], Math.min(bounds[2 * best + 1], z[domain.variable] || 0));
  const position = domain.below(x) - Number(x === bounds[2 * best + 1]);
  const [below, above] = [domain.at(position), domain.at(position + 1)];
  const children = [below, above].map((value, side): Part => {
    const move = { variable: best, isUp: side === 1, share: Math.abs(value - x) / (above - below) };
    return { bounds: bounds.with(2 * best + 1 - side, value), open, parent: solved && { move, ...solved } };
  });
  // A binary variable that is switched on decides more than one that is left off.
  return domain.count === 2 || above - x < x - below ? children : children.reverse();
}
