/** The commands, as yargs parses and dispatches them. Only the file of the command that is asked for is loaded. */

import yargs, { type Argv } from "yargs";
import { ProblemError, quote } from "../problem/error.js";
import { suggestFrom } from "../problem/text/nearest.js";
import { declareFlags, describeFlags, PARSING, readCall, reworded } from "./arguments.js";
import type { Call, Command, Reply } from "./command.js";

const COMMANDS = new Map<string, [description: string, load: () => Promise<{ command: unknown }>]>([
  [
    "solve",
    ["Compute the Pareto front or zero set of a problem file or a bundled example", () => import("./solve.js")],
  ],
  ["examples", ["List the bundled examples, or print one to start from", () => import("./examples.js")]],
  ["check", ["Read a problem, and print its sizes, its structure and the methods for it", () => import("./check.js")]],
  ["resume", ["Go on with a stopped run, or refine a finished one", () => import("./resume.js")]],
  ["report", ["Write report.html again, or draw several runs together", () => import("./report.js")]],
  ["pick", ["Choose one design from a run, under your limits", () => import("./pick.js")]],
  ["export", ["Write a run's curves in order, or its surface as a mesh", () => import("./export.js")]],
  ["verify", ["Check a run's table against its problem, and its proof where that can be", () => import("./verify.js")]],
  ["metrics", ["Measure a front: hypervolume, spacing and distances to a reference", () => import("./metrics.js")]],
  ["sweep", ["Solve a problem for each of many values of its parameters", () => import("./sweep.js")]],
  ["scale", ["Time the same run on different numbers of threads", () => import("./scale.js")]],
  ["worker", ["Serve a problem's batches from a queue", () => import("./worker.js")]],
]);

const WIDEST = 120;
const OVERVIEW_END = `Start with: paretobox solve paper-1
paretobox COMMAND --help lists a command's flags, and paretobox --version gives the version.
Pyomo, JuMP and AMPL call it as a solver: paretobox STUB -AMPL key=value...`;

type Run = (command: Command, call: Call<Record<string, unknown>>) => Promise<Reply>;

function plain(text: string): Reply {
  return { value: text, text };
}

/** yargs prints nothing and never exits: help, the version and mistakes are replies or errors like any other. */
function parser(): Argv {
  return yargs()
    .scriptName("")
    .detectLocale(false)
    .help(false)
    .version(false)
    .exitProcess(false)
    .fail(false)
    .parserConfiguration(PARSING)
    .updateStrings({ "Options:": "Flags:" })
    .wrap(Math.min(WIDEST, process.stdout.columns ?? WIDEST));
}

function overview(): Promise<string> {
  const help = parser().usage("Usage: paretobox COMMAND [flags]").epilogue(OVERVIEW_END);
  for (const [name, [description]] of COMMANDS) help.command(name, description);
  return help.getHelp();
}

async function helpFor(name: string): Promise<string> {
  if (!COMMANDS.has(name)) throw unknownCommand(name);
  const [description, load] = COMMANDS.get(name)!;
  const command = (await load()).command as Command;
  const help = parser().usage(`Usage: paretobox ${name} ${command.operands} [flags]\n\n${description}.`);
  if (command.examples) help.epilogue(["For example:", ...command.examples].join("\n  "));
  return describeFlags(help, command).getHelp();
}

function unknownCommand(name: string): ProblemError {
  const isFile = /\.(ya?ml|json|m?[jt]s|nl|lp|mps|mop|gz)$/i.test(name);
  const suggestion = isFile ? "To solve it, put solve before it." : suggestFrom(name, COMMANDS.keys(), "commands");
  return new ProblemError(`There is no command ${quote(name)}.`, { suggestion });
}

/** The reply to a line that runs no command. */
async function inform(words: string[]): Promise<Reply> {
  const [first, second] = words.filter((word) => !["--help", "-h", "--json"].includes(word));
  if (first === "--version" || first === "-v") return plain((await import("../run/describe.js")).packageVersion());
  if (first === undefined && !asksHelp(words))
    throw new ProblemError("A command is needed.", { suggestion: `\n${await overview()}` });
  const topic = first === "help" ? second : first;
  return plain(await (topic === undefined ? overview() : helpFor(topic)));
}

function asksHelp(words: string[]): boolean {
  return words.some((word, at) => word === "--help" || (word === "-h" && words[at - 1] !== "--best"));
}

export async function dispatch(words: string[], run: Run = (command, call) => command.run(call)): Promise<Reply> {
  if (words[1] === "-AMPL") {
    const ampl = await import("./ampl.js");
    return parse(ampl.amplWords(words), async () => ampl, run);
  }
  return asksHelp(words) || !COMMANDS.has(words[0]) ? inform(words) : parse(words, COMMANDS.get(words[0])![1], run);
}

async function parse(words: string[], load: () => Promise<{ command: unknown }>, run: Run): Promise<Reply> {
  const cli = parser();
  let [command, reply]: [Command?, Reply?] = [];
  cli.command(
    words[0],
    false,
    async (flags) => declareFlags(flags, (command = (await load()).command as Command)),
    async (parsed) => void (reply = await run(command!, readCall(words[0], command!, parsed, words))),
  );
  await cli.parseAsync(words).catch((error) => Promise.reject(reworded(error, command!)));
  return reply!;
}
