/** Runs a tape's kernels. Code is compiled on first use and kept, so a second problem of the same form starts warm. */

import { valueOfCurve } from "../../problem/operators/curve.js";
import type { Kernel, Kernels } from "./kernel.js";
import { type Home, installTerms, type WasmLoops, type WasmTerm } from "./wasm-terms.js";

/** A kernel, and the instances of it to run. */
type Part = Kernel & { from: number; to: number };
type Loop = (term: Part, u: Float64Array, out: Float64Array, K: Float64Array) => void;
type Pass = keyof WasmLoops;

const loops = new Map<string, Loop>();
/** A cache that outgrows this is emptied, so that a long-lived process does not leak. */
const MOST_LOOPS = 4000;

function loopFor(source: string): Loop {
  let loop = loops.get(source);
  if (!loop) {
    if (loops.size >= MOST_LOOPS) loops.clear();
    const close = new Function("valueOfCurve", `return (term, u, out, K) => {\n${source}\n};`);
    loops.set(source, (loop = close(valueOfCurve) as Loop));
  }
  return loop;
}

export class Runner {
  private readonly terms: Part[];
  private readonly wasm: (WasmTerm | undefined)[];
  /** In the solver's memory, if a gathering loop adds to them. */
  private readonly ownRows?: Float64Array;
  /** The last point, and its address in the solver's memory or else -1. */
  private point?: Float64Array;
  private address = -1;
  private readonly compiled: Record<Pass, Loop[] | undefined> = {
    value: undefined,
    jacobian: undefined,
    hessian: undefined,
  };

  constructor(
    private readonly kernels: Kernels,
    private readonly modelOutputs: number,
    /** Long terms run in WebAssembly if they have a home, and the point lies in its memory. */
    private readonly home?: Home,
  ) {
    this.wasm = home ? installTerms(kernels, home) : [];
    if (home?.memory && kernels.rows.some(({ gather }) => gather))
      this.ownRows = home.room.subarray(0, kernels.rowConstants.length);
    // One literal gives every term the same hidden class, whichever thread or message it came from.
    this.terms = [...kernels.auxiliary, ...kernels.rows].map((term) => ({
      count: term.count,
      from: 0,
      to: term.count,
      inputs: term.inputs,
      columns: term.columns,
      curves: term.curves,
      target: term.target,
      code: term.code,
      multipliers: term.multipliers,
      jacobianSlots: term.jacobianSlots,
      hessianSlots: term.hessianSlots,
    }));
  }

  /** Fills the auxiliary values of u, which already holds the variables and a model's outputs, and then `rows`. */
  forward(pass: "value" | "jacobian", u: Float64Array, rows: Float64Array, K: Float64Array): void {
    const { variables, auxiliary, auxiliaryConstants, rowConstants, schedule } = this.kernels;
    const { terms } = this;
    const run = this.loopsOf(pass);
    for (let i = this.modelOutputs; i < auxiliaryConstants.length; i++) u[variables + i] = auxiliaryConstants[i];
    const address = this.addressOf(u);
    const sums = this.ownRows ?? rows;
    for (let i = 0; i < rowConstants.length; i++) sums[i] = rowConstants[i];
    for (let at = 0; schedule && at < schedule.length; at += 3) {
      const term = terms[schedule[at]];
      term.from = schedule[at + 1];
      term.to = schedule[at + 2];
      run[schedule[at]](term, u, u, K);
    }
    for (let i = schedule ? auxiliary.length : 0; i < terms.length; i++) {
      const out = i < auxiliary.length ? u : sums;
      const wasm = address < 0 ? undefined : this.wasm[i];
      const loop = wasm && (pass === "value" ? wasm.loops.value : wasm.loops.jacobian);
      if (!loop) run[i](terms[i], u, out, K);
      else if (wasm.isSimd) out[terms[i].target[0]] += loop(wasm.table, address, 0);
      else loop(wasm.table, address, out.byteOffset);
    }
    if (sums !== rows) rows.set(sums);
  }

  /** Adds the Hessian of the Lagrangian at z to K. */
  hessian(z: Float64Array, K: Float64Array): void {
    const { terms } = this;
    const run = this.loopsOf("hessian");
    const address = this.addressOf(z);
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i];
      if (term.hessianSlots.length === 0) continue;
      term.from = 0;
      term.to = term.count;
      const wasm = address < 0 ? undefined : this.wasm[i];
      const weight = z[term.target[0] + term.multipliers];
      if (!wasm) run[i](term, z, z, K);
      else if (!wasm.isSimd) wasm.loops.hessian(wasm.table, address, address);
      else if (weight !== 0) wasm.loops.hessian(wasm.table, address, weight);
    }
  }

  private addressOf(u: Float64Array): number {
    if (u !== this.point) this.address = this.home?.memory?.buffer === (this.point = u).buffer ? u.byteOffset : -1;
    return this.address;
  }

  private loopsOf(pass: Pass): Loop[] {
    return (this.compiled[pass] ??= this.terms.map((term) => loopFor(term.code[pass])));
  }
}
