/**
 * The unit of saved state: a JSON value and three arrays of doubles. All is little-endian.
 *
 *   [ bytes of: JSON | array 1 | array 2 | array 3 ][ CRC-32 of: what follows | these 20 bytes ][ JSON ][ arrays ]
 *               u32    u32       u32       u32                   u32            u32
 *
 * The lengths have a checksum of their own, so that a damaged length is not taken for a file that was cut short.
 */

import { readSync } from "node:fs";
import { crc32 } from "node:zlib";
import { bytesOf, checksum, fromJson, toJson } from "../engine/tasks/encoded.js";

const ARRAYS = 3;
const [BODY_SUM, PREFIX_SUM, PREFIX] = [16, 20, 24];
const BLOCK_BYTES = 2 ** 16;
const LARGEST_READ = 2 ** 30;

/** The polynomial of CRC-32, with x^0 as its highest bit. */
const POLYNOMIAL = 0xedb88320 | 0;

function product(a: number, b: number): number {
  let sum = 0;
  for (; a !== 0; a <<= 1, b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0)) if (a < 0) sum ^= b;
  return sum;
}

/** At place i, x^8 to the power of 2^i. */
const POWERS = [1 << 23];

/** The checksum of two pieces in a row, from that of each: the first is multiplied by x^8 for each byte of the second. */
export function joinedChecksum(first: number, second: number, bytes: number): number {
  let sum = first | 0;
  for (let i = 0; bytes > 0; bytes = Math.floor(bytes / 2), i++) {
    POWERS[i] ??= product(POWERS[i - 1], POWERS[i - 1]);
    if (bytes % 2 === 1) sum = product(POWERS[i], sum);
  }
  return (sum ^ second) >>> 0;
}

/** The arrays are not copied, and must not change until they are written. */
export function encodeRecord(value: unknown, arrays: Float64Array[] = []): Uint8Array[] {
  return recordOf(toJson(value), arrays, checksum(arrays.map(bytesOf)));
}

/** The same from the value's JSON and the arrays' checksum. */
export function recordOf(json: string, arrays: Float64Array[], sum: number): Uint8Array[] {
  const head = Buffer.allocUnsafe(PREFIX + Buffer.byteLength(json)).fill(0, 0, PREFIX);
  head.writeUInt32LE(head.write(json, PREFIX));
  let bytes = 0;
  for (let i = 0; i < arrays.length; bytes += arrays[i++].byteLength)
    head.writeUInt32LE(arrays[i].byteLength, 4 * (i + 1));
  head.writeUInt32LE(joinedChecksum(crc32(json), sum, bytes), BODY_SUM);
  head.writeUInt32LE(crc32(head.subarray(0, PREFIX_SUM)), PREFIX_SUM);
  return [head, ...arrays.filter(({ length }) => length > 0).map(bytesOf)];
}

/** Fills `into` from a place in a file, and says whether the file was long enough. */
export function readAt(descriptor: number, position: number, into: Uint8Array): boolean {
  for (let done = 0, more; done < into.length; done += more) {
    more = readSync(descriptor, into, done, Math.min(LARGEST_READ, into.length - done), position + done);
    if (more === 0) return false;
  }
  return true;
}

export class RecordReader {
  /** Why `next` found no record: the file ends there or in a write that was cut short, or else it is damaged. */
  isDamaged = false;

  /** `position` is always the end of the last sound record. */
  constructor(
    private readonly descriptor: number,
    private readonly size: number,
    public position: number,
  ) {}

  /** `allocate` gives the room for each array, so that large ones can be read straight to where they are needed. */
  next<T>(
    allocate: (length: number, array: number) => Float64Array = (length) => new Float64Array(length),
  ): { value: T; arrays: Float64Array[] } | undefined {
    const prefix = Buffer.alloc(PREFIX);
    let at = this.position + PREFIX;
    if (!readAt(this.descriptor, this.position, prefix)) return undefined;
    if (crc32(prefix.subarray(0, PREFIX_SUM)) !== prefix.readUInt32LE(PREFIX_SUM)) return this.unsound(at);
    const [textBytes, ...arrayBytes] = Array.from({ length: 1 + ARRAYS }, (_, i) => prefix.readUInt32LE(4 * i));
    if (arrayBytes.reduce((end, bytes) => end + bytes, at + textBytes) > this.size) return undefined;
    const [text, arrays] = [Buffer.allocUnsafe(textBytes), arrayBytes.map((bytes, i) => allocate(bytes / 8, i))];
    const body = [text, ...arrays.map(bytesOf)];
    for (const piece of body) {
      readAt(this.descriptor, at, piece);
      at += piece.length;
    }
    if (checksum(body) !== prefix.readUInt32LE(BODY_SUM)) return this.unsound(at);
    this.position = at;
    return { value: fromJson(text.toString()) as T, arrays };
  }

  /** A power cut can leave a last write half done and zeros after it. Anything else after a bad sum is damage. */
  private unsound(end: number): undefined {
    for (let at = end; at < this.size && !this.isDamaged; at += BLOCK_BYTES) {
      const block = new Uint8Array(BLOCK_BYTES);
      readAt(this.descriptor, at, block);
      this.isDamaged = block.some((byte) => byte !== 0);
    }
    return undefined;
  }
}
