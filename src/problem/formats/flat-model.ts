/** What each reader of another tool's file gives: named scalars, with bounds. */

import { type Place, ProblemError, quote } from "../error.js";
import { checkCount, Graph, type Node, type Scalar } from "./graph.js";

export interface FlatVariable {
  name: string;
  node: Node;
  lower: number;
  upper: number;
  isInteger: boolean;
  /** Of a switch that the file does not have. */
  isAdded?: boolean;
  /** NaN for none. */
  start: number;
}

/** lower <= body <= upper. With no finite bound it is only a name for its body. */
export interface FlatRow {
  name: string;
  body: Scalar;
  lower: number;
  upper: number;
  /** Of an indicator constraint: it holds only where this binary variable has this value. */
  only?: { variable: FlatVariable; value: number };
}

/** At most `width` members are not 0, and those are neighbours in the order of their weights. */
export interface OrderedSet {
  name?: string;
  width: number;
  members: { variable: FlatVariable; weight: number }[];
}

export interface FlatObjective {
  name: string;
  sign: 1 | -1;
  value: Scalar;
}

export const WRITE_AGAIN = "The file may be damaged or cut short. Write it again.";

export const UNUSED_PRIORITIES =
  "The priorities and weights of objectives are not used, but for their signs. For priorities, use pick --within.";

export class FlatModel {
  readonly graph = new Graph();
  readonly variables: FlatVariable[] = [];
  readonly rows: FlatRow[] = [];
  readonly objectives: FlatObjective[] = [];
  readonly sets: OrderedSet[] = [];
  readonly parameters: string[] = [];
  /** All that was read and not used, or read in one of several ways. */
  readonly warnings = new Set<string>();

  addVariable(name: string, lower = -Infinity, upper = Infinity): FlatVariable {
    checkCount("variables", this.variables.length + 1);
    const node = this.graph.variable(this.variables.length);
    const variable = { name, node, lower, upper, isInteger: false, start: NaN };
    this.variables.push(variable);
    return variable;
  }

  addSwitch(name: string): Node {
    return Object.assign(this.addVariable(name, 0, 1), { isInteger: true, isAdded: true }).node;
  }

  /** The variable that a formula is, if it is no more than that. */
  variableOf(scalar: Scalar | undefined): FlatVariable | undefined {
    return typeof scalar === "object" && scalar.operator === "variable" ? this.variables[scalar.value] : undefined;
  }

  addRow(name: string, body: Scalar, lower: number, upper: number): FlatRow {
    checkCount("constraints", this.rows.length + 1);
    const row = { name, body, lower, upper };
    this.rows.push(row);
    return row;
  }

  /** x is 0 or within [least, most]:  least * on <= x <= most * on,  for a new binary variable `on`. */
  addSemicontinuous(variable: FlatVariable, least: number, most: number): void {
    const { name, node } = variable;
    if (!Number.isFinite(least) || !Number.isFinite(most)) {
      const message = `The semicontinuous variable ${quote(name)} has an infinite bound.`;
      throw new ProblemError(message, { suggestion: "Give it finite bounds, as tight as you know them." });
    }
    variable.lower = Math.max(variable.lower, Math.min(0, least));
    variable.upper = Math.min(variable.upper, Math.max(0, most));
    if (least <= 0 && most >= 0) return;
    const on = this.addSwitch(`${name}.on`);
    this.addRow(`${name}.least`, this.graph.sum([node, on], [1, -least]), 0, Infinity);
    this.addRow(`${name}.most`, this.graph.sum([node, on], [1, -most]), -Infinity, 0);
  }
}

/** Gives a place to each error of `read` that has none. */
export function placingErrors<T>(place: () => Place, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ProblemError) || error.file !== undefined) throw error;
    throw new ProblemError(error.reason, { ...place(), suggestion: error.suggestion });
  }
}

export function unsupported(what: string, suggestion: string): ProblemError {
  return new ProblemError(`The model has ${what}, which paretobox cannot solve.`, { suggestion });
}

export function damaged(message: string): ProblemError {
  return new ProblemError(message, { suggestion: WRITE_AGAIN });
}
