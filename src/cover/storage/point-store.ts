/**
 * The points of a run, in chunks of shared memory. Each thread writes into chunks of its own and the
 * coordinator adopts them as they are, so a point is never copied. A point's number is its chunk's number
 * times CHUNK_ROWS, plus its place there.
 */

import { sharedBuffer, weighed } from "./shared.js";

const CHUNK_RECORDS = 2 ** 20;
const FIRST_CHUNK_BYTES = 2 ** 16;
const LARGEST_CHUNK_BYTES = 2 ** 25;

/** Some points, one after another. */
export interface Block {
  rows: Float64Array;
  /** Names the shared chunk that `rows` is a view of; absent where the points have travelled by copy. */
  home?: string;
  /** The first entries of each record, close together. Where they are absent, the store works them out. */
  heads?: Float64Array;
}

export function headsOf(rows: Float64Array, recordLength: number, headLength: number): Float64Array {
  const heads = new Float64Array((rows.length / recordLength) * headLength);
  for (let from = 0, to = 0; from < rows.length; from += recordLength)
    for (let i = 0; i < headLength; i++) heads[to++] = rows[from + i];
  return heads;
}

/** Hands out room for points. Pages that are never written cost no memory. */
export class PointWriter {
  private chunk = new Float64Array(new SharedArrayBuffer(0));
  private chunks = 0;
  private start = 0;
  private end = 0;
  /** Doubles kept so far. A new chunk holds half as many. */
  private written = 0;
  private readonly name = Math.random().toString(36).slice(2);

  constructor(private readonly recordLength: number) {}

  /** Starts a block of at most this many points. */
  open(rows: number): void {
    const needed = rows * this.recordLength;
    if (this.end + needed > this.chunk.length) {
      const bytes = Math.min(LARGEST_CHUNK_BYTES, Math.max(FIRST_CHUNK_BYTES, this.written * 4));
      const capacity = Math.max(2 * rows, Math.min(CHUNK_RECORDS, Math.floor(bytes / 8 / this.recordLength)));
      this.chunk = new Float64Array(sharedBuffer(8 * capacity * this.recordLength, 8 * this.written));
      this.chunks++;
      this.end = 0;
    }
    this.start = this.end;
  }

  /** Room for the next point, which is overwritten unless it is kept. */
  next(): Float64Array {
    return this.chunk.subarray(this.end, this.end + this.recordLength);
  }

  /** Keeps the point that was written last, and returns its place in the block. */
  keep(): number {
    this.end += this.recordLength;
    this.written += this.recordLength;
    return (this.end - this.start) / this.recordLength - 1;
  }

  close(): Block {
    return { rows: this.chunk.subarray(this.start, this.end), home: `${this.name} ${this.chunks}` };
  }
}

/** All of a store, as plain data in shared memory. */
export type SharedStore = Pick<PointStore, "recordLength" | "chunks" | "headLength" | "heads">;

export class PointStore {
  private readonly homes = new Map<string, number>();
  private writer?: PointWriter;
  private adoptedBytes = 0;

  /**
   * Passes over all points would miss the cache at every row. So the first `headLength` entries of each adopted row are
   * copied to `heads`, where those of a chunk lie close together.
   */
  constructor(
    readonly recordLength: number,
    readonly chunks: Float64Array[] = [],
    readonly headLength = 0,
    readonly heads: Float64Array[] = [],
  ) {}

  /** Takes in a block, and returns the number of its first point. */
  adopt({ rows, home, heads: given }: Block): number {
    if (rows.length === 0) return -1;
    if (home === undefined) return this.adopt(this.copyOf(rows));
    let chunk = this.homes.get(home);
    if (chunk === undefined) {
      chunk = this.chunks.push(new Float64Array(weighed(rows.buffer, this.adoptedBytes))) - 1;
      this.homes.set(home, chunk);
    }
    this.adoptedBytes += rows.byteLength;
    const { recordLength, headLength } = this;
    const first = rows.byteOffset / 8 / recordLength;
    const heads = (this.heads[chunk] ??= new Float64Array(
      sharedBuffer((this.chunks[chunk].byteLength / recordLength) * headLength, this.adoptedBytes),
    ));
    if (headLength > 0) heads.set(given ?? headsOf(rows, recordLength, headLength), first * headLength);
    return chunk * CHUNK_RECORDS + first;
  }

  record(point: number): Float64Array {
    const start = (point % CHUNK_RECORDS) * this.recordLength;
    return this.chunks[Math.floor(point / CHUNK_RECORDS)].subarray(start, start + this.recordLength);
  }

  value(point: number, index: number): number {
    const chunk = (point / CHUNK_RECORDS) | 0;
    const place = point & (CHUNK_RECORDS - 1);
    if (index < this.headLength) return this.heads[chunk][place * this.headLength + index];
    return this.chunks[chunk][place * this.recordLength + index];
  }

  /** One entry of each of these points, times a factor. */
  column(points: ArrayLike<number>, index: number, factor: number): Float64Array {
    const column = new Float64Array(points.length);
    for (let p = 0; p < column.length; p++) column[p] = factor * this.value(points[p], index);
    return column;
  }

  private copyOf(rows: Float64Array): Block {
    const writer = (this.writer ??= new PointWriter(this.recordLength));
    writer.open(rows.length / this.recordLength);
    for (let start = 0; start < rows.length; start += this.recordLength) {
      writer.next().set(rows.subarray(start, start + this.recordLength));
      writer.keep();
    }
    return writer.close();
  }
}

/** The chunks that hold some points, each at its own place in a list with holes. */
export function chunksWith(points: Iterable<number>, chunks: Float64Array[], into: Float64Array[]): void {
  for (const point of points) into[(point / CHUNK_RECORDS) | 0] = chunks[(point / CHUNK_RECORDS) | 0];
}
