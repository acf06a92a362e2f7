import { basename, join } from "node:path";
import { sweep, type SweepResult } from "../api/sweep/sweep.js";
import type { Options } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import { grouped } from "../problem/text/words.js";
import { aligned, type Command, EXIT, interruption, optionFlags, parseSet, SENSE_FLAGS, SET_FLAG } from "./command.js";
import { statusLine } from "./progress.js";

/** Past this many, sweep.csv has the rest. */
const MOST_NAMED = 10;

export const command: Command<Options & { set?: string[]; vary?: string[]; table?: string }> = {
  operands: "PROBLEM",
  flags: {
    vary: { type: "list", value: "NAME=A,B,...", describe: "Values of a parameter; every combination is a case" },
    table: { type: "text", value: "FILE", describe: "CSV with parameters for columns, and a case in each row" },
    set: { ...SET_FLAG, describe: "Override a parameter in every case" },
    ...SENSE_FLAGS,
    ...optionFlags(),
    out: { type: "text", value: "DIR", describe: "The folder for sweep.csv and the cases' folders (runs/NAME-sweep)" },
    force: { type: "switch", describe: "Run every case again, replacing the earlier runs" },
  },
  examples: [
    "paretobox sweep welded-beam --vary P=4000,6000,8000 --vary L=12,14",
    "paretobox sweep beam.yaml --table cases.csv --out runs/cases",
  ],
  async run({ operands: [problem], flags }) {
    const [line, signal] = [statusLine(), interruption()];
    const result = await sweep(problem, {
      ...flags,
      set: parseSet(flags.set),
      vary: parseVary(flags.vary),
      signal,
      onProgress({ done, failed, cases }) {
        const text = `${grouped(done)} of ${grouped(cases)} cases${failed > 0 ? `, ${grouped(failed)} failed` : ""}`;
        if (!flags.quiet) line.show(text, done / cases);
      },
    }).finally(line.clear);
    return {
      value: result,
      text: flags.quiet ? "" : closingSummary(result),
      warnings: [...result.warnings, ...remarks(result)],
      status: exitStatusOf(result),
    };
  },
};

function parseVary(assignments: string[] = []): Record<string, string[]> {
  const vary = new Map<string, string[]>();
  for (const text of assignments) {
    const at = text.indexOf("=");
    const [name, values] = [text.slice(0, at).trim(), splitValues(text.slice(at + 1))];
    if (at <= 0 || values.includes("")) {
      const suggestion = "Write --vary load=1,2,4.";
      throw new ProblemError(`--vary takes a name and its values, and got ${quote(text)}.`, { suggestion });
    }
    vary.set(name, [...(vary.get(name) ?? []), ...values]);
  }
  return Object.fromEntries(vary);
}

/** A comma inside brackets belongs to a list or a formula. */
function splitValues(text: string): string[] {
  const values = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (character === "," && depth === 0) values.push("");
    else values[values.length - 1] += character;
  }
  return values.map((value) => value.trim());
}

function exitStatusOf({ cases }: SweepResult): number {
  const statuses = new Set(cases.map(({ status }) => status));
  if (statuses.has("interrupted") || statuses.has("pending")) return EXIT.interrupted;
  if (statuses.has("failed")) return EXIT.failed;
  return statuses.size === 1 && statuses.has("empty") ? EXIT.noSolution : EXIT.done;
}

/** Even a quiet sweep names the cases whose answers are missing or in doubt. */
function remarks({ cases }: SweepResult): string[] {
  const all = cases.flatMap(({ folder, status, message, warnings }) =>
    [...(status === "complete" || status === "pending" ? [] : [message]), ...warnings].map(
      (remark) => `${basename(folder)}: ${remark}`,
    ),
  );
  const more = all.length - MOST_NAMED;
  return more > 0 ? [...all.slice(0, MOST_NAMED), `sweep.csv has ${grouped(more)} more such messages.`] : all;
}

function closingSummary({ cases, folder, files, seconds }: SweepResult): string {
  const counts = new Map<string, number>();
  for (const { status } of cases) counts.set(status, 1 + (counts.get(status) ?? 0));
  const skipped = cases.filter((each) => each.skipped).length;
  const isUnfinished = ["budget", "interrupted", "waiting", "pending"].some((status) => counts.has(status));
  const sentences = [
    `${grouped(cases.length)} case${cases.length === 1 ? "" : "s"} in ${seconds.toFixed(2)} s:`,
    `${[...counts].map(([status, count]) => `${grouped(count)} ${status}`).join(", ")}.`,
    skipped > 0 && `Skipped as already finished: ${grouped(skipped)}.`,
    isUnfinished && "Run the same command again, without --force, to go on.",
  ];
  const rows = files.map((file, i) => [i === 0 ? "Files" : "", join(folder, file)]);
  return `${sentences.filter(Boolean).join(" ")}\n\n${aligned(rows, "  ")}`;
}
