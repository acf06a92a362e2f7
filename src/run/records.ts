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

const ARRAYS = 3;
const [BODY_SUM, PREFIX_SUM, PREFIX] = [16, 20, 24];
/** JSON has no infinities, NaN or -0. They are written as { "#": "Infinity" }. */
const SPECIAL = "#";
const BLOCK_BYTES = 2 ** 16;
const LARGEST_READ = 2 ** 30;

export function bytesOf(numbers: Float64Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

/** Empty pieces are left out, since zlib starts its sum afresh at a null pointer. */
export function checksum(pieces: Uint8Array[], before = 0): number {
  return pieces.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), before);
}

/** The polynomial of CRC-32, with x^0 as its highest bit. */
const POLYNOMIAL = 0xedb88320 | 0;

function product(a: number, b: number): number {
  let sum = 0;
  for (; a !== 0; a <<= 1, b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0)) if (a < 0) sum ^= b;
  return sum;
}

/** The checksum of two pieces in a row, from that of each: the first is multiplied by x^8 for each byte of the second. */
export function joinedChecksum(first: number, second: number, bytes: number): number {
  let sum = first | 0;
  for (let power = 1 << 23; bytes > 0; bytes = Math.floor(bytes / 2), power = product(power, power))
    if (bytes % 2 === 1) sum = product(power, sum);
  return (sum ^ second) >>> 0;
}

/** The arrays are not copied, and must not change until they are written. The first one's checksum may be known. */
export function encodeRecord(value: unknown, arrays: Float64Array[] = [], known?: number): Uint8Array[] {
  const text = JSON.stringify(value, (_, item: unknown) => {
    if (Object.is(item, -0)) return { [SPECIAL]: "-0" };
    return typeof item === "number" && !Number.isFinite(item) ? { [SPECIAL]: String(item) } : item;
  });
  const [prefix, body] = [Buffer.alloc(PREFIX), [Buffer.from(text), ...arrays.map(bytesOf)]];
  body.forEach((piece, i) => prefix.writeUInt32LE(piece.length, 4 * i));
  const upToRest =
    known === undefined ? checksum(body.slice(0, 2)) : joinedChecksum(crc32(body[0]), known, body[1].length);
  prefix.writeUInt32LE(checksum(body.slice(2), upToRest), BODY_SUM);
  prefix.writeUInt32LE(crc32(prefix.subarray(0, PREFIX_SUM)), PREFIX_SUM);
  return [prefix, ...body.filter((piece) => piece.length > 0)];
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
    return { value: decode(text.toString()) as T, arrays };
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

function decode(text: string): unknown {
  if (!text.includes(`{"${SPECIAL}":`)) return JSON.parse(text);
  return JSON.parse(text, (_, item) => (item?.[SPECIAL] === undefined ? item : Number(item[SPECIAL])));
}
