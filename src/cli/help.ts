/** A command's table of flags as help. */

import yargs from "yargs";
import { flagOf } from "../engine/options.js";
import { COMMON, valueWord } from "./arguments.js";
import type { Command } from "./command.js";

const WIDEST = 120;

export function helpFor(name: string, description: string, command: Command): Promise<string> {
  const help = yargs()
    .scriptName("paretobox")
    .detectLocale(false)
    .help(false)
    .version(false)
    .updateStrings({ "Options:": "Flags:" })
    .wrap(Math.min(WIDEST, process.stdout.columns ?? WIDEST))
    .usage(`Usage: paretobox ${name} ${command.operands} [flags]\n\n${description}.`);
  for (const [key, rule] of Object.entries({ ...command.flags, ...COMMON })) {
    const describe = rule.describe + (rule.type === "list" ? "; repeatable" : "");
    help.option(`${flagOf(key).slice(2)} ${valueWord(rule)}`.trim(), { describe });
  }
  if (command.examples) help.epilogue(["For example:", ...command.examples].join("\n  "));
  return help.getHelp();
}
