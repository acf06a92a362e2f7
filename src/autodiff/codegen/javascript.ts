/**
 * Writes the loops that evaluate a term and its derivatives. The code holds operators, table numbers and
 * exponents, never a name or any other text of the user's.
 */

import { OPERATORS } from "../../problem/operators/table.js";
import { derivativesOf } from "./derivatives.js";
import { isWholePower, type Operator, type Scalar } from "../graph.js";
import type { Code } from "./kernel.js";
import { simdCode } from "./simd-code.js";
import { SHORTEST_TERM } from "./wasm-terms.js";
import { hasOneTarget, type Term } from "../tape/term.js";

const known = new Map<string, Code>();
/** A cache that outgrows this is emptied, so that a long-lived process does not leak. */
const MOST_KNOWN = 2000;

export function codeFor(term: Term): Code {
  const oneTarget = hasOneTarget(term);
  const isLong = oneTarget && term.count >= SHORTEST_TERM;
  const key = `${oneTarget} ${isLong} ${term.columns.map((column) => typeof column).join()} ${term.steps.join(";")}`;
  let code = known.get(key);
  if (!code) {
    if (known.size >= MOST_KNOWN) known.clear();
    known.set(key, (code = { key, ...generate(term, oneTarget, isLong) }));
  }
  return code;
}

function generate(term: Term, oneTarget: boolean, isLong: boolean): Omit<Code, "key"> {
  const derivatives = derivativesOf(term);
  const { root, isLinear, firsts, seconds } = derivatives;

  const adding = (withJacobian: boolean): string => {
    const loop = new Loop(term);
    const value = loop.emit(root);
    if (withJacobian)
      firsts.forEach((derivative, j) => loop.line(`K[${loop.table("jacobianSlots", j)}] += ${loop.emit(derivative)};`));
    loop.line(oneTarget ? `sum += ${value};` : `out[target[i]] += ${value};`);
    return oneTarget ? loop.text("let sum = 0;", "out[target[0]] += sum;") : loop.text("", "");
  };

  const loop = new Loop(term);
  const weight = (i: string, skip: string): string =>
    `const w = out[target[${i}] + multipliers]; if (w === 0) ${skip};`;
  if (!oneTarget) loop.line(weight("i", "continue"));
  seconds.forEach(({ p, q, node }, j) => {
    // Two inputs that are the same unknown put both of their mixed derivatives on the diagonal.
    const twice = p === q ? "" : ` * (${loop.table("inputs", p)} === ${loop.table("inputs", q)} ? 2 : 1)`;
    loop.line(`K[${loop.table("hessianSlots", j)}] += w * ${loop.emit(node)}${twice};`);
  });

  return {
    simd: isLong ? simdCode(term, derivatives) : undefined,
    value: adding(false),
    jacobian: adding(true),
    hessian: seconds.length === 0 ? "" : loop.text(oneTarget ? weight("0", "return") : "", ""),
    pairs: seconds.map(({ p, q }) => [p, q]),
    linear: isLinear ? term.columns.length - 1 : undefined,
  };
}

class Loop {
  private readonly head = new Set<string>();
  private readonly body: string[] = [];
  private readonly names = new Map<Scalar, string>();

  constructor(private readonly term: Term) {}

  line(text: string): void {
    this.body.push(text);
  }

  /** This instance's entry of one of the term's tables. */
  table(group: string, j: number, each = true): string {
    this.head.add(`const ${group}${j} = term.${group}[${j}];`);
    return `${group}${j}${each ? "[i]" : ""}`;
  }

  emit(node: Scalar): string {
    const { operator } = node;
    if (operator === "number") return `(${node.value})`;
    let name = this.names.get(node);
    if (!name) {
      this.line(`const v${node.id} = ${this.formula(operator, node)};`);
      this.names.set(node, (name = `v${node.id}`));
    }
    return name;
  }

  text(before: string, after: string): string {
    const head = ["const { from, to, target, multipliers } = term;", ...this.head, before];
    return [...head, "for (let i = from; i < to; i++) {", ...this.body, "}", after].join("\n");
  }

  private formula(operator: Exclude<Operator, "number">, node: Scalar): string {
    const { value } = node;
    if (operator === "input") return `u[${this.table("inputs", value)}]`;
    if (operator === "column") return this.table("columns", value, typeof this.term.columns[value] !== "number");
    const args = node.args.map((arg) => this.emit(arg));
    if (operator === "curve") return `valueOfCurve(${this.table("curves", value, false)}, ${args[0]})`;
    return isWholePower(node) ? wholePower(args[0], node.args[1].value) : OPERATORS[operator].javascript(...args);
  }
}

function wholePower(base: string, p: number): string {
  if (p < 0) return `1 / ${wholePower(base, -p)}`;
  if (p === 1) return base;
  const half = wholePower(base, p >> 1);
  return `(${half} * ${half}${p % 2 === 1 ? ` * ${base}` : ""})`;
}
