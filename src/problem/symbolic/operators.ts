/** JavaScript's operators for values that may be symbolic. transform.ts puts a call of one of these in the place of each. */

import { applyFunction } from "../formats/functions.js";
import type { Graph } from "../formats/graph.js";
import { type Cases, formulaOf, isSymbolic, numberOf, Refusal, Symbolic } from "./numbers.js";

// The plain operators take anything, as they do in the user's code.
type Any = number;
type Branch = () => unknown;

/** Conditional expressions on symbolic numbers may lie this deep in each other. Deeper ones are a recursion with no end. */
const DEEPEST = 200;

/**
 * The function of formats/functions.ts that has this name, or `plain` where no argument is symbolic. What depends on one
 * discrete variable alone keeps its cases, so that it can still be an index.
 */
export function lifted(
  name: string,
  plain: (...args: Any[]) => unknown,
  isTruth = false,
): (...args: unknown[]) => unknown {
  return (...args) => {
    const first = args.find(isSymbolic);
    if (!first) return plain(...(args as Any[]));
    const { graph, cases } = first;
    const hasCases = cases && args.every((arg) => !isSymbolic(arg) || arg.cases?.variable === cases.variable);
    const values =
      hasCases &&
      cases.at.map((_, c) => plain(...args.map((arg) => (isSymbolic(arg) ? arg.cases!.values[c] : arg) as Any)));
    const isText = (arg: unknown): boolean => typeof (isSymbolic(arg) ? arg.cases?.values[0] : arg) === "string";
    if (values && args.some(isText)) return byCases(graph, cases, values);
    // A comparison with an infinity, as at the start of a search for the least, has one answer.
    if (isTruth && args.some((arg) => !isSymbolic(arg) && !Number.isFinite(Number(arg))))
      return plain(...args.map((arg) => (isSymbolic(arg) ? 0 : arg) as Any));
    const formula = applyFunction(graph, name, args.map(formulaOf));
    if (formula === undefined)
      throw new Refusal(`${name} has no formula.`, "Write it in arithmetic and the usual functions of Math.");
    const made = numberOf(graph, formula, isTruth);
    if (isSymbolic(made) && values) made.cases = { ...cases, values: values as Cases["values"] };
    return made;
  };
}

/** The value that is one of these, according to a discrete variable. Lists and objects are chosen entry by entry. */
export function byCases(graph: Graph, cases: Cases, values: unknown[]): unknown {
  const isPlain = values.every((value) => ["number", "string", "boolean"].includes(typeof value));
  return merged(values, (own) => {
    if (isPlain && typeof own[0] === "string")
      return Object.assign(new Symbolic(graph), { cases: { ...cases, values: own } });
    const indicators = cases.at.map((value) => applyFunction(graph, "==", [cases.variable, value])!);
    const terms = own.map((value, c) => graph.when(indicators[c], formulaOf(value)));
    const made = numberOf(graph, graph.sum(terms), own.every(isTruth));
    if (isSymbolic(made) && !own.some(isSymbolic)) made.cases = { ...cases, values: own as Cases["values"] };
    return made;
  });
}

function isTruth(value: unknown): boolean {
  return typeof value === "boolean" || (isSymbolic(value) && value.isTruth);
}

/** Goes down values of one shape, and has `join` make one of the numbers that differ. An object's entries are joined as they are read. */
function merged(values: unknown[], join: (own: unknown[]) => unknown): unknown {
  const [first] = values;
  if (values.every((value) => Object.is(value, first))) return first;
  const isComposite = (value: unknown): value is Record<string, unknown> =>
    typeof value === "object" && value !== null && !isSymbolic(value);
  if (!values.some(isComposite)) return join(values);
  const shapeOf = (value: unknown): unknown =>
    Array.isArray(value) ? value.length : isComposite(value) && Object.getPrototypeOf(value);
  if (!values.every((value) => shapeOf(value) === shapeOf(first)))
    throw new Refusal(
      "This chooses, by the variables, between values of different shapes.",
      "Let all be numbers, or lists of one length, or objects of one kind.",
    );
  const entryOf = (key: string | number): unknown =>
    merged(
      values.map((value) => (value as Record<string, unknown>)[key]),
      join,
    );
  if (Array.isArray(first)) return Array.from(first, (_, at) => entryOf(at));
  const entries = Object.keys(first as object).map((key) => [key, { enumerable: true, get: () => entryOf(key) }]);
  return Object.create(Object.getPrototypeOf(first), Object.fromEntries(entries));
}

let depth = 0;

/** Both branches are run, so `hasEffects` says whether one of them assigns to anything. */
function choose(condition: unknown, yes: Branch, no: Branch, hasEffects = false): unknown {
  if (!isSymbolic(condition)) return condition ? yes() : no();
  if (hasEffects)
    throw new Refusal(
      "This assigns under a condition that depends on the variables.",
      "Write it as: a = condition ? b : a.",
    );
  if (depth > DEEPEST)
    throw new Refusal("Where this recursion ends depends on the variables.", "Give it a fixed number of steps.");
  const { graph } = condition;
  depth++;
  try {
    return merged([yes(), no()], (own) =>
      numberOf(graph, applyFunction(graph, "ifelse", [condition, ...own].map(formulaOf))!, own.every(isTruth)),
    );
  } finally {
    depth--;
  }
}

/** `a && b` and `a || b`. Of two truths it is a truth, with a formula that the engine knows for one. */
function logical(name: "&&" | "||"): (left: unknown, right: Branch, hasEffects?: boolean) => unknown {
  const connect = lifted(name, (a, b) => (name === "&&" ? a && b : a || b), true);
  return (left, right, hasEffects) => {
    if (!isSymbolic(left)) return Boolean(left) === (name === "&&") ? right() : left;
    const value = hasEffects ? undefined : right();
    if (left.isTruth && isTruth(value)) return connect(left, value);
    const [other, own] = [(): unknown => value, (): unknown => (left.isTruth ? name === "||" : left)];
    return name === "&&" ? choose(left, other, own, hasEffects) : choose(left, own, other, hasEffects);
  };
}

/** Arithmetic is most of what a model does, so it asks first whether there is anything to do. */
function arithmetic(
  name: string,
  plain: (a: Any, b: Any) => unknown,
  isTruth = false,
): (a: unknown, b: unknown) => unknown {
  const general = lifted(name, plain, isTruth);
  return (a, b) => (typeof a === "number" && typeof b === "number" ? plain(a, b) : general(a, b));
}

function known(what: string, advice: string): (value: unknown) => unknown {
  return (value) => {
    if (isSymbolic(value)) throw new Refusal(`${what} depends on the variables.`, advice);
    return value;
  };
}

export const OPERATORS = {
  "+": arithmetic("+", (a, b) => a + b),
  "-": arithmetic("-", (a, b) => a - b),
  "*": arithmetic("*", (a, b) => a * b),
  "/": arithmetic("/", (a, b) => a / b),
  "%": arithmetic("rem", (a, b) => a % b),
  "**": arithmetic("^", (a, b) => a ** b),
  "<": arithmetic("<", (a, b) => a < b, true),
  "<=": arithmetic("<=", (a, b) => a <= b, true),
  ">": arithmetic(">", (a, b) => a > b, true),
  ">=": arithmetic(">=", (a, b) => a >= b, true),
  "===": equality("==", (a, b) => a === b),
  "!==": equality("!=", (a, b) => a !== b),
  "==": equality("==", (a, b) => a == b),
  "!=": equality("!=", (a, b) => a != b),
  "&&": logical("&&"),
  "||": logical("||"),
  "unary -": lifted("-", (a) => -a),
  "unary +": lifted("+", (a) => +a),
  "unary !": lifted("!", (a) => !a, true),
  "?": choose,
  type: (value: unknown): string =>
    isSymbolic(value) ? (value.isTruth ? "boolean" : typeof (value.cases?.values[0] ?? 0)) : typeof value,
  get(object: Record<string, unknown>, key: unknown): unknown {
    if (!isSymbolic(key)) return object[key as string];
    if (key.cases)
      return byCases(
        key.graph,
        key.cases,
        key.cases.values.map((each) => object[each as string]),
      );
    throw new Refusal(
      "This index depends on the variables.",
      "An index may depend on one discrete variable with close bounds. To interpolate, sum over all entries with Math.max or conditional expressions.",
    );
  },
  if: known(
    "The condition of this `if`",
    "Write condition ? a : b, or Math.min and Math.max. To rule designs out, write a constraint.",
  ),
  loop: known("Where this loop ends", "Give it a fixed number of steps."),
  switch: known("This `switch`", "Look its results up in an object, or write condition ? a : b."),
};

/** A symbolic number is never null, undefined or an object. */
function equality(name: string, plain: (a: Any, b: Any) => boolean): (a: unknown, b: unknown) => unknown {
  const general = arithmetic(name, plain, true);
  const isOther = (value: unknown): boolean => !isSymbolic(value) && (value === undefined || typeof value === "object");
  return (a, b) => (isOther(a) || isOther(b) ? plain(a as Any, b as Any) : general(a, b));
}
