/**
 * Bounds on a box from the Lagrangian of its linear relaxation. For any α >= 0 and λ, every feasible design in the box has
 *
 *   Σ α[i] f[i]  >=  min over the box of ( Σ α[i] f[i] + Σ λ[j] c[j] )  -  max over the allowed values of Σ λ[j] c[j],
 *
 * so that it beats no target y whose Σ α[i] y[i] is less. The multipliers come from the linear program that tries to beat
 * one target by most. They so suit the box at hand, however far from the known front it lies.
 */

import type { Contractor } from "../../../../autodiff/intervals/contractor.js";
import type { Relaxation } from "../../../../autodiff/intervals/relaxation.js";
import { Tableau } from "./tableau.js";

/** Rows beyond this many are left to the contractor. */
const MOST_ROWS = 200;
/** A scaled row varies by 1 over the box. A target is beaten or missed by at most this much. */
const DEEPEST = 4;
/** A bound of this size is as good as none. */
const FREE = 10;

export class Cuts {
  /** The multipliers of the last cut, as Relaxation.sum takes them. */
  readonly weights: Float64Array;
  /** Its right-hand side. */
  bound = -Infinity;
  readonly tableau: Tableau;
  /** For each row of the tableau: the place of its weight, its scale, and the least value of its remainder. */
  private rows: { at: number; scale: number; low: number }[] = [];
  private readonly row: Float64Array;
  private readonly rounding: number;

  constructor(
    private readonly contractor: Contractor,
    private readonly relaxation: Relaxation,
  ) {
    const { rows, coordinates, lower } = contractor.graph;
    this.weights = new Float64Array(rows.length + coordinates.length - lower.length);
    this.row = new Float64Array(coordinates.length + 1);
    const tableau = (this.tableau = new Tableau(this.row.length, Math.min(MOST_ROWS, this.weights.length)));
    tableau.lower.fill(-1)[coordinates.length] = -DEEPEST;
    tableau.upper.fill(1)[coordinates.length] = DEEPEST;
    this.rounding = 4 * (this.weights.length + coordinates.length) * Number.EPSILON;
  }

  /** Sets up the linear program, in coordinates that run from -1 to 1. Returns the number of rows that it looked at. */
  prepare(): number {
    const { contractor, relaxation, weights, row, tableau } = this;
    const { rows, objectives, coordinates } = contractor.graph;
    tableau.clear();
    this.rows = [];
    let sums = 0;
    for (let at = 0; at < weights.length && sums < MOST_ROWS; at++) {
      // An inner coordinate's row is its formula less itself.
      const [least, most] = at < rows.length ? contractor.ranges[rows[at]] : [0, 0];
      if (at >= objectives && at < rows.length && this.isSlack(at)) continue;
      weights.fill(0)[at] = 1;
      const [low, high] = relaxation.sum(weights);
      sums++;
      let scale = 0;
      for (let j = 0; j < coordinates.length; j++) {
        row[j] = relaxation.slopes[j] && relaxation.slopes[j] * relaxation.radius[coordinates[j]];
        scale += Math.abs(row[j]);
      }
      if (!(scale > 0 && scale < Infinity)) continue;
      for (let j = 0; j < coordinates.length; j++) row[j] /= scale;
      row[coordinates.length] = at < objectives ? -1 : 0;
      tableau.addRow(row, at < objectives ? -FREE : clamped((least - high) / scale), clamped((most - low) / scale));
      this.rows.push({ at, scale, low });
    }
    return sums;
  }

  /** Makes the cut that does most against the target whose objectives start at this place. */
  aimAt(targets: Float64Array, place: number): void {
    const { contractor, relaxation, weights, tableau } = this;
    const { rows, objectives, coordinates } = contractor.graph;
    this.rows.forEach(({ at, scale, low }, r) => {
      if (at < objectives)
        tableau.upper[tableau.columns + r] = Math.max(1 - DEEPEST, clamped((targets[place + at] - low) / scale));
    });
    tableau.solve();
    weights.fill(0);
    this.rows.forEach(({ at, scale }, r) => {
      weights[at] = (at < objectives ? Math.max(0, tableau.multipliers[r]) : tableau.multipliers[r]) / scale;
    });
    let bound = relaxation.sum(weights)[0];
    let magnitude = Math.abs(bound);
    for (let j = 0; j < coordinates.length; j++) {
      const reach = relaxation.slopes[j] && Math.abs(relaxation.slopes[j]) * relaxation.radius[coordinates[j]];
      bound -= reach;
      magnitude += reach;
    }
    for (let r = objectives; r < rows.length; r++) {
      const most = weights[r] && weights[r] * contractor.ranges[rows[r]][weights[r] > 0 ? 1 : 0];
      bound -= most;
      magnitude += Math.abs(most);
    }
    bound -= this.rounding * magnitude;
    this.bound = bound < Infinity ? bound : -Infinity;
  }

  /** By how much the last cut fails to rule a target out. Negative if it does. */
  shortfall(targets: Float64Array, place: number): number {
    const { weights, rounding } = this;
    let sum = 0;
    for (let i = 0; i < this.contractor.graph.objectives; i++) {
      const term = weights[i] && weights[i] * targets[place + i];
      sum += term + rounding * Math.abs(term);
    }
    return sum - this.bound;
  }

  /** Takes from each coordinate the part in which the last cut gains more than this shortfall. False if nothing is left. */
  narrow(shortfall: number): boolean {
    const { contractor, rounding } = this;
    const { slopes, middle, radius } = this.relaxation;
    const { coordinates, lower } = contractor.graph;
    return coordinates.every((v, j) => {
      const reach = shortfall / Math.abs(slopes[j]);
      if (!(reach < 2 * radius[v]) || (j >= lower.length && !contractor.isNeeded[v])) return true;
      const end = reach - radius[v] + rounding * (Math.abs(middle[v]) + radius[v]);
      return contractor.narrow(v, slopes[j] > 0 ? [-Infinity, middle[v] + end] : [middle[v] - end, Infinity]);
    });
  }

  /** Coordinate j of the linear program's solution. */
  solution(j: number): number {
    const { middle, radius } = this.relaxation;
    const v = this.contractor.graph.coordinates[j];
    return middle[v] + (radius[v] < Infinity ? radius[v] * Math.max(-1, Math.min(1, this.tableau.values[j] || 0)) : 0);
  }

  /** Whether an inequality holds throughout the box. */
  private isSlack(row: number): boolean {
    const { ranges, graph } = this.contractor;
    return !graph.equality[row] && ranges[graph.rows[row]][1] < 0;
  }
}

function clamped(bound: number): number {
  return Math.max(-FREE, Math.min(FREE, bound));
}
