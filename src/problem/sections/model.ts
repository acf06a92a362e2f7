/** The `model` section. Nothing here runs the model. */

import { resolve, sep } from "node:path";
import { type Entry, isMapping } from "../documents/entry.js";
import type { Expression } from "../expression.js";
import { denseLayout, SCALAR } from "../formula/indexing.js";
import { nest, type Parameter } from "../parameter.js";
import type { ModelDescription } from "../problem.js";
import type { Scope } from "../formula/scope.js";
import { readSize } from "./variables.js";

const EXAMPLE = "model: { outputs: [lift, drag], command: [python3, wing.py] }";
const KEYS = [
  "outputs",
  "command",
  "evaluate",
  "gradients",
  "timeout",
  "retries",
  "symbolic",
  "external",
  "folder",
  "templates",
  "results",
];
const DEFAULT_RETRIES = 1;

/** What a problem's text does not say about its model. */
export interface ModelOrigin {
  /** Where a command starts. */
  folder: string;
  /** Where the functions are, when the problem came with some. */
  functions?: Pick<ModelDescription, "code" | "hasGradients">;
  /** For each output of a symbolic model, once that has been compiled. */
  formulas?: Expression[];
}

/** Undefined for a model that has become formulas. */
export function readModel(
  section: Entry,
  origin: ModelOrigin,
  parameters: ReadonlyMap<string, Parameter>,
  scope: Scope,
): ModelDescription | undefined {
  const inCode = "Functions go in a .ts, .js or .mjs problem. From YAML or JSON, use `command`.";
  for (const key of ["evaluate", "gradients"]) section.get(key)?.expected("a function", inCode);
  section.allowKeys(KEYS, EXAMPLE);
  if (origin.formulas) return void readOutputs(section, scope, origin.formulas);
  const code = readCode(section, origin);
  const model: ModelDescription = {
    outputs: readOutputs(section, scope),
    hasGradients: origin.functions?.hasGradients ?? false,
    retries: DEFAULT_RETRIES,
    parameters: Object.fromEntries([...parameters].map(([name, value]) => [name, nest(value, (x) => x)])),
    code,
  };
  if (isOn(section.get("symbolic"))) {
    if (!origin.functions) section.get("symbolic")!.fail("Only an `evaluate` function can be compiled.", inCode, "key");
    model.isSymbolic = true;
  }
  const timeout = section.get("timeout");
  if (timeout) {
    const seconds = typeof timeout.value === "number" ? timeout.value : NaN;
    if (!(seconds > 0)) timeout.expected("a positive number of seconds", "Write timeout: 60, or leave it out.");
    if (seconds < Infinity) model.timeout = seconds;
  }
  const retries = section.get("retries");
  if (retries) {
    model.retries = typeof retries.value === "number" ? retries.value : NaN;
    if (!Number.isInteger(model.retries) || model.retries < 0) {
      retries.expected("a whole number from 0", "Write retries: 1, or leave it out.");
    }
  }
  return model;
}

function isOn(entry: Entry | undefined): boolean {
  if (entry && !/^(true|false)$/i.test(String(entry.value)))
    entry.expected("true or false", "Write true, or leave it out.");
  return /^true$/i.test(String(entry?.value));
}

function readCode(section: Entry, origin: ModelOrigin): ModelDescription["code"] {
  const [command, folder, templates, results] = ["command", "folder", "templates", "results"].map((key) =>
    section.get(key),
  );
  const isExternal = isOn(section.get("external"));
  if (command && origin.functions) command.fail("A model has `evaluate` or `command`, not both.", "Remove one.", "key");
  if (isExternal && (command || origin.functions))
    section
      .get("external")!
      .fail("An external model has no code: you make each evaluation.", "Remove `external`, or the code.", "key");
  if (!command) (folder ?? templates ?? results)?.fail("This is for a `command`.", `Write ${EXAMPLE}`, "key");
  if (!folder)
    (templates ?? results)?.fail(
      "This names files in a `folder`, and the model has none.",
      "Put the simulator's files into one, and write folder: case.",
      "key",
    );
  if (isExternal || origin.functions) return origin.functions?.code ?? { kind: "external" };
  const pathOf = (entry: Entry): string =>
    typeof entry.value === "string" && entry.value !== "" && !entry.value.includes("\0")
      ? entry.value
      : entry.expected("a path", "Put it in quotes.");
  const within = (entry: Entry): string => {
    const [path, root] = [pathOf(entry), resolve("folder")];
    return resolve(root, path).startsWith(root + sep)
      ? path
      : entry.expected("a path within the model's folder", "Each evaluation has only its own copy of that.");
  };
  const files = folder && {
    folder: pathOf(folder),
    templates: (typeof templates?.value === "string"
      ? [templates]
      : (templates?.items("templates: [input.dat]") ?? [])
    ).map(within),
    results: results && within(results),
  };
  return { kind: "command", command: readCommand(command, section), folder: origin.folder, ...(files && { files }) };
}

/** A list of names, or the size of each by its name. A plain 1 is a scalar. */
function readOutputs(section: Entry, scope: Scope, formulas?: Expression[]): string[] {
  const entry = section.get("outputs");
  const isBySize = entry !== undefined && isMapping(entry.value);
  const items = (isBySize ? entry.fields("") : entry?.items("outputs: [lift, drag]")) ?? [];
  if (items.length === 0) section.fail("The model names no outputs.", `Write it like this: ${EXAMPLE}`, "key");
  let offset = 0;
  return items.flatMap((item, at) => {
    const text = isBySize ? item.key : item.value;
    if (typeof text !== "string") return item.expected("a name", "Write outputs: [lift, drag].");
    const size = isBySize && item.value !== 1 ? readSize(item, scope) : undefined;
    scope.spend("variables", size ?? 1, item, "Check the size.");
    const name = scope.declare(text, "a model output", item, isBySize ? "key" : "value");
    const [source, layouts] = [formulas?.[at], [size === undefined ? SCALAR : denseLayout([size])]];
    if (!source) scope.bindings.set(name, { kind: "output", offset, layouts });
    else
      scope.bindings.set(
        name,
        source.kind === "constant" ? { ...source, layouts } : { kind: "formula", source, layouts },
      );
    offset += size ?? 1;
    return size === undefined ? text : Array.from({ length: size }, (_, i) => `${text}[${i + 1}]`);
  });
}

function readCommand(command: Entry | undefined, section: Entry): string[] {
  if (!command)
    return section.fail(
      "The model has neither `evaluate` nor `command`.",
      `Write ${EXAMPLE}, or external: true to make the evaluations yourself.`,
      "key",
    );
  const example = "command: [python3, wing.py]. No shell splits it into words.";
  const words = command.items(example).map((item) => {
    const isWord = typeof item.value === "number" || (typeof item.value === "string" && !item.value.includes("\0"));
    return isWord ? String(item.value) : item.expected("a word of the command", "Put it in quotes.");
  });
  if (!words[0]) command.fail("The command names no program.", `Write it like this: ${example}`);
  return words;
}
