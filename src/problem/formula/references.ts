/** A name with its indices: the elements that each instance reads. */

import { quote } from "../error.js";
import type { Constant, Expression } from "../expression.js";
import { unknownName } from "./advice.js";
import type { Context } from "./context.js";
import { valueAt } from "./fold.js";
import { describeRow, ELEMENT, type Frame } from "./frame.js";
import { type Axis, type Layout, positions } from "./indexing.js";
import { asLabel, labelsOf, positionOfLabel, writtenLabel } from "./labels.js";
import { lookUpBy, tabulate } from "./lookup.js";
import { constant, lookUp } from "./nodes.js";
import { type Binding, CONSTANTS } from "./scope.js";
import type { Reference, Syntax } from "./syntax.js";

/** No catalogue is longer, so a variable with more values than this was not meant as an index. */
const MOST_CHOICES = 100_000;

/** An index as written, and the way from each of its values to a place along its axis. */
interface Index {
  value: Expression;
  place?: (value: number) => number;
}

export function expandReference(context: Context, node: Reference, frame: Frame): Expression {
  const { name } = node;
  const { scope, nodes } = context;
  const { count } = frame;
  const column = frame.columns.get(name);
  const plain = column ?? CONSTANTS.get(name);
  if (plain !== undefined) {
    if (node.indices.length > 0) context.fail(`${quote(name)} is one number, not a list.`, "Remove the index.", node);
    return column ? constant(column, count) : nodes.given(plain, frame, node);
  }
  const binding = scope.bindings.get(name) ?? unknownName(context, node, frame);
  scope.used.add(name);
  if (binding.kind === "variable" && binding.labels && !node.wantsLabel) {
    const advice = `Use it as an index, as in price[${name}], or compare it, as in if(${name} == ${binding.labels[0]}, a, b).`;
    context.fail(`${quote(name)} is a label, not a number.`, advice, node);
  }
  const layout = binding.layouts.find(({ axes }) => axes.length === node.indices.length);
  if (!layout) {
    const element = node.indices.length === 0 && frame.columns.get(ELEMENT);
    if (!element) return wrongIndexCount(context, node, binding);
    const index = Int32Array.from(element, (number) => number - 1);
    return elements(context, node, binding, index, frame);
  }
  const indices = node.indices.map((index, k) => expandIndex(context, node, index, layout.axes[k], frame));
  if (count > 0 && indices.some(({ value }) => value.kind !== "constant")) {
    return chosenElement(context, node, binding, layout, indices, frame);
  }
  const written = indices.map(({ value }) => (value.kind === "constant" ? value.value : 0));
  const isShared = binding.kind === "constant" && count > 0 && written.every((index) => typeof index === "number");
  const index = positions(layout, placed(indices, written), isShared ? 1 : count);
  if (typeof index === "number") return noElement(context, node, layout, written, frame, index);
  return isShared
    ? nodes.given(valueAt(binding.value, index[0]), frame, node)
    : elements(context, node, binding, index, frame);
}

function elements(context: Context, node: Reference, binding: Binding, index: Int32Array, frame: Frame): Expression {
  const { count } = frame;
  switch (binding.kind) {
    case "constant":
      return context.nodes.given(lookUp(binding.value, index), frame, node);
    case "formula":
      return context.nodes.gather(binding.source, index, node);
    case "recurrence": {
      const own = binding.positionsOf(frame);
      const row = index.findIndex((position, i) => !(position < own[i]));
      if (row >= 0) {
        const advice = `Read only earlier entries, as in if(t == 0, 5, ${node.name}[t - 1] + 1) for t in 0..T.`;
        context.fail(`This entry of ${quote(node.name)} is not defined yet${describeRow(frame, row)}.`, advice, node);
      }
      return { kind: "earlier", count, source: binding.source, index };
    }
    default:
      if (binding.offset !== 0) for (let i = 0; i < count; i++) index[i] += binding.offset;
      return { kind: binding.kind, count, index };
  }
}

function expandIndex(context: Context, list: Reference, node: Syntax, axis: Axis, frame: Frame): Index {
  const choices = labelsOf(context, node, frame);
  if (choices) {
    const places = choices.map((label, k) => (axis.labels ? positionOfLabel(label, axis.labels) : axis.first + k));
    if (axis.labels ? places.includes(0) : axis.length !== choices.length) {
      const lack = axis.labels
        ? `has no entry for ${quote(choices[places.indexOf(0)])}`
        : `has ${axis.length} entries for ${choices.length} labels`;
      const advice = `Give it one for each label, as in ${list.name}: { ${choices[0]}: 1, ... }.`;
      context.fail(`${quote(list.name)} ${lack}.`, advice, node);
    }
    return { value: context.expand(asLabel(node), frame), place: (value) => places[value - 1] };
  }
  const position = axis.labels && writtenLabel(context, node, axis.labels, frame);
  if (axis.numbers && !position) {
    const places = new Map(axis.numbers.map((number, k) => [number, k + 1]));
    return { value: context.expand(node, frame), place: (value) => places.get(value) ?? 0 };
  }
  return { value: position ? constant(position, frame.count) : context.expand(node, frame) };
}

function placed(indices: Index[], values: Constant[]): Constant[] {
  return values.map((value, k) => {
    const { place } = indices[k];
    return !place ? value : typeof value === "number" ? place(value) : value.map(place);
  });
}

/** An element of a parameter that discrete variables choose. */
function chosenElement(
  context: Context,
  node: Reference,
  binding: Binding,
  layout: Layout,
  indices: Index[],
  frame: Frame,
): Expression {
  const varying = [...indices.keys()].filter((k) => indices[k].value.kind !== "constant");
  const args = varying.map(
    (k) =>
      tabulate(context, indices[k].value, MOST_CHOICES, node.indices[k]) ??
      context.fail(
        "An index cannot depend on the variables, unless on one that is discrete and has close bounds.",
        `Give the variable \`type: integer\` or \`values\`. Between the entries of parameters, use interp(x, xs, ${node.name}).`,
        node.indices[k],
      ),
  );
  if (binding.kind !== "constant") {
    const advice = `Write sum(if(k == j, ${node.name}[j], 0) for j in 1..n), where k is the variable.`;
    return context.fail(`A variable can index only constants, and ${quote(node.name)} is not one.`, advice, node);
  }
  const entry = (row: number, chosen: number[]): number => {
    const written = indices.map(({ value }, k) =>
      value.kind === "constant" ? valueAt(value.value, row) : chosen[varying.indexOf(k)],
    );
    const index = positions(layout, placed(indices, written), 1);
    if (typeof index === "number") return noElement(context, node, layout, written, frame, row, true);
    const value = valueAt(binding.value, index[0]);
    return Number.isFinite(value) ? value : context.fail("This is infinite.", "Only a bound may be infinite.", node);
  };
  return lookUpBy(context, args, entry, frame, node);
}

function wrongIndexCount(context: Context, node: Reference, { layouts, hint }: Binding): never {
  const wanted = layouts[0].axes.length;
  const takes = wanted === 0 ? "no index" : wanted === 1 ? "one index" : `${wanted} indices`;
  const advice = wanted === 0 ? "It is one number." : `Its elements are ${describeRange(node.name, layouts[0])}.`;
  const message = `${quote(node.name)} takes ${takes}, but has ${node.indices.length || "none"} here.`;
  return context.fail(message, hint ? `${advice} ${hint}` : advice, node);
}

function noElement(
  context: Context,
  node: Reference,
  layout: Layout,
  indices: Constant[],
  frame: Frame,
  row: number,
  isChosen = false,
): never {
  const values = indices.map((index) => valueAt(index, row));
  const element = `${node.name}[${values.join(", ")}]`;
  const where = describeRow(frame, row);
  if (values.some((value, k) => !Number.isInteger(value) && !layout.axes[k].numbers)) {
    const advice = isChosen ? `Give ${node.name} by value, as in { 1.5: 20, 2: 26 }.` : "Round it with floor( ).";
    context.fail(`An index of ${element} is not whole${where}.`, advice, node);
  }
  const advice = [`Its elements are ${describeRange(node.name, layout)}${layout.keys ? ", with gaps" : ""}.`];
  if (values.some((value, k) => value === 0 && layout.axes[k].first === 1)) advice.push("Indices count from 1, not 0.");
  if (isChosen) advice.push("Each value that the variable may take needs an element.");
  return context.fail(`${element} is out of range${where}.`, advice.join(" "), node);
}

const MOST_LABELS_SHOWN = 6;

function describeRange(name: string, { axes }: Layout): string {
  const ranges = axes.map(({ first, length, labels }) =>
    labels && length <= MOST_LABELS_SHOWN ? labels.join(" or ") : `${first}..${first + length - 1}`,
  );
  return `${name}[${ranges.join(", ")}]`;
}
