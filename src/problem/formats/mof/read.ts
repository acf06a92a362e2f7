/** MathOptFormat up to version 1.9, which JuMP writes: each constraint is a function that must lie in a set. */

import { readDocument } from "../../documents/document.js";
import { Entry } from "../../documents/entry.js";
import { quote } from "../../error.js";
import { FlatModel, type FlatVariable, placingErrors, unsupported, WRITE_AGAIN } from "../flat-model.js";
import type { Scalar } from "../graph.js";
import { boundOf, field, listOf, numberOf, textOf, typeOf } from "./fields.js";
import { Functions, variablesOf } from "./functions.js";

type Range = [lower: number, upper: number];

const ORTHANTS: Record<string, Range> = {
  Reals: [-Infinity, Infinity],
  Zeros: [0, 0],
  Nonnegatives: [0, Infinity],
  Nonpositives: [-Infinity, 0],
};
const OF_VARIABLES = ["ZeroOne", "Integer", "Semicontinuous", "Semiinteger"];

/** `override` gives the values to use for the model's parameters. */
export function readMof(
  text: string,
  file: string,
  override: (parameters: Map<string, number>) => Map<string, number>,
): FlatModel {
  const root = new Entry(readDocument(text, file));
  const major = field(field(root, "version"), "major");
  if (numberOf(major) > 1) major.fail("This version of MathOptFormat is too new.", "Write the file in version 1.");
  const model = new FlatModel();
  const constraints = listOf(field(root, "constraints"));
  const parameters = override(new Map(constraints.flatMap(parameterOf)));
  const variables = new Map<string, FlatVariable>();
  const byName = new Map<string, Scalar>(parameters);
  const within = (entry: Entry, read: () => void): void => placingErrors(() => entry.place(), read);
  for (const entry of listOf(field(root, "variables"))) {
    const [name, start] = [textOf(field(entry, "name")), entry.get("primal_start")];
    if (parameters.has(name)) {
      model.parameters.push(name);
      continue;
    }
    if (variables.has(name)) entry.fail(`Two variables are named ${quote(name)}.`, "Rename one of the two.");
    within(entry, () => variables.set(name, model.addVariable(name)));
    variables.get(name)!.start = start ? numberOf(start) : NaN;
    byName.set(name, variables.get(name)!.node);
  }
  const functions = new Functions(model.graph, byName);
  const objective = field(root, "objective");
  within(objective, () => readObjectives(objective, functions, model));
  for (const entry of constraints) within(entry, () => readConstraint(entry, functions, variables, model));
  return model;
}

function parameterOf(constraint: Entry): [string, number][] {
  const set = field(constraint, "set");
  if (typeOf(set) !== "Parameter") return [];
  const [name] = variablesOf(field(constraint, "function")) ?? [];
  return name
    ? [[textOf(name), numberOf(field(set, "value"))]]
    : set.fail("Only a variable can be a parameter.", WRITE_AGAIN);
}

function readObjectives(entry: Entry, functions: Functions, { objectives }: FlatModel): void {
  const sense = field(entry, "sense");
  if (sense.value === "feasibility") return;
  if (sense.value !== "min" && sense.value !== "max") sense.expected('"min", "max" or "feasibility"', WRITE_AGAIN);
  for (const value of functions.read(field(entry, "function"))) {
    objectives.push({ name: `f${objectives.length + 1}`, sign: sense.value === "min" ? 1 : -1, value });
  }
}

function readConstraint(entry: Entry, functions: Functions, known: Map<string, FlatVariable>, model: FlatModel): void {
  const [written, set] = [field(entry, "function"), field(entry, "set")];
  const type = typeOf(set);
  const bodies = functions.read(written);
  if (type === "Parameter") return;
  if (entry.get("dual_start") ?? entry.get("primal_start")) {
    model.warnings.add("The first guesses at constraints and their multipliers are not used.");
  }
  const variables = variablesOf(written)?.map((name) => known.get(textOf(name)));
  if (OF_VARIABLES.includes(type)) {
    if (!variables?.[0] || variables.length > 1)
      throw unsupported(`a formula in the set ${type}`, "Make it a variable.");
    return restrict(variables[0], set, model);
  }
  const label = entry.get("name");
  const name = label && textOf(label);
  if (type === "SOS1" || type === "SOS2") {
    const weights = listOf(field(set, "weights")).map(numberOf);
    if (variables?.length !== weights.length || variables.includes(undefined))
      set.fail("A special ordered set needs one variable for each weight.", WRITE_AGAIN);
    const members = weights.map((weight, i) => ({ variable: variables![i]!, weight }));
    return void model.sets.push({ name, width: Number(type[3]), members });
  }
  if (type === "Indicator" || type === "IndicatorSet") {
    const variable = model.variableOf(bodies[0]);
    if (!variable || bodies.length !== 2)
      return set.fail("An indicator needs a variable, and then one function.", WRITE_AGAIN);
    const row = model.addRow(name || `c[${model.rows.length + 1}]`, bodies[1], ...rangesOf(field(set, "set"), 1)[0]);
    row.only = { variable, value: Number(textOf(field(set, "activate_on")) === "one") };
    return;
  }
  const ranges = rangesOf(set, bodies.length);
  if (ranges.length !== bodies.length) {
    set.fail(`This set has ${ranges.length} dimensions, and its function ${bodies.length}.`, WRITE_AGAIN);
  }
  bodies.forEach((body, i) => {
    const variable = variables?.[i];
    const own = name && (typeOf(written).startsWith("Vector") ? `${name}[${i + 1}]` : name);
    if (variable) narrow(variable, ranges[i]);
    else model.addRow(own || `c[${model.rows.length + 1}]`, body, ...ranges[i]);
  });
}

function narrow(variable: FlatVariable, [lower, upper]: Range): void {
  [variable.lower, variable.upper] = [Math.max(variable.lower, lower), Math.min(variable.upper, upper)];
}

function restrict(variable: FlatVariable, set: Entry, model: FlatModel): void {
  const type = typeOf(set);
  variable.isInteger ||= type !== "Semicontinuous";
  if (type === "ZeroOne") narrow(variable, [0, 1]);
  if (type.startsWith("Semi")) model.addSemicontinuous(variable, ...between(field(set, "lower"), field(set, "upper")));
}

function between(lower?: Entry, upper?: Entry): Range {
  return [lower ? boundOf(lower, -Infinity) : -Infinity, upper ? boundOf(upper, Infinity) : Infinity];
}

function rangesOf(set: Entry, length: number): Range[] {
  const type = typeOf(set);
  if (type === "LessThan") return [between(undefined, field(set, "upper"))];
  if (type === "GreaterThan") return [between(field(set, "lower"))];
  if (type === "Interval") return [between(field(set, "lower"), field(set, "upper"))];
  if (type === "EqualTo") return [[numberOf(field(set, "value")), numberOf(field(set, "value"))]];
  if (type === "HyperRectangle") {
    const [lower, upper] = [listOf(field(set, "lower")), listOf(field(set, "upper"))];
    if (lower.length !== upper.length) set.fail("These two lists differ in length.", WRITE_AGAIN);
    return lower.map((bound, i) => between(bound, upper[i]));
  }
  if (!Object.hasOwn(ORTHANTS, type)) {
    const advice = type.includes("Cone") ? "as nonlinear inequalities" : "with binary variables and inequalities";
    throw unsupported(`a constraint in the set ${quote(type)}`, `Write it ${advice}.`);
  }
  const dimension = field(set, "dimension");
  if (dimension.value !== length) dimension.expected(`${length}, the dimension of the function`, WRITE_AGAIN);
  return new Array<Range>(length).fill(ORTHANTS[type]);
}
