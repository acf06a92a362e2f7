/** An expression of an .nl file: its operators in prefix order, by the opcodes of the AMPL Solver Library. */

import { quote } from "../../error.js";
import { damaged, unsupported } from "../flat-model.js";
import { applyFunction, jumps, polygon } from "../functions.js";
import { checkCount, type Graph, type Scalar } from "../graph.js";

import type { Input } from "./input.js";

/** The number of arguments follows the opcode. */
const COUNTED = -1;
const PIECEWISE_LINEAR = 64;

function byOpcode(list: string): [number, string][] {
  return list.split(" ").map((item) => [parseInt(item), item.slice(item.indexOf(":") + 1)]);
}

/** The names in functions.ts, by the number of arguments. */
const FUNCTIONS: [arity: number, list: string][] = [
  [1, "13:floor 14:ceil 15:abs 16:- 34:! 37:tanh 38:tan 39:sqrt 40:sinh 41:sin 42:log10 43:log 44:exp 45:cosh 46:cos"],
  [1, "47:atanh 49:atan 50:asinh 51:asin 52:acosh 53:acos 77:abs2 79:logistic"],
  [2, "0:+ 1:- 2:* 3:/ 4:rem 5:^ 6:less 48:atan 55:div 57:round 58:trunc 76:^ 78:^ 80:signpow"],
  [2, "20:|| 21:&& 22:< 23:<= 24:== 28:>= 29:> 30:!= 73:=="],
  // atleast, atmost, exactly and their opposites compare a number with a count.
  [2, "62:<= 63:>= 66:== 67:> 68:< 69:!="],
  [3, "35:ifelse 72:ifelse"],
  [COUNTED, "11:min 12:max 54:+ 59:+ 70:&& 71:||"],
];
const OPCODES = new Map(
  FUNCTIONS.flatMap(([arity, list]) => byOpcode(list).map(([opcode, name]) => [opcode, { name, arity }] as const)),
);
const REFUSED = new Map(byOpcode("56:precision 60:numberof 61:numberof 65:symbolic-if 74:alldiff 75:!alldiff"));

export interface Reading {
  input: Input;
  graph: Graph;
  hasShortOpcodes: boolean;
  /** Reads the number of a variable, or of a defined variable. */
  variable(): Scalar;
}

/** With a stack of its own, since some tools write a long sum as a chain of pairs. */
export function readExpression(reading: Reading): Scalar {
  const { input, graph } = reading;
  const open: { name: string; arity: number; args: Scalar[]; keepsOrder: boolean }[] = [];
  for (;;) {
    const letter = input.letter();
    const opcode = letter === "o" ? input.integer(reading.hasShortOpcodes) : undefined;
    if (opcode !== undefined && opcode !== PIECEWISE_LINEAR) {
      const { name, arity } = OPCODES.get(opcode) ?? refuse(opcode);
      checkCount("operations", open.length + 1);
      open.push({ name, arity: arity === COUNTED ? readCount(input) : arity, args: [], keepsOrder: graph.keepsOrder });
      graph.keepsOrder ||= jumps(name);
      continue;
    }
    let value = opcode === undefined ? readLeaf(reading, letter) : readPolygon(reading);
    for (let top; (top = open.at(-1)) && top.args.push(value) === top.arity; open.pop()) {
      graph.keepsOrder = top.keepsOrder;
      value = applyFunction(graph, top.name, top.args)!;
    }
    if (open.length === 0) return value;
  }
}

function refuse(opcode: number): never {
  const name = REFUSED.get(opcode);
  if (!name) throw damaged(`There is no operator ${opcode}.`);
  throw unsupported(`the operator ${quote(name)}`, "Write it in arithmetic, with binary variables for logic.");
}

function readCount(input: Input): number {
  input.record();
  const count = input.integer();
  if (count < 1) throw damaged(`An operator cannot have ${count} arguments.`);
  checkCount("terms", count);
  return count;
}

function readLeaf({ input, graph, variable }: Reading, letter: string): Scalar {
  if (letter === "v") return variable();
  if (letter === "n") return graph.sum([input.real()]);
  if (letter === "s" || letter === "l") return input.integer(letter === "s");
  if (letter === "h") throw unsupported("a string in a formula", "Use numbers.");
  throw damaged(letter ? `Expected an expression, but found ${quote(letter)}.` : "The file ends within an expression.");
}

/** The number of slopes, then slopes and corners in turn, then a variable. */
function readPolygon(reading: Reading): Scalar {
  const { input, graph } = reading;
  const [slopes, corners]: number[][] = [[], []];
  for (let left = 2 * readCount(input) - 1; left > 0; left--) {
    const value = readLeaf(reading, input.letter());
    if (typeof value !== "number") throw damaged("Expected a slope or a breakpoint.");
    (left % 2 === 1 ? slopes : corners).push(value);
  }
  return polygon(graph, readLeaf(reading, input.letter()), slopes, corners);
}
