/** The outputs that a simulator has left: as JSON, as lines of a name and its values, or as a table with a header. */

import { decode } from "../../problem/documents/decode.js";
import { outputBlocks } from "../../problem/problem.js";
import { readValues, type Signature } from "../../problem/signature.js";
import { Table } from "../../problem/tables/table.js";
import { parseLine } from "./command-runner.js";
import type { Attempt } from "./runner.js";

const NOT_FINITE = /^[-+]?(nan|inf|infinity)$/i;

/** A log may come before them. Where they are given several times, as after each step, the last count. */
export function readResults(bytes: Buffer, file: string, signature: Signature): Attempt {
  const text = decode(bytes, file);
  const lines = text.split("\n").map((line) => line.trim());
  const json = [text, lines.findLast((line) => line.startsWith("{")) ?? ""]
    .map(parseLine)
    .find((value) => typeof value === "object");
  return readValues(signature, json ?? byLines(lines, signature) ?? byColumns(text, file, signature));
}

/** `mass = 3.1`, `mass: 3.1 kg`, `mass,3.1` or `stress 1 2 3`. Undefined unless every output has such a line. */
function byLines(lines: string[], { outputs }: Signature): object | undefined {
  const split = lines.map((line) => line.split(/[\s=:,;]+/));
  // Fortran writes an exponent with a D.
  const numberOf = (word = ""): number | undefined =>
    NOT_FINITE.test(word) ? NaN : /^[-+]?\.?\d/.test(word) ? Number(word.replace(/d/i, "e")) : undefined;
  const entries = outputBlocks(outputs).map(({ name, size }) => {
    const values = split
      .findLast(([first, second]) => first === name && numberOf(second) !== undefined)
      ?.slice(1)
      .map(numberOf);
    return [name, size === undefined ? values?.[0] : values?.filter((value) => value !== undefined)];
  });
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}

/** A vector is a whole column, or has a column for each element. */
function byColumns(text: string, file: string, { outputs }: Signature): object {
  const blocks = outputBlocks(outputs);
  const table = new Table(text, file, { names: [...outputs, ...blocks.map(({ name }) => name)] });
  const valueAt = (row: number, column: number): number =>
    NOT_FINITE.test(table.label(row, column).trim()) ? NaN : table.number(row, column);
  const last = (column: number): number =>
    valueAt(
      Math.max(
        0,
        table.lines.findLastIndex((_, row) => table.text(row, column) !== ""),
      ),
      column,
    );
  return Object.fromEntries(
    blocks.map(({ name, size }) => {
      if (size !== undefined && !table.header.includes(name))
        return [name, table.requireColumns(outputs.filter((output) => output.startsWith(`${name}[`))).map(last)];
      const [column] = table.requireColumns([name]);
      return [name, size === undefined ? last(column) : table.lines.map((_, row) => valueAt(row, column))];
    }),
  );
}
