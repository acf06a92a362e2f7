/** What a command's file exports, as `command`. main.ts parses for it, prints its reply and turns errors into exit statuses. */

import { type OptionRule, OPTIONS, type Options } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import type { Status } from "../run/summary.js";

export const EXIT = { done: 0, failed: 1, badInput: 2, noSolution: 3, refuted: 4, interrupted: 130 } as const;

/** A `list` may be given many times. `value` is the word for its value in the help. */
export type Flag = (OptionRule | { type: "list"; describe: string }) & { value?: string };

export interface Call<Flags> {
  operands: string[];
  /** Only those that were given. */
  flags: Flags;
  json: boolean;
}

export interface Reply {
  /** Printed under --json. */
  value: unknown;
  /** Printed otherwise. */
  text: string;
  /** For standard error, either way. */
  warnings?: string[];
  status?: number;
}

export interface Command<Flags = Record<string, unknown>> {
  /** Such as `PROBLEM`, `[NAME]` for one that may be left out, or `RUN...` for one or more. */
  operands: string;
  /** By their names in camelCase. --json and --help need no entry. */
  flags: Record<string, Flag>;
  /** Whole command lines for the help. */
  examples?: string[];
  run(call: Call<Flags>): Promise<Reply>;
}

const VALUES: Partial<Record<keyof Options, string>> = {
  start: "FILE",
  evaluations: "FILE",
  queue: "URL",
  out: "DIR",
  tolerance: "T",
};

/** The flags of these options of a solve; by default, of all. */
export function optionFlags(names = Object.keys(OPTIONS) as readonly (keyof Options)[]): Record<string, Flag> {
  return Object.fromEntries(names.map((name) => [name, { ...OPTIONS[name], value: VALUES[name] }]));
}

export const SET_FLAG: Flag = { type: "list", value: "NAME=VALUE", describe: "Override a parameter" };

export const SENSE_FLAGS: Record<string, Flag> = {
  minimize: {
    type: "list",
    value: "NAME",
    describe: "Make a variable or a constraint's body an objective, or turn one round",
  },
  maximize: { type: "list", value: "NAME", describe: "The same, to be maximised" },
  where: { type: "list", value: "LIMIT", describe: 'Only the part of the front within a limit, such as "mass <= 3"' },
};

/** The values of --set as the library takes them. Of two for one name the later wins. */
export function parseSet(assignments: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    assignments.map((text) => {
      const at = text.indexOf("=");
      if (at > 0) return [text.slice(0, at).trim(), text.slice(at + 1)];
      throw new ProblemError(`--set takes NAME=VALUE, and got ${quote(text)}.`, { suggestion: "Write --set n=100." });
    }),
  );
}

export function exitStatusOf(status: Status): number {
  return status === "empty" ? EXIT.noSolution : status === "interrupted" ? EXIT.interrupted : EXIT.done;
}

/** npm passes on to its child the Ctrl-C that the terminal has sent it already, so one press can arrive twice. */
const ECHO_MILLISECONDS = 250;
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Aborts at the first Ctrl-C or SIGTERM. The next finds no handler, and so ends the process however busy it is. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => {
    controller.abort();
    setTimeout(() => SIGNALS.forEach((signal) => process.off(signal, interrupt)), ECHO_MILLISECONDS).unref();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  return controller.signal;
}

/** Rows of cells as lines, each column as wide as its widest cell. */
export function aligned(rows: string[][], indent = ""): string {
  const widths = (rows[0] ?? []).map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column])).join("  ");
  return rows.map((row) => (indent + line(row)).trimEnd()).join("\n");
}
