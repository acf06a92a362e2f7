/** Finite differences of a model that never leave the bounds. All the points of one are evaluated side by side. */

import type { Program } from "../program.js";
import type { ModelChannel } from "./channel.js";
import { isPenalized, type Penalty } from "./penalties.js";

/** Below this noise, forward differences are accurate enough; above it, second-order ones are used. */
const QUIET = 1e-13;
/** The noise of values that are exact but for rounding. */
const ROUNDING = 1e-15;
/** A difference step below this share of the variable's size would be mostly rounding. */
const SHORTEST_STEP = 1e-12;
/** A whole Hessian is measured only for this many variables; for more, only its diagonal. */
const MOST_MEASURED = 16;

/** The error of a finite-difference derivative, where values have this noise relative to their variation. */
export function slopeError(noise: number): number {
  return noise < QUIET ? Math.sqrt(Math.max(noise, ROUNDING)) : noise ** (2 / 3);
}

type Move = [variable: number, step: number];
/** Absent where the model failed or gave a penalty, and where a step was 0. */
export type Outputs = Float64Array | undefined;

/** The outputs at a point, then those a first and a second step along each variable in turn. */
export type Stencil = Outputs[];

export class Differences {
  unit: Float64Array;
  noise = 0;
  penalties: Penalty[] = [];

  constructor(
    protected readonly program: Program,
    private readonly channel: ModelChannel,
  ) {
    this.unit = new Float64Array(program.userVariables).fill(1);
  }

  /** The point itself is evaluated unless its `outputs` are given. */
  stencil(x: Float64Array, outputs?: Float64Array): Stencil {
    const sides = this.slopeSteps(x).flatMap(([a, b], j): Move[][] => [[[j, a]], [[j, this.noise < QUIET ? 0 : b]]]);
    return outputs ? [outputs, ...this.evaluate(x, sides)] : this.evaluate(x, [[], ...sides]);
  }

  /** Writes each output's gradient. Where one side fails, the other alone gives a first-order difference. */
  jacobian(x: Float64Array, [outputs, ...sides]: Stencil, into: Float64Array): boolean {
    const steps = this.slopeSteps(x);
    const spares = this.evaluate(
      x,
      steps.map(([, b], j) => [[j, this.noise < QUIET && !sides[2 * j] ? b : 0]]),
    );
    for (const [j, [a, b]] of steps.entries()) {
      const [first, second] = [sides[2 * j], sides[2 * j + 1] ?? spares[j]];
      if (a === 0) continue;
      if (!first && !second) return false;
      outputs!.forEach((own, o) => {
        const [along, back] = [first && (first[o] - own) / a, second && (second[o] - own) / b];
        into[o * x.length + j] =
          along === undefined ? back! : back === undefined ? along : (b * along - a * back) / (b - a);
      });
    }
    return true;
  }

  /** Writes each output's lower triangle by second differences. An entry whose evaluation fails stays as it was. */
  hessians(x: Float64Array, outputs: Float64Array, into: Float64Array): void {
    const n = x.length;
    const steps = this.curvatureSteps(x);
    const pairs = steps.flatMap((_, i) => steps.slice(0, this.measuresPairs(n) ? i : 0).map((_, j) => [i, j]));
    const changes = this.evaluate(x, [
      ...steps.flatMap(([a, b], j): Move[][] => [[[j, a]], [[j, b]]]),
      ...pairs.map((pair) => pair.map((j): Move => [j, steps[j][0]])),
    ]).map((found) => found?.map((value, o) => value - outputs[o]));
    const place = (o: number, i: number, j: number): number => (o * n * (n + 1) + i * (i + 1)) / 2 + j;
    steps.forEach(([a, b], i) => {
      const [first, second] = [changes[2 * i], changes[2 * i + 1]];
      for (let o = 0; first && second && o < outputs.length; o++)
        into[place(o, i, i)] = (2 * (first[o] / a - second[o] / b)) / (a - b);
    });
    pairs.forEach(([i, j], p) => {
      const [first, second, both] = [changes[2 * i], changes[2 * j], changes[2 * n + p]];
      for (let o = 0; first && second && both && o < outputs.length; o++)
        into[place(o, i, j)] = (both[o] - first[o] - second[o]) / (steps[i][0] * steps[j][0]);
    });
  }

  protected get isQuiet(): boolean {
    return this.noise < QUIET;
  }

  protected measuresPairs(directions: number): boolean {
    return directions <= MOST_MEASURED;
  }

  protected curvatureSteps(x: Float64Array): [number, number][] {
    return Array.from(x, (_, j) => this.stepsAlong(x, j, 2 * Math.cbrt(Math.max(this.noise, QUIET))));
  }

  protected slopeSteps(x: Float64Array): [number, number][] {
    const { noise } = this;
    return Array.from(x, (_, j) => this.stepsAlong(x, j, noise < QUIET ? 2 * slopeError(noise) : Math.cbrt(noise)));
  }

  /** Two different steps along a variable that stay within its bounds; zeros if it is fixed or discrete. */
  private stepsAlong(x: Float64Array, j: number, relative: number): [number, number] {
    const { lower, upper, discrete } = this.program;
    if (discrete.some(({ variable }) => variable === j)) return [0, 0];
    const at = x[j];
    const h = Math.min(Math.max(relative * this.unit[j], SHORTEST_STEP * Math.abs(at)), (upper[j] - lower[j]) / 4);
    const [a, b] = at + h > upper[j] ? [-h, -2 * h] : at - h < lower[j] ? [h, 2 * h] : [h, -h];
    return [at + a - at, at + b - at];
  }

  private evaluate(x: Float64Array, sets: Move[][]): Outputs[] {
    const { lower, upper } = this.program;
    return this.outputsAt(
      sets.map((moves) => {
        if (moves.some(([, step]) => step === 0)) return undefined;
        const moved = x.slice();
        for (const [j, step] of moves) moved[j] = Math.min(upper[j], Math.max(lower[j], moved[j] + step));
        return moved;
      }),
    );
  }

  protected outputsAt(points: (Float64Array | undefined)[]): Outputs[] {
    const answers = this.channel.valuesAt(points.filter((point) => point !== undefined));
    let at = 0;
    return points.map((point) => {
      const found = point && answers[at++];
      return found && !isPenalized(this.penalties, found) ? found : undefined;
    });
  }
}
