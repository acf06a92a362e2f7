/** The JSON Schema of problem files, for editors. The build writes it to dist/problem.schema.json. */

import { type OptionRule, OPTIONS } from "../engine/options.js";

type Schema = Record<string, unknown>;

const described = (description: string, schema: Schema): Schema => ({ description, ...schema });
const anyOf = (...options: Schema[]): Schema => ({ anyOf: options });
const listOf = (items: Schema, limits: Schema = {}): Schema => ({ type: "array", items, ...limits });
const byName = (values: Schema): Schema => ({ type: ["object", "null"], additionalProperties: values });
const record = (properties: Record<string, Schema>, ...required: string[]): Schema => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});

const TEXT = { type: "string" };
/** YAML reads a bare `true` as a boolean, and a problem file as a name. */
const FORMULA = { type: ["string", "number", "boolean"] };
const UNIT = described("Shown beside the name, and never converted.", FORMULA);
const WITH_UNIT = anyOf(FORMULA, record({ formula: FORMULA, unit: UNIT }, "formula"));
const LIST = listOf(FORMULA);

const BOUNDS = described(
  "[lower, upper]: numbers, formulas of parameters, inf, names of lists, or loops.",
  listOf(FORMULA, { minItems: 2, maxItems: 2 }),
);

const VARIABLE = record({
  size: described(
    "n for a vector, or [rows, columns] for a matrix.",
    anyOf(FORMULA, listOf(FORMULA, { minItems: 1, maxItems: 2 })),
  ),
  bounds: anyOf(BOUNDS, { type: "null" }),
  type: described("Which numbers it may take.", { enum: ["real", "integer", "binary"] }),
  values: described(
    "A choice among numbers or labels, or the name of a list.",
    anyOf(listOf(FORMULA, { minItems: 1 }), TEXT),
  ),
  start: described("A first guess: one for all elements, or one for each.", anyOf(FORMULA, LIST, listOf(LIST))),
  unit: UNIT,
});

const PARAMETER = anyOf(
  FORMULA,
  LIST,
  listOf(LIST),
  record(
    {
      csv: described("The path of a table, from this file's folder.", TEXT),
      column: described("The header of one column to take.", FORMULA),
    },
    "csv",
  ),
  described("Values by label.", {
    ...byName(anyOf(FORMULA, LIST, byName(FORMULA))),
    type: "object",
    not: { required: ["csv"] },
  }),
);

const MODEL = record(
  {
    outputs: described(
      "The names that the program gives values for, or the size of each.",
      anyOf(listOf(TEXT, { minItems: 1 }), { ...byName(FORMULA), type: "object" }),
    ),
    command: described("The program and its arguments.", listOf(FORMULA, { minItems: 1 })),
    external: described("In place of a command: you make each evaluation.", { type: "boolean" }),
    folder: described("Each evaluation runs in a fresh copy of this folder.", TEXT),
    templates: described("Files in it, in which {{name}} becomes a value.", anyOf(listOf(TEXT), TEXT)),
    results: described("The file that the command leaves there, as JSON or a table.", TEXT),
    timeout: described("Seconds for one evaluation.", { type: "number", exclusiveMinimum: 0 }),
    retries: described("How often a failed evaluation is tried again.", { type: "integer", minimum: 0 }),
  },
  "outputs",
);

/** By name, as a list with or without names, or one alone. */
function members(formula: Schema): Schema {
  return anyOf(byName(formula), listOf(anyOf(FORMULA, byName(formula))), FORMULA);
}

function schemaOfOption(rule: OptionRule): Schema {
  if (rule.type === "choice") return { enum: rule.choices };
  if (rule.type === "whole") return { type: "integer", minimum: rule.least, maximum: rule.most };
  if (rule.type === "positive") return { type: "number", exclusiveMinimum: 0, maximum: rule.most };
  return rule.type === "switch" ? { type: "boolean" } : TEXT;
}

const inFiles = Object.entries(OPTIONS).filter(([, rule]) => !rule.notInFiles);
const options = Object.fromEntries(
  inFiles.map(([name, rule]) => [name, described(rule.describe, schemaOfOption(rule))]),
);

export const SCHEMA = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "A paretobox problem",
  ...record(
    {
      parameters: described("Numbers, lists, matrices, values by label, and tables.", byName(PARAMETER)),
      variables: described(
        "[lower, upper] for a real number, or its properties.",
        byName(anyOf(BOUNDS, VARIABLE, { type: "null" })),
      ),
      model: described("Outputs that a program computes.", {
        ...MODEL,
        anyOf: [{ required: ["command"] }, { required: ["external"] }],
      }),
      let: described("Named formulas. With a trailing `for`, a list.", byName(WITH_UNIT)),
      minimize: described("Objectives: named formulas, or a list of names.", members(WITH_UNIT)),
      maximize: described("Objectives: named formulas, or a list of names.", members(WITH_UNIT)),
      zeros: described("In place of objectives: formulas H, for the set H(x) = 0.", members(FORMULA)),
      subject_to: described("Constraints, with <=, >= or ==.", members(FORMULA)),
      options: described("The flags of `solve`, in camelCase.", { ...record(options), type: ["object", "null"] }),
      $schema: described("Where an editor finds this schema.", TEXT),
    },
    "variables",
  ),
};
