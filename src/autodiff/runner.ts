/** Runs a tape's kernels. Code is compiled on first use and kept, so a second problem of the same form starts warm. */

import type { Kernel, Kernels } from "./layout.js";

type Loop = (term: Kernel, u: Float64Array, out: Float64Array, K: Float64Array) => void;
type Pass = keyof Kernel["code"];

const loops = new Map<string, Loop>();
const MOST_LOOPS = 4000;

function loopFor(source: string): Loop {
  let loop = loops.get(source);
  if (!loop) {
    if (loops.size >= MOST_LOOPS) loops.clear();
    loops.set(source, (loop = new Function("term", "u", "out", "K", source) as Loop));
  }
  return loop;
}

export class Runner {
  private readonly terms: Kernel[];
  private readonly compiled: Record<Pass, Loop[] | undefined> = {
    value: undefined,
    slopes: undefined,
    curvature: undefined,
  };

  constructor(
    private readonly kernels: Kernels,
    private readonly modelOutputs: number,
  ) {
    // One literal gives every term the same hidden class, whichever thread or message it came from.
    this.terms = [...kernels.auxiliary, ...kernels.rows].map((term) => ({
      count: term.count,
      inputs: term.inputs,
      columns: term.columns,
      target: term.target,
      code: term.code,
      weights: term.weights,
      slopeSlots: term.slopeSlots,
      curvatureSlots: term.curvatureSlots,
    }));
  }

  /** Fills the auxiliary values of u, which already holds the variables and a model's outputs, and then `rows`. */
  forward(pass: "value" | "slopes", u: Float64Array, rows: Float64Array, K: Float64Array): void {
    const { variables, auxiliary, auxiliaryConstants, rowConstants } = this.kernels;
    const { terms } = this;
    const run = this.loopsOf(pass);
    for (let i = this.modelOutputs; i < auxiliaryConstants.length; i++) u[variables + i] = auxiliaryConstants[i];
    for (let i = 0; i < rowConstants.length; i++) rows[i] = rowConstants[i];
    for (let i = 0; i < terms.length; i++) run[i](terms[i], u, i < auxiliary.length ? u : rows, K);
  }

  /** Adds the Hessian of the Lagrangian at z to K. */
  curvature(z: Float64Array, K: Float64Array): void {
    const { terms } = this;
    const run = this.loopsOf("curvature");
    for (let i = 0; i < terms.length; i++) if (terms[i].curvatureSlots.length > 0) run[i](terms[i], z, z, K);
  }

  private loopsOf(pass: Pass): Loop[] {
    return (this.compiled[pass] ??= this.terms.map((term) => loopFor(term.code[pass])));
  }
}
