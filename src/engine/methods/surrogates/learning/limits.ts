/**
 * The hidden limits of a model: where it fails, or answers with a penalty. Each is a quadric h(u) = w·φ(u), and a point
 * works with the probability  Π 1 / (1 + exp(h(u)))  over the limits, so that two of them meet in a sharp edge.
 *
 * The weights maximise the likelihood under a weak Gaussian prior, by Newton steps on one limit at a time. Laplace's
 * approximation (Bishop 2006, §4.5) then gives draws from the limits that the evaluations still allow.
 */

import { cholesky, dotAt, solveLower, solveUpper } from "../../../../linalg/dense/cholesky.js";
import { normal } from "../../../../manifold/random.js";

export interface Label {
  /** φ(u). */
  terms: Float64Array;
  hasFailed: boolean;
  weight: number;
}

const MOST_LIMITS = 4;
/** The prior's deviations of the linear and the quadratic weights. The inverse of the first is how sharp a limit can be. */
const PRIOR = { linear: 1000, quadratic: 200 };
/** Up to this many features, a limit has their products as well as their squares. */
const MOST_CROSSED = 7;
const NEWTON_STEPS = { usual: 4, fresh: 14 };
/** Beyond this, a label is so far from a limit that it does not bear on it. */
const CERTAIN = 14;
/** What a limit has to gain in the logarithm of the likelihood. */
const PRICE = 1;
/** A limit is fitted until a sweep gains less than this in the logarithm of the likelihood. */
const SETTLED = 1e-2;
/** How often a step of that fit may be halved. */
const HALVINGS = 12;

const softplus = (h: number): number => (h > CERTAIN ? h : h < -3 * CERTAIN ? Math.exp(h) : Math.log1p(Math.exp(h)));

export class HiddenLimits {
  weights: Float64Array[] = [];
  /** For each term after the constant and the linear ones, the two features that it multiplies. */
  private readonly pairs: [number, number][] = [];
  /** Of each limit's Hessian. */
  private readonly factors = new WeakMap<Float64Array, Float64Array>();

  constructor(private readonly d: number) {
    for (let a = 0; a < d; a++) for (let b = d <= MOST_CROSSED ? 0 : a; b <= a; b++) this.pairs.push([a, b]);
  }

  /** They carry the prior's deviations, so that the weights' prior is the standard one. */
  termsOf(u: Float64Array): Float64Array {
    const { d, pairs } = this;
    const terms = new Float64Array(1 + d + pairs.length).fill(PRIOR.linear);
    for (let a = 0; a < d; a++) terms[1 + a] *= u[a];
    for (let p = 0; p < pairs.length; p++) terms[1 + d + p] = PRIOR.quadratic * u[pairs[p][0]] * u[pairs[p][1]];
    return terms;
  }

  gradient(w: Float64Array, u: Float64Array, into: Float64Array): void {
    const { d, pairs } = this;
    for (let a = 0; a < d; a++) into[a] = PRIOR.linear * w[1 + a];
    pairs.forEach(([a, b], p) => {
      into[a] += PRIOR.quadratic * w[1 + d + p] * u[b];
      into[b] += PRIOR.quadratic * w[1 + d + p] * u[a];
    });
  }

  addHessian(w: Float64Array, weight: number, H: Float64Array): void {
    const { d, pairs } = this;
    pairs.forEach(([a, b], p) => (H[a * d + b] += weight * PRIOR.quadratic * w[1 + d + p] * (a === b ? 2 : 1)));
  }

  /** About how far a point lies inside the nearest limit. */
  distanceTo(u: Float64Array): number {
    const [terms, slope] = [this.termsOf(u), new Float64Array(this.d)];
    const distances = this.weights.map((w) => {
      this.gradient(w, u, slope);
      return -dotAt(w, 0, terms, 0, w.length) / Math.hypot(...slope);
    });
    return Math.min(...distances);
  }

  /** Each limit, moved at random by this many of its standard deviations. */
  draw(spread: number, random: () => number): Float64Array[] {
    return this.weights.map((w) => {
      const shift = w.map(() => spread * normal(random));
      return solveUpper(this.factors.get(w)!, w.length, shift).map((value, i) => value + w[i]);
    });
  }

  /** Goes on from the last fit. With `mayChange`, it also tries a limit more, or one fewer. */
  fit(labels: Label[], mayChange: boolean, random: () => number): void {
    const failures = labels.filter(({ hasFailed }) => hasFailed);
    if (failures.length === 0) return void (this.weights = []);
    const cost = this.weights.length > 0 ? this.descend(this.weights, labels, NEWTON_STEPS.usual) : Infinity;
    if (!mayChange && cost < Infinity) return;
    const others = this.weights.map((w) => w.slice());
    if (others.length === MOST_LIMITS || (others.length > 1 && random() < 0.5))
      others.splice(Math.floor(random() * others.length), 1);
    if (others.length === this.weights.length || random() < 0.5) {
      // The failures that are least well explained are the likeliest to lie beyond another limit.
      const heights = failures.map(({ terms }) => Math.max(...others.map((w) => dotAt(w, 0, terms, 0, w.length))));
      const ranked = [...failures.keys()].sort((a, b) => heights[a] - heights[b] || 0);
      const seed = failures[ranked[Math.floor(random() ** 3 * ranked.length)]];
      const fresh = new Float64Array(seed.terms.length);
      this.descend([fresh], [...labels.filter(({ hasFailed }) => !hasFailed), seed], NEWTON_STEPS.fresh);
      // The others are weakened, or they would keep the failures that they have bent to reach.
      for (const w of others) w.forEach((value, i) => (w[i] = value / 10));
      others.push(fresh);
    }
    if (this.descend(others, labels, NEWTON_STEPS.fresh) < cost) this.weights = others;
  }

  /** Improves the limits in place, and returns their negative log posterior. */
  private descend(limits: Float64Array[], labels: Label[], sweeps: number): number {
    const size = limits[0].length;
    const heightsOf = (w: Float64Array): Float64Array => {
      const heights = new Float64Array(labels.length);
      for (let i = 0; i < labels.length; i++) heights[i] = dotAt(w, 0, labels[i].terms, 0, size);
      return heights;
    };
    const heights = limits.map(heightsOf);
    const hazards = heights.map((own) => own.map(softplus));
    let loss = Infinity;
    for (let sweep = 0, gain = Infinity; sweep < sweeps && gain > SETTLED; sweep++) {
      gain = 0;
      for (const [l, w] of limits.entries()) {
        const rest = new Float64Array(labels.length);
        for (const other of hazards)
          if (other !== hazards[l]) for (let i = 0; i < rest.length; i++) rest[i] += other[i];
        const step = this.newtonStep(w, labels, heights[l], rest);
        const rates = heightsOf(step);
        const normAt = (by: number): number => w.reduce((sum, value, i) => sum + (value + by * step[i]) ** 2, 0) / 2;
        const before = (loss = lossOf(labels, rest, heights[l], rates, 0)) + normAt(0);
        for (let by = 2, halvings = 0; halvings < HALVINGS; by /= 2, halvings++) {
          const tried = lossOf(labels, rest, heights[l], rates, by);
          if (!(tried + normAt(by) < before)) continue;
          gain += before - (loss = tried) - normAt(by);
          for (let i = 0; i < size; i++) w[i] += by * step[i];
          for (let i = 0; i < labels.length; i++) hazards[l][i] = softplus((heights[l][i] += by * rates[i]));
          break;
        }
      }
    }
    return limits.reduce((sum, w) => sum + PRICE + dotAt(w, 0, w, 0, size) / 2, loss);
  }

  /** `rest` is each label's hazard from the other limits. */
  private newtonStep(w: Float64Array, labels: Label[], heights: Float64Array, rest: Float64Array): Float64Array {
    const size = w.length;
    const step = w.map((value) => -value);
    const H = new Float64Array(size * size);
    for (let a = 0; a < size; a++) H[a * size + a] = 1;
    for (let i = 0; i < labels.length; i++) {
      const { terms, hasFailed, weight } = labels[i];
      if (hasFailed ? Math.max(heights[i], rest[i]) > CERTAIN : heights[i] < -CERTAIN) continue;
      const chance = 1 / (1 + Math.exp(-heights[i]));
      const slope = hasFailed ? -chance / Math.expm1(rest[i] + softplus(heights[i]) + Number.MIN_VALUE) : chance;
      const curvature = weight * Math.abs(slope) * (hasFailed ? chance : 1 - chance);
      for (let a = 0; a < size; a++) {
        step[a] -= weight * slope * terms[a];
        const own = curvature * terms[a];
        for (let b = 0; b <= a; b++) H[a * size + b] += own * terms[b];
      }
    }
    cholesky(H, size);
    this.factors.set(w, H);
    return solveUpper(H, size, solveLower(H, size, step));
  }
}

function lossOf(labels: Label[], rest: Float64Array, heights: Float64Array, rates: Float64Array, by: number): number {
  let loss = 0;
  for (let i = 0; i < labels.length; i++) {
    const { hasFailed, weight } = labels[i];
    const height = heights[i] + by * rates[i];
    const hazard = rest[i] + (!hasFailed && height < -CERTAIN ? 0 : softplus(height));
    if (!hasFailed) loss += weight * hazard;
    else if (hazard < CERTAIN) loss -= weight * (hazard > 0 ? Math.log(-Math.expm1(-hazard)) : height);
  }
  return loss;
}
