/** AMPL's .nl format, text and binary (Gay, "Writing .nl Files", 2005): a header, then segments in any order. */

import { ProblemError, quote } from "../../error.js";
import { grouped } from "../../text/words.js";
import { damaged, FlatModel, type FlatRow, type OrderedSet, placingErrors, unsupported } from "../flat-model.js";
import type { Scalar } from "../graph.js";
import { type Reading, readExpression } from "./expression.js";
import { type Header, NO_COMPLEMENTARITY, readHeader } from "./header.js";
import { BinaryInput, type Input, TextInput } from "./input.js";
import { readIndicators } from "./logic.js";

/** The text of the files of names beside it. */
export type NameFiles = Partial<Record<"col" | "row", string>>;

const LONGEST_HEADER = 4096;
/** With these suffixes AMPL marks sets that it has also written out as rows with binary variables. */
const WRITTEN_OUT = ["sos", "sosref"];
/** In the kind of a suffix: the bit for real values, and those that are 0 if it is on variables. */
const SUFFIX = { real: 4, subject: 3 };

export function headerOf(content: string | Buffer, file: string): Header {
  return readHeader(typeof content === "string" ? content : content.toString("latin1", 0, LONGEST_HEADER), file);
}

export function readNl(content: string | Buffer, names: NameFiles, file: string): FlatModel {
  const isText = typeof content === "string";
  const header = headerOf(content, file);
  const input = isText
    ? new TextInput(content, header.end)
    : new BinaryInput(content, header.end + 1, header.isLittleEndian);
  const { model, logical } = placingErrors(
    () => ({ file, ...input.place() }),
    () => {
      if (header.variables + header.constraints + header.objectives + header.logicalConstraints > content.length) {
        throw damaged("The file is too short for the counts in its header.");
      }
      return new Segments(header, input).read();
    },
  );
  if (isText && !/\n\s*$/.test(content.slice(-LONGEST_HEADER))) {
    model.warnings.add(`The last line of ${file} has no end, so its last number may be cut short.`);
  }
  giveNames(model.variables, "col", header.definedVariables);
  giveNames([...model.rows, ...logical, ...model.objectives], "row", 0);
  for (const { name, rows } of logical)
    rows.forEach((row, at) => model.rows.push({ ...row, name: rows.length > 1 ? `${name}[${at + 1}]` : name }));
  return model;

  function giveNames(items: { name: string }[], kind: keyof NameFiles, spare: number): void {
    const [text, ending] = [names[kind], `.${kind}`];
    if (text === undefined) return;
    const lines = text.split("\n").filter((line) => line.trim() !== "");
    if (lines.length < items.length || lines.length > items.length + spare) {
      const message = `The ${ending} file beside it has ${grouped(lines.length)} names, and should have ${grouped(items.length)}.`;
      throw new ProblemError(message, {
        file,
        suggestion: "It may be from another model. Write it again, or delete it.",
      });
    }
    items.forEach((item, i) => (item.name = lines[i].trim()));
    if (items.some(({ name }) => name.length > header.longestNames[kind]))
      model.warnings.add(
        `The header says that the ${ending} file beside it was not written with this model. Its names are used, but if it is left from an earlier one, they may be swapped. Write the model again with its names, or delete that file.`,
      );
  }
}

/** A logical constraint, as the rows that it comes to. */
interface Logical {
  name: string;
  rows: Omit<FlatRow, "name">[];
}

class Segments {
  private readonly model = new FlatModel();
  private readonly defined = new Map<number, Scalar>();
  private readonly seen = new Set<string>();
  private readonly entries = { J: 0, G: 0 };
  private readonly reading: Reading;
  private readonly logical: Logical[] = [];
  /** By variable: the number of its special ordered set, negative for one of type 2; and its weight there. */
  private readonly ordered = { sosno: new Map<number, number>(), ref: new Map<number, number>() };

  constructor(
    private readonly header: Header,
    private readonly input: Input,
  ) {
    const { model } = this;
    const { hasShortOpcodes } = header;
    this.reading = { input, graph: model.graph, hasShortOpcodes, variable: () => this.variable() };
    for (let j = 1; j <= header.variables; j++) model.addVariable(`x[${j}]`);
    for (let i = 1; i <= header.constraints; i++) model.addRow(`c[${i}]`, 0, -Infinity, Infinity);
    for (let i = 1; i <= header.objectives; i++) model.objectives.push({ name: `f${i}`, sign: 1, value: 0 });
    for (let i = 1; i <= header.logicalConstraints; i++) this.logical.push({ name: `logical[${i}]`, rows: [] });
  }

  read(): { model: FlatModel; logical: Logical[] } {
    const { model, header } = this;
    for (let letter; (letter = this.input.letter());) this.segment(letter);
    this.checkWhole();
    for (const variable of header.integers.flatMap((range) => model.variables.slice(...range)))
      variable.isInteger = true;
    for (const variable of model.variables.slice(...header.binaries)) {
      [variable.lower, variable.upper] = [Math.max(0, variable.lower), Math.min(1, variable.upper)];
    }
    this.addSets();
    return { model, logical: this.logical };
  }

  private addSets(): void {
    const { model, ordered } = this;
    const byNumber = new Map<number, OrderedSet>();
    for (const [j, number] of ordered.sosno) {
      if (number !== 0 && !byNumber.has(number)) byNumber.set(number, { width: number > 0 ? 1 : 2, members: [] });
      byNumber.get(number)?.members.push({ variable: model.variables[j], weight: ordered.ref.get(j) ?? 0 });
    }
    for (const set of byNumber.values()) model.sets.push(set);
  }

  private segment(letter: string): void {
    const { input, model, header } = this;
    const { graph, variables, rows, objectives } = model;
    switch (letter) {
      case "C":
      case "J": {
        const row = rows[this.once(letter, rows.length)];
        row.body = graph.add(row.body, letter === "C" ? readExpression(this.reading) : this.linear(letter));
        return;
      }
      case "O":
      case "G": {
        const objective = objectives[this.once(letter, objectives.length)];
        if (letter === "O") objective.sign = this.index(2) === 0 ? 1 : -1;
        objective.value = graph.add(
          objective.value,
          letter === "O" ? readExpression(this.reading) : this.linear(letter),
        );
        return;
      }
      case "V": {
        const number = this.once(letter, variables.length + header.definedVariables);
        if (number < variables.length) throw damaged(`${number} is the number of a variable, and cannot be defined.`);
        const [count] = [input.integer(), input.integer()];
        return void this.defined.set(number, graph.add(this.terms(count), readExpression(this.reading)));
      }
      case "r":
      case "b":
        this.seen.add(letter);
        for (const item of letter === "r" ? rows : variables) [item.lower, item.upper] = this.bounds();
        return;
      case "x":
        return this.records(input.integer(), () => (variables[this.index(variables.length)].start = input.real()));
      case "d":
        return this.records(input.integer(), () => {
          this.index(rows.length);
          if (input.real() !== 0) model.warnings.add("The first guesses at multipliers are not used.");
        });
      case "k":
      case "K":
        this.seen.add("k");
        return this.records(input.integer(), () => input.integer());
      case "S":
        return this.suffix();
      case "F":
        for (let k = 0; k < 3; k++) input.integer();
        throw unsupported(`the imported function ${quote(input.word())}`, "Write it as a formula, or use a `model`.");
      case "L":
        this.logical[this.once(letter, this.logical.length)].rows = readIndicators(this.reading, model);
        return;
      default:
        throw damaged(`No segment starts with ${quote(letter)}.`);
    }
  }

  private records(count: number, read: () => unknown): void {
    if (count < 0) throw damaged(`A segment cannot have ${count} entries.`);
    for (let k = 0; k < count; k++) {
      this.input.record();
      read();
    }
  }

  private index(end: number): number {
    const index = this.input.integer();
    if (index >= 0 && index < end) return index;
    throw damaged(`Expected a number from 0 to ${end - 1}, but found ${index}.`);
  }

  private once(letter: string, end: number): number {
    const index = this.index(end);
    if (this.seen.size < this.seen.add(letter + index).size) return index;
    throw damaged(`The segment ${letter}${index} is repeated.`);
  }

  private variable(): Scalar {
    const { variables } = this.model;
    const number = this.index(variables.length + this.header.definedVariables);
    const found = number < variables.length ? variables[number].node : this.defined.get(number);
    if (found === undefined) throw damaged(`The defined variable ${number} is used before its segment.`);
    return found;
  }

  private linear(letter: "J" | "G"): Scalar {
    const count = this.input.integer();
    this.entries[letter] += count;
    return this.terms(count);
  }

  private terms(count: number): Scalar {
    const [terms, weights]: [Scalar[], number[]] = [[], []];
    this.records(count, () => terms.push(this.variable()) && weights.push(this.input.real()));
    return this.model.graph.sum(terms, weights);
  }

  private bounds(): [number, number] {
    const { input } = this;
    const kind = input.letter();
    if (kind === "0") return [input.real(), input.real()];
    if (kind === "1") return [-Infinity, input.real()];
    if (kind === "2") return [input.real(), Infinity];
    if (kind === "3") return [-Infinity, Infinity];
    if (kind === "5") throw unsupported("a complementarity constraint", NO_COMPLEMENTARITY);
    if (kind !== "4")
      throw damaged(`Expected a kind of bound, from 0 to 4, but found ${kind ? quote(kind) : "the end"}.`);
    const value = input.real();
    return [value, value];
  }

  private suffix(): void {
    const { input } = this;
    const [kind, count, name] = [input.integer(), input.integer(), input.word()];
    const values = (name === "sosno" || name === "ref") && !(kind & SUFFIX.subject) ? this.ordered[name] : undefined;
    if (count > 0 && !values && !WRITTEN_OUT.includes(name))
      this.model.warnings.add(`The suffix ${quote(name)} is not used.`);
    this.records(count, () => {
      const index = values ? this.index(this.header.variables) : input.integer();
      const value = kind & SUFFIX.real ? input.real() : input.integer();
      values?.set(index, value);
    });
  }

  /** A file that is cut between two segments shows it only here. */
  private checkWhole(): void {
    const { header, seen, entries } = this;
    const need = (segment: string): void => {
      if (!seen.has(segment)) throw damaged(`The file ends with no segment ${segment}.`);
    };
    for (let i = 0; i < header.nonlinearConstraints; i++) need(`C${i}`);
    for (let i = 0; i < header.objectives; i++) need(`O${i}`);
    for (let i = 0; i < header.logicalConstraints; i++) need(`L${i}`);
    if (header.constraints > 0) need("r");
    need("b");
    // SCIP counts J entries that it does not write. It writes no k segment either, which others have before J and G.
    const hasOwnCount = !seen.has("k") && entries.J + entries.G > 0;
    for (const letter of hasOwnCount ? (["G"] as const) : (["J", "G"] as const)) {
      if (entries[letter] >= header.entries[letter]) continue;
      throw damaged(
        `The file ends after ${entries[letter]} of the ${header.entries[letter]} entries of its ${letter} segments.`,
      );
    }
  }
}
