/**
 * Gaussian process regression of a model's outputs, with the kernel of kernel.ts and the warps of warps.ts:
 *
 *   w(u) = mean + Σ c[i] k(u, site i),   c = K⁻¹ (w - mean).
 *
 * Site i, if left out, would be missed by c[i] / K⁻¹[i, i] (Rasmussen and Williams 2006, §5.4.2). Those errors, at the
 * sites that matter, choose each output's warp and the size of its uncertainty.
 */

import { dotAt, solveLower, solveUpper } from "../../../../linalg/dense/cholesky.js";
import { Gram, type Kernel } from "./kernel.js";
import { stretch, unwarped, type Warp, warped, warpsToTry } from "./warps.js";

export interface Site {
  features: Float64Array;
  outputs: Float64Array;
  /** How much an error here counts. */
  weight: number;
}

interface Output {
  warp: Warp;
  mean: number;
  coefficients: Float64Array;
  /** The trend, as constant + linear·u + square·u². */
  constant: number;
  linear: Float64Array;
  square: Float64Array;
  /** The deviation of the process, from the errors at the sites that matter; and its variance by the likelihood. */
  amplitude: number;
  variance: number;
  /** Its typical error, as a share of its spread. */
  error: number;
}

/** An error below this share of an output's spread is none. */
const EXACT = 1e-7;
/** An output counts in the kernel's likelihood by this power of its error. */
const POWER = 0.75;
/** The mean of log |e| for a standard normal e. */
const MEAN_LOG_NORMAL = -0.635;

export class GaussianProcess {
  readonly gram: Gram;
  readonly outputs: Output[];
  /** The outputs that it predicts. It leaves the places of the others alone. */
  served: number[] = [];
  /** At the last point: each output before unwarping; and for each site the kernel, -k'(r) / r and exp(-r) / 3. */
  private readonly latent: Float64Array;
  private readonly kernels: Float64Array;
  private readonly decay: Float64Array;
  private readonly fall: Float64Array;
  private readonly u: Float64Array;
  private readonly scaled: Float64Array;

  /** `warps` are those of the last fit, beside which `draws` pairs of others are tried. */
  constructor(kernel: Kernel, sites: Site[], warps: Warp[], draws: number, random: () => number) {
    const { count, d } = (this.gram = new Gram(
      kernel,
      sites.map(({ features }) => features),
    ));
    this.outputs = warps.map((last, o) => this.fit(sites, o, last, draws, random));
    this.latent = new Float64Array(warps.length);
    [this.kernels, this.decay, this.fall] = [0, 1, 2].map(() => new Float64Array(count));
    [this.u, this.scaled] = [new Float64Array(d), new Float64Array(d)];
  }

  /** Moves the kernel's parameters a step towards those that suit some outputs, and most those that it fits worst. */
  tune(kernel: Kernel, outputs: number[]): void {
    const { count, inverse } = this.gram;
    const varying = outputs.map((o) => this.outputs[o]).filter(({ variance }) => variance > 0);
    const W = new Float64Array(count * count);
    const total = varying.reduce((sum, { error }) => sum + error ** POWER, 0);
    for (const { coefficients: c, variance, error } of varying) {
      const weight = (varying.length * error ** POWER) / total;
      for (let i = 0; i < count; i++) {
        const own = c[i] / variance;
        for (let j = 0, at = i * count; j <= i; j++, at++) W[at] += weight * (own * c[j] - inverse[at]);
      }
    }
    if (varying.length > 0) kernel.climb(this.gram, W);
  }

  values(u: Float64Array, into: Float64Array): void {
    const { kernels, decay, fall, scaled, latent, outputs } = this;
    const { count, d, parameters, scaled: sites } = this.gram;
    this.u.set(u);
    for (let a = 0; a < d; a++) scaled[a] = u[a] * parameters[a];
    for (let i = 0, at = 0; i < count; i++) {
      let sum = 0;
      for (let a = 0; a < d; a++, at++) sum += (scaled[a] - sites[at]) ** 2;
      const r = Math.sqrt(sum);
      fall[i] = Math.exp(-r) / 3;
      decay[i] = (1 + r) * fall[i];
      kernels[i] = 3 * decay[i] + sum * fall[i];
    }
    for (const o of this.served) {
      const { warp, mean, coefficients, constant, linear, square } = outputs[o];
      let w = mean + constant + dotAt(coefficients, 0, kernels, 0, count);
      for (let a = 0; a < d; a++) w += u[a] * (linear[a] + u[a] * square[a]);
      into[o] = unwarped(warp, (latent[o] = w));
    }
  }

  /** After `values`: each output as it would be, were it higher by one standard deviation. */
  upperValues(into: Float64Array): void {
    const { gram, u, outputs } = this;
    const { count, d, parameters } = gram;
    const shared = solveLower(
      gram.factor,
      count,
      this.kernels.map((value, i) => value + gram.trend(u, i)),
    );
    const [norm, fourth] = [dotAt(u, 0, u, 0, d), u.reduce((sum, value) => sum + value ** 4, 0)];
    const prior = 1 + parameters[d] * (1 + norm) + parameters[d + 1] * fourth + parameters[d + 2] * norm * norm;
    const deviation = Math.sqrt(parameters[d + 3] + Math.max(0, prior - dotAt(shared, 0, shared, 0, count)));
    for (const o of this.served) into[o] = unwarped(outputs[o].warp, this.latent[o] + outputs[o].amplitude * deviation);
  }

  /** After `values`: each output's gradient in the features, one after another. */
  gradients(into: Float64Array): void {
    const { decay, scaled, u, outputs } = this;
    const { count, d, parameters, scaled: sites } = this.gram;
    for (const o of this.served) {
      const { warp, coefficients, linear, square } = outputs[o];
      const row = o * d;
      into.fill(0, row, row + d);
      for (let i = 0, at = 0; i < count; i++) {
        const pull = coefficients[i] * decay[i];
        for (let a = 0; a < d; a++, at++) into[row + a] += pull * (sites[at] - scaled[a]);
      }
      const factor = stretch(warp, this.latent[o]);
      for (let a = 0; a < d; a++)
        into[row + a] = factor * (into[row + a] * parameters[a] + linear[a] + 2 * square[a] * u[a]);
    }
  }

  /** After `gradients`, which are given back: adds the lower triangle of a weighted sum of the outputs' Hessians. */
  addHessian(weights: Float64Array, gradients: Float64Array, H: Float64Array): void {
    const { decay, fall, scaled, outputs } = this;
    const { count, d, parameters, scaled: sites } = this.gram;
    const combined = new Float64Array(count);
    for (const o of this.served) {
      const { warp, coefficients, square } = outputs[o];
      const factor = stretch(warp, this.latent[o]);
      if (weights[o] === 0 || factor === 0) continue;
      for (let i = 0; i < count; i++) combined[i] += weights[o] * factor * coefficients[i];
      for (let a = 0; a < d; a++) {
        H[a * d + a] += 2 * weights[o] * factor * square[a];
        const own = (warp.side * weights[o] * gradients[o * d + a]) / factor;
        for (let b = 0; b <= a; b++) H[a * d + b] += own * gradients[o * d + b];
      }
    }
    const offset = new Float64Array(d);
    for (let i = 0; i < count; i++) {
      for (let a = 0; a < d; a++) {
        offset[a] = (scaled[a] - sites[i * d + a]) * parameters[a];
        const own = combined[i] * fall[i] * offset[a];
        for (let b = 0; b <= a; b++) H[a * d + b] += own * offset[b];
      }
    }
    const diagonal = dotAt(combined, 0, decay, 0, count);
    for (let a = 0; a < d; a++) H[a * d + a] -= diagonal * parameters[a] ** 2;
  }

  private fit(sites: Site[], o: number, last: Warp, draws: number, random: () => number): Output {
    const { count, d, factor, inverse, features, squares, norms, parameters } = this.gram;
    const y = Float64Array.from(sites, ({ outputs }) => outputs[o]);
    const sorted = y.toSorted();
    const spread = sorted[(3 * count) >> 2] - sorted[count >> 2] || sorted[count - 1] - sorted[0] || 1;
    const floor = EXACT * spread;
    const total = sites.reduce((sum, { weight }) => sum + weight, 0);
    const trials = warpsToTry(sorted, last, draws, random).map((warp) => {
      const w = y.map((value) => warped(warp, value));
      const mean = sorted[0] === sorted[count - 1] ? w[0] : w.reduce((sum, value) => sum + value) / count;
      const c = w.map((value) => value - mean);
      const variance = dotAt(solveLower(factor, count, c), 0, c, 0, count) / count;
      solveUpper(factor, count, c);
      let error = 0;
      for (let i = 0; i < count; i++)
        error +=
          sites[i].weight * Math.log(floor + Math.abs(unwarped(warp, w[i] - c[i] / inverse[i * count + i]) - y[i]));
      return { warp, mean, c, variance, error };
    });
    const { warp, mean, c, variance, error } = trials.reduce((best, trial) =>
      trial.error < best.error ? trial : best,
    );
    const [linear, square] = [new Float64Array(d), new Float64Array(d)];
    let [constant, logarithm] = [0, 0];
    for (let i = 0; i < count; i++) {
      constant += parameters[d] * c[i];
      logarithm += sites[i].weight * Math.log(Math.abs(c[i]) / Math.sqrt(inverse[i * count + i]) + Number.MIN_VALUE);
      for (let a = 0; a < d; a++) {
        linear[a] += parameters[d] * c[i] * features[i * d + a];
        square[a] += c[i] * (parameters[d + 1] * squares[i * d + a] + parameters[d + 2] * norms[i]);
      }
    }
    const amplitude = Math.exp(logarithm / total - MEAN_LOG_NORMAL);
    return {
      warp,
      mean,
      coefficients: c,
      constant,
      linear,
      square,
      amplitude,
      variance,
      error: Math.exp(error / total) / spread,
    };
  }
}
