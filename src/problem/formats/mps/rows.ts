/** The rows of an MPS file: each N row is an objective, and the others are constraints. */

import { quote } from "../../error.js";
import { damaged, type FlatModel, type FlatRow, UNUSED_PRIORITIES } from "../flat-model.js";
import { checkCount, type Scalar } from "../graph.js";
import { numberOf } from "./cards.js";

export interface Row {
  kind: string;
  terms: Scalar[];
  weights: number[];
  RHS?: number;
  RANGES?: number;
  only?: FlatRow["only"];
  /** An objective with a negative weight goes against the model's sense. */
  isReversed: boolean;
}

/** CPLEX and Gurobi follow the name of an objective with its priority, its weight and two tolerances. */
const FIELDS_WITH_PRIORITY = 6;

export class Rows {
  sign: 1 | -1 = 1;
  /** From OBJNAME. The other N rows are then only names for their sums. */
  onlyObjective?: string;
  private readonly byName = new Map<string, Row>();

  constructor(private readonly model: FlatModel) {}

  declare(fields: string[]): void {
    const [kind, name] = [fields[0].toUpperCase(), fields[1]];
    const hasPriority = kind === "N" && fields.length === FIELDS_WITH_PRIORITY;
    if (!/^[NELG]$/.test(kind) || (fields.length !== 2 && !hasPriority)) {
      throw damaged("Expected N, E, L or G, and the name of a row.");
    }
    if (this.byName.has(name)) throw damaged(`The row ${quote(name)} is repeated.`);
    checkCount("constraints", this.byName.size + 1);
    const [, weight = 1] = fields.slice(2).map(numberOf);
    if (hasPriority) this.model.warnings.add(UNUSED_PRIORITIES);
    this.byName.set(name, { kind, terms: [], weights: [], isReversed: weight < 0 });
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  /** With no name, the first objective. */
  get(name = this.onlyObjective): Row {
    const row = name === undefined ? [...this.byName.values()].find(({ kind }) => kind === "N") : this.byName.get(name);
    if (!row) throw damaged(name === undefined ? "ROWS has no objective." : `ROWS has no row ${quote(name)}.`);
    return row;
  }

  finish(): void {
    const { model, onlyObjective } = this;
    if (onlyObjective !== undefined && this.get().kind !== "N") throw damaged("OBJNAME does not name an N row.");
    for (const [name, row] of this.byName) {
      const { kind, terms, weights, RHS = 0, RANGES } = row;
      const body = model.graph.sum(terms, weights, kind === "N" ? -RHS : 0);
      if (kind !== "N") model.addRow(name, body, ...boundsOf(kind, RHS, RANGES)).only = row.only;
      else if ((onlyObjective ?? name) !== name) model.addRow(name, body, -Infinity, Infinity);
      else model.objectives.push({ name, sign: row.isReversed === this.sign > 0 ? -1 : 1, value: body });
      if (kind === "N" && RANGES !== undefined)
        model.warnings.add(`The range of the N row ${quote(name)} is not used.`);
    }
  }
}

function boundsOf(kind: string, side: number, range?: number): [number, number] {
  const width = Math.abs(range ?? (kind === "E" ? 0 : Infinity));
  const goesDown = kind === "L" || (kind === "E" && (range ?? 0) < 0);
  if (width === Infinity) return goesDown ? [-Infinity, side] : [side, Infinity];
  return goesDown ? [side - width, side] : [side, side + width];
}
