/** The functions of other tools, in our operators. They have Julia's names, which MathOptFormat uses. */

import { UNARY_FUNCTIONS } from "../operators/table.js";
import type { Graph, Node, Scalar } from "./graph.js";

type OfOne = (g: Graph, a: Scalar) => Scalar;
type OfTwo = (g: Graph, a: Scalar, b: Scalar) => Scalar;
type OfList = (g: Graph, args: Scalar[]) => Scalar;

const DEGREE = Math.PI / 180;

/** A condition is 1 where it holds, and else 0. */
const not: OfOne = (g, a) => g.sub(1, a);
const and: OfTwo = (g, a, b) => g.when(a, b);
const or: OfTwo = (g, a, b) => not(g, and(g, not(g, a), not(g, b)));
const atLeast: OfTwo = (g, a, b) => g.apply("step", g.sub(a, b));
const equal: OfTwo = (g, a, b) => g.apply("step", g.neg(g.apply("abs", g.sub(a, b))));

function choose(g: Graph, condition: Scalar, yes: Scalar, no: Scalar): Scalar {
  return g.add(g.when(condition, yes), g.when(not(g, condition), no));
}

/** The odd function that is f where its argument is positive. */
function odd(f: OfOne): OfOne {
  return (g, a) => g.mul(choose(g, atLeast(g, a, 0), 1, -1), f(g, g.apply("abs", a)));
}

const floor: OfOne = (g, a) => g.apply("floor", a);
const trunc = odd(floor);
const round = odd((g, a) => floor(g, g.add(a, 0.5)));

function toDecimals(whole: OfOne): OfTwo {
  return (g, a, places) => g.div(whole(g, g.mul(a, g.pow(10, places))), g.pow(10, places));
}

const unary: Record<string, OfOne> = {
  ...Object.fromEntries(UNARY_FUNCTIONS.map((name): [string, OfOne] => [name, (g, a) => g.apply(name, a)])),
  "-": (g, a) => g.neg(a),
  "!": not,
  abs2: (g, a) => g.pow(a, 2),
  inv: (g, a) => g.div(1, a),
  cbrt: odd((g, a) => g.pow(a, 1 / 3)),
  ceil: (g, a) => g.neg(floor(g, g.neg(a))),
  sign: (g, a) => g.sub(atLeast(g, a, 0), atLeast(g, 0, a)),
  logistic: (g, a) => g.div(1, g.add(1, g.apply("exp", g.neg(a)))),
  log2: (g, a) => g.mul(Math.LOG2E, g.apply("log", a)),
  log1p: (g, a) => g.apply("log", g.add(1, a)),
  exp2: (g, a) => g.apply("exp", g.mul(Math.LN2, a)),
  expm1: (g, a) => g.sub(g.apply("exp", a), 1),
  deg2rad: (g, a) => g.mul(DEGREE, a),
  rad2deg: (g, a) => g.div(a, DEGREE),
  asinh: (g, a) => g.apply("log", g.add(a, g.apply("sqrt", g.add(g.pow(a, 2), 1)))),
  acosh: (g, a) => g.apply("log", g.add(a, g.mul(g.apply("sqrt", g.sub(a, 1)), g.apply("sqrt", g.add(a, 1))))),
  atanh: (g, a) => g.mul(0.5, g.apply("log", g.div(g.add(1, a), g.sub(1, a)))),
};
for (const [name, base] of Object.entries({ sec: "cos", csc: "sin", cot: "tan" })) {
  for (const h of ["", "h"]) {
    unary[name + h] = (g, a) => g.div(1, unary[base + h](g, a));
    unary[`a${name}${h}`] = (g, a) => unary[`a${base}${h}`](g, g.div(1, a));
  }
  for (const each of [name, base]) {
    unary[`${each}d`] = (g, a) => unary[each](g, unary.deg2rad(g, a));
    unary[`a${each}d`] = (g, a) => unary.rad2deg(g, unary[`a${each}`](g, a));
  }
}

const binary: Record<string, OfTwo> = {
  "-": (g, a, b) => g.sub(a, b),
  "/": (g, a, b) => g.div(a, b),
  "^": (g, a, b) => g.pow(a, b),
  atan: (g, a, b) => g.apply("atan2", a, b),
  ">=": atLeast,
  "<=": (g, a, b) => atLeast(g, b, a),
  "<": (g, a, b) => not(g, atLeast(g, a, b)),
  ">": (g, a, b) => not(g, atLeast(g, b, a)),
  "==": equal,
  "!=": (g, a, b) => not(g, equal(g, a, b)),
  // The rest are AMPL's.
  less: (g, a, b) => g.apply("max", g.sub(a, b), 0),
  div: (g, a, b) => trunc(g, g.div(a, b)),
  rem: (g, a, b) => g.sub(a, g.mul(b, trunc(g, g.div(a, b)))),
  signpow: (g, a, b) => g.mul(a, g.pow(g.apply("abs", a), g.sub(b, 1))),
  round: toDecimals(round),
  trunc: toDecimals(trunc),
};

const ofList: Record<string, OfList> = {
  "+": (g, args) => g.sum(args),
  "*": (g, args) => args.reduce((a, b) => g.mul(a, b)),
  min: (g, args) => g.extreme("min", args),
  max: (g, args) => g.extreme("max", args),
  "&&": (g, args) => args.reduce((a, b) => and(g, a, b)),
  "||": (g, args) => args.reduce((a, b) => or(g, a, b)),
};

const CONNECTIVES = ["!", "&&", "||"];
const CONDITIONS = new Set(["<", "<=", "==", "!=", ">=", ">", ...CONNECTIVES]);
const ROUNDINGS = ["floor", "ceil", "sign", "div", "rem", "round", "trunc"];

/** Whether a function's value may jump as its arguments move. */
export function jumps(name: string): boolean {
  return CONDITIONS.has(name) || ROUNDINGS.includes(name);
}

/** The nodes that are known to be 0 or 1. Any other value is true unless it is 0. */
const conditions = new WeakSet<Node>();

/** Undefined if there is no such function of that many arguments. */
export function applyFunction(g: Graph, name: string, given: Scalar[]): Scalar | undefined {
  const truth = (a: Scalar): Scalar => (typeof a !== "number" && conditions.has(a) ? a : binary["!="](g, a, 0));
  const args = CONNECTIVES.includes(name) ? given.map(truth) : given;
  const [a, b, c] = args;
  let value: Scalar | undefined;
  if (args.length === 1 && Object.hasOwn(unary, name)) value = unary[name](g, a);
  else if (args.length === 2 && Object.hasOwn(binary, name)) value = binary[name](g, a, b);
  else if (args.length === 3 && name === "ifelse") value = choose(g, truth(a), b, c);
  else if (args.length > 0 && Object.hasOwn(ofList, name)) value = ofList[name](g, args);
  if (typeof value === "object" && CONDITIONS.has(name)) conditions.add(value);
  return value;
}

/** The polygon through the origin that has slopes[k] from corners[k - 1] to corners[k], as a sum of hinges. */
export function polygon(g: Graph, x: Scalar, slopes: number[], corners: number[]): Scalar {
  const hinges = corners.map((at) => g.sub(binary.less(g, x, at), Math.max(0, -at)));
  return g.sum([x, ...hinges], [slopes[0], ...corners.map((_, k) => slopes[k + 1] - slopes[k])]);
}
