/** The MPS format, fixed and free, with the sections that CPLEX and Gurobi add for senses, quadratic terms and logic. */

import { type Place, placeInText, ProblemError, quote } from "../../error.js";
import { damaged, FlatModel, type FlatVariable, placingErrors, unsupported } from "../flat-model.js";
import { boundOf, fixedFields, freeFields, numberOf } from "./cards.js";
import { Columns } from "./columns.js";
import { type Row, Rows } from "./rows.js";
import { Sets } from "./sets.js";

/** The factor of an entry on the diagonal, and of one off it: some list a triangle, and some both halves. */
const QUADRATIC: Record<string, [number, number]> = {
  QUADOBJ: [0.5, 1],
  QSECTION: [0.5, 1],
  QMATRIX: [0.5, 0.5],
  QCMATRIX: [1, 1],
};
const REFUSED: Record<string, string> = {
  CSECTION: "a cone",
  GENCONS: "general constraints",
  PWLOBJ: "a piecewise-linear objective",
  PWLNAM: "piecewise-linear constraints",
  USERCUTS: "user cuts",
  SCENARIOS: "scenarios",
};
const SECTIONS = new Set([
  ..."NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS COLUMNS RHS RANGES BOUNDS SOS SETS INDICATORS ENDATA".split(" "),
  ...Object.keys({ ...QUADRATIC, ...REFUSED }),
]);
const REWRITE = "Write them as rows, with binary variables where they need any.";

/** Nothing in a file tells its format, but one with blanks in its names cannot be read as free. */
export function readMps(text: string, file: string): FlatModel {
  const errors: ProblemError[] = [];
  for (const fieldsOf of [freeFields, fixedFields]) {
    try {
      return new Sections(fieldsOf).read(text, file);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      errors.push(error);
    }
  }
  throw errors[1].line! > errors[0].line! ? errors[1] : errors[0];
}

class Sections {
  private readonly model = new FlatModel();
  private readonly rows = new Rows(this.model);
  private readonly columns = new Columns(this.model);
  private readonly sets = new Sets(this.model, this.columns);
  private section = "";
  private column?: FlatVariable;
  private quadratic?: Row;
  /** RHS, RANGES and BOUNDS may each hold several sets, of which a solver reads the first. */
  private readonly firstSets = new Map<string, string>();

  constructor(private readonly fieldsOf: (line: string) => string[]) {}

  read(text: string, file: string): FlatModel {
    let [start, end] = [0, -1];
    const place = (): Place => ({ file, ...placeInText(text, start, end) });
    return placingErrors(place, () => {
      while (end + 1 < text.length) {
        [start, end] = [end + 1, (text.indexOf("\n", end + 1) + 1 || text.length + 1) - 1];
        this.line(text.slice(start, end));
      }
      if (this.section !== "ENDATA") throw damaged("The file ends with no ENDATA.");
      this.rows.finish();
      this.columns.finish();
      return this.model;
    });
  }

  private line(line: string): void {
    // PuLP gives the sense in a comment alone.
    if (this.section === "" && line.trim() === "*SENSE:Maximize") this.rows.sign = -1;
    if (line[0] === "*" || line.trim() === "") return;
    const words = freeFields(line);
    const word = words[0].toUpperCase();
    const isIndented = line[0] === " " || line[0] === "\t";
    const isHeading = isIndented ? words.length === 1 : words.length <= 2 || this.section === "" || word === "CSECTION";
    // Older files have their quadratic terms in a second part.
    if (this.section === "ENDATA" && !(isHeading && Object.hasOwn(QUADRATIC, word)))
      this.model.warnings.add("The text after ENDATA is not used, but for quadratic terms.");
    else if (isHeading && SECTIONS.has(word)) this.open(word, line.trim().slice(word.length).trim() || undefined);
    else if (this.section.startsWith("OBJ")) this.objectiveSetting(line.trim());
    else if (this.section === "SOS" || this.section === "SETS") this.sets.read(words);
    else if (words.length === 1 || this.section === "" || this.section === "NAME") {
      const suggestion = "An MPS file has the sections NAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA.";
      throw new ProblemError(`There is no section ${quote(words[0])}.`, { suggestion });
    } else if (this.section === "COLUMNS" && words.includes("'MARKER'")) this.marker(words);
    else this.card(this.fieldsOf(line));
  }

  private open(section: string, rest?: string): void {
    if (Object.hasOwn(REFUSED, section)) throw unsupported(`${REFUSED[section]} (${section})`, REWRITE);
    this.section = section;
    this.quadratic = Object.hasOwn(QUADRATIC, section) ? this.rows.get(rest) : undefined;
    if (section.startsWith("OBJ") && rest) this.objectiveSetting(rest);
  }

  private objectiveSetting(text: string): void {
    if (this.section === "OBJNAME") this.rows.onlyObjective = text;
    else if (/^(min|max)(imi[sz]e)?$/i.test(text)) this.rows.sign = /^max/i.test(text) ? -1 : 1;
    else throw damaged(`Expected MIN or MAX, but found ${quote(text)}.`);
  }

  private marker(words: string[]): void {
    const kind = words.at(-1)!;
    if (kind === "'SOSORG'" || kind === "'SOSEND'") return this.sets.mark(kind === "'SOSORG'" ? words : undefined);
    if (kind !== "'INTORG'" && kind !== "'INTEND'") throw damaged("Expected 'INTORG' or 'INTEND' after 'MARKER'.");
    this.columns.areInteger = kind === "'INTORG'";
  }

  private card(all: string[]): void {
    const { section, rows, columns } = this;
    const comment = all.findIndex(
      (field, k) => k >= 2 && /^[$*]/.test(field) && !rows.has(field) && !columns.has(field),
    );
    const fields = comment < 0 ? all : all.slice(0, comment);
    if (section === "BOUNDS") return columns.readBound(fields, (set) => this.isInFirstSet(set));
    if (section === "INDICATORS") {
      if (fields.length !== 4 || fields[0].toUpperCase() !== "IF")
        throw damaged("Expected IF, a row, a column, and 0 or 1.");
      rows.get(fields[1]).only = { variable: columns.get(fields[2]), value: numberOf(fields[3]) };
      return;
    }
    if (section === "ROWS" || section === "LAZYCONS") return rows.declare(fields);
    // Only the name of a set may be left out.
    const isSide = section === "RHS" || section === "RANGES";
    if (isSide && fields.length % 2 === 0) fields.unshift("");
    if (fields.length !== 3 && fields.length !== 5)
      throw damaged("Expected a name, then one or two names with numbers.");
    for (let k = 1; k < fields.length; k += 2) {
      if (isSide) this.side(section, fields[0], fields[k], boundOf(fields[k + 1]));
      else if (this.quadratic) this.product(this.quadratic, fields[0], fields[k], coefficientOf(fields[k + 1]));
      else this.entry(fields[0], fields[k], coefficientOf(fields[k + 1]));
    }
  }

  /** In fixed format, a blank name continues the column before. */
  private entry(column: string, name: string, value: number): void {
    if (column !== "" && column !== this.column?.name) this.sets.include((this.column = this.columns.declare(column)));
    const { node } = this.column ?? this.columns.get(column);
    const { terms, weights } = this.rows.get(name);
    // SCIP writes a 0 for each quadratic term of a column.
    if (value === 0) return;
    if (terms.at(-1) === node) throw damaged(`This column has two entries in the row ${quote(name)}.`);
    terms.push(node);
    weights.push(value);
  }

  private side(section: "RHS" | "RANGES", set: string, name: string, value: number): void {
    const row = this.rows.get(name);
    if (!this.isInFirstSet(set)) return;
    if (row[section] !== undefined) throw damaged(`${section} has two entries for the row ${quote(name)}.`);
    row[section] = value;
  }

  private product({ terms, weights }: Row, first: string, second: string, value: number): void {
    terms.push(this.model.graph.mul(this.columns.get(first).node, this.columns.get(second).node));
    weights.push(value * QUADRATIC[this.section][first === second ? 0 : 1]);
  }

  private isInFirstSet(set: string): boolean {
    const { firstSets, section } = this;
    if (set !== "" && !firstSets.has(section)) firstSets.set(section, set);
    if (set === "" || firstSets.get(section) === set) return true;
    this.model.warnings.add(`${section} has several sets. Only the first, ${quote(firstSets.get(section)!)}, is used.`);
    return false;
  }
}

function coefficientOf(field: string): number {
  const value = numberOf(field);
  if (!Number.isFinite(value)) throw damaged("A coefficient cannot be infinite.");
  return value;
}
