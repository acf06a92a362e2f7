/** The logical constraints of an .nl file that are indicator constraints: b == 1 ==> x <= 3 else y >= 2, and the same by `or`. */

import { type FlatModel, type FlatRow, unsupported } from "../flat-model.js";
import type { Scalar } from "../graph.js";
import { LIMITS } from "../../limits.js";
import { type Reading, readExpression } from "./expression.js";

/** `body relation 0`, or a connective of further claims. */
type Claim = { operator: string; body?: Scalar; parts: Claim[] };

const RELATIONS: Record<number, string> = { 22: "<", 23: "<=", 24: "==", 28: ">=", 29: ">", 30: "!=" };
const CONNECTIVES: Record<number, [operator: string, arity: number]> = {
  20: ["or", 2],
  21: ["and", 2],
  34: ["not", 1],
  72: ["implies", 3],
};

export function readIndicators(reading: Reading, model: FlatModel): Omit<FlatRow, "name">[] {
  const { operator, parts } = readClaim(reading, 0);
  const [first, second] = parts.map((part) => switchOf(part, model));
  if (operator === "implies" && first) return [...rowsOf(parts[1], first), ...rowsOf(parts[2], opposite(first))];
  if (operator === "or" && (first || second)) return rowsOf(parts[first ? 1 : 0], opposite((first ?? second)!));
  throw refusal();
}

function refusal(): Error {
  return unsupported(
    "a logical constraint that is no indicator constraint",
    "Write it as: binary == 1 ==> inequality.",
  );
}

function readClaim(reading: Reading, depth: number): Claim {
  const { input, graph, hasShortOpcodes } = reading;
  const letter = input.letter();
  if (letter === "n" || letter === "s") {
    if ((letter === "n" ? input.real() : input.integer(true)) === 0) throw refusal();
    return { operator: "and", parts: [] };
  }
  const opcode = letter === "o" && depth < LIMITS.nesting ? input.integer(hasShortOpcodes) : -1;
  if (opcode in RELATIONS)
    return {
      operator: RELATIONS[opcode],
      body: graph.sub(readExpression(reading), readExpression(reading)),
      parts: [],
    };
  if (!(opcode in CONNECTIVES)) throw refusal();
  const [operator, arity] = CONNECTIVES[opcode];
  return { operator, parts: Array.from({ length: arity }, () => readClaim(reading, depth + 1)) };
}

type Switch = NonNullable<FlatRow["only"]>;

function opposite({ variable, value }: Switch): Switch {
  return { variable, value: 1 - value };
}

/** If the claim holds at one of a variable's values 0 and 1, and not at the other. */
function switchOf({ operator, body, parts }: Claim, model: FlatModel): Switch | undefined {
  const inner = operator === "not" ? switchOf(parts[0], model) : undefined;
  if (inner || typeof body !== "object") return inner && opposite(inner);
  const isSum = body.operator === "sum" && body.args.length === 1;
  const variable = model.variableOf(isSum ? body.args[0] : body);
  const holds = [0, 1].map((x) => {
    const value = isSum ? body.weights[0] * x + body.value : x;
    return operator === "!=" ? value !== 0 : operator.includes(value < 0 ? "<" : value > 0 ? ">" : "=");
  });
  return variable && holds[0] !== holds[1] ? { variable, value: Number(holds[1]) } : undefined;
}

function rowsOf({ operator, body, parts }: Claim, only: Switch): Omit<FlatRow, "name">[] {
  if (operator === "and") return parts.flatMap((part) => rowsOf(part, only));
  if (!["<=", "==", ">="].includes(operator)) throw refusal();
  return [{ body: body!, lower: operator === "<=" ? -Infinity : 0, upper: operator === ">=" ? Infinity : 0, only }];
}
