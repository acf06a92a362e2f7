/** What `scale` writes: its rows as CSV and as JSON, and the chart. */

import { existsSync } from "node:fs";

import { join } from "node:path";
import { ProblemError } from "../../problem/error.js";
import type { ScaleRow } from "../../report/client/payload.js";
import { type Pieces, provideFolder, writeWhole } from "../../run/files.js";
import type { Shares } from "./projection.js";

export interface ScaleResult {
  problem: string;
  boxes: number;
  cores: number;
  repeats: number;
  /** Whether every run gave the same points. */
  identical: boolean;
  /** Whether other work on the machine has disturbed the timings. */
  busy: boolean;
  rows: (ScaleRow & Shares)[];
  /** Where `out` was given: the paths written. */
  files: string[];
}

const [CSV, DATA, PAGE] = ["scale.csv", "scale.json", "scale.html"];
const COLUMNS = [
  "threads",
  "seconds",
  "speedup",
  "efficiency",
  "ceiling",
  "serial",
  "idle",
  "projected",
  "expected",
] as const;

export function checkVacant(folder: string): void {
  const taken = [CSV, DATA, PAGE].map((name) => join(folder, name)).find(existsSync);
  const suggestion = "Replace it with --force, or give another folder with --out.";
  if (taken) throw new ProblemError(`${taken} is there already.`, { suggestion });
}

export async function writeScale(
  folder: string,
  result: Omit<ScaleResult, "files">,
  draws: boolean,
): Promise<string[]> {
  const lines = [COLUMNS, ...result.rows.map((row) => COLUMNS.map((name) => (name in row ? Number(row[name]) : "")))];
  const texts: [string, Pieces][] = [
    [CSV, lines.map((line) => `${line.join(",")}\n`)],
    [DATA, [`${JSON.stringify(result, null, 2)}\n`]],
  ];
  if (draws) texts.push([PAGE, (await import("../../report/page.js")).renderScaleReport(result)]);
  provideFolder(folder);
  for (const [name, pieces] of texts) await writeWhole(join(folder, name), pieces);
  return texts.map(([name]) => join(folder, name));
}
