/** The LP format of CPLEX, as Gurobi, HiGHS, Pyomo, PuLP and linopy write it too, with its section for several objectives. */

import { ProblemError } from "../../error.js";
import { damaged, FlatModel, type FlatVariable, placingErrors, UNUSED_PRIORITIES, unsupported } from "../flat-model.js";
import type { Scalar } from "../graph.js";
import { headingAt, type Section } from "./headings.js";
import { Tokens } from "./tokens.js";

const ATTRIBUTE = /^(priority|weight|abstol|reltol)$/i;
const AS_ROWS = "Write them as rows, with binary variables where they need any.";
const TURNED: Record<string, string> = { "<=": ">=", ">=": "<=", "=": "=" };

interface Range {
  lower: number;
  upper: number;
}

export function readLp(text: string, file: string): FlatModel {
  const tokens = new Tokens(text);
  return placingErrors(
    () => ({ file, ...tokens.place() }),
    () => new Sections(tokens).read(),
  );
}

class Sections {
  private readonly model = new FlatModel();
  private readonly byName = new Map<string, FlatVariable>();
  private readonly semicontinuous = new Set<FlatVariable>();
  private readonly binaries = new Set<FlatVariable>();

  constructor(private readonly tokens: Tokens) {}

  read(): FlatModel {
    const { tokens, model } = this;
    let section = this.open(() => false);
    if (!section) {
      const suggestion =
        "An LP file has the sections Minimize or Maximize, Subject To, Bounds, Generals, Binaries and End.";
      throw new ProblemError("This does not begin as an LP file does.", { suggestion });
    }
    for (; section && section !== "end";) section = this.readSection(section);
    if (!section) model.warnings.add("The LP file has no End, so it may be cut short.");
    else if (tokens.peek().kind !== "end") model.warnings.add("The text after End is not used.");
    for (const each of this.binaries) [each.lower, each.upper] = [Math.max(0, each.lower), Math.min(1, each.upper)];
    for (const variable of this.semicontinuous) {
      const { lower, upper } = variable;
      model.addSemicontinuous(Object.assign(variable, { lower: -Infinity, upper: Infinity }), lower, upper);
    }
    return model;
  }

  /** Returns the next section, if there is one. */
  private readSection(section: Section): Section | undefined {
    const { tokens } = this;
    if (section === "minimize" || section === "maximize") return this.objectives(section === "minimize" ? 1 : -1);
    const whole = (): FlatVariable => Object.assign(this.variable(), { isInteger: true });
    const readEntry = {
      rows: () => this.row(),
      bounds: () => this.bound(),
      generals: whole,
      binaries: () => this.binaries.add(whole()),
      semis: () => this.semicontinuous.add(this.variable()),
      sets: () => this.set(),
    }[section as string];
    if (!readEntry) throw unsupported(section, AS_ROWS);
    // Gurobi gives lazy constraints a level, on the line of their heading.
    if (section === "rows" && tokens.peek().kind === "number" && !tokens.peek().startsLine && tokens.peek(1).startsLine)
      tokens.take();
    while (tokens.peek().kind !== "end") {
      const next = this.open((word) => this.mayBeVariable(word, section !== "rows"));
      if (next) return next;
      readEntry();
    }
  }

  private open(isVariable: (word: string) => boolean): Section | undefined {
    const heading = headingAt(this.tokens, isVariable);
    for (let at = 0; heading && at < heading.length; at++) this.tokens.take();
    return heading?.section;
  }

  /** At the start of an entry. In a list of names, one that is known is a variable even alone on its line. */
  private mayBeVariable(word: string, isInList: boolean): boolean {
    const { kind, text, startsLine } = this.tokens.peek(1);
    const goesOn = !startsLine && (kind === "relation" || kind === "sign" || /^free$/i.test(text));
    return goesOn || (isInList && this.byName.has(word));
  }

  private objectives(sense: 1 | -1): Section | undefined {
    const { tokens, model } = this;
    if (/^multi$/i.test(tokens.peek().text) && tokens.isSign("-", 1) && /^objectives?$/i.test(tokens.peek(2).text))
      for (let at = 0; at < 3; at++) tokens.take();
    do {
      const name = tokens.label() ?? (model.objectives.length > 0 ? `obj${model.objectives.length + 1}` : "obj");
      let sign = sense;
      while (ATTRIBUTE.test(tokens.peek().text) && tokens.peek(1).text === "=") {
        const [key] = [tokens.take(), tokens.take()];
        if (tokens.bound() < 0 && /^weight$/i.test(key.text)) sign = -sense as 1 | -1;
        model.warnings.add(UNUSED_PRIORITIES);
      }
      const isEmpty =
        tokens.hasLabel() || (tokens.peek().startsLine && headingAt(tokens, (word) => this.mayBeVariable(word, false)));
      model.objectives.push({ name, sign, value: isEmpty ? 0 : this.sum() });
    } while (tokens.hasLabel());
    return (
      this.open(() => false) ??
      (tokens.peek().kind === "end" ? undefined : tokens.refuse("a sign, or the next section"))
    );
  }

  /** [name:] [binary = value ->] [number relation] sum relation number */
  private row(): void {
    const { tokens, model } = this;
    const name = tokens.label() ?? `c[${model.rows.length + 1}]`;
    if (tokens.isSign("<->", 3)) throw unsupported("an indicator constraint that holds both ways (<->)", AS_ROWS);
    const only = tokens.isSign("->", 3)
      ? { variable: this.variable(), value: (tokens.take(), tokens.bound()) }
      : undefined;
    if (only) tokens.take();
    const range = { lower: -Infinity, upper: Infinity };
    const body = this.limited(range, () => (tokens.peek().kind === "relation" ? 0 : this.sum()));
    model.addRow(name, body, range.lower, range.upper).only = only;
  }

  private bound(): void {
    const { tokens } = this;
    if (tokens.peek().kind === "name" && /^free$/i.test(tokens.peek(1).text)) {
      Object.assign(this.variable(), { lower: -Infinity, upper: Infinity });
      return void tokens.take();
    }
    const range: Partial<Range> = {};
    const variable = this.limited(range, () => this.variable());
    Object.assign(variable, range);
  }

  /** Something with a limit before it, after it, or both. */
  private limited<T>(range: Partial<Range>, read: () => T): T {
    const { tokens } = this;
    const limit = (relation: string, value: number): void => {
      if (relation !== "<=") range.lower = value;
      if (relation !== ">=") range.upper = value;
    };
    const length = tokens.lengthOfNumber();
    // In  0 >= 3  the first number is the body.
    const isLed = length > 0 && tokens.peek(length).kind === "relation" && !this.isLoneNumber(length + 1);
    if (isLed) {
      const value = tokens.bound();
      limit(TURNED[tokens.take().text], value);
    }
    const found = read();
    if (!isLed || tokens.peek().kind === "relation")
      limit(tokens.expect("relation", '"<=", ">=" or "="'), tokens.bound());
    return found;
  }

  /** Whether a signed number lies so far ahead, and ends its line. */
  private isLoneNumber(offset: number): boolean {
    const { tokens } = this;
    const at = offset + Number(tokens.isSign("+", offset) || tokens.isSign("-", offset));
    return tokens.peek(at).kind === "number" && tokens.peek(at + 1).startsLine;
  }

  /** [name:] S1:: variable:weight ... */
  private set(): void {
    const { tokens } = this;
    const name = tokens.isSign(":", 2) ? undefined : tokens.label();
    const type = /^s([12])$/i.exec(tokens.peek().text) ?? tokens.refuse('"S1::" or "S2::"');
    if (!(tokens.take() && tokens.skip(":") && tokens.skip(":"))) tokens.refuse('"::"');
    const members = [];
    while (tokens.hasLabel() && tokens.peek(2).kind !== "name" && !tokens.isSign(":", 2))
      members.push({ variable: this.variable(), weight: (tokens.take(), tokens.bound()) });
    this.model.sets.push({ name, width: Number(type[1]), members });
  }

  /** Terms, up to the first that no sign leads to. Within square brackets they are products. */
  private sum(isQuadratic = false): Scalar {
    const { tokens } = this;
    const terms: Scalar[] = [];
    const weights: number[] = [];
    for (let sign = tokens.signs() || 1; sign !== 0; sign = tokens.signs()) {
      const hasNumber = tokens.peek().kind === "number";
      weights.push(sign * (hasNumber ? Number(tokens.take().text) : 1));
      const { kind, startsLine } = tokens.peek();
      const isNext = kind === "name" && !tokens.hasLabel() && !headingAt(tokens, () => !startsLine);
      if (!isQuadratic && tokens.skip("[")) terms.push(this.brackets());
      else terms.push(hasNumber && !isNext ? 1 : isQuadratic ? this.product() : this.variable().node);
    }
    return this.model.graph.sum(terms, weights);
  }

  private brackets(): Scalar {
    const { tokens } = this;
    const inside = tokens.isSign("]") ? 0 : this.sum(true);
    if (!tokens.skip("]")) tokens.refuse('a sign or "]"');
    return tokens.skip("/") ? this.model.graph.div(inside, Number(tokens.expect("number", "a number"))) : inside;
  }

  private product(): Scalar {
    const { tokens } = this;
    const { node } = this.variable();
    if (tokens.skip("*")) return this.model.graph.mul(node, this.variable().node);
    if (!tokens.skip("^")) tokens.refuse('"*" or "^ 2"');
    if (Number(tokens.expect("number", "2")) !== 2) throw damaged("Within square brackets, a power has to be 2.");
    return this.model.graph.mul(node, node);
  }

  private variable(): FlatVariable {
    const name = this.tokens.expect("name", "the name of a variable");
    if (!this.byName.has(name)) this.byName.set(name, this.model.addVariable(name, 0));
    return this.byName.get(name)!;
  }
}
