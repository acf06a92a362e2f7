/** Finds the terms that simd-code.ts or gather-code.ts can run, and lays out their tables in a solver's memory. */

import type { SymmetricSolver } from "../../linalg/symmetric.js";
import type { Tape } from "../tape/tape.js";
import { hasOneTarget } from "../tape/term.js";
import { CALLED, gatherCode } from "./gather-code.js";
import type { Kernel, Kernels } from "./kernel.js";

/** A shorter term is not worth WebAssembly, nor one whose runs are shorter than this on average. */
export const SHORTEST_TERM = 40;
const SHORTEST_RUN = 8;
/** A longer term soon warms its JavaScript up, and its tables are not worth a copy for each thread. */
const LONGEST_GATHERED = 2 ** 16;
/** A cache that outgrows this is emptied, so that a long-lived process does not leak. */
const MOST_MODULES = 500;

/** The last argument is a SIMD loop's weight, or a gathering loop's `out`. */
export type WasmLoops = Record<"value" | "jacobian" | "hessian", (table: number, u: number, last: number) => number>;

export interface WasmTerm {
  loops: WasmLoops;
  table: number;
  isSimd: boolean;
}

/** Where tables go, and the memory that they, the points and K lie in. */
export type Home = Pick<SymmetricSolver, "room" | "memory" | "values">;

const gathering = new Map<string, Kernel["gather"]>();
const modules = new Map<string, WebAssembly.Module>();
const instances = new WeakMap<WebAssembly.Memory, WeakMap<WebAssembly.Module, WasmLoops>>();

/** Gives the kernels of a tape what their loops in WebAssembly need. SIMD loops need the slots to be known. */
export function prepareWasm(kernels: Kernels, tape: Tape, hasSlots: boolean): Kernels {
  const all = [...kernels.auxiliary, ...kernels.rows];
  [...tape.auxiliaryTerms, ...tape.rowTerms].forEach((term, index) => {
    const kernel = all[index];
    const { count, code } = kernel;
    // The terms of a recurrence run a few instances at a time.
    if (tape.schedule && index < kernels.auxiliary.length) return;
    if (code.simd && hasSlots) kernel.runs = runsOf(kernel);
    if (kernel.runs || count < SHORTEST_TERM || count > LONGEST_GATHERED) return;
    if (gathering.size >= MOST_MODULES) gathering.clear();
    if (!gathering.has(code.key)) gathering.set(code.key, gatherCode(term, hasOneTarget(term)));
    kernel.gather = gathering.get(code.key);
  });
  return kernels;
}

/** The first instance of each run of adjacent places, and then the count. Undefined if the runs are too short. */
function runsOf({ count, inputs, jacobianSlots, hessianSlots }: Kernel): number[] | undefined {
  const breaks = new Uint8Array(count);
  for (const table of new Set([...inputs, ...jacobianSlots, ...hessianSlots])) {
    for (let i = 1; i < count; i++) if (table[i] !== table[i - 1] + 1) breaks[i] = 1;
  }
  const starts = [0];
  for (let i = breaks.indexOf(1); i >= 0; i = breaks.indexOf(1, i + 1)) {
    if (starts.push(i) * SHORTEST_RUN > count) return undefined;
  }
  // Two inputs that are one unknown need their mixed derivative doubled, which only the plain loop does.
  const isRepeated = (i: number): boolean => new Set(inputs.map((input) => input[i])).size < inputs.length;
  return starts.some(isRepeated) ? undefined : [...starts, count];
}

function widthOf({ inputs, columns, hessianSlots }: Kernel): number {
  return 1 + 2 * inputs.length + columns.length + hessianSlots.length;
}

function roomOf(kernel: Kernel): number {
  const { runs, gather, count, columns } = kernel;
  if (!runs && !gather) return 0;
  const numbers = columns.reduce<number>((sum, column) => sum + (typeof column === "number" ? 1 : column.length), 0);
  const words = runs ? runs.length * widthOf(kernel) : 3 + widthOf(kernel) + count * (widthOf(kernel) - columns.length);
  return numbers + Math.ceil(words / 2);
}

/** The doubles that `installTerms` needs. The first of them are for the values of the rows. */
export function roomFor({ auxiliary, rows, rowConstants }: Kernels): number {
  const tables = [...auxiliary, ...rows].reduce((sum, kernel) => sum + roomOf(kernel), 0);
  return tables && tables + rowConstants.length;
}

export function installTerms(kernels: Kernels, { room, memory, values }: Home): (WasmTerm | undefined)[] {
  let used = kernels.rowConstants.length;
  return [...kernels.auxiliary, ...kernels.rows].map((kernel) => {
    const { runs, gather } = kernel;
    if (!(runs || gather) || !memory) return undefined;
    const end = used + roomOf(kernel);
    const columns = kernel.columns.map((column) => {
      const [address, numbers] = [room.byteOffset + 8 * used, typeof column === "number" ? [column] : column];
      room.set(numbers, used);
      used += numbers.length;
      return address;
    });
    const table = new Int32Array(room.buffer, room.byteOffset + 8 * used, 2 * (end - used));
    (runs ? writeRuns : writeTables)(kernel, columns, values.byteOffset, table);
    used = end;
    return { loops: loopsFor(kernel, memory), table: table.byteOffset, isSimd: Boolean(runs) };
  });
}

/** `columns` and `K` are addresses. */
function writeRuns(kernel: Kernel, columns: number[], K: number, table: Int32Array): void {
  const { runs, inputs, jacobianSlots, hessianSlots } = kernel;
  const words = runs!
    .slice(0, -1)
    .flatMap((i, run) => [
      8 * (runs![run + 1] - i),
      ...inputs.map((input) => 8 * input[i]),
      ...columns.map((address, j) => address + (typeof kernel.columns[j] === "number" ? 0 : 8 * i)),
      ...[...jacobianSlots, ...hessianSlots].map((slots) => K + 8 * slots[i]),
    ]);
  table.set(words);
}

function writeTables(kernel: Kernel, columns: number[], K: number, table: Int32Array): void {
  const { count, multipliers, target, inputs, jacobianSlots, hessianSlots } = kernel;
  let used = 3 + widthOf(kernel);
  const copy = (indices: Int32Array): number => {
    table.set(indices, used);
    return table.byteOffset + 4 * ((used += count) - count);
  };
  const slots = [...jacobianSlots, ...hessianSlots];
  table.set([4 * count, K, 8 * multipliers, copy(target), ...inputs.map(copy), ...columns, ...slots.map(copy)]);
}

function loopsFor({ code, gather }: Kernel, memory: WebAssembly.Memory): WasmLoops {
  const key = `${Boolean(gather)} ${code.key}`;
  let module = modules.get(key);
  if (!module) {
    if (modules.size >= MOST_MODULES) modules.clear();
    modules.set(key, (module = new WebAssembly.Module(gather ?? code.simd!)));
  }
  if (!instances.has(memory)) instances.set(memory, new WeakMap());
  const known = instances.get(memory)!;
  if (!known.has(module))
    known.set(module, new WebAssembly.Instance(module, { env: { memory }, operators: CALLED }).exports as WasmLoops);
  return known.get(module)!;
}
