/** Whether a worker and a run have the same problem: the same data, tables and code, whatever the layout and the paths. */

import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { tokenizer, tokTypes } from "acorn";
import { codeDigest, digestOf, fileDigest, SCRIPT } from "./digest.js";
import { readDocument } from "./documents/document.js";
import { isMapping } from "./documents/entry.js";
import type { ProblemSource } from "./problem.js";
import { sensesOf } from "./sections/senses.js";

/** A larger file is taken as it is, without being held in memory. */
const MOST_TEXT_BYTES = 2 ** 24;
/** A line break after one of these ends the statement. */
const RESTRICTED = /^(return|throw|break|continue|yield)$/;

export function problemDigest(source: ProblemSource): string {
  const senses = sensesOf(source);
  if (source.format) return digestOf([source.text, source.tables, source.set, senses]);
  const { data } = readDocument(source.text, source.name);
  if (!isMapping(data)) return digestOf(data);
  const parameters = Object.entries(isMapping(data.parameters) ? data.parameters : {}).map(([name, value]) => {
    if (Object.hasOwn(source.set, name)) return [name, source.set[name]];
    if (!isMapping(value) || !("csv" in value)) return [name, value];
    return [name, { ...value, csv: source.tables[String(value.csv)] }];
  });
  const code = source.model && codeDigest(source.model.code, contentDigest);
  return digestOf({
    ...data,
    senses,
    traced: source.traced,
    parameters,
    model: isMapping(data.model) && { ...data.model, command: undefined, code },
  });
}

/** Of a text whatever its line ends, and of JavaScript or TypeScript whatever its comments and spaces too. */
function contentDigest(path: string): string {
  const bytes = statSync(path).size <= MOST_TEXT_BYTES ? readFileSync(path) : undefined;
  if (!bytes || !isUtf8(bytes) || bytes.includes(0)) return fileDigest(path);
  const text = bytes
    .toString()
    .replace(/^\ufeff/, "")
    .replaceAll("\r\n", "\n");
  return digestOf((SCRIPT.test(path) && tokensOf(text)) || text);
}

/** Undefined for syntax that the tokenizer does not know, such as decorators. */
function tokensOf(text: string): string[] | undefined {
  const tokens: string[] = [];
  let last = 0;
  try {
    for (const { type, start, end } of tokenizer(text, { ecmaVersion: "latest", sourceType: "module" })) {
      const mayEnd = type === tokTypes.incDec || RESTRICTED.test(tokens.at(-1) ?? "");
      if (mayEnd && text.slice(last, start).includes("\n")) tokens.push("\n");
      tokens.push(text.slice(start, end));
      last = end;
    }
  } catch {
    return undefined;
  }
  return tokens;
}
