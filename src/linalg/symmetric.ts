/**
 * The contract for solving K z = b, where K is symmetric, indefinite and has a fixed pattern.
 *
 * The entries of K lie in one array that the caller fills in place:
 *
 *   values = [ diagonal: size | strictly lower triangle, by rows: rowStart[size] ]
 *
 * They come in any units. `scale` holds each unknown's typical size, so S K S with S = diag(scale) has
 * entries of about 1 or less, and every decision about pivots is made on S K S.
 */

import type { StepKernels } from "./wasm/steps.js";

export interface SymmetricPattern {
  size: number;
  /** Row i holds columns[rowStart[i]] to columns[rowStart[i + 1] - 1], ascending and all below i. */
  rowStart: Int32Array;
  columns: Int32Array;
  /** The sign that each pivot should have: 1 for a variable, -1 for a multiplier. */
  signs: Int8Array;
  /** Where rows define unknowns, and are many: for each such row and unknown the other, else -1. They make good pivots together. */
  partners?: Int32Array;
}

export interface SymmetricSolver {
  /** The entries of K, laid out as above. `factor` and `solve` never change them. */
  readonly values: Float64Array;
  /** The doubles that the caller asked for, and the WebAssembly memory, if any, that they, `values` and the vectors lie in. */
  readonly room: Float64Array;
  readonly memory: WebAssembly.Memory | undefined;
  /** Loops over the vectors, which they take by their indices in the heap: `byteOffset / 8`. */
  readonly steps: StepKernels;
  /** A zeroed vector of `size` entries, which `solve` and `addRows` use in place. At most 14 are handed out. */
  vector(): Float64Array;
  /**
   * Factors K + diag(shift), less the rows and columns where `removed` is 1, whose entries may be huge but
   * are finite. Returns the number of negative eigenvalues, or -1 if the matrix is singular or not finite.
   * `values` must stay as it is until the last `solve` with this factorisation.
   */
  factor(shift: Float64Array, removed: Uint8Array, scale: Float64Array): number;
  /**
   * Overwrites b with the solution, or with NaN if `factor` failed. Removed unknowns come back as 0, whatever finite
   * value b held.
   */
  solve(b: Float64Array): void;
  /** Adds weights[i] times the strictly lower row i of K to `into`, for first <= i < last. Zero weights are skipped. */
  addRows(first: number, last: number, weights: Float64Array, into: Float64Array): void;
  /** Hands the memory to a later solver. This solver, its `values` and its vectors must not be used again. */
  release(): void;
}
