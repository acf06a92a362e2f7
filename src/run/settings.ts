/** What a solve takes besides its problem: the options from the file and the caller, and the given starts. */

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { GivenStarts } from "../engine/given.js";
import { mergeOptions, type Options } from "../engine/options.js";
import { ProblemError } from "../problem/error.js";
import { type Problem, variableNames } from "../problem/problem.js";

/** A path, a URL, the name of a bundled example, or an object shaped like a problem file. */
export type ProblemInput = string | URL | object;

/**
 * The checked options of a problem that was loaded from `input`. Paths in a file are relative to that file.
 * `extra` names keys of `given` that are not options.
 */
export function optionsFor(
  problem: Problem,
  input: ProblemInput,
  given: Options,
  extra: readonly string[] = [],
): Options {
  const options = mergeOptions(problem.options, given, extra);
  const isUrl = input instanceof URL || (typeof input === "string" && /^file:\/\//i.test(input));
  const file = isUrl ? relative(".", fileURLToPath(input)) : input;
  if (typeof file !== "string" || !existsSync(file)) return options;
  for (const name of ["start", "out"] as const) {
    const path = options[name];
    if (path && given[name] === undefined && !isAbsolute(path)) options[name] = join(dirname(file), path);
  }
  return options;
}

export async function readStarts({ blocks }: Problem, { start }: Options): Promise<GivenStarts | undefined> {
  if (start === undefined) return undefined;
  const table = await (await import("../problem/table.js")).readTable(start);
  const names = variableNames(blocks);
  const n = names.length;
  if (table.rowCount === 0) {
    throw new ProblemError("This table has no start points.", { file: start, suggestion: "Give one in each row." });
  }
  // With no header, only a column for each variable and no other leaves no doubt.
  const isBare = table.header.length === 0 && table.columnCount === n;
  const values = table.numbers(isBare ? [...names.keys()] : table.requireColumns(names));
  return {
    name: start,
    rows: table.lines.map((_, row) => values.subarray(row * n, (row + 1) * n)),
    lines: table.lines,
  };
}
