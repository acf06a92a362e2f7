/** Stands in for a user's model, so that the ordinary solvers can work on it. Each hidden limit is one more output. */

import type { ModelChannel } from "../../../../autodiff/models/channel.js";
import { dotAt } from "../../../../linalg/dense/cholesky.js";
import type { Coordinates } from "./coordinates.js";
import type { HiddenLimits } from "./limits.js";
import type { Regression } from "./regression.js";

export class Surrogate implements ModelChannel {
  /** The weights of the limits that stand for now. */
  drawn: Float64Array[] = [];
  /** While it is set, these are the model's outputs, wherever they are asked for. */
  fixed?: Float64Array;
  private readonly u: Float64Array;
  private slopes = new Float64Array(0);

  constructor(
    private readonly coordinates: Coordinates,
    private readonly limits: HiddenLimits,
    readonly regression: Regression,
  ) {
    this.u = new Float64Array(coordinates.features.length);
  }

  values(x: Float64Array, into: Float64Array): boolean {
    const { u } = this;
    const { outputs, processes } = this.regression;
    if (!this.fixed || into.length > outputs) this.coordinates.featuresOf(x, u);
    if (this.fixed) into.set(this.fixed);
    else for (const process of processes) process.values(u, into);
    if (into.length === outputs) return true;
    const terms = this.limits.termsOf(u);
    this.drawn.forEach((w, l) => (into[outputs + l] = dotAt(w, 0, terms, 0, w.length)));
    return true;
  }

  valuesAt(xs: Float64Array[]): Float64Array[] {
    return xs.map((x) => {
      const outputs = new Float64Array(this.regression.outputs);
      this.values(x, outputs);
      return outputs;
    });
  }

  gradients(x: Float64Array, into: Float64Array): boolean {
    const { coordinates, u } = this;
    const { outputs, processes } = this.regression;
    const [n, d, count] = [x.length, u.length, into.length / x.length];

    if (this.slopes.length !== count * d) this.slopes = new Float64Array(count * d);
    for (const process of processes) {
      if (this.fixed) process.values(u, new Float64Array(outputs));
      process.gradients(this.slopes);
    }
    for (let o = outputs; o < count; o++) this.limits.gradient(this.drawn[o - outputs], u, this.slopes.subarray(o * d));
    for (let a = 0; a < d; a++) {
      const [{ variable }, slope] = [coordinates.features[a], coordinates.slope(a, x)];
      for (let o = 0; o < count; o++) into[o * n + variable] += slope * this.slopes[o * d + a];
    }
    return true;
  }

  hessian(x: Float64Array, weights: Float64Array, into: Float64Array): void {
    const { coordinates, slopes } = this;
    const { outputs, processes } = this.regression;
    const { features } = coordinates;
    const d = features.length;
    const H = new Float64Array(d * d);
    for (const process of processes) process.addHessian(weights, slopes, H);
    for (let o = outputs; o < weights.length; o++) this.limits.addHessian(this.drawn[o - outputs], weights[o], H);
    into.fill(0);
    for (let a = 0; a < d; a++) {
      const [i, slope] = [features[a].variable, coordinates.slope(a, x)];
      const row = (i * (i + 1)) / 2;
      for (let b = 0; b <= a; b++) {
        const j = features[b].variable;
        into[row + j] += H[a * d + b] * slope * coordinates.slope(b, x) * (i === j && a !== b ? 2 : 1);
      }
      const bend = coordinates.secondDerivative(a, x);
      for (let o = 0; o < weights.length && bend !== 0; o++) into[row + i] += bend * weights[o] * slopes[o * d + a];
    }
  }
}
