/** A command's table of flags declared to yargs, and what yargs has parsed checked against that table. */

import type { Arguments, Argv, ParserConfigurationOptions } from "yargs";
import { flagOf } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import { nearest } from "../problem/text/nearest.js";
import type { Call, Command, Flag } from "./command.js";

const COMMON: Record<string, Flag> = {
  json: { type: "switch", describe: "Print one JSON value, and nothing else, on standard output" },
  help: { type: "switch", describe: "Print this help" },
};
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Values stay text and may begin with a minus, and no flag gets a second spelling. */
export const PARSING: Partial<ParserConfigurationOptions> = {
  "camel-case-expansion": false,
  "dot-notation": false,
  "nargs-eats-options": true,
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "short-option-groups": false,
};

/** By their names on the command line, without the dashes. */
function flagsOf(command: Command): Map<string, [key: string, rule: Flag]> {
  const entries = Object.entries({ ...command.flags, ...COMMON });
  return new Map(entries.map((entry) => [flagOf(entry[0]).slice(2), entry]));
}

export function declareFlags(parser: Argv, command: Command): Argv {
  for (const [name, [, { type }]] of flagsOf(command)) {
    // yargs lays out the help on every run, which for hidden flags costs nothing.
    parser.option(name, { hidden: true, ...(type === "switch" ? { type: "boolean" } : { type: "string", nargs: 1 }) });
  }
  return parser;
}

/** yargs's one complaint of its own, about a last flag that lacks its value, in our words. */
export function reworded(error: unknown, command: Command): unknown {
  const name = error instanceof Error && /^Not enough arguments following: (.*)/.exec(error.message)?.[1];
  return name ? needsValue(`--${name}`, flagsOf(command).get(name)![1]) : error;
}

/** For the help, where a flag is shown with a word for its value. */
export function describeFlags(parser: Argv, command: Command): Argv {
  for (const [name, [, rule]] of flagsOf(command)) {
    const describe = rule.describe + (rule.type === "list" ? "; repeatable" : "");
    parser.option(`${name} ${valueWord(rule)}`.trim(), { describe });
  }
  return parser;
}

function needsValue(flag: string, rule: Flag): ProblemError {
  return new ProblemError(`${flag} needs a value.`, { suggestion: `Write ${flag} ${valueWord(rule)}.` });
}

/** yargs's own strict mode names no near miss, and takes a switch with any value but `true` for one that is off. */
export function readCall(
  name: string,
  command: Command,
  parsed: Arguments,
  words: string[],
): Call<Record<string, unknown>> {
  const table = flagsOf(command);
  const switches = [...table].filter(([, [, { type }]]) => type === "switch").map(([word]) => word);
  const help = name === "ampl" ? "The keys are the flags of solve and pick." : `See paretobox ${name} --help.`;
  const unknown = (word: string): ProblemError => {
    const flag = words.some((typed) => typed.startsWith(`--${word}`)) ? `--${word}` : `-${word}`;
    const known = [...table.keys(), ...switches.map((each) => `no-${each}`)].map((each) => `--${each}`);
    const guess = nearest(flag, known);
    return new ProblemError(`${name} has no flag ${quote(flag)}.`, {
      suggestion: guess ? `Did you mean ${guess}?` : help,
    });
  };
  for (const typed of words) {
    const [, flag, word] = /^(--(?:no-)?([^=]+))=(?!(?:true|false)$)/.exec(typed) ?? [];
    if (switches.includes(word)) throw new ProblemError(`${flag} takes no value.`, { suggestion: help });
  }
  const flags: Record<string, unknown> = {};
  for (const [word, given] of Object.entries(parsed).filter(([word]) => word !== "_" && word !== "$0")) {
    // yargs leaves `--no-report=true` as a flag named no-report.
    const negated = switches.find((each) => word === `no-${each}`);
    const [key, rule] = table.get(negated ?? word) ?? [];
    for (const value of [given].flat() as (string | boolean)[]) {
      if (!key || !rule || (rule.type !== "switch" && value === false))
        throw unknown(value === false ? `no-${word}` : word);
      if (typeof value === "boolean" || negated) flags[key] = negated ? value === "false" : value;
      else if (value === "" || (/^--[a-z]/.test(value) && !words.includes(`--${word}=${value}`)))
        throw needsValue(`--${word}`, rule);
      else flags[key] = valueOf(`--${word}`, rule, value, flags[key]);
    }
  }
  const operands = parsed._.slice(1).map(String);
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
