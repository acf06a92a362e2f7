/** Where a mistake is. A file has lines and columns, both from 1; an object has only the path of its keys. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  /** Such as `minimize.cost` or `subject_to[2]`. */
  path?: string;
  /** The offending text, and under it a line of carets. */
  excerpt?: string;
}

export interface ErrorDetails extends Place {
  suggestion?: string;
  cause?: unknown;
}

/** Bad input. `message` is complete and ready to print; the fields hold its parts. */
export class ProblemError extends Error {
  override readonly name = "ProblemError";
  /** What is wrong, without the place and the suggestion. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly path?: string;
  readonly excerpt?: string;
  readonly suggestion?: string;

  constructor(message: string, details: ErrorDetails = {}) {
    const place = describePlace(details);
    const lines = [place ? `${place}: ${message}` : message, details.excerpt, details.suggestion];
    super(lines.filter(Boolean).join("\n"), "cause" in details ? { cause: details.cause } : undefined);
    this.reason = message;
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.path = details.path;
    this.excerpt = details.excerpt;
    this.suggestion = details.suggestion;
  }
}

/** `beam.yaml:12:7`, which editors follow; without a line, `wing.ts: minimize.cost`. */
export function describePlace({ file, line, column, path }: Place): string {
  if (line === undefined) return [file, path].filter(Boolean).join(": ");
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

const EXCERPT_REACH = 60;

/** The line, column and excerpt of the characters from `start` up to `end`. */
export function placeInText(text: string, start: number, end: number): Place {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < start; at = text.indexOf("\n", at + 1)) {
    line++;
    lineStart = at + 1;
  }
  const lineBreak = text.indexOf("\n", start);
  const lineEnd = lineBreak < 0 ? text.length : lineBreak;
  const from = Math.max(lineStart, start - EXCERPT_REACH);
  const to = Math.min(lineEnd, start + EXCERPT_REACH);
  const before = (from > lineStart ? "..." : "") + text.slice(from, start);
  const shown = printable(before + text.slice(start, to) + (to < lineEnd ? "..." : ""));
  const carets = " ".repeat(before.length) + "^".repeat(Math.max(1, Math.min(end, to) - start));
  return { line, column: start - lineStart + 1, excerpt: `  ${shown}\n  ${carets}` };
}

/** The user's text in quotes, short enough for a message. */
export function quote(text: string): string {
  return `"${printable(text.length > EXCERPT_REACH ? `${text.slice(0, EXCERPT_REACH)}...` : text)}"`;
}

/** Control characters would shift the carets, or drive the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
