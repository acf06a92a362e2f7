/** The text of a problem as data. JSON has its own path, since `JSON.parse` is a hundred times faster than YAML's. */

import { type Data, describePath, type Document, type Part, type Path, type Span } from "./entry.js";
import { type Place, placeInText, ProblemError, quote } from "../error.js";
import { LIMITS, overLimit } from "../limits.js";
import { readYaml, spanInSource } from "./yaml.js";

export function readDocument(text: string, file?: string): Document {
  if (!/^\s*\{\s*"/.test(text)) return readYaml(text, file);
  const repeated = checkJson(text, file);
  let data: Data;
  try {
    data = JSON.parse(withInfinities(text));
  } catch (cause) {
    if (text.length > LIMITS.yamlCharacters) throw brokenJson(text, cause as Error, file);
    // YAML accepts comments and trailing commas, and says better what else is wrong.
    return readYaml(text, file);
  }
  if (repeated) {
    const key = text.slice(repeated.start + 1, repeated.end - 1);
    const place = placeInText(text, repeated.start, repeated.end);
    const suggestion = "Merge the two, or rename one.";
    throw new ProblemError(`The key ${quote(key)} is repeated.`, { file, ...place, suggestion });
  }
  return { file, data, locate: (path, part) => locateInJson(text, path, part) };
}

/** Python and JavaScript write Infinity, which JSON lacks. Its stand-in is as long, so every place stays. */
function withInfinities(text: string): string {
  if (!text.includes("Infinity") || text.includes('"Infinity":')) return text;
  const parts: string[] = [];
  let done = 0;
  scanJson(text, (_, isKey, start, end) => {
    if (isKey || !/^-?Infinity$/.test(text.slice(start, end))) return false;
    parts.push(text.slice(done, end - "Infinity".length), "1e999   ");
    done = end;
    return false;
  });
  return parts.join("") + text.slice(done);
}

/** The parser's message gives a position, or quotes the text around it, or says that the text ended. */
function brokenJson(text: string, cause: Error, file?: string): ProblemError {
  const [, position, around] = /position (\d+)|, \.{0,3}"(.*)"\.{0,3} is not valid/s.exec(cause.message) ?? [];
  const found = position ? Number(position) : around ? text.indexOf(around) + (around.length >> 1) : text.length - 1;
  const suggestion = "Look for a missing comma, bracket or quote. The file may be cut short.";
  return new ProblemError("This is not valid JSON.", { file, ...placeInText(text, found, found), suggestion, cause });
}

/** Calls `visit` at each key and at the start of each value, until it returns true. */
function scanJson(text: string, visit: (path: Path, isKey: boolean, start: number, end: number) => boolean): void {
  const path: (string | number)[] = [];
  const token = /[{}[\],"]|[^\s{}[\],":]+/g;
  let wantsKey = false;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const start = match.index;
    const first = text[start];
    if (first === "}" || first === "]") path.pop();
    else if (first === ",") {
      wantsKey = typeof path.at(-1) === "string";
      if (!wantsKey && path.length > 0) (path[path.length - 1] as number)++;
    } else {
      if (first === '"') token.lastIndex = endOfString(text, start);
      if (wantsKey && path.length > 0) path[path.length - 1] = unquote(text.slice(start, token.lastIndex));
      if (visit(path, wantsKey, start, token.lastIndex)) return;
      wantsKey = first === "{";
      if (first === "{" || first === "[") path.push(wantsKey ? "" : 0);
    }
  }
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}

function unquote(token: string): string {
  try {
    return String(JSON.parse(token));
  } catch {
    return token;
  }
}

/** Enforces the limits, and finds a repeated key, of which `JSON.parse` would keep the last in silence. */
function checkJson(text: string, file?: string): Span | undefined {
  const keysAtDepth: Set<unknown>[] = [];
  let repeated: Span | undefined;
  let values = 0;
  scanJson(text, (path, isKey, start, end) => {
    if (isKey) {
      const keys = (keysAtDepth[path.length] ??= new Set());
      if (keys.has(path.at(-1))) repeated ??= { start, end };
      keys.add(path.at(-1));
    } else if (path.length > LIMITS.nesting || ++values > LIMITS.values) {
      const limit = path.length > LIMITS.nesting ? "nesting" : "values";
      throw new ProblemError(overLimit(limit), { file, ...placeInText(text, start, end) });
    } else if (text[start] === "{") keysAtDepth[path.length + 1] = new Set();
    return false;
  });
  return repeated;
}

function locateInJson(text: string, wanted: Path, part: Part): Place | undefined {
  let place: Place | undefined;
  scanJson(text, (path, isKey, start, end) => {
    if (path.length !== wanted.length || path.some((step, i) => step !== wanted[i])) return false;
    if (isKey && part !== "key") return false;
    let span = { start, end };
    if (typeof part !== "string" && text[start] === '"') {
      span = spanInSource(text, span, unquote(text.slice(start, end)), part);
    }
    place = placeInText(text, span.start, span.end);
    return true;
  });
  return place;
}

/** A caller's object as JSON that reads back to the same numbers. Infinity is written 1e999. */
export function writeJson(root: unknown, file?: string, rootPath: Path = []): string {
  const path = [...rootPath];
  let values = 0;
  const fail = (message: string, suggestion: string): never => {
    throw new ProblemError(message, { file, path: describePath(path) || undefined, suggestion });
  };

  function writeAt(step: string | number, value: unknown): string {
    path.push(step);
    const text = write(value);
    path.pop();
    return text;
  }

  function write(value: unknown): string {
    if (typeof value === "number") {
      if (Number.isNaN(value)) fail("This value is NaN.", "Check the code that computes it.");
      return Number.isFinite(value) ? String(value) : `${Math.sign(value)}e999`;
    }
    if (value === null || typeof value === "string" || typeof value === "boolean") return JSON.stringify(value);
    if (value instanceof URL) return JSON.stringify(value.href);
    if (path.length > LIMITS.nesting) fail(overLimit("nesting"), "Check whether the object contains itself.");
    const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
    if (!isList && Object.prototype.toString.call(value) !== "[object Object]") {
      const kind = typeof value === "object" ? value.constructor.name : typeof value;
      fail(`A problem cannot hold a value of type ${kind} here.`, "Write a formula as a string; code goes in `model`.");
    }
    const fields = isList ? [] : Object.entries(value as object).filter(([, field]) => field !== undefined);
    values += isList ? (value as ArrayLike<unknown>).length : fields.length;
    if (values > LIMITS.values) fail(overLimit("values"), "Move long lists to tables, as in { csv: path }.");
    if (isList) return `[${Array.from(value as ArrayLike<unknown>, (item, i) => writeAt(i, item)).join(",")}]`;
    return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${writeAt(key, field)}`).join(",")}}`;
  }
  return write(root);
}
