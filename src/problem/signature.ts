/** Between the solver's flat vectors and the named values that the user's code takes and returns. */

import { inspect } from "node:util";
import { nest, type Nested } from "./parameter.js";
import {
  type ModelDescription,
  type ModelFunctions,
  nearestAllowed,
  outputBlocks,
  type VariableBlock,
  variableNames,
} from "./problem.js";

/** The most characters in a failure's input, and in its message. */
export const LONGEST_TEXT = 2500;

export type ModelJob = "evaluate" | "gradients";

export interface Failure {
  /**
   * - `undefined`: it answered, with NaN or an infinity.
   * - `error`: it threw, crashed, or answered with something else than its outputs.
   * - `timeout`: it did not answer in time.
   * - `start`: the module did not load, or the command did not start.
   * - `changed`: its code is no longer the code that the run began with.
   */
  kind: "undefined" | "error" | "timeout" | "start" | "changed";
  message: string;
}

/** The result of one call of the user's code. */
export type Attempt = Float64Array | Failure;

export interface Signature extends Pick<ModelDescription, "outputs" | "parameters"> {
  blocks: VariableBlock[];
}

export type Value = Nested<number | string>;

/** A discrete variable gets one of its own values, whatever the solver holds. */
export function variablesByName(blocks: VariableBlock[], x: Float64Array): Record<string, Value> {
  const variables: Record<string, Value> = {};
  for (const block of blocks) {
    const { name, offset, size, shape, type, labels } = block;
    const valueOf = (value: number): number | string => {
      if (labels) return labels[nearestAllowed(block, value, 1, labels.length) - 1];
      return type ? nearestAllowed(block, value, -Infinity, Infinity) + 0 : value;
    };
    const values = x.subarray(offset, offset + (size ?? 1));
    variables[name] = nest({ shape: shape ?? (size === undefined ? [] : [size]), values }, valueOf);
  }
  return variables;
}

/** `span = 5, w = [0.25, 0.75]`, with every digit, so that a failure can be reproduced. */
export function describeInput(blocks: VariableBlock[], x: Float64Array): string {
  const text = (value: Value): string =>
    Array.isArray(value) ? `[${value.slice(0, LONGEST_TEXT).map(text).join(", ")}]` : String(value);
  const parts = Object.entries(variablesByName(blocks, x)).map(([name, value]) => `${name} = ${text(value)}`);
  return shorten(parts.join(", "));
}

function copy(value: Value): Value {
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return typeof value[0] === "object" ? value.map(copy) : value.slice();
  return Object.fromEntries(Object.entries(value).map(([label, item]) => [label, copy(item)]));
}

export function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 3)}...` : text;
}

export function describeThrown(thrown: unknown): string {
  if (typeof thrown === "string") return thrown;
  if (!(thrown instanceof Error)) return show(thrown);
  return thrown.name === "Error" && thrown.message ? thrown.message : String(thrown);
}

/** Calls one of the model's functions. Nothing in its argument is shared with any other call. */
export async function callFunction(
  functions: ModelFunctions,
  signature: Signature,
  job: ModelJob,
  x: Float64Array,
): Promise<Attempt> {
  const input: Record<string, unknown> = variablesByName(signature.blocks, x);
  for (const [name, value] of Object.entries(signature.parameters)) input[name] = copy(value);
  try {
    if (job === "evaluate") return readValues(signature, await functions.evaluate(input));
    if (!functions.gradients) return wrong("The model has no `gradients` function.");
    return readGradients(signature, await functions.gradients(input), x.length);
  } catch (thrown) {
    return wrong(describeThrown(thrown));
  }
}

export function readValues({ outputs }: Signature, answer: unknown): Attempt {
  if (typeof answer !== "object" || answer === null || Array.isArray(answer)) {
    return wrong(
      `The answer is ${show(answer)}, not an object with ${outputBlocks(outputs)
        .map(({ name }) => name)
        .join(", ")}.`,
    );
  }
  const entries: unknown[] = [];
  for (const { name, size } of outputBlocks(outputs)) {
    const entry = member(answer, name);
    if (size === undefined) entries.push(entry);
    else if (isList(entry) && entry.length === size) for (let i = 0; i < size; i++) entries.push(entry[i]);
    else return wrong(`The output "${name}" is ${show(entry)}, not a list of ${size} numbers.`);
  }
  return toNumbers(entries, (at) => `The output "${outputs[at]}"`, answer);
}

function readGradients({ outputs, blocks }: Signature, answer: unknown, n: number): Attempt {
  const entries: unknown[] = new Array(outputs.length * n);
  for (const [o, output] of outputs.entries()) {
    const [, vector, element] = /^(.*)\[(\d+)\]$/.exec(output) ?? [];
    const gradient = vector ? member(member(answer, vector), String(Number(element) - 1)) : member(answer, output);
    if (gradient === undefined) return wrong(`The gradient of "${output}" is missing from ${show(answer)}.`);
    for (const { name, offset, size, shape, type } of blocks) {
      // Nothing moves a discrete variable by a small step.
      if (type) {
        entries.fill(0, o * n + offset, o * n + offset + (size ?? 1));
        continue;
      }
      const given = member(gradient, name);
      const isRows = shape && Array.isArray(given) && given.every((row) => isList(row) && row.length === shape[1]);
      const entry = isRows ? given.flatMap((row) => Array.from(row)) : given;
      const what = `The derivative of "${output}" by "${name}"`;
      if (entry === undefined) return wrong(`${what} is missing from ${show(gradient)}.`);
      if (size === undefined) entries[o * n + offset] = entry;
      else if (!isList(entry) || entry.length !== size) {
        return wrong(
          `${what} is ${show(entry)}, not ${shape ? `${shape[0]} rows of ${shape[1]}` : `a list of ${size}`} numbers.`,
        );
      } else for (let i = 0; i < size; i++) entries[o * n + offset + i] = entry[i];
    }
  }
  const describe = (at: number): string =>
    `The derivative of "${outputs[Math.floor(at / n)]}" by "${variableNames(blocks)[at % n]}"`;
  return toNumbers(entries, describe, answer);
}

function toNumbers(entries: unknown[], describe: (at: number) => string, answer: unknown): Attempt {
  // JSON has no NaN, and most writers put null in its place.
  const alien = entries.findIndex((entry) => typeof entry !== "number" && entry !== null);
  if (alien >= 0) {
    const entry = entries[alien];
    const fault = entry === undefined ? `missing from ${show(answer)}` : `${show(entry)}, not a number`;
    return wrong(`${describe(alien)} is ${fault}.`);
  }
  const at = entries.findIndex((entry) => !Number.isFinite(entry));
  if (at < 0) return new Float64Array(entries as number[]);
  return { kind: "undefined", message: `${describe(at)} is ${entries[at] ?? "NaN or null"}.` };
}

/** Getters of a class count; `constructor` and the like, which every object inherits, do not. */
function member(object: unknown, name: string): unknown {
  const value = (object as Record<string, unknown> | null | undefined)?.[name];
  return typeof value === "function" && name in Object.prototype ? undefined : value;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function show(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 6, maxStringLength: 200 });
}

function wrong(message: string): Failure {
  return { kind: "error", message };
}
