/** A list of objects as the text of a table, so that it is read and checked just as a file is. */

import { ProblemError } from "../error.js";
import { csvCell } from "../text/csv.js";

/** By column, as { "x[1]": 0, "x[2]": 1 }, or with whole vectors and matrices, as { x: [0, 1] }. */
export type RowObjects = readonly Readonly<Record<string, unknown>>[];

export function textOfObjects(objects: RowObjects, option: string): string {
  const suggestion = "Write a list such as [{ x: 1, y: [2, 3] }], or give the path of a table.";
  if (objects.length === 0) throw new ProblemError(`The list of ${option} is empty.`, { suggestion });
  const rows = objects.map((object, i) => {
    if (typeof object !== "object" || object === null || Array.isArray(object))
      throw new ProblemError(`${option}[${i}] is not an object.`, { suggestion });
    return new Map(Object.entries(object).flatMap(([name, value]) => cellsOf(name, value, [])));
  });
  const header = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const lines = [header.map(csvCell), ...rows.map((row) => header.map((name) => row.get(name) ?? ""))];
  return lines.map((cells) => `${cells.join(",")}\n`).join("");
}

function cellsOf(name: string, value: unknown, index: number[]): [string, string][] {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as ArrayLike<unknown>).flatMap((entry, i) => cellsOf(name, entry, [...index, i + 1]));
  const cell =
    typeof value === "number" || typeof value === "boolean" ? String(Number(value)) : csvCell(String(value ?? ""));
  return [[index.length > 0 ? `${name}[${index.join(",")}]` : name, cell]];
}
