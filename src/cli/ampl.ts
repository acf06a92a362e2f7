/** `paretobox STUB -AMPL key=value...`, as Pyomo, JuMP and AMPL call a solver. The keys are the flags of `solve` and `pick`. */

import { type AmplOptions, answerAmpl } from "../api/ampl.js";
import { resumeFolder, solveInput } from "../api/solve.js";
import { flagOf } from "../engine/options.js";
import { ProblemError, quote } from "../problem/error.js";
import type { Finished } from "../run/perform.js";
import { type Command, optionFlags, SENSE_FLAGS } from "./command.js";
import { parseWeights, command as pickCommand } from "./pick.js";
import { watched } from "./running.js";

export const command: Command<Omit<AmplOptions, "weights"> & { weights?: string }> = {
  operands: "STUB",
  flags: { ...SENSE_FLAGS, ...pickCommand.flags, ...optionFlags() },
  async run({ operands: [stub], flags }) {
    const shown = async (work: Parameters<typeof watched>[0]): Promise<Finished> => {
      let finished!: Finished;
      const { warnings = [] } = await watched(async (watch, caller) => (finished = await work(watch, caller)));
      for (const line of warnings) console.error(`warning: ${line}`);
      return finished;
    };
    const value = await answerAmpl(
      stub,
      { ...flags, weights: parseWeights(flags.weights) },
      {
        solve: (file, options) => shown((watch, caller) => solveInput(file, { ...options, ...watch }, caller)),
        resume: (folder, options) => shown((watch, caller) => resumeFolder(folder, { ...options, ...watch }, caller)),
      },
    );
    return { value, text: `${value.message}\nThe run is in ${value.folder}.` };
  },
};

/** A key, and a value that is quoted, a list as Python prints one, or a word. AMPL lets a space stand for the "=". */
const SETTING = /([\w-]+)(\s*=\s*|\s+|$)/y;
const VALUE = /"([^"]*)"|'([^']*)'|(\[(?:\s*(?:'[^']*'|"[^"]*")\s*,?)*\]|\S*)/y;
const QUOTED = /'([^']*)'|"([^"]*)"/g;
const TRUTH: Record<string, boolean> = { 1: true, true: true, yes: true, 0: false, false: false, no: false };
/** Every AMPL solver takes this key. The .sol file is always written. */
const IGNORED = "wantsol";

type Setting = [key: string, value?: string];

/** The same call as a command line. A key among the arguments replaces that key of `paretobox_options`. */
export function amplWords([stub, ...rest]: string[], variable = process.env.paretobox_options ?? ""): string[] {
  const given = rest.filter((word) => word !== "-AMPL").map((word) => word.split(/=(.*)/s, 2) as Setting);
  const earlier = settingsIn(variable).filter(([key]) => !given.some(([other]) => flagFor(other) === flagFor(key)));
  return ["ampl", stub, ...[...earlier, ...given].filter(([key]) => key !== IGNORED).flatMap(wordsOf)];
}

function flagFor(key: string): string {
  return flagOf(key.trim().replace(/^-+/, "").replaceAll("_", "-"));
}

function typeOf(key: string): string | undefined {
  return Object.entries(command.flags).find(([name]) => flagOf(name) === flagFor(key))?.[1].type;
}

function wordsOf([key, value]: Setting): string[] {
  const [flag, type] = [flagFor(key), typeOf(key)];
  if (value === undefined) return [flag];
  if (type === "switch" && Object.hasOwn(TRUTH, value.toLowerCase())) return [`${flag}=${TRUTH[value.toLowerCase()]}`];
  const isList = type === "list" && /^\[.*\]$/s.test(value);
  const values = isList ? [...value.matchAll(QUOTED)].map(([, a, b]) => a ?? b) : [value.replace(/^"(.*)"$/s, "$1")];
  return values.map((each) => `${flag}=${each}`);
}

function settingsIn(text: string): Setting[] {
  const settings: Setting[] = [];
  for (let rest = text.trim(); rest !== "";) {
    SETTING.lastIndex = 0;
    const [all, key, gap] = SETTING.exec(rest) ?? [];
    if (!all)
      throw new ProblemError(`paretobox_options has no key at ${quote(rest)}.`, {
        suggestion: 'Write key=value, as in where="co2 <= 50" best=cost.',
      });
    const isBare = !gap.includes("=") && (gap === "" || typeOf(key) === "switch");
    VALUE.lastIndex = all.length;
    const [value, ...forms] = isBare ? [""] : VALUE.exec(rest)!;
    settings.push([key, forms.find((form) => form !== undefined)]);
    rest = rest.slice(all.length + value.length).trim();
  }
  return settings;
}
