/** An LP file cut into names, numbers and signs. Line breaks matter only to tell a keyword from a name. */

import { type Place, placeInText, quote } from "../../error.js";
import { damaged } from "../flat-model.js";

export interface Token {
  kind: "name" | "number" | "relation" | "sign" | "end";
  /** A relation is "<=", ">=" or "=", however it was written. */
  text: string;
  start: number;
  end: number;
  startsLine: boolean;
}

const GAP = /(?:\s+|\\[^\n]*|\/\*[^]*?\*\/)*/y;
const LETTER = String.raw`[^\s+\-*^<>=:[\]\\]`;
const PATTERNS: [Token["kind"], RegExp][] = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy],
  ["sign", /<->|->|[-+*^:[\]/]/y],
  ["relation", /[<>]=?|=[<>=]?/y],
  // Gurobi's names may hold an index in square brackets.
  ["name", new RegExp(String.raw`${LETTER}+(?:\[[^\s[\]]*\]${LETTER}*)*`, "y")],
];
const INFINITY = /^inf(inity)?$/i;
/** Solvers write this or more for no bound. */
const INFINITE = 1e20;

export class Tokens {
  private readonly ahead: Token[] = [];
  private at = 0;
  /** The token that an error is about. */
  private blamed?: Token;

  constructor(private readonly text: string) {}

  peek(offset = 0): Token {
    while (this.ahead.length <= offset) this.ahead.push(this.scan());
    return this.ahead[offset];
  }

  take(): Token {
    this.blamed = this.peek();
    return this.ahead.shift()!;
  }

  /** Takes the next token if it is this sign. */
  skip(sign: string): boolean {
    return this.isSign(sign) && Boolean(this.take());
  }

  isSign(sign: string, offset = 0): boolean {
    return this.peek(offset).kind === "sign" && this.peek(offset).text === sign;
  }

  /** A name and a colon. */
  label(): string | undefined {
    return this.hasLabel() ? [this.take(), this.take()][0].text : undefined;
  }

  hasLabel(): boolean {
    return ["name", "number"].includes(this.peek().kind) && this.isSign(":", 1);
  }

  expect(kind: Token["kind"], what: string): string {
    return this.peek().kind === kind ? this.take().text : this.refuse(what);
  }

  refuse(wanted: string): never {
    const { kind, text } = this.take();
    throw damaged(`Expected ${wanted}, but ${kind === "end" ? "the file ends" : `found ${quote(text)}`}.`);
  }

  /** The product of a run of pluses and minuses, or 0 if there is none. */
  signs(): number {
    let sign = 0;
    while (this.isSign("+") || this.isSign("-")) sign = (sign || 1) * (this.take().text === "-" ? -1 : 1);
    return sign;
  }

  /** How many tokens a signed number takes here, or 0 if there is none. */
  lengthOfNumber(): number {
    const signs = Number(this.isSign("+") || this.isSign("-"));
    const { kind, text } = this.peek(signs);
    return kind === "number" || (kind === "name" && INFINITY.test(text)) ? signs + 1 : 0;
  }

  /** A signed number, which may be infinite. */
  bound(): number {
    const sign = this.signs() || 1;
    const value = INFINITY.test(this.peek().text) && this.take() ? Infinity : Number(this.expect("number", "a number"));
    return sign * (value >= INFINITE ? Infinity : value) + 0;
  }

  place(): Place {
    const { start, end } = this.blamed ?? this.peek();
    return placeInText(this.text, Math.min(start, Math.max(0, this.text.length - 1)), end);
  }

  private scan(): Token {
    const { text } = this;
    GAP.lastIndex = this.at;
    const gap = GAP.exec(text)![0];
    const [start, startsLine] = [this.at + gap.length, this.at === 0 || gap.includes("\n")];
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = start;
      const found = pattern.exec(text)?.[0];
      if (!found) continue;
      this.at = start + found.length;
      const meaning = kind !== "relation" ? found : found.includes("<") ? "<=" : found.includes(">") ? ">=" : "=";
      return { kind, text: meaning, start, end: this.at, startsLine };
    }
    return { kind: "end", text: "", start, end: start, startsLine: true };
  }
}
