/**
 * Finite differences that keep to the constraints that need no model. Where a step along a variable would break one, the
 * steps go along the constraints instead. They measure the model in the directions that are open, and take it to be flat in
 * all others, whose slopes the multipliers make up for.
 */

import type { Program } from "../program.js";
import type { Admission } from "./admission.js";
import type { ModelChannel } from "./channel.js";
import { Differences, type Outputs, type Stencil } from "./differences.js";
import { Span } from "./span.js";

/** A step is taken if this share of it is new: at first, and then from those that are left. */
const NEW_SHARES = [0.3, 0.01];
/** One that the constraints have cut below this share of its length is none. */
const SHORTEST = 0.01;

/** An admitted design one step on, and one that is twice as far. */
interface Step {
  first: Float64Array;
  second?: Float64Array;
}

export class ConfinedDifferences extends Differences {
  constructor(
    program: Program,
    channel: ModelChannel,
    private readonly admission: Admission,
  ) {
    super(program, channel);
  }

  override stencil(x: Float64Array, outputs?: Float64Array): Stencil {
    const steps = this.stepsFrom(x, this.slopeSteps(x));
    if (!steps) return super.stencil(x, outputs);
    const points = steps.flatMap(({ first, second }) => [first, this.isQuiet ? undefined : second]);
    return outputs ? [outputs, ...this.outputsAt(points)] : this.outputsAt([x, ...points]);
  }

  override jacobian(x: Float64Array, stencil: Stencil, into: Float64Array): boolean {
    const steps = this.stepsFrom(x, this.slopeSteps(x));
    if (!steps) return super.jacobian(x, stencil, into);
    const [own, ...sides] = stencil;
    if (steps.some((_, s) => !sides[2 * s])) return false;
    // Four times the first change less the second is free of the curvature.
    const combined = (near: number, far?: number): number => (far === undefined ? near : 4 * near - far);
    const span = new Span();
    steps.forEach(({ first, second }, s) => {
      const far = sides[2 * s + 1] && this.scaledMove(x, second!);
      span.add(
        this.scaledMove(x, first).map((near, j) => combined(near, far?.[j])),
        0,
      );
    });
    own!.forEach((value, o) => {
      const changes = steps.map((_, s) =>
        combined(sides[2 * s]![o] - value, sides[2 * s + 1] && sides[2 * s + 1]![o] - value),
      );
      span.solve(changes, x.length).forEach((slope, j) => (into[o * x.length + j] = slope / this.admission.unit[j]));
    });
    return true;
  }

  override hessians(x: Float64Array, outputs: Float64Array, into: Float64Array): void {
    const steps = this.stepsFrom(x, this.curvatureSteps(x), true)?.filter(({ second }) => second);
    if (!steps) return super.hessians(x, outputs, into);
    const [n, beside, { unit }] = [x.length, this.admission.beside(x), this.admission];
    const pairs = steps.flatMap((_, a) =>
      steps
        .slice(0, this.measuresPairs(steps.length) ? a + 1 : 0)
        .map((_, b) => [a, b])
        .concat(this.measuresPairs(steps.length) ? [] : [[a, a]]),
    );
    const sumOf = ([a, b]: number[]): Float64Array | undefined =>
      a === b
        ? steps[a].second
        : beside(this.clamped(x.map((value, j) => steps[a].first[j] + steps[b].first[j] - value)));
    const found = this.outputsAt([...steps.map(({ first }) => first), ...pairs.map(sumOf)]);
    if (found.includes(undefined)) return;
    const span = new Span();
    for (const { first } of steps) span.add(this.scaledMove(x, first), 0);
    // Each has the product 1 with its own step, and 0 with the others.
    const duals = steps.map((_, a) =>
      span
        .solve(
          steps.map((_, b) => Number(a === b)),
          n,
        )
        .map((value, j) => value / unit[j]),
    );
    into.fill(0);
    pairs.forEach(([a, b], p) => {
      const [u, v] = [duals[a], duals[b]];
      for (let o = 0, at = 0; o < outputs.length; o++) {
        const curvature = (found[steps.length + p]![o] - found[a]![o] - found[b]![o] + outputs[o]) / (a === b ? 2 : 1);
        for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) into[at++] += curvature * (u[i] * v[j] + v[i] * u[j]);
      }
    });
  }

  /** The last guard: plain steps in two variables at once may break what each alone keeps. */
  protected override outputsAt(points: (Float64Array | undefined)[]): Outputs[] {
    return super.outputsAt(points.map((point) => (point && this.admission.admits(point) ? point : undefined)));
  }

  /** Independent steps that span the open directions. Undefined where the plain ones along the variables are all admitted. */
  private stepsFrom(x: Float64Array, sizes: [number, number][], inPairs = false): Step[] | undefined {
    const { admission } = this;
    const beside = admission.beside(x);
    const along = (j: number, by: number): Float64Array => this.clamped(x.with(j, x[j] + by));
    const moving = admission.moving.filter((j) => sizes[j][0] !== 0);
    const tried = moving.flatMap((j) => [1, -1].map((sign) => ({ j, plain: along(j, sign * sizes[j][0]) })));
    const candidates = tried.map(({ j, plain }) => ({ j, plain, first: beside(plain) }));
    const keepsClear = (j: number): boolean =>
      [sizes[j][1], ...(inPairs ? [2 * sizes[j][0]] : [])].map((by) => along(j, by)).every((y) => beside(y) === y);
    if (candidates.every(({ plain, first }) => first === plain) && moving.every(keepsClear)) return undefined;
    // Steps that need no moving are straight.
    candidates.sort((a, b) => Number(a.first !== a.plain) - Number(b.first !== b.plain));
    const [span, steps] = [new Span(), [] as Step[]];
    for (const least of NEW_SHARES) {
      for (const { j, first } of candidates) {
        const move = first && this.scaledMove(x, first);
        if (
          !move ||
          Math.hypot(...move) < (SHORTEST * Math.abs(sizes[j][0])) / admission.unit[j] ||
          !span.add(move, least)
        )
          continue;
        const far = x.map((value, i) => 2 * first[i] - value);
        steps.push({
          first,
          second: this.clamped(far).every((value, i) => value === far[i]) ? beside(far) : undefined,
        });
      }
    }
    return steps;
  }

  private scaledMove(x: Float64Array, to: Float64Array): Float64Array {
    return to.map((value, j) => (value - x[j]) / this.admission.unit[j]);
  }

  private clamped(x: Float64Array): Float64Array {
    const { lower, upper } = this.program;
    return x.map((value, j) => Math.max(lower[j], Math.min(upper[j], value)));
  }
}
