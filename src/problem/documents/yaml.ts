/** YAML as plain data, with the way back from any value, or any character of a formula, to its line and column. */

import { Composer, CST, isAlias, isMap, isScalar, isSeq, Lexer, type Node, Parser, type Scalar } from "yaml";
import { type Data, type Document, isMapping, type Mapping, type Part, type Path, type Span } from "./entry.js";
import { type Place, placeInText, ProblemError, quote } from "../error.js";
import { LIMITS, overLimit } from "../limits.js";
import { NUMBER, type NumberLists, spanOfItem, takeNumberLists } from "./number-lists.js";

const INFINITY = /^[-+]?\.inf$/i;
const USE_A_TABLE = "Move long lists to tables, as in mean: { csv: mean.csv }, or write the problem as JSON.";
const QUOTE_IT = 'Check the indentation and the brackets. Inside [ ] or { }, quote a formula that has "[" or ",".';
const ADVICE: Record<string, string> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote a value that has ": " in it.',
  MULTILINE_IMPLICIT_KEY: 'Put ": " after each key, and indent the further lines of a formula.',
};

type Fail = (message: string, suggestion: string, start: number, end?: number) => never;

export function readYaml(text: string, file?: string): Document {
  const fail: Fail = (message, suggestion, start, end = start) => {
    throw new ProblemError(message, { file, ...placeInText(text, start, end), suggestion });
  };
  if (text.length > LIMITS.yamlCharacters) {
    throw new ProblemError(overLimit("yamlCharacters"), { file, suggestion: USE_A_TABLE });
  }
  const read = ({ rest, lists }: NumberLists): Document | undefined => {
    const root = compose(rest, fail);
    const data = toData(root, lists, fail);
    return lists.size > 0 ? undefined : { file, data, locate: (path, part) => locate(text, root, path, part) };
  };
  return read(takeNumberLists(text)) ?? read({ rest: text, lists: new Map() })!;
}

/** Drives the library's stages by hand, to stop at a limit before its recursive stage begins. */
function compose(text: string, fail: Fail): Node | null {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let count = 0;
  // A no-break space pasted from a web page would not count as indentation, or as the gap after a colon.
  for (const lexeme of new Lexer().lex(text.replace(/[\u00a0\u2007\u2009\u202f]/g, " "))) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    if (parser.stack.length > LIMITS.nesting + 2) fail(overLimit("nesting"), "Check the brackets.", parser.offset - 1);
    if (lexeme !== CST.SCALAR && ++count > LIMITS.yamlTokens) {
      fail(overLimit("yamlTokens"), USE_A_TABLE, parser.offset);
    }
  }
  tokens.push(...parser.end());
  // The failsafe schema leaves every scalar as text, so that `null`, `true` and `no` can be names.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  let root: Node | null = null;
  for (const document of composer.compose(tokens, true, text.length)) {
    const error = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (error) fail(`This is not valid YAML or JSON: ${error.message}.`, ADVICE[error.code] ?? QUOTE_IT, ...error.pos);
    const { contents } = document;
    if (contents === null || (isScalar(contents) && !contents.source)) continue;
    if (root) fail("A second YAML document starts here.", "Keep one problem in each file.", document.range[0]);
    root = contents;
  }
  return root;
}

/** Removes from `lists` those that it puts back in their places. */
function toData(root: Node | null, lists: NumberLists["lists"], fail: Fail): Data {
  const anchors = new Map<string, { data: Data; values: number; height: number }>();
  let values = 0;
  let aliases = 0;
  /** The deepest level under the node in hand. An alias reaches as deep as what it stands for. */
  let deepest = 0;

  function convert(node: Node | null, depth: number, section?: string): Data {
    if (node === null) return null;
    const [start, end] = node.range ?? [0, 0];
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) fail(`No anchor &${node.source} ends before this alias.`, 'YAML reads "*" as an alias.', start, end);
      if (++aliases > LIMITS.aliases) fail(overLimit("aliases"), "Use vectors and loops instead.", start, end);
      values += target.values;
      if (values > LIMITS.values) fail(overLimit("values"), "Use fewer aliases of aliases.", start, end);
      deepest = Math.max(deepest, depth + target.height);
      if (deepest > LIMITS.nesting) fail(overLimit("nesting"), "Use fewer aliases of aliases.", start, end);
      return target.data;
    }
    const before = { values: values++, deepest };
    deepest = depth;
    let data: Data;
    if (isScalar(node)) data = scalarData(node, section);
    else if (!isMap(node) && node.flow && lists.has(start) && section !== "command") {
      data = lists.get(start)!;
      values += data.length;
      lists.delete(start);
    } else if (!isMap(node)) data = node.items.map((item) => convert(item as Node, depth + 1, section));
    else {
      const mapping: Mapping = (data = Object.create(null));
      const merged: Data[] = [];
      for (const pair of node.items) {
        if (!isScalar(pair.key))
          fail("A key must be a name.", QUOTE_IT, (pair.key as Node | null)?.range?.[0] ?? start);
        const key = pair.key.source ?? "";
        const [from, to] = pair.key.range ?? [start, start];
        if (key === "<<" && pair.key.type === "PLAIN") {
          const others = [convert(pair.value as Node | null, depth, section)].flat() as Data[];
          if (!others.every(isMapping))
            fail('"<<" merges in other mappings.', "Write <<: *name, or <<: [*first, *second].", from, to);
          merged.push(...others);
          continue;
        }
        if (key in mapping) fail(`The key ${quote(key)} is repeated.`, "Merge the two, or rename one.", from, to);
        mapping[key] = convert(pair.value as Node | null, depth + 1, section === "model" || !section ? key : section);
      }
      for (const other of merged as Mapping[])
        for (const key in other) if (!(key in mapping)) mapping[key] = other[key];
    }
    if (node.anchor) anchors.set(node.anchor, { data, values: values - before.values, height: deepest - depth });
    deepest = Math.max(deepest, before.deepest);
    return data;
  }
  return convert(root, 0);
}

function scalarData(node: Scalar, section?: string): Data {
  const text = node.source ?? "";
  // A command's arguments stay as typed: 1.10 and 007 are not 1.1 and 7.
  if (node.type !== "PLAIN" || section === "command") return text;
  if (text === "" || text === "~") return null;
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  if (INFINITY.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (section === "options" && /^(true|false|null)$/i.test(text)) return JSON.parse(text.toLowerCase());
  return text;
}

function locate(text: string, root: Node | null, path: Path, part: Part): Place | undefined {
  let node = root;
  let key: Node | undefined;
  for (const step of path) {
    if (isSeq(node) && node.items.length === 0) {
      const { start, end } = spanOfItem(text, node.range![0], step as number);
      return placeInText(text, start, end);
    }
    // The walk ends early at an alias, which is then the place.
    if (isSeq(node)) [node, key] = [node.items[step as number] as Node, undefined];
    else if (isMap(node)) {
      const pair = node.items.find((item) => (item.key as Scalar).source === step);
      [node, key] = [pair?.value as Node | null, pair?.key as Node];
    }
  }
  const isEmpty = !node?.range || node.range[0] === node.range[1];
  const shown = part === "key" || isEmpty ? (key ?? node) : node;
  if (!shown?.range) return undefined;
  const [start, end] = shown.range;
  if (typeof part === "string" || !isScalar(shown)) return placeInText(text, start, end);
  const inSource = spanInSource(text, { start, end }, shown.source ?? "", part);
  return placeInText(text, inSource.start, inSource.end);
}

/**
 * Where some characters of a string stand in the scalar that spells it. Folding and indentation change only white
 * space, so the k-th visible character of the string is the k-th visible one of the source, an escape counting as one.
 */
export function spanInSource(text: string, scalar: Span, value: string, span: Span): Span {
  const visible = (end: number): number => value.slice(0, end).replace(/\s/g, "").length;
  const [first, last] = [visible(span.start), visible(span.end)];
  const style = text[scalar.start];
  const isQuoted = style === '"' || style === "'";
  let at = style === ">" || style === "|" ? text.indexOf("\n", scalar.start) + 1 : scalar.start + (isQuoted ? 1 : 0);
  let start: number | undefined;
  let end = at;
  for (let seen = 0; seen < last && at < scalar.end;) {
    const [width, count] = spelling(text, at, style);
    if (count > 0 && seen >= first) start ??= at;
    seen += count;
    end = at += width;
  }
  return { start: start ?? end, end };
}

/** How many characters of source spell the next character, and how many visible UTF-16 units that gives. */
function spelling(text: string, at: number, style: string): [number, number] {
  if (style === "'" && text[at] === "'") return [2, 1];
  if (style !== '"' || text[at] !== "\\") return [1, /\s/.test(text[at]) ? 0 : 1];
  const digits = { x: 2, u: 4, U: 8 }[text[at + 1]];
  if (digits === undefined) return [2, /[\stnrvf_LP]/.test(text[at + 1]) ? 0 : 1];
  return [2 + digits, String.fromCodePoint(parseInt(text.slice(at + 2, at + 2 + digits), 16)).trim().length];
}
