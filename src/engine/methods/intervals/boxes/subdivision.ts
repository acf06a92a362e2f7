/**
 * Interval branch and bound, depth first (Hansen and Walster 2004; for fronts, Niebling and Eichfelder 2019). A box is
 * contracted, loses the targets that its bounds rule out, and is dropped when the claim holds on it. Otherwise the best
 * design of its relaxation is evaluated, and unless that refutes the claim the box is split.
 */

import { Contractor } from "../../../../autodiff/intervals/contractor.js";
import type { ScalarGraph } from "../../../../autodiff/intervals/graph.js";
import { Relaxation } from "../../../../autodiff/intervals/relaxation.js";
import type { Workspace } from "../../../../manifold/workspace.js";
import { Branching } from "./branching.js";
import { allOf, type Claim, deepestTarget, type Open, pointsNear, targetsAbove } from "./claim.js";
import { Cuts } from "./cuts.js";
import { Trial } from "./trial.js";

/** What the tasks of a wave have in common. Plain data. */
export interface ProofSetting {
  graph: ScalarGraph;
  claim: Claim;
  /** For each variable, the width of its bounds, or else its typical size. */
  units: Float64Array;
  /** For each row: a design that misses its constraint by no more than this counts as feasible. */
  slack: Float64Array;
  /** A design whose scaled violation is at most this is worth a start. */
  nearlyFeasible: number;
}

export interface Subdivided {
  /** The boxes that are still to be done, the next one last. */
  left: Float64Array[];
  /** Those that can be neither dropped nor split. */
  stuck: Float64Array[];
  /** A design in the last box that seems to refute the claim: its variables, then its objectives. */
  suspect?: Float64Array;
  work: number;
}

/** The contractor goes through a box at most this often. */
const MOST_ROUNDS = 4;
/** It goes through again only while some range falls below this share. */
const SHRUNK = 0.7;
/** At most this many cuts are made on one box. */
const MOST_CUTS = 24;
/** Work is counted in nanoseconds, roughly: for a node that is contracted or relaxed, summed, for a list's entry, and a box. */
const WORK = { node: 70, sum: 6, entry: 6, box: 4000 };
/** The share of the way to the middle by which a design is moved off the faces. */
const INWARDS = 1 / 64;
/** A task hands back its boxes once this many are stuck. */
const MOST_STUCK = 8;

export class Subdivision {
  private readonly contractor: Contractor;
  private readonly relaxation: Relaxation;
  private readonly cuts: Cuts;
  private readonly branching: Branching;
  private readonly trial: Trial;
  /** The least objectives of the box. */
  private readonly least: Float64Array;
  private work = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly setting: ProofSetting,
  ) {
    const { graph, claim, units, nearlyFeasible } = setting;
    const contractor = (this.contractor = new Contractor(graph));
    const relaxation = (this.relaxation = new Relaxation(contractor));
    this.cuts = new Cuts(contractor, relaxation);
    this.branching = new Branching(contractor, relaxation, units);
    this.trial = new Trial(workspace, contractor, claim, nearlyFeasible);
    this.least = new Float64Array(graph.objectives);
  }

  /** Works on the boxes from the last on, until none is left, the work is spent, or a design seems to refute the claim. */
  run(boxes: Float64Array[], work: number): Subdivided {
    const { contractor, cuts, branching, trial, setting } = this;
    const all = allOf(setting.claim);
    const stack = boxes.map((box) => ({ box, open: all }));
    const stuck: Float64Array[] = [];
    const spent = (): number => this.work + WORK.entry * cuts.tableau.work;
    let suspect: Float64Array | undefined;
    while (stack.length > 0 && spent() < work && stuck.length < MOST_STUCK && !suspect) {
      this.workspace.evaluator.checkpoint();

      this.work += WORK.box;
      const { box, open: inherited } = stack.pop()!;
      const open = { targets: inherited.targets, points: inherited.points };
      const target = this.contract(box, open) ? this.cut(open) : -1;
      if (target < 0) continue;
      if (this.findsSuspect(open)) {
        suspect = Float64Array.of(...trial.x, ...trial.objectives);
        stack.push({ box: contractor.save(), open });
      } else if (trial.x.some((_, j) => contractor.ranges[j][0] < contractor.ranges[j][1])) {
        this.score(open, target);
        const j = branching.choose();
        const halves = j < 0 ? [] : branching.split(j);
        if (j < 0) stuck.push(contractor.save());
        else if (cuts.solution(j) <= halves[0][2 * j + 1]) halves.reverse();
        for (const half of halves) stack.push({ box: half, open });
      }
    }
    return { left: stack.map(({ box }) => box), stuck, suspect, work: spent() };
  }

  /** False if the claim holds on the box. */
  private contract(box: Float64Array, open: Open): boolean {
    const { contractor, least } = this;
    const { graph, claim, slack } = this.setting;
    const { rows, objectives: k, equality } = graph;
    contractor.load(box);
    for (let r = k; r < rows.length; r++) {
      if (!contractor.narrow(rows[r], [equality[r] ? -slack[r] : -Infinity, slack[r]])) return false;
    }
    for (let round = 0, before = box; round < MOST_ROUNDS; round++) {
      this.work += WORK.node * graph.nodes.length + WORK.entry * (k * open.targets.length + open.points.length);
      if (!contractor.forward()) return false;
      for (let i = 0; i < k; i++) least[i] = contractor.ranges[rows[i]][0];
      open.targets = targetsAbove(claim, open.targets, least);
      if (open.targets.length === 0) return false;
      for (let i = 0; i < k; i++) {
        let highest = -Infinity;
        for (const target of open.targets) highest = Math.max(highest, claim.targets[k * target + i]);
        if (!contractor.narrow(rows[i], [-Infinity, highest])) return false;
      }
      if (!contractor.backward()) return false;
      const near = pointsNear(claim, open.points, contractor.ranges);
      if (!near) return false;
      open.points = near;
      const after = contractor.save();
      if (!hasShrunk(before, after)) break;
      before = after;
    }
    return true;
  }

  /** Makes cuts until one fails to rule out its own target. Returns that target, or -1 if none is left. */
  private cut(open: Open): number {
    const { cuts, least } = this;
    const { graph, claim } = this.setting;
    const k = graph.objectives;
    this.relaxation.update();
    this.work += graph.nodes.length * (WORK.node + WORK.sum * cuts.prepare());
    for (let made = 1; ; made++) {
      this.work += WORK.sum * graph.nodes.length + 2 * WORK.entry * k * open.targets.length;
      this.workspace.evaluator.checkpoint();
      const target = deepestTarget(claim, open.targets, least);
      cuts.aimAt(claim.targets, k * target);
      let most = 0;
      open.targets = open.targets.filter((each) => {
        const shortfall = cuts.shortfall(claim.targets, k * each);
        most = Math.max(most, shortfall);
        return !(shortfall < 0);
      });
      if (open.targets.length === 0) return -1;
      if (made === MOST_CUTS || open.targets.includes(target)) return cuts.narrow(most) ? target : -1;
    }
  }

  /** The relaxation's best design lies on the box's faces, and so may be just past a jump or the edge of a domain. */
  private findsSuspect(open: Open): boolean {
    const { trial, cuts, branching } = this;
    const { middle } = this.relaxation;
    if (trial.refutesAt(open, (j) => middle[j]) || trial.refutesAt(open, (j) => cuts.solution(j))) return true;
    if (trial.values && !branching.hasJumps) return false;
    return trial.refutesAt(open, (j) => cuts.solution(j) + INWARDS * (middle[j] - cuts.solution(j)));
  }

  /** After the cut that failed, and the trial of its design. */
  private score(open: Open, target: number): void {
    const { cuts, branching } = this;
    const { graph, claim } = this.setting;
    branching.clear();
    if (open.points.length > 0 && this.scoreWidths()) return;
    // The cut's own errors matter as far as their removal could close its shortfall. The rest lies with other rows.
    const error = branching.error();
    const share = Math.min(1, error / cuts.shortfall(claim.targets, graph.objectives * target)) || 0;
    if (share > 0) branching.blameErrors(share / error);
    if (share < 1) this.scoreMissedRow(target, 1 - Math.max(0, share));
  }

  /** Near the points of a zero set, a box goes once it is narrow enough. False if it is narrower than a cell already. */
  private scoreWidths(): boolean {
    const { ranges } = this.contractor;
    const widths = this.setting.claim.cell.map((cell, j) => (ranges[j][1] - ranges[j][0]) / cell);
    const widest = Math.max(...widths);
    if (widest > 1) this.branching.add(widths.indexOf(widest), 1);
    return widest > 1;
  }

  /** Discrete variables are also to blame for what their rounding has changed. */
  private scoreMissedRow(target: number, weight: number): void {
    const { relaxation, branching, trial } = this;
    const { graph } = this.setting;
    relaxation.sum(trial.missedRow(target));
    this.work += 2 * WORK.sum * graph.nodes.length;
    const rounding = (j: number): number => Math.abs(relaxation.slopes[j] * (trial.x[j] - this.cuts.solution(j))) || 0;
    const error = graph.discrete.reduce((total, { variable }) => total + rounding(variable), branching.error());
    if (!(error > 0)) return;
    branching.blameErrors(weight / error);
    for (const { variable } of graph.discrete) branching.add(variable, (weight / error) * rounding(variable));
  }
}

function hasShrunk(before: Float64Array, after: Float64Array): boolean {
  for (let at = 0; at < after.length; at += 2) {
    if (after[at + 1] - after[at] < SHRUNK * (before[at + 1] - before[at])) return true;
  }
  return false;
}
