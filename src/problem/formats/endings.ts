/** What the ending of a file's name says of its format. */

import { extname } from "node:path";
import { ProblemError } from "../error.js";
import type { ProblemSource } from "../problem.js";

const FORMATS: Record<string, ProblemSource["format"]> = {
  ".nl": "nl",
  ".mps": "mps",
  ".mop": "mps",
  ".qps": "mps",
  ".lp": "lp",
  ".mof.json": "mof",
};

/** How to get a file that can be read from one that cannot. */
const CONVERSIONS: Record<string, string> = {
  ".mod": "In AMPL, load the model and its data, then: option auxfiles rc; write gmodel;",
  ".py": 'From Pyomo: model.write("model.nl", io_options={"symbolic_solver_labels": True, "linear_presolve": False})',
  ".jl": 'From JuMP: write_to_file(model, "model.mof.json")',
};

/** `stem` is the path without its ending, and without a `.gz` after that. Our own files have no `format`. */
export function formatOf(file: string): { stem: string; format?: ProblemSource["format"] } {
  const path = file.replace(/(?<=[^/\\])\.gz$/i, "");
  const ending = /.(\.mof\.json)$/i.exec(path)?.[1] ?? extname(path);
  return { stem: path.slice(0, path.length - ending.length), format: FORMATS[ending.toLowerCase()] };
}

/** A problem file may have any ending, so one is blamed only when the text is not a problem. */
export async function withAdviceOnEnding<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    const suggestion = CONVERSIONS[extname(file).toLowerCase()];
    if (!suggestion || !(cause instanceof ProblemError) || cause.line === undefined) throw cause;
    const message = "This is not a problem file in YAML or JSON, nor an .nl, .lp, .mps or .mof.json file.";
    throw new ProblemError(message, { file, suggestion, cause });
  }
}
