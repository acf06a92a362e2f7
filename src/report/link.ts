/** Joins the compiled modules of `client/` into one script, since a page opened from disk cannot import files. */

import { readFileSync } from "node:fs";

/** Run from source, as under the tests, the compiled modules are in the build folder. */
const CLIENT = new URL(import.meta.url.endsWith(".ts") ? "../../dist/src/report/client/" : "client/", import.meta.url);

/** The only two forms that `client/` uses. Any other is refused below. */
const IMPORT = /^import \{([^}]*)\} from "\.\/([\w-]+\.js)";/gm;
const EXPORT = /^export ((?:async )?(?:function|const|class) (\w+))/gm;

/** Each module becomes a function that returns its exports, and runs after those that it imports. */
export function linkScript(entry: string): string {
  const linked = new Map<string, string>();
  const visit = (file: string): void => {
    if (linked.has(file)) return;
    const exported: string[] = [];
    const body = readFileSync(new URL(file, CLIENT), "utf8")
      .replaceAll("\r\n", "\n")
      .replace(IMPORT, (_, names: string, from: string) => {
        visit(from);
        return `const {${names.replaceAll(" as ", ": ")}} = modules["${from}"];`;
      })
      .replace(EXPORT, (_, declaration: string, name: string) => {
        exported.push(name);
        return declaration;
      });
    const unlinked = /^(?:import|export)\b.*/m.exec(body);
    if (unlinked) throw new Error(`Cannot link "${unlinked[0]}" in ${file} into the report.`);
    linked.set(file, `modules["${file}"] = (() => {\n${body}return { ${exported.join(", ")} };\n})();\n`);
  };
  visit(entry);
  return `"use strict";\n{\nconst modules = {};\n${[...linked.values()].join("")}}\n`;
}
