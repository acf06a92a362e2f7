/** Evaluates a design of the box: to see whether it refutes the claim, and else which row's relaxation has misled. */

import type { Contractor } from "../../../../autodiff/intervals/contractor.js";
import type { Workspace } from "../../../../manifold/workspace.js";
import { type Claim, type Open, refutes } from "./claim.js";

/** Stands for the width of a range that has no end. */
const WIDEST = 1e30;

export class Trial {
  readonly x: Float64Array;
  readonly objectives: Float64Array;
  /** The rows at x, if they are defined. */
  values?: Float64Array;
  private readonly weights: Float64Array;

  /** A design whose scaled violation is at most `nearlyFeasible` counts as feasible. */
  constructor(
    private readonly workspace: Workspace,
    private readonly contractor: Contractor,
    private readonly claim: Claim,
    private readonly nearlyFeasible: number,
  ) {
    const { lower, objectives, rows } = contractor.graph;
    this.x = new Float64Array(lower.length);
    this.objectives = new Float64Array(objectives);
    this.weights = new Float64Array(rows.length);
  }

  /** Takes the design of the box that is nearest to these values. */
  refutesAt(open: Open, valueOf: (j: number) => number): boolean {
    const { workspace, x, objectives } = this;
    const { ranges } = this.contractor;
    for (let j = 0; j < x.length; j++) x[j] = Math.max(ranges[j][0], Math.min(ranges[j][1], valueOf(j)));
    workspace.place(x);
    for (let j = 0; j < x.length; j++) x[j] = workspace.z[j];
    const values = (this.values = workspace.evaluator.writtenValues(workspace.z));
    if (!values) return false;
    for (let i = 0; i < objectives.length; i++) objectives[i] = values[i] + workspace.program.offsets[i];
    return workspace.writtenViolation(values) <= this.nearlyFeasible && refutes(this.claim, open, x, objectives);
  }

  /** Weights that pick the row which the last design misses by the largest share of its range; or all, if it misses none. */
  missedRow(target: number): Float64Array {
    const { weights, objectives, values } = this;
    const { graph, ranges, images } = this.contractor;
    const k = graph.objectives;
    let [missed, most] = [-1, 0];
    graph.rows.forEach((v, r) => {
      const [low, high] = graph.nodes[v].a < 0 ? ranges[v] : images[v];
      weights[r] = high > low ? 1 / Math.min(high - low, WIDEST) : 0;
      if (!values) return;
      const violation = graph.equality[r] ? Math.abs(values[r]) : values[r];
      const share = weights[r] * (r < k ? objectives[r] - this.claim.targets[k * target + r] : violation);
      if (share > most) [missed, most] = [r, share];
    });
    if (missed >= 0) weights.fill(0)[missed] = 1;
    return weights;
  }
}
