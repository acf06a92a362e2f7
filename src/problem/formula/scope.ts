/** The names of a problem, and what it has spent of the limits. */

import type { Entry, Part } from "../documents/entry.js";
import { quote } from "../error.js";
import type { Constant, Expression } from "../expression.js";
import type { Variables, VariableBlock } from "../problem.js";
import type { Frame } from "./frame.js";
import type { Layout } from "./indexing.js";
import { type Limit, LIMITS, overLimit } from "../limits.js";
import { BINARY_FUNCTIONS, UNARY_FUNCTIONS } from "../operators/table.js";
import { parseFormula } from "./parse.js";
import type { Formula } from "./syntax.js";
import { canonicalName, isName, KEYWORDS } from "./tokens.js";

export const REDUCTIONS: readonly string[] = ["sum", "prod", "min", "max"];
export const FUNCTIONS: readonly string[] = [
  ...UNARY_FUNCTIONS,
  ...["ceil", "round"],
  ...BINARY_FUNCTIONS,
  ...REDUCTIONS,
  ...["dot", "norm", "if", "interp", "spline"],
];
/** Problem files may use the name of any other function as their own, so this list never grows. */
const RESERVED: ReadonlySet<string> = new Set(
  "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh abs floor sum prod min max atan2 mod".split(" "),
);
export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["inf", Infinity],
]);

export type Role =
  "a parameter" | "a variable" | "a model output" | "a named formula" | "an objective" | "a constraint";

export type Binding = {
  /** The ways to index it. A table of one row serves both as a list and as a matrix. */
  layouts: Layout[];
  /** A further word for when it is indexed in another way. */
  hint?: string;
  unit?: string;
} & (
  | { kind: "constant"; value: Constant }
  | { kind: "variable" | "output"; offset: number; labels?: readonly string[] }
  | { kind: "formula"; source: Expression }
  /** A list while it is being defined. `positionsOf` tells which of its entries each row of a frame belongs to. */
  | { kind: "recurrence"; source: Expression; positionsOf(frame: Frame): Int32Array }
);

export function isReserved(name: string): boolean {
  return KEYWORDS.has(name) || RESERVED.has(name) || CONSTANTS.has(name);
}

const LONGEST_GUESS = 60;

/** Refuses text that is not a name, and offers one like it. */
export function checkName(text: string, entry: Entry, part: Part): void {
  if (isName(text)) return;
  const guess = text
    .slice(0, LONGEST_GUESS)
    .match(/\p{L}[\p{L}\p{Nd}]*|(?<=\p{L}.*)\p{Nd}+/gu)
    ?.join("_");
  const advice = `Start with a letter, and go on with letters, digits or "_"${guess ? `, as in ${quote(guess)}` : ""}.`;
  entry.fail(`${quote(text)} is not a name.`, advice, part);
}

export class Scope {
  /** The names that some formula has read. */
  readonly used = new Set<string>();
  private readonly spent = new Map<Limit, number>();

  constructor(
    /** Every name that the problem declares, also those that cannot be used yet. */
    readonly roles = new Map<string, Role>(),
    readonly bindings = new Map<string, Binding>(),
    /** The depth of each node that is not a leaf. */
    readonly depths = new WeakMap<Expression, number>(),
    /** Empty until the variables are read. */
    public variables: Variables = { blocks: [], lower: new Float64Array(), upper: new Float64Array(), discrete: [] },
  ) {}

  blockOf(variable: number): VariableBlock {
    return this.variables.blocks.findLast(({ offset }) => offset <= variable)!;
  }

  /** The same names with nothing spent, so that any number of later questions can be put to one problem. */
  afresh(): Scope {
    return new Scope(this.roles, this.bindings, this.depths, this.variables);
  }

  /** Returns the name as formulas spell it. */
  declare(text: string, role: Role, entry: Entry, part: Part = "key"): string {
    checkName(text, entry, part);
    const name = canonicalName(text);
    if (isReserved(name)) {
      entry.fail(`${quote(name)} is part of the formula language.`, `Choose another name, such as "${name}_".`, part);
    }
    const earlier = this.roles.get(name);
    if (earlier) entry.fail(`${quote(name)} is already the name of ${earlier}.`, "Rename one of the two.", part);
    this.roles.set(name, role);
    return name;
  }

  spend(limit: Limit, amount: number, entry: Entry, suggestion: string, part?: Part): void {
    const total = (this.spent.get(limit) ?? 0) + amount;
    if (total > LIMITS[limit]) entry.fail(overLimit(limit), suggestion, part);
    this.spent.set(limit, total);
  }

  parse(entry: Entry): Formula {
    if (typeof entry.value === "string") {
      this.spend("formulaCharacters", entry.value.length, entry, "Use loops, and put the coefficients in tables.");
    }
    return parseFormula(entry);
  }
}
