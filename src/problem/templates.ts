/** The input files of a simulator, in which {{name}} stands for a variable or a parameter. */

import { existsSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { placeInText, ProblemError, quote } from "./error.js";
import type { Nested } from "./parameter.js";
import type { Command, Problem } from "./problem.js";
import { variablesByName } from "./signature.js";
import { suggestFrom } from "./text/nearest.js";

type Values = Record<string, Nested<number | string>>;

const FIELD = /\{\{[ \t]*([^{}\n]*?)[ \t]*\}\}/g;

/** All other bytes stay as they are. A list has spaces between its entries, and a matrix a line for each row. */
export function filled(template: Buffer, values: Values, file: string): Buffer {
  const text = template.toString("latin1");
  const written = (value: Values[string]): string =>
    typeof value !== "object"
      ? String(value)
      : Object.values(value)
          .map(written)
          .join(typeof Object.values(value)[0] === "object" ? "\n" : " ");
  const result = text.replace(FIELD, (field, bytes: string, at: number) => {
    const inside = Buffer.from(bytes, "latin1").toString();
    const [, name = "", indices] = /^([^[]*)(?:\[(.*)\])?$/.exec(inside) ?? [];
    const value = [name, ...(indices?.split(",") ?? [])].reduce<Values[string] | undefined>((found, index) => {
      const key = Array.isArray(found) ? Number(index) - 1 : index.trim();
      return typeof found === "object" && Object.hasOwn(found, key) ? (found as Values)[key] : undefined;
    }, values);
    if (value !== undefined) return Buffer.from(written(value)).toString("latin1");
    const suggestion = Object.hasOwn(values, name)
      ? "Indices count from 1."
      : suggestFrom(name, Object.keys(values), "names");
    throw new ProblemError(`There is no variable or parameter ${quote(inside)}.`, {
      file,
      ...placeInText(text, at, at + field.length),
      suggestion,
    });
  });
  return Buffer.from(result, "latin1");
}

export function checkTemplates({ folder, files }: Command, { blocks, lower, model }: Omit<Problem, "source">): void {
  const root = resolve(folder, files!.folder);
  const suggestion = "`folder` is given from the problem's file, and `templates` from that folder.";
  if (!existsSync(root) || !statSync(root).isDirectory())
    throw new ProblemError(`The model's folder ${root} is not there.`, { suggestion });
  for (const name of files!.templates) {
    const file = resolve(root, name);
    if (!existsSync(file) || !statSync(file).isFile())
      throw new ProblemError(`The template ${file} is not there.`, { suggestion });
    filled(
      readFileSync(file),
      {
        ...model!.parameters,
        ...variablesByName(
          blocks,
          lower.map(() => 1),
        ),
      },
      file,
    );
  }
}
