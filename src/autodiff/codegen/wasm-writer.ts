/** Just enough of WebAssembly's binary format for the loops of simd-code.ts and gather-code.ts. */

import type { Instruction } from "../../problem/operators/operator.js";

export type Bytes = number[];

function unsigned(value: number): Bytes {
  return value < 128 ? [value] : [128 | (value & 127), ...unsigned(value >>> 7)];
}

const simd = (code: number, ...rest: Bytes): Bytes => [0xfd, ...unsigned(code), ...rest];
const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const list = (items: Bytes[]): Bytes => unsigned(items.length).concat(...items);
const text = (word: string): Bytes => sized([...word].map((letter) => letter.charCodeAt(0)));

export const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b };

export const OP = {
  get: (local: number): Bytes => [0x20, ...unsigned(local)],
  set: (local: number): Bytes => [0x21, ...unsigned(local)],
  /** For a value that is not negative. */
  int: (value: number): Bytes => [0x41, ...unsigned(value).map((byte) => byte | 128), 0],
  loadInt: (offset: number): Bytes => [0x28, 2, ...unsigned(offset)],
  addInts: [0x6a],
  timesTwoTo: (power: number): Bytes => [0x41, power, 0x74],
  isBelow: [0x48],
  isEqual: [0x46],
  /** Of a double. */
  isNotZero: [0x44, ...new Uint8Array(8), 0x62],
  /** The first of two values if the integer after them is not 0, and else the second. */
  select: [0x1b],
  call: (index: number): Bytes => [0x10, ...unsigned(index)],
  if: (condition: Bytes, body: Bytes): Bytes => condition.concat(0x04, 0x40, body, 0x0b),
  /** Runs the body for as long as the condition holds. */
  while: (condition: Bytes, body: Bytes): Bytes =>
    [0x03, 0x40].concat(condition, 0x04, 0x40, body, 0x0c, 1, 0x0b, 0x0b),
  addDoubles: [0xa0],
  twice: (value: number): Bytes => simd(0x0c, ...new Uint8Array(Float64Array.of(value, value).buffer)),
  splat: simd(0x14),
  lane: (lane: number): Bytes => simd(0x21, lane),
  loadTwo: simd(0x00, 3, 0),
  loadTwice: simd(0x0a, 3, 0),
  storeTwo: simd(0x0b, 3, 0),
  storeFirst: simd(0x5b, 3, 0, 0),
  replaceSecond: simd(0x22, 1),
};

/** On two doubles at once. */
export const ARITHMETIC: Record<Instruction, Bytes> = {
  eq: simd(0x47),
  lt: simd(0x49),
  bitselect: simd(0x52),
  floor: simd(0x75),
  abs: simd(0xec),
  neg: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
};

export function advance(local: number, by: number): Bytes {
  return OP.get(local).concat(OP.int(by), OP.addInts, OP.set(local));
}

/** A function of doubles, from `operators`. Each is called by its place in the list. */
export interface Import {
  name: string;
  arity: number;
}

export interface WasmFunction {
  /** The type of each local after the parameters. */
  locals: number[];
  body: Bytes;
}

/** A module that imports env.memory, and exports these functions, all of one type. */
export function moduleOf(
  parameters: number[],
  results: number[],
  functions: Record<string, WasmFunction>,
  imports: Import[] = [],
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: Bytes[]): Bytes => [id].concat(sized(list(items)));
  const typeOf = (from: Bytes, to: Bytes): Bytes => [0x60].concat(sized(from), sized(to));
  const entries = Object.entries(functions);
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [
        typeOf(parameters, results),
        ...imports.map(({ arity }) => typeOf(Array(arity).fill(TYPE.f64), [TYPE.f64])),
      ]),
      section(2, [
        [...text("env"), ...text("memory"), 2, 0, 0],
        ...imports.map(({ name }, i) => [...text("operators"), ...text(name), 0, 1 + i]),
      ]),
      section(
        3,
        entries.map(() => [0]),
      ),
      section(
        7,
        entries.map(([name], index) => [...text(name), 0, imports.length + index]),
      ),
      section(
        10,
        entries.map(([, { locals, body }]) => sized(list(locals.map((type) => [1, type])).concat(body, 0x0b))),
      ),
    ),
  );
}
