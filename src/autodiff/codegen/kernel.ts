/** Terms that are ready to run, as plain data. */

import type { Tape } from "../tape/tape.js";
import type { Term } from "../tape/term.js";

/** The bodies of three functions of (term, u, out, K), and the entries of K that they add to. */
export interface Code {
  /** Equal for equal code. */
  key: string;
  /** For a long sum, the same three as a WebAssembly module. */
  simd?: Uint8Array<ArrayBuffer>;
  /** Adds the term's values to `out`. */
  value: string;
  /** Adds the values to `out`, and the first derivatives that vary to K. */
  jacobian: string;
  /** Adds out[target + term.multipliers] times the second derivatives to K. Empty for a linear term. */
  hessian: string;
  /** The pairs of inputs with a second derivative. */
  pairs: [number, number][];
  /** For a term that is a constant times its one input: that constant's column, or -1 if it is 1. */
  linear?: number;
}

/** A term with its code, and the places in K that each instance adds to. */
export interface Kernel extends Omit<Term, "steps"> {
  code: Code;
  /** Present if the SIMD loops can run it: see wasm-terms.ts. */
  runs?: number[];
  /** Or else, for a long term, the module of gather-code.ts. */
  gather?: Uint8Array<ArrayBuffer>;
  /** Add this to a target to get its multiplier's place in z. */
  multipliers: number;
  jacobianSlots: Int32Array[];
  hessianSlots: Int32Array[];
}

/** A tape that is ready to run. */
export interface Kernels extends Omit<Tape, "auxiliaryTerms" | "rowTerms"> {
  auxiliary: Kernel[];
  rows: Kernel[];
}

/** About how many operations one evaluation takes. */
export function termsOf({ auxiliary, rows }: Kernels): number {
  return [...auxiliary, ...rows].reduce((sum, { count, inputs }) => sum + count * inputs.length, 0);
}
