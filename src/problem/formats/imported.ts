/** Other tools' files: from a file to a source that stands alone, and from that to a problem. */

import { existsSync } from "node:fs";
import { decode, readBytes, readText } from "../documents/decode.js";
import type { Scope } from "../formula/scope.js";
import type { ProblemSource } from "../problem.js";
import type { Built } from "../sections/build.js";
import { readOverriddenNumber } from "../sections/parameters.js";
import { suggestFrom } from "../text/nearest.js";
import { ProblemError, quote } from "../error.js";
import { bodiesOf, buildFromFlat } from "./build.js";
import { type FlatModel, placingErrors } from "./flat-model.js";
import { rewriteLogic } from "./logic.js";
import { readLp } from "./lp/read.js";
import { readMof } from "./mof/read.js";
import { readMps } from "./mps/read.js";
import { readNl } from "./nl/read.js";
import { scopeOf } from "./scope.js";

type Format = NonNullable<ProblemSource["format"]>;

/** `stem` is the path without its endings. */
export function openImported(
  file: string,
  stem: string,
  format: Format,
): Pick<ProblemSource, "format" | "text" | "tables"> {
  const bytes = readBytes(file);
  const tables: ProblemSource["tables"] = {};
  for (const ending of format === "nl" ? ["col", "row"] : []) {
    const found = [`${stem}.${ending}`, `${stem}.${ending}.gz`].find((path) => existsSync(path));
    if (found) tables[ending] = readText(found);
  }
  const isBinary = format === "nl" && /^[bzh]/i.test(bytes.toString("latin1", 0, 1));
  return isBinary
    ? { format: "nl-binary", text: bytes.toString("base64"), tables }
    : { format, text: decode(bytes, file), tables };
}

export function buildImported(source: ProblemSource, file: string): Built {
  let set: Built["set"] = {};
  const override = (parameters: Map<string, number>): Map<string, number> => {
    set = overridesOf(parameters, source.set);
    return new Map([...parameters, ...(Object.entries(set) as [string, number][])]);
  };
  const read = (): FlatModel => {
    const model = readFlat(source, file, override);
    placingErrors(
      () => ({ file }),
      () => rewriteLogic(model),
    );
    return model;
  };
  const model = read();
  const problem = placingErrors(
    () => ({ file }),
    () => buildFromFlat(model, source),
  );
  let scope: Scope | undefined;
  return { problem, scope: () => (scope ??= scopeOf(problem)), bodies: () => [bodiesOf(read())], set };
}

/** The model as its file has it. `override` gives the values to use for its parameters. */
export function readFlat(
  { format, text, tables }: ProblemSource,
  file: string,
  override = (parameters: Map<string, number>): Map<string, number> => parameters,
): FlatModel {
  if (format === "mof") return readMof(text, file, override);
  override(new Map());
  if (format === "mps" || format === "lp") return (format === "mps" ? readMps : readLp)(text, file);
  return readNl(format === "nl" ? text : Buffer.from(text, "base64"), tables, file);
}

function overridesOf(parameters: Map<string, number>, given: Record<string, unknown>): Record<string, number> {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (!parameters.has(name)) {
        const none = "Only a .mof.json file keeps parameters, those in JuMP's set Parameter. Write the file again.";
        const suggestion = parameters.size > 0 ? suggestFrom(name, [...parameters.keys()], "parameters") : none;
        throw new ProblemError(`Cannot set ${quote(name)}: the problem has no such parameter.`, { suggestion });
      }
      return [name, readOverriddenNumber(name, value)];
    }),
  );
}
