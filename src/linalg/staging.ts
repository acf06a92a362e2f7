/**
 * Copies of the arguments of `factor` for the unknowns of a chain, where WebAssembly can read them:
 *
 *   [ shift: size + 1 | scale: size + 1 | TINY_PIVOT | removed: size + 4 bytes ]
 *
 * The spare entries are there because a kernel reads whole pairs and words.
 */
import { type Arena, footprint } from "./arena.js";
import { TINY_PIVOT } from "./pivots.js";
import type { SimdKernels } from "./simd.js";

export class Staging {
  /** Where the chain's first unknown has its entries: two indices into the heap, and the address of a byte. */
  readonly shift: number;
  readonly scale: number;
  readonly removed: number;
  readonly tiny: number;
  private readonly heap: Float64Array;
  private readonly bytes: Uint8Array;

  static footprint(size: number): number {
    return 2 * footprint(size + 1) + footprint(2 + Math.ceil(size / 8));
  }

  constructor(
    arena: Arena,
    readonly kernels: SimdKernels,
    private readonly size: number,
    private readonly first: number,
    private readonly count: number,
  ) {
    this.heap = arena.heap;
    this.bytes = new Uint8Array(arena.heap.buffer);
    this.shift = arena.take(size + 1) + first;
    this.scale = arena.take(size + 1) + first;
    this.tiny = arena.take(2 + Math.ceil(size / 8));
    this.removed = 8 * (this.tiny + 1) + first;
    this.heap[this.tiny] = TINY_PIVOT;
  }

  load(shift: Float64Array, removed: Uint8Array, scale: Float64Array): void {
    const { heap, bytes, size, first } = this;
    heap.set(shift.length > size ? shift.subarray(0, size) : shift, this.shift - first);
    heap.set(scale.length > size ? scale.subarray(0, size) : scale, this.scale - first);
    bytes.set(removed.length > size ? removed.subarray(0, size) : removed, this.removed - first);
    bytes[this.removed + this.count] = 1;
  }
}
