/**
 * How a population makes new points. No one operator suits every problem, so each child draws one:
 *
 *   a few coordinates of  a + F (b - c)         for variables that act apart, however many minima each has;
 *   all coordinates of    own + F (b - c)       for variables that act together;
 *   one coordinate drawn anew, or moved by a step of any size, for what the population has lost.
 */

import { valueAt } from "../../../manifold/samples.js";
import type { Workspace } from "../../../manifold/workspace.js";

/** The chance of the operator that moves variables one by one. */
const APART = 0.4;
/** The chance of the operator that moves them together. */
const TOGETHER = 0.35;
/** After each coordinate of the first operator, the chance of one more. */
const ANOTHER = 0.4;
/** The least F. The largest is 1. */
const LEAST_FACTOR = 0.2;
/** Steps are drawn evenly on a logarithmic scale over this many decades below a variable's unit. */
const DECADES = 4;
/** A range whose ends differ by more than this factor is sampled on a logarithmic scale half of the time. */
const WIDE = 100;
/** On a logarithmic scale, a wide range that begins at 0 is taken to begin at this share of its end. */
const NEAR_ZERO = 1e-6;
/** The chance that such a range is sampled on that scale. */
const FROM_ZERO = 0.1;

export class Variation {
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly random: () => number,
  ) {
    const { lower, upper, userVariables } = workspace.program;
    this.lower = lower.subarray(0, userVariables);
    this.upper = upper.subarray(0, userVariables);
  }

  sample(): Float64Array {
    return this.round(this.lower.map((_, j) => this.draw(j)));
  }

  vary(own: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array, child: Float64Array): void {
    const { random } = this;
    const n = own.length;
    const operator = random();
    const factor = LEAST_FACTOR + (1 - LEAST_FACTOR) * random();
    child.set(own);
    if (operator < APART) {
      do {
        const j = Math.floor(random() * n);
        child[j] = this.within(j, own[j], a[j] + factor * (b[j] - c[j]));
      } while (random() < ANOTHER);
    } else if (operator < APART + TOGETHER && b !== c) {
      for (let j = 0; j < n; j++) child[j] = this.within(j, own[j], own[j] + factor * (b[j] - c[j]));
    } else {
      const j = Math.floor(random() * n);
      child[j] = random() < 0.5 ? this.draw(j) : this.within(j, own[j], own[j] + this.step(j));
    }
    this.round(child);
  }

  private draw(j: number): number {
    const { lower, upper, random, workspace } = this;
    const low = lower[j] === 0 ? NEAR_ZERO * upper[j] : lower[j];
    const isLogarithmic =
      low > 0 && upper[j] > WIDE * low && upper[j] < Infinity && random() < (lower[j] > 0 ? 0.5 : FROM_ZERO);
    return isLogarithmic
      ? low * (upper[j] / low) ** random()
      : valueAt(workspace.program, workspace.scales.unit, j, random());
  }

  private step(j: number): number {
    const range = this.upper[j] - this.lower[j];
    return (
      (range < Infinity ? range : this.workspace.scales.unit[j]) *
      (this.random() - 0.5) *
      10 ** (-DECADES * this.random())
    );
  }

  /** A value beyond a bound goes onto it, where many fronts lie, or else part of the way there. */
  private within(j: number, own: number, value: number): number {
    const bound = value < this.lower[j] ? this.lower[j] : value > this.upper[j] ? this.upper[j] : undefined;
    return bound === undefined ? value : this.random() < 0.5 ? bound : own + this.random() * (bound - own);
  }

  private round(x: Float64Array): Float64Array {
    for (const domain of this.workspace.choice.domains) {
      if (domain.variable < x.length) x[domain.variable] = domain.nearest(x[domain.variable]);
    }
    return x;
  }
}
