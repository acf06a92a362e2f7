/**
 * Derivatives of a model that gives only values, or values and gradients.
 *
 * Gradients are finite differences, where the model gives none. Each output has its own Hessian B, since their
 * weights change along a front, kept by the symmetric rank-one update  B += r r' / r's,  r = y - B s,  where
 * s is the last move and y the change of the gradient. A point carries its derivatives to its neighbours.
 */

import { Admission } from "./admission.js";
import { ConfinedDifferences } from "./confined.js";
import type { ModelChannel } from "./channel.js";
import { Differences, slopeError, type Stencil } from "./differences.js";
import { isPenalized, type Penalty } from "./penalties.js";
import type { Program } from "../program.js";

/** Over a move shorter than this many times the error of a gradient, its change is mostly that error, so B gives it. */
const SHORTEST_MOVE = 10;

/** Where the cosine between r and s is below this, the rank-one update would explode. */
const LEAST_COSINE = 0.1;

/** Hessians with more entries than this are not stored with each point. */
const MOST_CARRIED = 20_000;

/** How many numbers a point stores of a model:  [ Hessians | Jacobian | where that was measured ]. */
export function carriedLength({ model, modelSlots, userVariables: n }: Program): number {
  const length = (model?.outputs ?? 0) * modelSlots.length;
  return model && length <= MOST_CARRIED ? length + (model.outputs + 1) * n : 0;
}

export class ModelDerivatives {
  /** What a point carries, of which the next two and `jacobianAt` are the parts. */
  readonly carried: Float64Array;
  /** One lower triangle by rows for each output. */
  private readonly hessians: Float64Array;
  private readonly jacobian: Float64Array;
  /** Whether the Jacobian came with a point, which may since have been moved too far to learn from. */
  private isCarried = false;
  private readonly n: number;
  /** The design that the solver has asked for, and the admitted one that stands for it. */
  private readonly asked: Float64Array;
  private readonly x: Float64Array;
  private readonly admission?: Admission;
  private readonly outputs: Float64Array;
  /** Where `jacobian` was taken; NaN if nowhere. */
  private readonly jacobianAt: Float64Array;
  private readonly differences: Differences;
  /** Around x, if it was evaluated together with x. */
  private stencil?: Stencil;

  constructor(
    private readonly program: Program,
    private readonly channel: ModelChannel,
  ) {
    const n = (this.n = program.userVariables);
    this.outputs = new Float64Array(program.model!.outputs);
    const [triangles, rows] = [program.modelSlots.length, n].map((length) => this.outputs.length * length);
    this.carried = new Float64Array(triangles + rows + n);
    this.hessians = this.carried.subarray(0, triangles);
    this.jacobian = this.carried.subarray(triangles, triangles + rows);
    this.jacobianAt = this.carried.subarray(triangles + rows).fill(NaN);
    this.x = new Float64Array(n).fill(NaN);
    this.asked = this.x.slice();
    // A stand-in may be called anywhere.
    this.admission = channel.hessian ? undefined : Admission.of(program);
    this.differences = this.admission
      ? new ConfinedDifferences(program, channel, this.admission)
      : new Differences(program, channel);
  }

  configure(unit: Float64Array, noise: number, penalties: Penalty[] = []): void {
    Object.assign(this.differences, { unit, noise, penalties });
    this.stencil = undefined;
  }

  /** Starts over at a new point, with the derivatives that it carries, if any. */
  restart(carried?: Float64Array): void {
    this.forget();
    this.isCarried = true;
    if (carried?.length) this.carried.set(carried);
    else this.hessians.fill(0);
  }

  /** Makes the next point be evaluated, even if it is the last one again. */
  forget(): void {
    this.jacobianAt.fill(NaN);
    this.asked.fill(NaN);
  }

  /** Writes the outputs into their places in z. If the caller `needsSlopes` next, their points are evaluated beside it. */
  values(z: Float64Array, needsSlopes = false): boolean {
    const { asked, x, outputs, admission, differences } = this;
    let same = 0;
    while (same < x.length && asked[same] === z[same]) same++;
    if (same < x.length) {
      asked.set(z.subarray(0, this.n));
      const admitted = areFinite(asked) ? (admission ? admission.nearest(asked) : asked) : undefined;
      x.set(admitted ?? asked);
      const isFinite = admitted !== undefined;
      const needsStencil = needsSlopes && isFinite && !this.program.model!.hasGradients && !this.hasJacobian();
      this.stencil = needsStencil ? differences.stencil(x) : undefined;
      if (this.stencil?.[0]) outputs.set(this.stencil[0]);
      else if (
        this.stencil ||
        !isFinite ||
        !this.channel.values(x, outputs) ||
        isPenalized(differences.penalties, outputs)
      )
        outputs.fill(NaN);
    }
    z.set(outputs, this.program.variables);
    return !Number.isNaN(outputs[0]);
  }

  /** After `values`: writes the outputs' gradients into K, and learns from how they changed. */
  writeJacobian(z: Float64Array, K: Float64Array): boolean {
    const { n, x, jacobian, jacobianAt } = this;
    if (!this.hasJacobian()) {
      const fresh = new Float64Array(jacobian.length);
      const { differences } = this;
      const isDefined = this.program.model!.hasGradients
        ? this.channel.gradients(x, fresh)
        : differences.jacobian(x, this.stencil ?? differences.stencil(x, this.outputs), fresh);
      if (!isDefined) return false;
      if (!Number.isNaN(jacobianAt[0]) && !this.isCarried && !this.channel.hessian) this.learn(fresh);
      jacobian.set(fresh);
      jacobianAt.set(x);
    }
    this.isCarried = false;
    const { size, t, plan } = this.program;
    const hasMoved = jacobianAt.some((value, j) => value !== x[j]);
    for (let o = 0, at = 0; o < this.outputs.length; o++) {
      const row = size + plan.pattern.rowStart[t + 1 + o];
      for (let j = 0; j < n; j++) K[row + j] = jacobian[o * n + j];
      for (let i = 0; i < n && hasMoved; i++) {
        for (let j = 0; j <= i; j++, at++) {
          K[row + i] += this.hessians[at] * (x[j] - jacobianAt[j]);
          if (j < i) K[row + j] += this.hessians[at] * (x[i] - jacobianAt[i]);
        }
      }
    }
    return true;
  }

  addHessian(z: Float64Array, K: Float64Array): void {
    const { modelSlots, t } = this.program;
    if (this.channel.hessian) {
      const sum = new Float64Array(modelSlots.length);
      this.channel.hessian(this.x, z.subarray(t + 1, t + 1 + this.outputs.length), sum);
      return sum.forEach((entry, i) => (K[modelSlots[i]] += entry));
    }
    for (let o = 0, at = 0; o < this.outputs.length; o++) {
      for (let i = 0; i < modelSlots.length; i++) K[modelSlots[i]] += z[t + 1 + o] * this.hessians[at++];
    }
  }

  /** After `values`: measures the Hessians, unless the channel has them. */
  measureHessians(): void {
    if (!this.channel.hessian) this.differences.hessians(this.x, this.outputs, this.hessians);
  }

  /** Whether the last one was measured at x, or so near it that the Hessians give the change. */
  private hasJacobian(): boolean {
    const { unit, noise } = this.differences;
    const reach = this.channel.hessian ? 0 : SHORTEST_MOVE * slopeError(noise);
    for (let j = 0; j < this.n; j++) if (!(Math.abs(this.jacobianAt[j] - this.x[j]) <= reach * unit[j])) return false;
    return true;
  }

  private learn(fresh: Float64Array): void {
    const { n, hessians, jacobian } = this;
    const { unit } = this.differences;
    const s = this.x.map((value, j) => value - this.jacobianAt[j]);
    const length = Math.hypot(...s.map((value, j) => value / unit[j]));

    for (let o = 0, start = 0; o < this.outputs.length; o++, start += (n * (n + 1)) / 2) {
      const r = s.map((_, j) => fresh[o * n + j] - jacobian[o * n + j]);
      for (let i = 0, at = start; i < n; i++) {
        for (let j = 0; j <= i; j++, at++) {
          r[i] -= hessians[at] * s[j];
          if (j < i) r[j] -= hessians[at] * s[i];
        }
      }
      const along = r.reduce((sum, value, j) => sum + value * s[j], 0);
      const wellPosed = Math.abs(along) > LEAST_COSINE * length * Math.hypot(...r.map((value, j) => value * unit[j]));
      // Powell's symmetric update, of rank two, is defined for any r and s.
      const v = wellPosed ? r.map((value) => value / along) : s.map((value, j) => value / (unit[j] * length) ** 2);
      for (let i = 0, at = start; i < n; i++) {
        for (let j = 0; j <= i; j++, at++) hessians[at] += r[i] * v[j] + v[i] * r[j] - along * v[i] * v[j];
      }
    }
  }
}

function areFinite(values: Float64Array): boolean {
  let zero = 0;
  for (let j = 0; j < values.length; j++) zero += 0 * values[j];
  return zero === 0;
}
