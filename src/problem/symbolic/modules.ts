/** Loads a user's module once more, with the files that it imports, as code that can run on symbolic numbers. */

import { createRequire } from "node:module";
import { dirname, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { createJiti, type Jiti } from "jiti";
import { defineProblem } from "../define.js";
import { SCRIPT } from "../digest.js";
import { readText } from "../documents/decode.js";
import { ProblemError } from "../error.js";
import { GLOBALS } from "./globals.js";
import { OPERATORS } from "./operators.js";
import { NAMES, symbolicOperators } from "./transform.js";

/** The name under which a function that came without a file is compiled. */
export const INLINE = "evaluate";

export class SymbolicModules {
  /** By path. */
  readonly loaded = new Map<string, { exports: unknown }>();
  private readonly jiti: Jiti;

  constructor(from: string) {
    this.jiti = createJiti(from, { fsCache: false, interopDefault: true });
  }

  /** A file that is being loaded gives what it has exported so far, as in a cycle of imports. */
  async import(path: string): Promise<unknown> {
    if (!this.loaded.has(path)) await this.run(path, readText(path), true);
    return this.loaded.get(path)!.exports;
  }

  /** Of a function's own text. It sees nothing of the place where it was written. */
  ofFunction(text: string): unknown {
    const isMethod = !/^(async\s*)?(function\b|\(|[\w$]+\s*=>)/.test(text);
    void this.run(INLINE, `module.exports = ${isMethod ? `Object.values({ ${text} })[0]` : text}`, false);
    return this.loaded.get(INLINE)!.exports;
  }

  private run(path: string, source: string, isAsync: boolean): unknown {
    const { jiti } = this;
    const module = { exports: {} };
    this.loaded.set(path, module);
    const code = jiti.transform({
      source: source.replace(/^#!/, "//"),
      filename: path,
      ts: /\.[cm]?tsx?$/i.test(path),
      async: isAsync,
      retainLines: true,
      babel: { plugins: [symbolicOperators] },
    });
    const resolve = (name: string): string => jiti.esmResolve(name, { parentURL: pathToFileURL(path).href });
    const load = (name: string, ofOwn: (file: string) => unknown, ofOther: (file: string) => unknown): unknown => {
      if (name === "paretobox") return { defineProblem, ProblemError };
      const url = resolve(name);
      const file = url.startsWith("file:") ? fileURLToPath(url) : name;
      const isOwn = /^[./]|^file:/.test(name) && SCRIPT.test(file) && !file.includes(`${sep}node_modules${sep}`);
      return (isOwn ? ofOwn : ofOther)(file);
    };
    const requireOwn = (file: string): unknown => {
      if (!this.loaded.has(file)) this.run(file, readText(file), false);
      return this.loaded.get(file)!.exports;
    };
    const names = {
      module,
      exports: module.exports,
      require: (name: string) => load(name, requireOwn, createRequire(pathToFileURL(path))),
      jitiImport: (name: string) =>
        load(
          name,
          (file) => this.import(file),
          (file) => jiti.import(file),
        ),
      jitiESMResolve: resolve,
      __filename: path,
      __dirname: dirname(path),
      [NAMES.operators]: OPERATORS,
      [NAMES.globals]: GLOBALS,
    };
    const wrapped = `(${isAsync ? "async " : ""}function (${Object.keys(names).join(", ")}) { ${code}\n})`;
    return runInThisContext(wrapped, { filename: path })(...Object.values(names));
  }
}
