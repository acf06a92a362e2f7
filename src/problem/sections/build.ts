/** From a document to a `Problem`, section by section. It touches no file itself. */

import { readConstraints } from "./constraints.js";
import { type Document, Entry, isMapping } from "../documents/entry.js";
import { describePlace, ProblemError } from "../error.js";
import { type ModelOrigin, readModel } from "./model.js";
import { declareLets, defineLet, members, readObjectives } from "./named-formulas.js";
import { findTableWarnings, readParameters, type TableSource } from "./parameters.js";
import type { Problem } from "../problem.js";
import { type Bodies, bodiesOf, candidatesOf } from "./candidates.js";
import { type Senses, withSenses } from "./senses.js";
import { withoutZeroNorms } from "./zero-norms.js";
import { Scope } from "../formula/scope.js";
import { canonicalName } from "../formula/tokens.js";
import { readVariables } from "./variables.js";

export const SECTIONS = [
  "parameters",
  "variables",
  "model",
  "let",
  "minimize",
  "maximize",
  "zeros",
  "subject_to",
  "options",
  "$schema",
];
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    subject_to: ["constraints", "constraint", "st", "s.t."],
    minimize: ["objectives", "objective", "min"],
    maximize: ["max"],
    parameters: ["params", "constants", "data"],
    variables: ["vars"],
    zeros: ["equations"],
  }).flatMap(([key, others]) => others.map((other) => [other, `Did you mean "${key}"?`] as const)),
);
const START = "`paretobox examples` lists problems to start from.";

export interface Surroundings extends ModelOrigin, Senses {
  set: Record<string, unknown>;
  tables: TableSource;
}

export interface Built {
  problem: Omit<Problem, "source">;
  scope(): Scope;
  bodies(): Bodies[];
  /** The overrides as plain values. */
  set: Record<string, unknown>;
}

export function buildProblem(document: Document, surroundings: Surroundings): Built {
  const root = new Entry(document);
  checkSections(root);
  const scope = new Scope();
  const { byName, set } = readParameters(root.get("parameters"), surroundings.set, surroundings.tables, scope);
  const fields = root.get("variables")?.fields("variables: { x: [0, 1] }") ?? [];
  if (fields.length === 0) lacks(root, "The problem has no variables.", "Add some, as in variables: { x: [0, 1] }.");
  for (const field of fields) scope.declare(field.key, "a variable", field);
  const modelSection = root.get("model");
  const model = modelSection && readModel(modelSection, surroundings, byName, scope);

  const lets = declareLets(root.get("let"), scope);
  const constants = lets.filter(({ isConstant }) => isConstant).map((definition) => defineLet(definition, scope));
  const variables = readVariables(fields, scope);
  const formulas = lets.filter(({ isConstant }) => !isConstant).map((definition) => defineLet(definition, scope));

  const written = readObjectives(root, scope);
  const constraints = readConstraints(root, scope);
  const objectives = withSenses(written, surroundings, () =>
    candidatesOf({ ...variables, formulas, constraints }, scope),
  );
  const zeros = root.get("zeros");
  const hasZeros = zeros !== undefined && members(zeros).length > 0;
  if (hasZeros && objectives.length > 0) {
    zeros.fail("A problem has objectives or `zeros`, not both.", "Put equations under `subject_to`, with ==.", "key");
  }
  if (!hasZeros && objectives.length === 0) {
    lacks(root, "The problem has no objectives.", "Add `minimize` or `maximize`; or `zeros`, for a set H(x) = 0.");
  }
  if (hasZeros && !constraints.some(({ equality }) => equality)) {
    zeros.fail("The loops under `zeros` make no equation.", "Check their ranges and conditions.", "key");
  }

  const options = readOptions(root);
  const problem: Built["problem"] = {
    ...variables,
    parameters: [...byName.keys()],
    vectors: [
      ...[...byName].flatMap(([name, { shape, values }]) => (shape.length === 1 ? { name, values } : [])),
      ...constants.flatMap(({ name, value, unit }) =>
        value.kind === "constant" && typeof value.value !== "number" ? { name, values: value.value, unit } : [],
      ),
    ],
    formulas,
    objectives,
    constraints: withoutZeroNorms(constraints),
    options,
    warnings: [],
  };
  if (model) problem.model = model;
  problem.warnings = [...findTableWarnings(byName), ...findWarnings(problem, scope, modelSection !== undefined)];
  return { problem, scope: () => scope, bodies: () => bodiesOf(constraints), set };
}

function lacks(root: Entry, message: string, suggestion: string): never {
  throw new ProblemError(message, { file: root.document.file, suggestion });
}

function checkSections(root: Entry): void {
  if (root.value === null) lacks(root, "The problem is empty.", START);
  if (!isMapping(root.value)) root.expected("a problem, with keys such as `variables` and `minimize`", START);
  root.allowKeys(SECTIONS, "", SYNONYMS);
}

function readOptions(root: Entry): Problem["options"] {
  const fields = root.get("options")?.fields("options: { cells: 200 }") ?? [];
  const read = (field: Entry): Problem["options"][string] => ({
    value: field.value,
    // Finding a place scans the text, so for every key of a huge mapping it would take quadratic time.
    get place() {
      return describePlace(field.place("key"));
    },
  });
  return Object.fromEntries(fields.map((field) => [field.key, read(field)]));
}

function findWarnings({ blocks, objectives }: Built["problem"], scope: Scope, hasModel: boolean): string[] {
  // A model's code may read any variable.
  const unused = hasModel ? [] : blocks.filter(({ name }) => !scope.used.has(canonicalName(name)));
  const fixed = objectives.filter(({ value }) => value.kind === "constant");
  return [
    ...unused.map(({ name }) => `No formula uses the variable "${name}".`),
    ...fixed.map(({ name }) => `The objective "${name}" does not depend on the variables.`),
  ];
}
