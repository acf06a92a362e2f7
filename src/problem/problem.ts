/** A problem that has been read and checked: all that the layers above know of the user's file. */

import type { Expression } from "./expression.js";
import type { Nested } from "./parameter.js";
import type { Traced } from "./symbolic/traced.js";
import type { Senses } from "./sections/senses.js";

/** A scalar, or a vector or matrix whose elements are x[offset] to x[offset + size - 1], row after row. */
export interface VariableBlock {
  name: string;
  offset: number;
  /** The number of elements. Absent for a scalar. */
  size?: number;
  /** Present for a matrix. */
  shape?: [rows: number, columns: number];
  /** Absent for real numbers. A binary variable is an integer with the bounds 0 and 1. */
  type?: "integer" | "listed" | "labelled";
  /** Of a listed variable: ascending. */
  values?: Float64Array;
  /** Of a labelled variable, whose x is a position among them, from 1. */
  labels?: string[];
  unit?: string;
}

/** An unknown that takes only some of the values within its bounds, which are themselves allowed if finite. */
export interface Discrete {
  variable: number;
  /** Ascending. Absent for whole numbers, which the positions of labels are too. */
  values?: Float64Array;
  /** False for labels, among which no two are closer than any others. */
  ordered: boolean;
}

export interface Variables {
  blocks: VariableBlock[];
  /** One for each scalar unknown; either may be infinite, and equal bounds fix it. */
  lower: Float64Array;
  upper: Float64Array;
  /** A first guess at each unknown, among its allowed values, or NaN. Absent if none has one. */
  start?: Float64Array;
  /** Ascending by variable. */
  discrete: Discrete[];
}

/** An entry of `let` that depends on the variables. */
export interface NamedFormula {
  name: string;
  /** For a list, the values of each of its loops' indices at each instance. */
  indices: Float64Array[];
  value: Expression;
  unit?: string;
}

export interface Objective {
  name: string;
  /** 1 to minimise, -1 to maximise. */
  sign: 1 | -1;
  /** One instance, in the user's own sign. */
  value: Expression;
  unit?: string;
}

/** A family of constraints, `value == 0` or `value <= 0`: left - right, but right - left for `>=`. */
export interface Constraint {
  /** One for each instance: `budget`, `step[3]`, `step[3].lower` and `step[3].upper`; `c2` in a plain list. */
  names: string[];
  equality: boolean;
  value: Expression;
  /** What is limited, where it was written against constants: the `mass` of `mass <= 3`. */
  body?: Expression;
}

/** Outputs that code computes. Plain data: the code is found again from it in any thread or process. */
export interface ModelDescription {
  /** One name for each number: `mass`, `stress[1]`, `stress[2]`. */
  outputs: string[];
  hasGradients: boolean;
  /** Seconds for one evaluation; absent for no limit. */
  timeout?: number;
  retries: number;
  /** Whether it is still to be compiled to formulas. */
  isSymbolic?: boolean;
  /** The problem's parameters as the code receives them: numbers, lists, lists of rows, and objects by label. */
  parameters: Record<string, Nested<number>>;
  code: { kind: "module"; path: string } | Command | { kind: "inline" } | { kind: "external" };
}

export interface Command {
  kind: "command";
  command: string[];
  /** That of the problem's file. */
  folder: string;
  /** Of a simulator that runs in a fresh copy of a folder. That is given from the problem's folder, and the files from it. */
  files?: { folder: string; templates: string[]; results?: string };
}

/** The functions of a model. Their argument holds every variable and parameter by name. */
export interface ModelFunctions {
  evaluate(input: Record<string, unknown>): unknown;
  gradients?(input: Record<string, unknown>): unknown;
  /** The source of `evaluate`. */
  text?: string;
}

/** All that is needed to read a problem again without its files, as JSON. Run folders store it. */
export interface ProblemSource extends Senses {
  /** The file's name without its ending, the bundled example's name, or `problem` for an object. */
  name: string;
  /** Of another tool's file. Absent for our own. */
  format?: "nl" | "nl-binary" | "mps" | "lp" | "mof";
  /** The decoded file; in base64 if it is binary. For an object or a module, its data written as JSON. */
  text: string;
  /** The decoded text of each table, by the path that the problem gives for it; or of `col` and `row`, for an .nl file. */
  tables: Record<string, string>;
  /** The overrides of parameters. */
  set: Record<string, unknown>;
  /** The formulas of a symbolic model. Such a problem has no `model`. */
  traced?: Traced;
  /** Where a model's code was, and a digest of it, so that a change is noticed. */
  model?: { code: ModelDescription["code"]; hasGradients: boolean; digest: string };
}

export interface Problem extends Variables {
  source: ProblemSource;
  /** The names that `set` may override. */
  parameters: string[];
  /** The parameters and constant formulas that are lists, for the report to draw. */
  vectors?: { name: string; values: Float64Array; unit?: string }[];
  formulas: NamedFormula[];
  /** Those under `minimize`, then those under `maximize`. Empty for a zero set. */
  objectives: Objective[];
  /** For a zero set, the equations under `zeros` as equalities, then any under `subject_to`. */
  constraints: Constraint[];
  model?: ModelDescription;
  /** The functions of an inline model, which cannot leave the calling thread. */
  inline?: ModelFunctions;
  /** The file's `options`, not yet checked, each with the place to name in a message about it. */
  options: Record<string, { value: unknown; place: string }>;
  /** What was read but deserves a word, such as a variable that nothing uses. */
  warnings: string[];
}

/** `cash`, `w[1]`, `w[2]`, `ship[1,1]`, ...: one name for each scalar unknown. */
export function variableNames(blocks: readonly VariableBlock[]): string[] {
  return blocks.flatMap(({ name, size, shape }) => {
    const indexOf = (i: number): string =>
      shape ? `${Math.floor(i / shape[1]) + 1},${(i % shape[1]) + 1}` : `${i + 1}`;
    return size === undefined ? [name] : Array.from({ length: size }, (_, i) => `${name}[${indexOf(i)}]`);
  });
}

/** The outputs as the user's code returns them. A scalar has no size. */
export function outputBlocks(outputs: readonly string[]): { name: string; size?: number }[] {
  const blocks = new Map<string, { name: string; size?: number }>();
  for (const output of outputs) {
    const [name, index] = output.split("[");
    blocks.set(name, { name, size: index ? parseInt(index) : undefined });
  }
  return [...blocks.values()];
}

/** `stress`, or `stress[1]`, `stress[2]`, ...: one name for each instance of a formula with these loop indices. */
export function instanceNames(name: string, [first, ...others]: readonly Float64Array[]): string[] {
  if (!first) return [name];
  const names = new Array<string>(first.length);
  for (let row = 0; row < first.length; row++) {
    let text = `${name}[${first[row]}`;
    for (let k = 0; k < others.length; k++) text += `,${others[k][row]}`;
    names[row] = `${text}]`;
  }
  return names;
}

export function discreteOf(blocks: readonly VariableBlock[]): Discrete[] {
  return blocks.flatMap(({ offset, size = 1, type, values }) =>
    Array.from({ length: type ? size : 0 }, (_, i) => ({ variable: offset + i, values, ordered: type !== "labelled" })),
  );
}

/** The value nearest to x that an element of the block, with these bounds, may take. */
export function nearestAllowed({ type, values }: VariableBlock, x: number, lower: number, upper: number): number {
  if (values) return values.reduce((best, value) => (Math.abs(value - x) < Math.abs(best - x) ? value : best));
  return Math.max(lower, Math.min(upper, type ? Math.round(x) : x));
}
