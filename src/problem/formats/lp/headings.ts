/** The words that open a section of an LP file. Tools also give such words to variables, so the place decides. */

import type { Tokens } from "./tokens.js";

export type Section = keyof typeof HEADINGS;

/** In lower case. Of two that begin alike, the longer comes first. */
const HEADINGS = {
  "general constraints": ["general constraints", "general constraint", "gencons", "g.c."],
  "user cuts": ["user cuts"],
  "piecewise-linear functions": ["pwlobj", "pwl"],
  scenarios: ["scenario"],
  minimize: ["minimize", "minimise", "minimum", "min"],
  maximize: ["maximize", "maximise", "maximum", "max"],
  rows: ["subject to", "such that", "st", "s.t.", "st.", "lazy constraints"],
  bounds: ["bounds", "bound"],
  generals: ["generals", "general", "gen", "integers", "integer"],
  binaries: ["binaries", "binary", "bin"],
  semis: ["semi - continuous", "semis", "semi"],
  sets: ["sos"],
  end: ["end"],
};

const PHRASES = Object.entries(HEADINGS).flatMap(([section, phrases]) =>
  phrases.map((phrase) => ({ section: section as Section, words: phrase.split(" ") })),
);
const FIRST_WORDS = new Set(PHRASES.map(({ words }) => words[0]));

/** The heading that comes next, and the number of its tokens. `isVariable` says whether a word may be a variable here. */
export function headingAt(
  tokens: Tokens,
  isVariable: (word: string) => boolean,
): { section: Section; length: number } | undefined {
  const first = tokens.peek();
  if (first.kind !== "name" || !FIRST_WORDS.has(first.text.toLowerCase())) return undefined;
  const found = PHRASES.find(({ words }) =>
    words.every((word, at) => tokens.peek(at).text.toLowerCase() === word && !(at > 0 && tokens.peek(at).startsLine)),
  );
  if (!found || tokens.isSign(":", found.words.length)) return undefined;
  const isLast = tokens.peek(1).kind === "end";
  return found.words.length === 1 && !isLast && isVariable(first.text)
    ? undefined
    : { section: found.section, length: found.words.length };
}
