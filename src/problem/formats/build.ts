/** From a flat model to a `Problem`. */

import { ProblemError, quote } from "../error.js";
import type { Constraint, Problem } from "../problem.js";
import { type Bodies, movedConstant } from "../sections/candidates.js";
import { type Senses, withSenses } from "../sections/senses.js";
import { withoutZeroNorms } from "../sections/zero-norms.js";
import { arrangeVariables } from "./blocks.js";
import type { FlatModel, FlatObjective } from "./flat-model.js";
import type { Scalar } from "./graph.js";
import { groupIntoLoops } from "./loops.js";

const ADD_ONE = "--minimize NAME or --maximize NAME makes a variable or a constraint's body one more.";

interface Family {
  names: string[];
  equality: boolean;
  scalars: Scalar[];
}

export function buildFromFlat(model: FlatModel, senses: Senses): Omit<Problem, "source"> {
  const { warnings } = model;
  if (model.variables.length === 0) {
    throw new ProblemError("The model has no variables.", { suggestion: "Check that this is the right file." });
  }
  checkNames(model);
  const { variables, places } = arrangeVariables(model.variables);
  const goals = objectivesOf(model, senses);
  const families = familiesOf(model);
  const values = groupIntoLoops(
    model,
    [...goals.map(({ value }) => [value]), ...families.map(({ scalars }) => scalars)],
    places,
  );
  const objectives = goals.map(({ name, sign }, i) => ({ name, sign, value: values[i] }));
  const constraints = families.map(({ names, equality }, i): Constraint => ({
    names,
    equality,
    value: values[goals.length + i],
  }));
  for (const { name, value } of objectives) {
    if (value.kind === "constant") warnings.add(`The objective ${quote(name)} does not depend on the variables.`);
  }
  return {
    ...variables,
    parameters: model.parameters,
    formulas: [],
    objectives,
    constraints: withoutZeroNorms(constraints),
    options: {},
    warnings: [...warnings],
  };
}

/** The rows without their bounds. Finding the loops uses a model up, so this takes one that was just read. */
export function bodiesOf(model: FlatModel): Bodies {
  checkNames(model);
  const [body] = groupIntoLoops(model, [model.rows.map((row) => row.body)], arrangeVariables(model.variables).places);
  return { names: model.rows.map(({ name }) => name), body };
}

/** Names are printed, and each must tell its column from all others. */
export function checkNames({ variables, rows, objectives, warnings }: FlatModel): void {
  for (const { name } of [...variables, ...rows, ...objectives]) {
    if (name.trim() !== "" && !/\p{Cc}/u.test(name)) continue;
    throw new ProblemError(`The name ${quote(name)} is blank or has a control character.`, {
      suggestion: "Rename it.",
    });
  }
  const rename = (items: { name: string }[], taken: Set<string>, role: string): void => {
    let copies = 1;
    for (const item of items) {
      const { name } = item;
      while (taken.has(item.name)) item.name = `${name}_${++copies}`;
      taken.add(item.name);
      if (item.name !== name && copies === 2) {
        warnings.add(`Names that are taken get a number: the ${role} ${quote(name)} is ${quote(item.name)} here.`);
      }
    }
  };
  rename(objectives, new Set(variables.map(({ name }) => name)), "objective");
  rename(rows, new Set(), "constraint");
}

function objectivesOf({ variables, rows, objectives, warnings }: FlatModel, senses: Senses): FlatObjective[] {
  const all = withSenses(objectives, senses, function* () {
    for (const { name, node } of variables) yield { name, value: () => node };
    for (const { name, body, lower, upper } of rows) {
      const value = (): Scalar => {
        if (lower > -Infinity || upper < Infinity) warnings.add(movedConstant(name));
        return body;
      };
      yield { name, value, isFixed: lower === upper };
    }
  });
  if (all.length === 0) throw new ProblemError("The model has no objectives.", { suggestion: ADD_ONE });
  if (all.length === 1) warnings.add(`The model has one objective, so its front is one point. ${ADD_ONE}`);
  return all;
}

/** The equalities, then the inequalities, each in the file's order. */
function familiesOf({ graph, rows }: FlatModel): Family[] {
  const [equalities, inequalities] = [true, false].map((equality): Family => ({ names: [], equality, scalars: [] }));
  for (const { name, body, lower, upper } of rows) {
    if (lower === Infinity || upper === -Infinity) {
      throw new ProblemError(`No value of ${quote(name)} lies between its bounds ${lower} and ${upper}.`, {
        suggestion: "Check them in the model.",
      });
    }
    const add = ({ names, scalars }: Family, suffix: string, sign: number, bound: number): void => {
      names.push(name + suffix);
      scalars.push(graph.sum([body], [sign], -sign * bound));
    };
    const isRange = lower > -Infinity && upper < Infinity;
    if (lower === upper) add(equalities, "", 1, upper);
    if (lower !== upper && lower > -Infinity) add(inequalities, isRange ? ".lower" : "", -1, lower);
    if (lower !== upper && upper < Infinity) add(inequalities, isRange ? ".upper" : "", 1, upper);
  }
  return [equalities, inequalities].filter(({ names }) => names.length > 0);
}
