/** The `variables` section: sizes, bounds, types, listed values and first guesses. */

import { type Entry, isMapping } from "../documents/entry.js";
import { quote } from "../error.js";
import type { Constant } from "../expression.js";
import { Expander } from "../formula/expand.js";
import { spread, valueAt } from "../formula/fold.js";
import { denseLayout, describeShape, sizeOf } from "../formula/indexing.js";
import type { Scope } from "../formula/scope.js";
import { canonicalName, isName } from "../formula/tokens.js";
import { discreteOf, nearestAllowed, type VariableBlock, variableNames, type Variables } from "../problem.js";
import { suggestFrom } from "../text/nearest.js";
import { readUnit } from "./units.js";
import { readValues, refuseRange } from "./values.js";

const EXAMPLE = "x: [0, 1] for a scalar, or x: { size: 3, bounds: [0, 1] } for a vector";
export const VARIABLE_KEYS = ["size", "bounds", "type", "values", "start", "unit"];
export const TYPES = ["real", "integer", "binary"];
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "Write bounds: [lower, upper].": "min max lower upper lb ub range",
    'Did you mean "size"?': "length dim shape n",
    "Write type: integer or type: binary.": "integer binary int bool boolean domain within cat kind",
    'Did you mean "values"?': "choices options levels categories enum set labels",
    'Did you mean "start"?': "initial init initialize guess x0",
    "Write type: integer and multiply by the step, or list the `values`.": "step",
  }).flatMap(([advice, keys]) => keys.split(" ").map((key) => [key, advice] as const)),
);

export function readVariables(fields: Entry[], scope: Scope): Variables {
  let total = 0;
  const blocks = fields.map((field) => {
    const block = readBlock(field, total, scope);
    total += block.size ?? 1;
    return block;
  });
  const lower = new Float64Array(total).fill(-Infinity);
  const upper = new Float64Array(total).fill(Infinity);
  const start = fields.some((field) => field.get("start")) ? new Float64Array(total).fill(NaN) : undefined;
  fields.forEach((field, i) => {
    const block = blocks[i];
    const [low, high] = readBounds(field, block, scope);
    lower.set(low, block.offset);
    upper.set(high, block.offset);
    const guess = field.get("start");
    const allowed = (value: number, j: number): number => nearestAllowed(block, value, low[j], high[j]);
    if (guess) start!.set(readStart(guess, block, scope).map(allowed), block.offset);
  });
  for (const block of blocks) {
    const { name, offset, labels, unit } = block;
    scope.bindings.set(canonicalName(name), {
      kind: "variable",
      offset,
      layouts: [denseLayout(shapeOf(block))],
      labels,
      unit,
    });
  }
  return (scope.variables = { blocks, lower, upper, start, discrete: discreteOf(blocks) });
}

function shapeOf({ shape, size }: VariableBlock): number[] {
  return shape ?? (size === undefined ? [] : [size]);
}

function readBlock(field: Entry, offset: number, scope: Scope): VariableBlock {
  if (isMapping(field.value)) field.allowKeys(VARIABLE_KEYS, EXAMPLE, SYNONYMS);
  const block: VariableBlock = { name: field.key, offset };
  const [size, type, values, unit] = ["size", "type", "values", "unit"].map((key) => field.get(key));
  if (size) {
    const sides = Array.isArray(size.value) ? size.items("") : [size];
    if (sides.length !== 1 && sides.length !== 2)
      size.expected("one size or two", "Write size: n, or size: [rows, columns].");
    const shape = sides.map((side) => readSize(side, scope));
    block.size = shape[0] * (shape[1] ?? 1);
    if (shape.length === 2) block.shape = [shape[0], shape[1]];
  }
  scope.spend("variables", block.size ?? 1, size ?? field, "Check the size.");
  if (type && !TYPES.includes(type.value as string)) {
    const known = { int: "integer", bool: "binary", boolean: "binary", continuous: "real", float: "real" };
    const guess = Object.entries(known).find(([other]) => other === String(type.value).toLowerCase())?.[1];
    const advice = guess ? `Write type: ${guess}.` : suggestFrom(String(type.value), TYPES, "types");
    type.expected("a type", `${advice} For a choice from a list, write values: [1, 1.5, 2].`);
  }
  if (type && type.value !== "real") block.type = "integer";
  if (values) {
    const other = type ?? field.get("bounds");
    other?.fail(`A variable has \`values\` or \`${other.key}\`, not both.`, "List just the allowed values.", "key");
    Object.assign(block, readValues(values, scope));
  }
  if (unit) block.unit = readUnit(unit);
  return block;
}

export function readSize(entry: Entry, scope: Scope): number {
  const expander = new Expander(scope, scope.parse(entry));
  const size = valueAt(expander.constant(expander.formula.body, expander.single("A size"), "A size"), 0);
  if (!Number.isInteger(size) || size < 1) {
    entry.fail(`A size must be a whole number from 1, but this is ${size}.`, "Check the parameters that it uses.");
  }
  return size;
}

function readBounds(field: Entry, block: VariableBlock, scope: Scope): [Float64Array, Float64Array] {
  const { values, labels, size = 1 } = block;
  const entry = isMapping(field.value) ? field.get("bounds") : field;
  const isBinary = field.get("type")?.value === "binary";
  const widest = values
    ? [values[0], values.at(-1)!]
    : labels
      ? [1, labels.length]
      : isBinary
        ? [0, 1]
        : [-Infinity, Infinity];
  if (!entry || entry.value === null) return [spread(widest[0], size), spread(widest[1], size)];
  checkPair(entry, block.name, scope);
  const [from, to] = [0, 1].map((side) => spread(readEach(entry.item(side), block, "bound", scope), size));
  const lower = block.type ? from.map((bound) => Math.max(widest[0], Math.ceil(bound) + 0)) : from;
  const upper = block.type ? to.map((bound) => Math.min(widest[1], Math.floor(bound))) : to;
  for (let j = 0; j < size; j++) {
    if (lower[j] <= upper[j] && lower[j] < Infinity && upper[j] > -Infinity) continue;
    const message = `No value of ${variableNames([block])[j]} lies between the bounds ${from[j]} and ${to[j]}.`;
    entry.fail(
      message,
      from[j] <= to[j] && block.type ? "Widen them to hold an allowed whole number." : "Give the lower bound first.",
    );
  }
  return [lower, upper];
}

/** Refuses what is no pair of bounds, and guesses what was meant. */
function checkPair(entry: Entry, name: string, scope: Scope): void {
  const { value } = entry;
  const items = Array.isArray(value) ? value : [value];
  const isWord = (item: unknown): boolean =>
    typeof item === "string" &&
    isName(item) &&
    item !== "inf" &&
    item !== "pi" &&
    !scope.roles.has(canonicalName(item));
  refuseRange(entry);
  const type = items.find((item) => item === "integer" || item === "binary");
  const isChoice =
    items.length > 2 ? items.every((item) => typeof item === "number" || isWord(item)) : items.every(isWord);
  let advice = `Write ${EXAMPLE}. Equal bounds fix a variable.`;
  if (type) advice = `Write ${name}: { ${type === "integer" ? "bounds: [0, 10], " : ""}type: ${type} }.`;
  else if (items.length > 1 && isChoice) {
    const shown = items.length > MOST_SHOWN ? [...items.slice(0, MOST_SHOWN), "..."] : items;
    advice = `For a choice among these, write ${name}: { values: [${shown.join(", ")}] }.`;
    if (items.length === 2) entry.fail("These are not bounds: neither is a parameter.", advice);
    if (!items.some(isWord)) advice += " In bounds, use decimal points.";
  } else if (items.length > 2) {
    advice =
      'Each comma in [ ] starts an item. Use decimal points, and quote a formula with a comma: [0, "max(a, b)"].';
  } else if (typeof value === "string" && scope.bindings.get(value)?.layouts[0].axes.length === 1) {
    advice = `For a choice from this list, write ${name}: { values: ${value} }.`;
  }
  if (items.length !== 2) entry.expected("a lower and an upper bound", advice);
}

const MOST_SHOWN = 6;

function readStart(entry: Entry, block: VariableBlock, scope: Scope): Float64Array {
  const { labels, size = 1 } = block;
  if (labels) {
    const position = labels.indexOf(String(entry.value)) + 1;
    if (position === 0) entry.expected("one of the labels", suggestFrom(String(entry.value), labels, "labels"));
    return spread(position, size);
  }
  const isList = Array.isArray(entry.value) && entry.value.flat().length === size && block.size !== undefined;
  const start = isList
    ? Float64Array.from(
        entry.items("").flatMap((row) => (Array.isArray(row.value) ? row.items("") : row)),
        (item) => valueAt(readEach(item, { name: block.name, offset: 0 }, "start", scope), 0),
      )
    : spread(readEach(entry, block, "start", scope), size);
  if (!start.every(Number.isFinite)) entry.fail("A start cannot be infinite.", "Give a finite first guess.");
  return start;
}

/** One number for all elements of a block, or one for each: a list's name or a loop. */
function readEach(entry: Entry, block: VariableBlock, what: "bound" | "start", scope: Scope): Constant {
  if (typeof entry.value === "number") return entry.value;
  if (typeof entry.value !== "string") {
    // [[0, 1], [2, 3]] could be two pairs of bounds as well as a lower and an upper list.
    const other = what === "bound" ? "For none, write inf." : "Give a number or a formula.";
    entry.expected(`a ${what}`, Array.isArray(entry.value) ? "Make the list a parameter, and name it here." : other);
  }
  const expander = new Expander(scope, scope.parse(entry), true);
  const { body, clauses } = expander.formula;
  const whole = (value: Constant, length: number, shape?: string): Constant => {
    const own = describeShape(denseLayout(shapeOf(block)));
    if (length === (block.size ?? 1) && (shape ?? own) === own) return value;
    const message = `This ${what} has ${shape ?? length} values, but ${quote(block.name)} has ${own}.`;
    return entry.fail(message, "Give one number, or one for each element.");
  };
  const list = body.kind === "reference" && body.indices.length + clauses.length === 0 && scope.bindings.get(body.name);
  if (list && list.kind === "constant" && list.layouts.every(({ axes }) => axes.length > 0)) {
    const [layout] = list.layouts;
    return whole(list.value, sizeOf(layout), layout.axes.length > 1 ? describeShape(layout) : undefined);
  }
  const frame = expander.instances();
  const value = expander.constant(body, frame, `A ${what}`);
  return clauses.length === 0 ? value : whole(value, frame.count);
}
