/**
 * Special ordered sets (Beale and Tomlin 1970) and indicator constraints, as rows with binary variables. Each says that a
 * row holds while a switch is on. Where the model bounds that row's body, it becomes linear by the least M that will do.
 * Elsewhere it is multiplied by the switch, which is as exact, but has to be searched for.
 */

import { ProblemError, quote } from "../error.js";
import type { FlatModel, FlatRow, OrderedSet } from "./flat-model.js";
import type { Scalar } from "./graph.js";
import { Ranges } from "./ranges.js";

export function rewriteLogic(model: FlatModel): void {
  const { graph, sets } = model;
  const conditional = model.rows.filter(({ only }) => only);
  if (sets.length + conditional.length === 0) return;
  const ranges = new Ranges(model);
  const switched = ({ name, body, lower, upper }: FlatRow, on: Scalar): FlatRow[] => {
    const [least, most] = ranges.of(body);
    const sides = [
      { side: "lower", excess: graph.sub(Number.isFinite(lower) ? lower : 0, body), big: lower - least, bound: lower },
      { side: "upper", excess: graph.sub(body, Number.isFinite(upper) ? upper : 0), big: most - upper, bound: upper },
    ].filter(({ bound, big }) => Number.isFinite(bound) && big > 0);
    if (sides.some(({ big }) => big === Infinity))
      model.warnings.add(
        "Some variables in special ordered sets or indicator constraints have no bounds, even by the other rows. With bounds, the model stays linear and its front can be proved.",
      );
    return sides.map(({ side, excess, big }) => ({
      name: sides.length > 1 ? `${name}.${side}` : name,
      body: big < Infinity ? graph.sub(excess, graph.mul(big, graph.sub(1, on))) : graph.mul(on, excess),
      lower: -Infinity,
      upper: 0,
    }));
  };
  const rows = model.rows.splice(0).flatMap((row) => (row.only ? switched(row, switchOf(model, row)) : [row]));
  for (const row of rows) model.rows.push(row);
  const names = new Set<string>();
  sets.forEach((set, at) => {
    const name = set.name && !names.has(set.name) ? set.name : `${set.name ?? "sos"}${at + 1}`;
    names.add(name);
    for (const { row, on } of zerosOf(model, set, name)) model.rows.push(...switched(row, on));
  });
}

function switchOf({ graph }: FlatModel, { name, only }: FlatRow): Scalar {
  const { variable, value } = only!;
  if (variable.isInteger && variable.lower >= 0 && variable.upper <= 1 && (value === 0 || value === 1))
    return value === 1 ? variable.node : graph.sub(1, variable.node);
  throw new ProblemError(`The indicator constraint ${quote(name)} depends on ${quote(variable.name)} being ${value}.`, {
    suggestion: "That has to be a binary variable, and 0 or 1.",
  });
}

/** One window of `width` neighbours is chosen. Each member is 0 unless it lies in that. */
function zerosOf(model: FlatModel, { width, members }: OrderedSet, name: string): { row: FlatRow; on: Scalar }[] {
  const sorted = members.toSorted((a, b) => a.weight - b.weight);
  if (width > 1 && sorted.some(({ weight }, at) => weight === sorted[at - 1]?.weight))
    throw new ProblemError(`Two members of the special ordered set ${quote(name)} have the same weight.`, {
      suggestion: "The weights give their order, so let them differ.",
    });
  if (sorted.length <= width) return [];
  const { graph } = model;
  const windows = sorted.slice(width - 1).map((_, at) => model.addSwitch(`${name}.on[${at + 1}]`));
  model.addRow(`${name}.one`, graph.sum(windows), 1, 1);
  return sorted.map(({ variable }, at) => ({
    row: { name: `${name}.zero[${at + 1}]`, body: variable.node, lower: 0, upper: 0 },
    on: graph.sub(1, graph.sum(windows.slice(Math.max(0, at - width + 1), at + 1))),
  }));
}
