/** The options of a solve. This one table gives the flags, the library's options, a file's `options` and their checks. */

import type { CorrectorChoice } from "../manifold/correctors/corrector.js";
import { ProblemError } from "../problem/error.js";
import { nearest } from "../problem/text/nearest.js";
import { grouped } from "../problem/text/words.js";

export interface Options {
  /** Where the boxes lie. Default: objective; parameter for a zero set. */
  space?: "objective" | "parameter";
  /** Cells along each axis. Default: 100, 40 and 12 for two, three and more objectives, 6 from seven; 32 in parameter space. */
  cells?: number;
  /** The paper's partition P(Q, depth), in place of `cells`. Implies parameter space. */
  depth?: number;
  /** The nondominated points, or every KKT point. Default: pareto. */
  keep?: "pareto" | "kkt";
  /** The paper's archive rule: add no box whose point is dominated. */
  prune?: boolean;
  corrector?: CorrectorChoice;
  /** On the scaled residual. Default: 1e-8, or what a model's noise allows. */
  tolerance?: number;
  /** A table of rough start points, with variables for columns. */
  start?: string;
  /** How many starts to search for besides. Default: until more find nothing new. */
  starts?: number;
  seed?: number;
  /** Try to prove by intervals that nothing is missing, and find what is. */
  prove?: boolean;
  /** With discrete variables: stop proving once nothing can be missing by more than this many cells. Default: 1. */
  gap?: number;

  /** How many evaluations of a model are proposed at a time. The result depends on it. Default: 4. */
  batch?: number;
  /** A table of a model's inputs and outputs from earlier work, such as a run's evaluations.csv. */
  evaluations?: string;
  /** Default: every available core. */
  threads?: number;
  /** A Redis URL, to send batches to worker processes. */
  queue?: string;
  maxBoxes?: number;
  maxSteps?: number;
  maxEvaluations?: number;
  maxSeconds?: number;
  /** The run's folder. The library writes nothing without it. */
  out?: string;
  /** Replace an earlier run in `out`. */
  force?: boolean;
  format?: "csv" | "npy";
  /** Whether a saved run gets report.html. Default: true. */
  report?: boolean;
  quiet?: boolean;
  /** Write trace.jsonl: a line for each start and each irregular correction. */
  trace?: boolean;
  /** Let the problem start its model's command. */
  allowCommand?: boolean;
}

export type OptionRule = { describe: string; notInFiles?: true } & (
  | { type: "choice"; choices: readonly string[] }
  | { type: "whole"; least: number; most?: number }
  | { type: "positive"; least?: number; most?: number }
  | { type: "text" | "switch" }
);

export const MOST_CELLS = 10_000_000;
export const MOST_THREADS = 1024;

export const OPTIONS: Record<keyof Options, OptionRule> = {
  space: {
    type: "choice",
    choices: ["objective", "parameter"],
    describe: "Where the boxes lie (objective; parameter for zeros)",
  },
  cells: {
    type: "whole",
    least: 1,
    most: MOST_CELLS,
    describe: "Cells along each axis (100, 40, 12 for 2, 3, more objectives, 6 from 7; 32 in parameter space)",
  },
  depth: {
    type: "whole",
    least: 0,
    describe: "The paper's partition P(Q, D), in place of cells; implies parameter space",
  },
  keep: {
    type: "choice",
    choices: ["pareto", "kkt"],
    describe: "Write the nondominated points, or every KKT point (pareto)",
  },
  prune: { type: "switch", describe: "Add no box whose point is dominated" },
  corrector: {
    type: "choice",
    choices: ["auto", "gauss-newton", "chord", "nelder-mead"],
    describe: "How predictors are corrected (auto)",
  },
  tolerance: {
    type: "positive",
    most: 0.1,
    describe: "On the scaled residual (1e-8; what the noise allows for a model)",
  },
  start: { type: "text", describe: "CSV of rough start points, with variables for columns" },
  starts: {
    type: "whole",
    least: 0,
    most: 10_000_000,
    describe: "How many starts to search for besides; 0 for none (until more find nothing)",
  },
  seed: { type: "whole", least: 0, most: 2 ** 32 - 1, describe: "Seed of the search for starts (1)" },
  prove: { type: "switch", describe: "Prove by intervals that nothing is missing, and find what is" },
  gap: { type: "positive", least: 1, describe: "With discrete variables: stop proving at this many cells (1)" },
  batch: { type: "whole", least: 1, most: MOST_THREADS, describe: "Evaluations of a model to propose at a time (4)" },
  evaluations: { type: "text", describe: "CSV of a model's earlier inputs and outputs, not to be paid for again" },
  threads: { type: "whole", least: 1, most: MOST_THREADS, describe: "Threads to use (every available core)" },
  queue: { type: "text", notInFiles: true, describe: "Send batches to worker processes through this Redis URL" },
  maxBoxes: { type: "whole", least: 1, describe: "Stop at this many boxes, ready to resume" },
  maxSteps: { type: "whole", least: 0, describe: "Stop after this many waves, ready to resume" },
  maxEvaluations: { type: "whole", least: 1, describe: "Stop after this many evaluations, ready to resume" },
  maxSeconds: { type: "positive", describe: "Stop after this many seconds, ready to resume" },
  out: { type: "text", describe: "The run's folder (runs/NAME, then runs/NAME-2)" },
  force: { type: "switch", notInFiles: true, describe: "Replace an earlier run in that folder" },
  format: { type: "choice", choices: ["csv", "npy"], describe: "The format of the table of points (csv)" },
  report: { type: "switch", describe: "Write report.html; --no-report leaves it out" },
  trace: { type: "switch", describe: "Write trace.jsonl: how each start and irregular correction ended" },
  quiet: { type: "switch", describe: "Print no progress and no closing summary" },
  allowCommand: { type: "switch", notInFiles: true, describe: "Let the problem start its model's command" },
};

/** The options that choose the grid, the corrector and the starts. Saved runs sum them in this order, so add at the end. */
export const METHOD_OPTIONS = [
  "space",
  "cells",
  "depth",
  "keep",
  "prune",
  "corrector",
  "tolerance",
  "start",
  "starts",
  "seed",
  "prove",
  "batch",
  "gap",
] as const;

/** `maxBoxes` as `--max-boxes`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The file's options with the caller's laid over them, all checked. `extra` names keys of the caller's that are not options. */
export function mergeOptions(
  fromFile: Record<string, { value: unknown; place: string }>,
  given: object,
  extra: readonly string[] = [],
): Options {
  const own = Object.entries(given).filter(([name, value]) => value !== undefined && !extra.includes(name));
  const merged: Record<string, unknown> = {};
  for (const [name, { value, place }] of Object.entries(fromFile)) {
    check(name, value, `${place}: the option ${name}`, []);
    if (OPTIONS[name as keyof Options].notInFiles) {
      throw new ProblemError(`${place}: a problem file may not set ${name}. Give ${flagOf(name)} when you run it.`);
    }
    merged[name] = value;
  }
  // `cells` and `depth` say the same thing, so the caller's choice of either overrides the file's.
  if (own.some(([name]) => name === "cells" || name === "depth"))
    for (const name of ["cells", "depth"]) delete merged[name];
  for (const [name, value] of own) {
    check(name, value, Object.hasOwn(OPTIONS, name) ? flagOf(name) : `The option ${name}`, extra);
    merged[name] = value;
  }
  return merged;
}

function check(name: string, value: unknown, subject: string, extra: readonly string[]): void {
  if (!Object.hasOwn(OPTIONS, name)) {
    const near = nearest(name, [...Object.keys(OPTIONS), ...extra]);
    throw new ProblemError(
      `${subject} is not known. ${near ? `Did you mean ${near}?` : `There are: ${Object.keys(OPTIONS).join(", ")}.`}`,
    );
  }
  const wanted = mismatch(OPTIONS[name as keyof Options], value);
  const shown =
    typeof value === "string" ? `"${value}"` : typeof value === "object" ? JSON.stringify(value) : String(value);
  if (wanted) throw new ProblemError(`${subject} must be ${wanted}, and is ${shown}.`);
}

/** What the value should have been, if it is not. */
function mismatch(rule: OptionRule, value: unknown): string | false {
  const limit = "most" in rule ? ` and at most the limit of ${grouped(rule.most!)}` : "";
  const fits = typeof value === "number" && value <= (("most" in rule && rule.most) || Infinity);
  switch (rule.type) {
    case "choice":
      return !rule.choices.includes(value as string) && `one of ${rule.choices.join(", ")}`;
    case "whole":
      return (
        !(fits && Number.isInteger(value) && value >= rule.least) && `a whole number, at least ${rule.least}${limit}`
      );
    case "positive":
      if (rule.least)
        return !(fits && value >= rule.least && value < Infinity) && `a number, at least ${rule.least}${limit}`;
      return !(fits && value > 0) && `a number above 0${limit}`;
    case "text":
      return !(typeof value === "string" && value !== "") && "text";
    case "switch":
      return typeof value !== "boolean" && "true or false";
  }
}
