import { existsSync } from "node:fs";
import { join, parse } from "node:path";
import type { ScaleResult } from "../api/scale/files.js";
import { scale, SCALE_OPTIONS, type ScaleOptions } from "../api/scale/scale.js";
import { ProblemError, quote } from "../problem/error.js";
import { grouped } from "../problem/text/words.js";
import { aligned, type Command, EXIT, interruption, optionFlags, parseSet, SENSE_FLAGS, SET_FLAG } from "./command.js";
import { statusLine } from "./progress.js";

/** Shorter runs measure the clock and the compiler more than the threads. */
const SHORT_SECONDS = 0.5;

type Flags = Omit<ScaleOptions, "threads" | "set"> & { threads?: string; set?: string[]; quiet?: boolean };

export const command: Command<Flags> = {
  operands: "PROBLEM",
  flags: {
    threads: {
      type: "text",
      value: "N,N,...",
      describe: "The numbers of threads to time (1, 2, 4, ... up to the cores)",
    },
    repeats: { type: "whole", least: 1, describe: "Take the median of this many runs (3)" },
    set: SET_FLAG,
    ...SENSE_FLAGS,
    ...optionFlags(SCALE_OPTIONS),
    out: {
      type: "text",
      value: "DIR",
      describe: "The folder for scale.csv, scale.json and scale.html (runs/NAME-scale)",
    },
    force: { type: "switch", describe: "Replace those files" },
    report: { type: "switch", describe: "Write scale.html; --no-report leaves it out" },
    quiet: { type: "switch", describe: "Print no progress" },
  },
  examples: ["paretobox scale paper-1 --set n=1000 --cells 100 --threads 1,2,4"],
  async run({ operands: [problem], flags: { quiet, ...flags } }) {
    const [line, signal] = [statusLine(), interruption()];
    try {
      const result = await scale(problem, {
        ...flags,
        threads: parseCounts(flags.threads),
        set: parseSet(flags.set),
        out: flags.out ?? defaultFolder(problem, flags.force),
        signal,
        onProgress: quiet
          ? undefined
          : ({ done, timings }) => line.show(`timing ${done + 1} of ${timings}`, done / timings),
      });
      return { value: result, text: tableOf(result), warnings: warningsOf(result) };
    } catch (error) {
      if (!signal.aborted) throw error;
      const message = "Interrupted; nothing was written.";
      return { value: { error: { message } }, text: "", warnings: [message], status: EXIT.interrupted };
    } finally {
      line.clear();
    }
  },
};

function parseCounts(text?: string): number[] | undefined {
  if (text === undefined || /^\s*\d+\s*(,\s*\d+\s*)*$/.test(text)) return text?.split(",").map(Number);
  throw new ProblemError(`--threads takes whole numbers, and got ${quote(text)}.`, {
    suggestion: "Write --threads 1,2,4.",
  });
}

function defaultFolder(problem: string, force = false): string {
  const first = join("runs", `${parse(problem).name}-scale`);
  let folder = first;
  for (let number = 2; !force && existsSync(folder); number++) folder = `${first}-${number}`;
  return folder;
}

function warningsOf({ rows, cores, identical, busy }: ScaleResult): string[] {
  const isCrowded = rows.some(({ threads, projected }) => !projected && threads > cores);
  return [
    rows[0].seconds < SHORT_SECONDS &&
      "This run is too short to gain much from threads. Raise --cells to time a longer one.",
    isCrowded && `This machine has ${cores} cores. More threads than that help only a model that waits.`,
    busy &&
      "The machine was too busy for these figures to mean much: the one-thread runs were kept waiting, or varied widely.",
    !identical && "The runs did not all give the same points, so they may not have done the same work.",
  ].filter((warning) => warning !== false);
}

function tableOf({ problem, boxes, repeats, rows, files }: ScaleResult): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const table = rows.map(({ threads, seconds, speedup, efficiency, ceiling, expected, serial, idle, projected }) => [
    String(threads),
    seconds.toFixed(3),
    speedup.toFixed(2),
    percent(efficiency),
    ceiling?.toFixed(2) ?? "",
    expected?.toFixed(2) ?? "",
    percent(serial),
    percent(idle),
    projected ? "projected, not measured" : "",
  ]);
  return [
    `${problem}: ${grouped(boxes)} boxes, ${repeats === 1 ? "one run" : `the median of ${repeats} runs`} for each row.`,
    aligned(
      [["Threads", "Seconds", "Speed-up", "Efficiency", "Ceiling", "Expected", "Coordinator", "Idle", ""], ...table],
      "  ",
    ),
    "The ceiling is the speed-up of that many independent one-thread runs side by side.",
    "The expected one is what the projection gives, with a core for each thread.",
    aligned(
      files.map((file, i) => [i === 0 ? "Files" : "", file]),
      "  ",
    ),
  ].join("\n\n");
}
