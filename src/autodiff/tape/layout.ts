/**
 * Where each derivative lies in the KKT matrix K. Its unknowns, and the entries of a point z, are
 *
 *   [ x: user's, hidden | s: model outputs, auxiliary | t | multipliers: of s, objectives, constraints ]
 *   0                   variables                   t      t + 1              firstRow             size
 *
 * The block of x and s holds the Hessian of the Lagrangian; below it lies the Jacobian. An auxiliary value
 * has the row "its terms - s = 0". Keeping s as an unknown keeps K sparse where the Hessian in x alone is
 * sparse plus low rank, and gives the same Newton step.
 */

import type { SymmetricPattern } from "../../linalg/symmetric.js";
import { codeFor } from "../codegen/javascript.js";
import type { Kernel, Kernels } from "../codegen/kernel.js";
import { sequence } from "../nodes.js";
import { prepareWasm } from "../codegen/wasm-terms.js";
import type { Tape } from "./tape.js";
import type { Term } from "./term.js";

export interface Layout {
  kernels: Kernels;
  pattern: SymmetricPattern;
  /** The part of the Jacobian that never changes, laid out as the entries of K from row t + 1 on. */
  constantSlopes: Float64Array;
  /** The entries of a model's Hessian: its lower triangle by rows. */
  modelSlots: Int32Array;
  /** The rows of the auxiliary values, each after those that it reads. */
  auxiliaryRows: Int32Array;
}

interface Sizes {
  objectives: number;
  modelInputs: number;
  modelOutputs: number;
}

/** Kernels for values only. */
export function kernelsOf(tape: Tape): Kernels {
  const kernel = (term: Term): Kernel => {
    const { count, inputs, columns, curves, target } = term;
    return {
      count,
      inputs,
      columns,
      curves,
      target,
      code: codeFor(term),
      multipliers: 0,
      jacobianSlots: [],
      hessianSlots: [],
      runs: undefined,
      gather: undefined,
    };
  };
  const { variables, auxiliaryConstants, rowConstants, auxiliaryTerms, rowTerms, schedule } = tape;
  return {
    variables,
    auxiliaryConstants,
    rowConstants,
    schedule,
    auxiliary: auxiliaryTerms.map(kernel),
    rows: rowTerms.map(kernel),
  };
}

export function layOut(tape: Tape, { objectives, modelInputs, modelOutputs }: Sizes): Layout {
  const { variables } = tape;
  const auxiliary = tape.auxiliaryConstants.length;
  const t = variables + auxiliary;
  const firstRow = t + 1 + auxiliary;
  const size = firstRow + tape.rowConstants.length;
  const entries = new Entries(size);
  const kernels = kernelsOf(tape);
  const linear: [slots: Int32Array, slope: number | Float64Array][] = [];

  const all = [...kernels.auxiliary, ...kernels.rows];
  all.forEach((kernel, index) => {
    const { code } = kernel;
    kernel.multipliers = index < kernels.auxiliary.length ? auxiliary + 1 : firstRow;
    kernel.jacobianSlots = kernel.inputs.map((input) => entries.add(kernel.target, kernel.multipliers, input));
    if (code.linear !== undefined) linear.push([kernel.jacobianSlots[0], kernel.columns[code.linear] ?? 1]);
    // A zero set needs no second derivatives.
    if (objectives === 0) return;
    kernel.hessianSlots = code.pairs.map(([p, q]) => entries.add(kernel.inputs[p], 0, kernel.inputs[q]));
  });

  linear.push([entries.add(sequence(auxiliary), t + 1, sequence(auxiliary, variables)), -1]);
  entries.add(sequence(objectives), firstRow, new Int32Array(objectives).fill(t));
  for (let output = 0; output < modelOutputs; output++) {
    entries.add(new Int32Array(modelInputs).fill(output), t + 1, sequence(modelInputs));
  }
  const modelSlots = entries.add(...lowerTriangle(modelInputs));

  const { rowStart, columns } = entries.resolve();
  const partners = tape.schedule && new Int32Array(size).fill(-1);
  partners?.set(sequence(auxiliary, t + 1), variables);
  partners?.set(sequence(auxiliary, variables), t + 1);
  const pattern = { size, rowStart, columns, signs: new Int8Array(size).fill(1).fill(-1, t + 1), partners };
  prepareWasm(kernels, tape, true);
  const start = size + pattern.rowStart[t + 1];
  const constantSlopes = new Float64Array(size + pattern.rowStart[size] - start);
  for (const [slots, slope] of linear) {
    for (let i = 0; i < slots.length; i++)
      constantSlopes[slots[i] - start] += typeof slope === "number" ? slope : slope[i];
  }
  const auxiliaryRows = orderOfValues(tape).map((place) => place + t + 1);
  return { kernels, pattern, constantSlopes, modelSlots, auxiliaryRows };
}

/** A value is known once its last term has run. */
function orderOfValues({ variables, auxiliaryConstants, auxiliaryTerms, schedule }: Tape): Int32Array {
  const places = sequence(auxiliaryConstants.length);
  if (!schedule) return places;
  const knownAt = new Int32Array(places.length);
  for (let at = 0; at < schedule.length; at += 3)
    for (let i = schedule[at + 1]; i < schedule[at + 2]; i++)
      knownAt[auxiliaryTerms[schedule[at]].target[i] - variables] = at + 1;
  return sortedBy(knownAt, schedule.length, places);
}

function lowerTriangle(order: number): [Int32Array, number, Int32Array] {
  const [rows, columns] = [0, 1].map(() => new Int32Array((order * (order + 1)) / 2));
  for (let row = 0, at = 0; row < order; row++) {
    for (let column = 0; column <= row; column++, at++) [rows[at], columns[at]] = [row, column];
  }
  return [rows, 0, columns];
}

/** Collects places in a symmetric matrix, and then numbers the distinct ones by rows in linear time. */
class Entries {
  private readonly parts: { rows: Int32Array; shift: number; columns: Int32Array; slots: Int32Array }[] = [];

  constructor(private readonly size: number) {}

  /** The returned table is filled by `resolve`. */
  add(rows: Int32Array, shift: number, columns: Int32Array): Int32Array {
    if (rows === columns && shift === 0) return rows;
    const slots = new Int32Array(rows.length);
    this.parts.push({ rows, shift, columns, slots });
    return slots;
  }

  resolve(): { rowStart: Int32Array; columns: Int32Array } {
    const { size, parts } = this;
    const total = parts.reduce((sum, part) => sum + part.rows.length, 0);
    const [rows, columns, slots] = [0, 1, 2].map(() => new Int32Array(total));
    let at = 0;
    for (const part of parts) {
      for (let i = 0; i < part.rows.length; i++, at++) {
        rows[at] = Math.max(part.rows[i] + part.shift, part.columns[i]);
        columns[at] = Math.min(part.rows[i] + part.shift, part.columns[i]);
      }
    }
    const order = sortedBy(rows, size, sortedBy(columns, size, sequence(total)));
    const rowStart = new Int32Array(size + 1);
    const distinct = new Int32Array(total);
    let count = 0;
    for (let i = 0, last = -1; i < total; i++) {
      const entry = order[i];
      if (rows[entry] === columns[entry]) {
        slots[entry] = rows[entry];
        continue;
      }
      if (last < 0 || rows[entry] !== rows[last] || columns[entry] !== columns[last]) {
        distinct[count++] = columns[entry];
        rowStart[rows[entry] + 1]++;
      }
      slots[entry] = size + count - 1;
      last = entry;
    }
    for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
    at = 0;
    for (const part of parts) part.slots.set(slots.subarray(at, (at += part.slots.length)));
    return { rowStart, columns: distinct.slice(0, count) };
  }
}

/** A stable counting sort of `order` by keys below `limit`. */
function sortedBy(keys: Int32Array, limit: number, order: Int32Array): Int32Array {
  const next = new Int32Array(limit + 1);
  for (let i = 0; i < keys.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < limit; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) sorted[next[keys[order[i]]]++] = order[i];
  return sorted;
}
