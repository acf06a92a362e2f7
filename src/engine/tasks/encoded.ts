/** A task's result as saved state holds it. That goes with the number of its points, so the task's own thread does it. */

import { crc32 } from "node:zlib";
import type { EncodedResult, TaskResult, TaskStatistics } from "./task.js";

export interface ResultFields {
  notes: TaskStatistics;
  /** With { "[]": [from, to] } in the place of each array. */
  answer?: unknown;
  seconds: number;
  /** How many numbers at the end of the last array are the calls of a model. Earlier versions had others before them. */
  calls?: number;
}

const ARRAY = "[]";
/** JSON has no infinities, NaN or -0. They are written as { "#": "Infinity" }. */
const SPECIAL = "#";

export function encodeResult({ statistics, seconds, block, answer, calls }: TaskResult): EncodedResult {
  const arrays: Float64Array[] = [];
  let length = 0;
  const stated = mapped(answer, (part) => {
    if (!(part instanceof Float64Array)) return undefined;
    arrays.push(part);
    return { [ARRAY]: [length, (length += part.length)] };
  });
  const numbers = new Float64Array(length);
  arrays.reduce((from, array) => (numbers.set(array, from), from + array.length), 0);
  const fields: ResultFields = { notes: statistics, answer: stated, seconds, calls: calls?.length };
  const sum = checksum([block.rows, numbers, ...(calls ? [calls] : [])].map(bytesOf));
  return { text: toJson(fields).slice(1), numbers, checksum: sum };
}

/** The answer of `ResultFields`, with its arrays as parts of `numbers`. */
export function decodeAnswer(stated: unknown, numbers: Float64Array): unknown {
  return mapped(stated, (part) => (ARRAY in part ? numbers.subarray(...(part[ARRAY] as number[])) : undefined));
}

export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (Object.is(item, -0)) return { [SPECIAL]: "-0" };
    return typeof item === "number" && !Number.isFinite(item) ? { [SPECIAL]: String(item) } : item;
  });
}

export function fromJson(text: string): unknown {
  if (!text.includes(`{"${SPECIAL}":`)) return JSON.parse(text);
  return JSON.parse(text, (_, item) => (item?.[SPECIAL] === undefined ? item : Number(item[SPECIAL])));
}

export function bytesOf(numbers: Float64Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

/** Empty pieces are left out, since zlib starts its sum afresh at a null pointer. */
export function checksum(pieces: Uint8Array[], before = 0): number {
  return pieces.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), before);
}

/** A copy of plain data, with each object for which `replace` gives another in its place. */
function mapped(value: unknown, replace: (part: object) => object | undefined): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapped(item, replace));
  return replace(value) ?? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapped(item, replace)]));
}
