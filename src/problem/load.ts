/** The ways to a `Problem`: from a file, a module, an example or an object, and again from a stored source. */

import { existsSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type Built, buildProblem } from "./sections/build.js";
import { readWhere } from "./sections/constraints.js";
import { nearestFile, readText } from "./documents/decode.js";
import { codeDigest } from "./digest.js";
import { readDocument, writeJson } from "./documents/document.js";
import type { Document } from "./documents/entry.js";
import { ProblemError, quote } from "./error.js";
import { checkTemplates } from "./templates.js";
import { exampleNames, examplePath } from "./examples.js";
import type { ModelOrigin } from "./sections/model.js";
import { importDefinition, isModulePath, loadModelFunctions, splitDefinition } from "./module.js";
import { suggestFrom } from "./text/nearest.js";
import type { TableSource } from "./sections/parameters.js";
import type { ModelFunctions, Problem, ProblemSource } from "./problem.js";
import { formatOf, withAdviceOnEnding } from "./formats/endings.js";
import { type Senses, sensesOf } from "./sections/senses.js";
import { bindElements } from "./formula/elements.js";
import { Scope } from "./formula/scope.js";
import { type Bodies, movedConstant } from "./sections/candidates.js";

export interface LoadOptions extends Senses {
  /** New values for parameters: numbers, lists, matrices, or text such as "7000", "[1, 2]" and "2*pi". */
  set?: Record<string, unknown>;
}

/** The keys of `LoadOptions`, which a command takes besides its own. */
export const LOAD_OPTIONS = ["set", "minimize", "maximize", "where"] as const;

interface Input extends ModelOrigin {
  name: string;
  text: string;
  document: Document;
  inline?: ModelFunctions;
}

/** The names of each problem, kept by its `blocks`, which copies of the problem share. */
const scopes = new WeakMap<Problem["blocks"], Pick<Built, "scope" | "bodies">>();

/** Reads our own or another tool's file, a module, a bundled example by its name, or an object. It starts no `command`. */
export async function loadProblem(input: string | URL | object, options: LoadOptions = {}): Promise<Problem> {
  const { set = {} } = options;
  if (typeof set !== "object" || set === null || Array.isArray(set)) {
    throw new ProblemError("`set` must hold values by name.", { suggestion: "Write set: { n: 100 }." });
  }
  const senses = sensesOf(options);
  const file = typeof input === "string" || input instanceof URL ? findFile(input) : undefined;
  if (file === undefined) return compiled(openObject(input), set, senses);
  const { stem, format } = formatOf(file);
  if (!format) return withAdviceOnEnding(file, async () => compiled(await openFile(file, stem), set, senses));
  const { buildImported, openImported } = await import("./formats/imported.js");
  const source = { name: basename(stem), ...openImported(file, stem, format), set, ...senses };
  const built = buildImported(source, file);
  return assemble(built, { ...source, set: built.set });
}

/** A symbolic model is read twice: as a black box, for the names and sizes that its code is given, and then as formulas. */
async function compiled(opened: Input, set: Record<string, unknown>, senses: Senses): Promise<Problem> {
  const problem = fromDocument(opened, set, senses);
  if (!problem.model?.isSymbolic) return problem;
  const [{ trace }, { formulasOf }] = await Promise.all([
    import("./symbolic/trace.js"),
    import("./symbolic/traced.js"),
  ]);
  const { code } = problem.model;
  const traced = await trace(problem, code.kind === "module" ? await loadModelFunctions(code.path) : opened.inline!);
  const again = fromDocument({ ...opened, inline: undefined, formulas: formulasOf(traced) }, set, senses);
  return { ...again, source: { ...again.source, traced } };
}

function fromDocument(opened: Input, set: Record<string, unknown>, senses: Senses): Problem {
  const stored = new Map<string, string>();
  const tables: TableSource = (entry, isOverride) => {
    const path = entry.value as string;
    // An override is typed where the user stands, and is stored as its values.
    const file = resolve(isOverride ? "." : opened.folder, path);
    const text = readText(file, () => entry.place());
    if (!isOverride) stored.set(path, text);
    return { text, file };
  };
  const built = buildProblem(opened.document, { ...opened, ...senses, set, tables });
  const { name, text } = opened;
  const source: ProblemSource = { name, text, tables: Object.fromEntries(stored), set: built.set, ...senses };
  if (built.problem.model) {
    const { code, hasGradients } = built.problem.model;
    if (code.kind === "command" && code.files) checkTemplates(code, built.problem);
    source.model = { code, hasGradients, digest: codeDigest(code) };
  }
  const problem = assemble(built, source);
  return opened.inline ? { ...problem, inline: opened.inline } : problem;
}

/** Reads a problem again from its source, with no files but a model's code, which must not have changed. */
export async function restoreProblem(source: ProblemSource): Promise<Problem> {
  if (source.model) checkCode(source.model);
  return restoreFormulas(source);
}

/** The same for those who will not call the model, whose code may then be gone. */
export async function restoreFormulas(source: ProblemSource): Promise<Problem> {
  const formulas = source.traced && (await import("./symbolic/traced.js")).formulasOf(source.traced);
  if (!source.format) return assemble(rebuild(source, formulas), source);
  const { buildImported } = await import("./formats/imported.js");
  return assemble(buildImported(source, source.name), source);
}

/** The problem with further constraints, such as "mass <= 3", appended as where1, where2, ... */
export function withConstraints(problem: Problem, where: readonly string[]): Problem {
  if (where.length === 0) return problem;
  const built = scopes.get(problem.blocks) ?? rebuild(problem.source);
  const read = (scope: Scope): Problem => ({
    ...problem,
    constraints: [...problem.constraints, ...readWhere(where, problem.constraints, scope)],
  });
  try {
    return read(built.scope().afresh());
  } catch (error) {
    // A constraint may share its name with a label or a loop's index, so its name counts only where nothing else fits.
    if (!(error instanceof ProblemError)) throw error;
    const scope = withBodies(built.scope(), built.bodies());
    const limited = read(scope);
    const named = problem.source.format
      ? [...scope.used].filter((name) => scope.roles.get(name) === "a constraint")
      : [];
    return { ...limited, warnings: [...new Set([...limited.warnings, ...named.map(movedConstant)])] };
  }
}

function withBodies({ roles, bindings, depths, variables }: Scope, bodies: Bodies[]): Scope {
  const scope = new Scope(new Map(roles), new Map(bindings), depths, variables);
  for (const { names, body } of bodies) {
    bindElements(scope, "a constraint", names, (index) => ({
      kind: "gather",
      count: index.length,
      source: body,
      index,
    }));
  }
  return scope;
}

function assemble({ problem, scope, bodies }: Built, source: ProblemSource): Problem {
  scopes.set(problem.blocks, { scope, bodies });
  return withConstraints({ source, ...problem }, [source.where ?? []].flat());
}

function rebuild(source: ProblemSource, formulas?: ModelOrigin["formulas"]): Built {
  const tables: TableSource = (entry) => {
    const file = entry.value as string;
    if (Object.hasOwn(source.tables, file)) return { text: source.tables[file], file };
    return entry.fail(`The stored problem lacks the table ${quote(file)}.`, "Solve the problem again from its file.");
  };
  const { model, set } = source;
  const hasFunctions = model?.code.kind === "module" || model?.code.kind === "inline";
  const origin = {
    folder: model?.code.kind === "command" ? model.code.folder : ".",
    functions: hasFunctions ? model : undefined,
  };
  return buildProblem(readDocument(source.text, source.name), {
    ...origin,
    ...sensesOf(source),
    set,
    tables,
    formulas,
  });
}

function checkCode({ code, digest }: NonNullable<ProblemSource["model"]>): void {
  if (code.kind === "inline") {
    throw new ProblemError("The model was given as an inline function, which cannot be stored or loaded again.", {
      suggestion: "Move the problem to a module with `export default defineProblem(...)`, and solve that file.",
    });
  }
  if (code.kind === "external") return;
  const suggestion = "Put the model back as it was, or start a new run.";
  const location = code.kind === "module" ? code.path : code.folder;
  if (!existsSync(location)) throw new ProblemError(`The model is no longer at ${location}.`, { suggestion });
  if (codeDigest(code) === digest) return;
  const what =
    code.kind === "module" ? `${code.path}, or a file that it imports` : `a file of \`${code.command.join(" ")}\``;
  throw new ProblemError(`The model has changed since the problem was read: ${what}.`, { suggestion });
}

async function openFile(file: string, stem: string): Promise<Input> {
  const path = resolve(file);
  const origin = { name: basename(stem), folder: dirname(path) };
  if (isModulePath(path)) return { ...openObject(await importDefinition(path), file), ...origin };
  const text = readText(file);
  return { ...origin, text, document: readDocument(text, file) };
}

function findFile(input: string | URL): string {
  if (input instanceof URL || /^[a-z]+:\/\//i.test(input)) {
    try {
      return fileURLToPath(input);
    } catch (cause) {
      const suggestion = "Save the problem to a file, and give its path or its file: URL.";
      throw new ProblemError("This URL does not name a local file.", { suggestion, cause });
    }
  }
  // A file wins over an example of the same name, but a folder, such as that example's run, does not.
  const exists = existsSync(input);
  if (exists && !statSync(input).isDirectory()) return input;
  if (exampleNames().includes(input)) return examplePath(input);
  if (exists || /[./\\]/.test(input)) return input;
  const guess = nearestFile(input);
  const suggestion = guess ? `Did you mean "${guess}"?` : suggestFrom(input, exampleNames(), "examples");
  throw new ProblemError(`There is no file or bundled example ${quote(input)}.`, { suggestion });
}

/** An object goes through its JSON, so that it reads the same now and when it is restored. */
function openObject(definition: unknown, module?: string): Input {
  const { data, functions } = splitDefinition(definition, module);
  const text = writeJson(data, module);
  const input: Input = { name: "problem", folder: resolve(), text, document: { data: JSON.parse(text), file: module } };
  if (!functions) return input;
  const hasGradients = functions.gradients !== undefined;
  if (module) return { ...input, functions: { code: { kind: "module", path: resolve(module) }, hasGradients } };
  return { ...input, functions: { code: { kind: "inline" }, hasGradients }, inline: functions };
}
