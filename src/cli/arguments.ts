/** A command line read by a command's table of flags, and that table as help. */

import { parseArgs } from "node:util";
import { flagOf } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import { nearest } from "../problem/nearest.js";
import type { Call, Command, Flag } from "./command.js";

const COMMON: Record<string, Flag> = {
  json: { type: "switch", describe: "Print one JSON value, and nothing else, on standard output" },
  help: { type: "switch", describe: "Print this help" },
};
const HELP_COLUMN = 23;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseCall(name: string, command: Command, args: string[]): Call<Record<string, unknown>> {
  const table = { ...command.flags, ...COMMON };
  const keys = new Map(Object.keys(table).map((key) => [flagOf(key), key]));
  const options = Object.fromEntries(
    [...keys].map(([flag, key]) => [
      flag.slice(2),
      { type: table[key].type === "switch" ? "boolean" : "string" } as const,
    ]),
  );
  const [operands, flags]: [string[], Record<string, unknown>] = [[], {}];
  const help = `See paretobox ${name} --help.`;
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional") operands.push(token.value);
    if (token.kind !== "option") continue;
    const { rawName: flag, value } = token;
    const key = keys.get(flag) ?? keys.get(flag.replace(/^--no-/, "--"));
    if (key === undefined || (!keys.has(flag) && table[key].type !== "switch")) {
      const guess = nearest(flag, [...keys.keys(), "--no-report"]);
      const suggestion = guess ? `Did you mean ${guess}?` : help;
      throw new ProblemError(`${name} has no flag ${quote(flag)}.`, { suggestion });
    }
    if (table[key].type === "switch") {
      if (value !== undefined && value !== "true" && value !== "false") {
        throw new ProblemError(`${flag} takes no value.`, { suggestion: help });
      }
      flags[key] = keys.has(flag) === (value !== "false");
    } else if (value === undefined || (!token.inlineValue && value.startsWith("--"))) {
      throw new ProblemError(`${flag} needs a value.`, { suggestion: `Write ${flag} ${valueWord(table[key])}.` });
    } else {
      flags[key] = valueOf(flag, table[key], value, flags[key]);
    }
  }
  checkOperands(name, command.operands, operands);
  const { json, ...own } = flags;
  return { operands, flags: own, json: json === true };
}

/** Ranges are left to the library, which has to check them anyway. */
function valueOf(flag: string, rule: Flag, text: string, earlier: unknown): unknown {
  if (rule.type === "list") return [...((earlier ?? []) as string[]), text];
  if (rule.type !== "whole" && rule.type !== "positive") return text;
  if (NUMBER.test(text.trim())) return Number(text);
  throw new ProblemError(`${flag} must be a number, and is ${quote(text)}.`);
}

function checkOperands(name: string, usage: string, operands: string[]): void {
  const words = usage.split(" ");
  const suggestion = `Write paretobox ${name} ${usage}, or see paretobox ${name} --help.`;
  const missing = words.filter((word) => !word.startsWith("[")).at(operands.length);
  if (missing) throw new ProblemError(`${name} needs ${missing.replace("...", "")}.`, { suggestion });
  if (operands.length <= words.length || usage.includes("...")) return;
  // A stray word can be a queue's URL, password and all.
  const extra = operands[words.length].replace(/\/\/.*@/s, "//");
  throw new ProblemError(`${name} does not know what to do with ${quote(extra)}.`, { suggestion });
}

function valueWord(rule: Flag): string {
  if (rule.type === "switch") return "";
  if (rule.type === "choice") return rule.choices.join("|");
  return rule.value ?? (rule.type === "whole" || rule.type === "positive" ? "N" : "TEXT");
}

export function helpFor(name: string, description: string, command: Command): string {
  const rows = Object.entries({ ...command.flags, ...COMMON }).map(([key, rule]) => {
    const usage = `  ${flagOf(key)} ${valueWord(rule)}  `;
    const gap =
      usage.length > HELP_COLUMN ? `${usage.trimEnd()}\n${" ".repeat(HELP_COLUMN)}` : usage.padEnd(HELP_COLUMN);
    return gap + rule.describe + (rule.type === "list" ? "; repeatable" : "");
  });
  const parts = [`Usage: paretobox ${name} ${command.operands} [flags]`, `${description}.`, rows.join("\n")];
  if (command.examples) parts.push(["For example:", ...command.examples].join("\n  "));
  return parts.join("\n\n");
}
