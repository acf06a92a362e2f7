/** Problems written as .ts, .js or .mjs modules. */

import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { readText } from "./documents/decode.js";
import { defineProblem } from "./define.js";
import { moduleFiles } from "./digest.js";
import { ProblemError } from "./error.js";
import type { ModelFunctions } from "./problem.js";

const TYPESCRIPT = /\.[cm]?ts$/i;
const EXPORT_IT = "End the file with `export default defineProblem({ ... })`.";
/** What Node says of a module that jiti can still load: TypeScript imports, or no package beside it. */
const NEEDS_JITI = ["ERR_MODULE_NOT_FOUND", "ERR_UNKNOWN_FILE_EXTENSION", "ERR_UNSUPPORTED_DIR_IMPORT"];

/** Each module runs once in a thread for each version of its files. */
const loaded = new Map<string, { version: string; exports: Promise<unknown> }>();
/** Node never reloads a JavaScript file that a module imports, so the version that it holds is remembered. */
const heldByNode = new Map<string, string>();

export function isModulePath(path: string): boolean {
  return /\.[cm]?[jt]s$/i.test(path);
}

/** The functions of the model that a module defines. */
export async function loadModelFunctions(path: string): Promise<ModelFunctions> {
  const { functions } = splitDefinition(await importDefinition(resolve(path)), path);
  if (functions) return functions;
  throw new ProblemError("The problem has no `model.evaluate` function.", { file: path, suggestion: EXPORT_IT });
}

/** Parts a definition into what JSON can hold and the functions of its model. */
export function splitDefinition(definition: unknown, file?: string): { data: object; functions?: ModelFunctions } {
  if (typeof definition !== "object" || definition === null || Array.isArray(definition)) {
    const suggestion = file ? EXPORT_IT : "Give a path, an example's name, or an object shaped like a problem file.";
    throw new ProblemError(file ? "The default export is not a problem." : "This is not a problem.", {
      file,
      suggestion,
    });
  }
  const { model } = definition as { model?: Partial<ModelFunctions> };
  if (typeof model?.evaluate !== "function") return { data: definition };
  const functions: ModelFunctions = { evaluate: model.evaluate.bind(model), text: String(model.evaluate) };
  const rest: Partial<ModelFunctions> = { ...model, evaluate: undefined };
  if (typeof model.gradients === "function") {
    functions.gradients = model.gradients.bind(model);
    rest.gradients = undefined;
  }
  return { data: { ...definition, model: rest }, functions };
}

/** The default export of the module at an absolute path. */
export async function importDefinition(path: string): Promise<unknown> {
  const text = readText(path);
  const files = moduleFiles(path);
  const version = [...files.values()].join("");
  let module = loaded.get(path);
  if (module?.version !== version) {
    refuseStaleImports(path, files);
    loaded.set(path, (module = { version, exports: runModule(path, text, files.get(path)!) }));
  }
  let exports: unknown;
  try {
    exports = await module.exports;
  } catch (cause) {
    loaded.delete(path);
    const reason = (cause instanceof Error ? cause.message : String(cause)).split("\nRequire stack")[0].trim();
    const suggestion = "Fix the module so that importing it succeeds.";
    throw new ProblemError(`The module failed to load: ${reason}`, { file: path, suggestion, cause });
  }
  const definition = (exports as { default?: unknown } | undefined)?.default;
  if (definition !== undefined) return definition;
  throw new ProblemError("The module has no default export.", { file: path, suggestion: EXPORT_IT });
}

function refuseStaleImports(path: string, files: Map<string, string>): void {
  for (const [file, digest] of files) {
    const isReloaded = file === path || (TYPESCRIPT.test(file) && TYPESCRIPT.test(path));
    if (isReloaded) continue;
    if ((heldByNode.get(file) ?? digest) !== digest) {
      const suggestion = "Start the program again, so that it runs the new code.";
      throw new ProblemError(`${file} has changed since this process loaded it.`, { file: path, suggestion });
    }
    heldByNode.set(file, digest);
  }
}

async function runModule(path: string, text: string, digest: string): Promise<unknown> {
  // Node's own loader is tried first where it can do, since jiti's compiler takes a third of a second to start.
  if (/\.mjs$/i.test(path)) {
    try {
      return await import(`${pathToFileURL(path).href}?version=${digest}`);
    } catch (error) {
      if (!NEEDS_JITI.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "")) throw error;
    }
  }
  const { createJiti } = await import("jiti");
  const jiti = createJiti(path, {
    fsCache: false,
    moduleCache: false,
    interopDefault: true,
    virtualModules: findsPackage(path) ? {} : { paretobox: { defineProblem, ProblemError } },
  });
  const exports = await jiti.evalModule(text, { filename: path, async: true, forceTranspile: true });
  const isCommonJs = !/\bexport\b/.test(text) && /\bmodule\.exports\b/.test(text);
  return isCommonJs || Object.hasOwn(exports as object, "default") ? exports : undefined;
}

function findsPackage(path: string): boolean {
  try {
    return Boolean(createRequire(path).resolve("paretobox"));
  } catch {
    return false;
  }
}
