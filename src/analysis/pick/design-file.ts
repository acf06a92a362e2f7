/** `pick --out`: the whole design as a file. */

import { dirname, extname } from "node:path";
import { ProblemError, quote } from "../../problem/error.js";
import type { Answer } from "../../problem/formats/nl/solution.js";
import type { ProblemSource } from "../../problem/problem.js";
import { csvCell } from "../../problem/text/csv.js";
import { provideFolder, writeWhole } from "../../run/files.js";
import type { Picked } from "./picked.js";

const ENDINGS = [".sol", ".csv", ".json"];

export function checkDesignFile(file: unknown): void {
  if (file === undefined || (typeof file === "string" && ENDINGS.includes(extname(file).toLowerCase()))) return;
  throw new ProblemError(`--out takes a file, and ${quote(String(file))} does not end in .sol, .csv or .json.`, {
    suggestion: ".sol is for the tool that wrote the model.",
  });
}

export async function writeDesign(
  file: string,
  picked: Picked<number | string>,
  source: ProblemSource,
  answer: Answer,
): Promise<void> {
  const ending = extname(file).toLowerCase();
  const text =
    ending === ".sol"
      ? await solutionOf(picked, source, answer)
      : ending === ".csv"
        ? tableOf(picked)
        : `${JSON.stringify(picked, null, 2)}\n`;
  provideFolder(dirname(file));
  await writeWhole(file, [text]);
}

/** One row under the names, as in a run's table, so that `--start` takes it too. */
function tableOf({ objectives, variables }: Picked<number | string>): string {
  const entries = [...Object.entries(objectives), ...Object.entries(variables)];
  const cells = entries.map(([, value]) => (typeof value === "string" ? csvCell(value) : value));
  return `${entries.map(([name]) => csvCell(name)).join(",")}\n${cells.join(",")}\n`;
}

/** AMPL's format for an .nl file. For any other, the lines of a name and a value that Gurobi, SCIP and HiGHS read. */
async function solutionOf(
  { variables }: Picked<number | string>,
  source: ProblemSource,
  answer: Answer,
): Promise<string> {
  const { isNl, solutionText } = await import("../../problem/formats/nl/solution.js");
  if (isNl(source)) return solutionText(source, answer);
  const { readFlat } = await import("../../problem/formats/imported.js");
  const names = source.format
    ? readFlat(source, source.name).variables.flatMap(({ name, isAdded }) => (isAdded ? [] : name))
    : Object.keys(variables);
  return names.map((name) => `${name} ${variables[name]}\n`).join("");
}
