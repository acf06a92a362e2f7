/**
 * The covariance of a Gaussian process (Rasmussen and Williams 2006, §4.2 and §5.4), which several outputs share:
 *
 *   k(u, v) = (1 + r + r²/3) exp(-r) + A (1 + u·v) + B Σ u[a]² v[a]² + C |u|² |v|² + nugget δ(u, v),
 *   r² = Σ s[a]² (u[a] - v[a])².
 *
 * That is Matérn's 5/2 kernel over a quadratic trend. The logarithms of s, A, B, C and the nugget climb the marginal
 * likelihood by Rprop (Riedmiller and Braun 1993), a step for each fit, so that they follow the data as it grows.
 */

import { cholesky, dotAt, inverseOf } from "../../../../linalg/dense/cholesky.js";

/** The first value, the least and the most. */
const RANGES = { scale: [2, 0.03, 200], trend: [1, 1e-3, 1e3], nugget: [1e-5, 1e-11, 3] };
/** Rprop's steps, in logarithms: the first, the least and the most, and their factors. */
const STEP = { first: 0.4, least: 0.03, most: 0.8, growth: 1.25, fall: 0.5 };
/** The deviation of the prior that holds the scales' logarithms together. */
const SCALE_SPREAD = 0.8;
const NUGGET_GROWTH = 30;

export class Kernel {
  /** s, then A, B, C and the nugget. */
  readonly parameters: Float64Array;
  private readonly steps: Float64Array;
  private readonly signs: Float64Array;

  constructor(
    readonly d: number,
    scale = RANGES.scale[0],
  ) {
    this.parameters = new Float64Array(d + 4).map((_, p) => this.rangeOf(p)[0]).fill(scale, 0, d);
    this.steps = new Float64Array(d + 4).fill(STEP.first);
    this.signs = new Float64Array(d + 4);
  }

  /** One step up the likelihood, whose derivative by K is half of the symmetric W. */
  climb({ count, d, scaled, features, squares, norms, decay }: Gram, W: Float64Array): void {
    const { parameters, steps, signs } = this;
    const slopes = new Float64Array(d + 4);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const w = W[i * count + j] * (i === j ? 0.5 : 1);
        const pull = w * decay[i * count + j];
        for (let a = 0; a < d; a++) slopes[a] -= pull * (scaled[i * d + a] - scaled[j * d + a]) ** 2;
        slopes[d] += w * (1 + dotAt(features, i * d, features, j * d, d));
        slopes[d + 1] += w * dotAt(squares, i * d, squares, j * d, d);
        slopes[d + 2] += w * norms[i] * norms[j];
      }
      slopes[d + 3] += W[i * count + i];
    }
    const mean = parameters.subarray(0, d).reduce((sum, scale) => sum + Math.log(scale), 0) / d;
    for (let p = 0; p < d + 4; p++) {
      const sign = Math.sign(slopes[p] - (p < d ? (Math.log(parameters[p]) - mean) / SCALE_SPREAD ** 2 : 0)) || 0;
      const factor = sign * signs[p] > 0 ? STEP.growth : sign * signs[p] < 0 ? STEP.fall : 1;
      steps[p] = Math.max(STEP.least, Math.min(STEP.most, steps[p] * factor));
      signs[p] = sign;
      const [, least, most] = this.rangeOf(p);
      // The others are variances, which go as the squares of scales.
      parameters[p] = Math.max(least, Math.min(most, parameters[p] * Math.exp(sign * steps[p] * (p < d ? 0.5 : 2))));
    }
  }

  private rangeOf(p: number): number[] {
    return p < this.d ? RANGES.scale : p < this.d + 3 ? RANGES.trend : RANGES.nugget;
  }
}

/** The kernel's matrix over some sites, factored. Arrays hold one site after another. */
export class Gram {
  readonly count: number;
  readonly d: number;
  readonly parameters: Float64Array;
  readonly features: Float64Array;
  readonly scaled: Float64Array;
  readonly squares: Float64Array;
  readonly norms: Float64Array;
  /** -k'(r) / r for each pair. */
  readonly decay: Float64Array;
  readonly factor: Float64Array;
  /** Its lower triangle. */
  readonly inverse: Float64Array;

  constructor(kernel: Kernel, sites: Float64Array[]) {
    const [count, d] = [(this.count = sites.length), (this.d = kernel.d)];
    const features = (this.features = new Float64Array(count * d));
    sites.forEach((site, i) => features.set(site, i * d));
    this.scaled = features.map((value, at) => value * kernel.parameters[at % d]);
    this.squares = features.map((value) => value * value);
    this.norms = Float64Array.from(sites, (site) => dotAt(site, 0, site, 0, d));
    this.decay = new Float64Array(count * count);
    this.factor = new Float64Array(count * count);
    while (!this.factorize(kernel.parameters)) kernel.parameters[d + 3] *= NUGGET_GROWTH;
    this.parameters = kernel.parameters.slice();
    this.inverse = inverseOf(this.factor, count);
  }

  /** The trend's part of k(u, site i). */
  trend(u: Float64Array, i: number): number {
    const { d, features, squares, parameters } = this;
    let [linear, square, norm] = [1, 0, 0];
    for (let a = 0; a < d; a++) {
      linear += u[a] * features[i * d + a];
      square += u[a] * u[a] * squares[i * d + a];
      norm += u[a] * u[a];
    }
    return parameters[d] * linear + parameters[d + 1] * square + parameters[d + 2] * norm * this.norms[i];
  }

  private factorize(parameters: Float64Array): boolean {
    const { count, d, scaled, features, squares, norms, decay, factor } = this;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        let linear = 1;
        let square = 0;
        for (let a = 0, p = i * d, q = j * d; a < d; a++, p++, q++) {
          sum += (scaled[p] - scaled[q]) ** 2;
          linear += features[p] * features[q];
          square += squares[p] * squares[q];
        }
        const r = Math.sqrt(sum);
        const fall = Math.exp(-r);
        const trend = parameters[d] * linear + parameters[d + 1] * square + parameters[d + 2] * norms[i] * norms[j];
        decay[i * count + j] = ((1 + r) * fall) / 3;
        factor[i * count + j] = (1 + r + sum / 3) * fall + trend;
      }
      factor[i * count + i] += parameters[d + 3];
    }
    return cholesky(factor, count);
  }
}
