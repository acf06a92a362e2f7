/** The variables of an MPS file, and its BOUNDS section. */

import { quote } from "../../error.js";
import { damaged, type FlatModel, type FlatVariable } from "../flat-model.js";
import { boundOf } from "./cards.js";

const WITH_VALUE = ["LO", "UP", "FX", "LI", "UI", "SC", "SI"];
const WITHOUT_VALUE = ["FR", "MI", "PL", "BV"];

export class Columns {
  /** Between the markers INTORG and INTEND. */
  areInteger = false;
  private readonly byName = new Map<string, FlatVariable>();
  private readonly bounded = new Set<FlatVariable>();
  private readonly withLower = new Set<FlatVariable>();
  private readonly semicontinuous = new Set<FlatVariable>();

  constructor(private readonly model: FlatModel) {}

  declare(name: string): FlatVariable {
    let variable = this.byName.get(name);
    if (!variable) this.byName.set(name, (variable = this.model.addVariable(name, 0)));
    variable.isInteger ||= this.areInteger;
    return variable;
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  get(name: string | undefined): FlatVariable {
    const variable = this.byName.get(name ?? "");
    if (!variable) throw damaged(name ? `COLUMNS has no column ${quote(name)}.` : "The name of a column is missing.");
    return variable;
  }

  /** A kind, the name of a set of bounds unless it is left out, a column, and for most kinds a value. */
  readBound([code, ...rest]: string[], isInFirstSet: (set: string) => boolean): void {
    const kind = code.toUpperCase();
    if (!WITH_VALUE.includes(kind) && !WITHOUT_VALUE.includes(kind)) {
      throw damaged(`There is no kind of bound ${quote(code)}.`);
    }
    if (rest.length > 3) throw damaged("This line has too many fields.");
    const needsValue = WITH_VALUE.includes(kind) && kind !== "SC";
    const hasSet = rest.length === 3 || (rest.length === 2 && !needsValue && this.byName.has(rest[1]));
    const [set, name, field] = hasSet ? rest : ["", ...rest];
    const variable = this.get(name);
    const value = needsValue || field !== undefined ? boundOf(field) : Infinity;
    if (!isInFirstSet(set)) return;
    const lower = { LO: value, LI: value, FX: value, FR: -Infinity, MI: -Infinity, BV: 0 }[kind];
    const upper = { UP: value, UI: value, FX: value, SC: value, SI: value, FR: Infinity, PL: Infinity, BV: 1 }[kind];
    variable.lower = lower ?? variable.lower;
    variable.upper = upper ?? variable.upper;
    variable.isInteger ||= kind === "BV" || (kind.endsWith("I") && kind !== "MI");
    this.bounded.add(variable);
    if (lower !== undefined) this.withLower.add(variable);
    if (kind.startsWith("S")) this.semicontinuous.add(variable);
  }

  /** The defaults on which solvers differ are those of CPLEX, each with a warning. */
  finish(): void {
    const { model } = this;
    const warnOf = (variables: FlatVariable[], what: string): FlatVariable[] => {
      const others = variables.length > 1 ? ` and ${variables.length - 1} more` : "";
      if (variables.length > 0) model.warnings.add(`${what}: ${quote(variables[0].name)}${others}.`);
      return variables;
    };
    const bare = model.variables.filter((variable) => variable.isInteger && !this.bounded.has(variable));
    for (const variable of warnOf(bare, "An integer column with no bounds is read as binary")) variable.upper = 1;
    const negative = model.variables.filter((variable) => variable.upper < 0 && !this.withLower.has(variable));
    for (const variable of warnOf(negative, "A column with only a negative upper bound has no lower bound")) {
      variable.lower = -Infinity;
    }
    for (const variable of this.semicontinuous) {
      const { lower, upper } = variable;
      model.addSemicontinuous(Object.assign(variable, { lower: -Infinity, upper: Infinity }), lower, upper);
    }
  }
}
