/** Whether a model that was run as a black box could have been compiled. */

import { readText } from "../documents/decode.js";
import { moduleFiles, SCRIPT } from "../digest.js";
import { loadModelFunctions } from "../module.js";
import type { Problem } from "../problem.js";

/** Code with any of these may reach outside, so it is not run on symbolic numbers unasked. */
const REACHES_OUT =
  /\b(process|fetch|require|await|globalThis|console|eval|Atomics)\b|\bimport\s*\(|\b(from|import)\s*["'](?!\.|paretobox["'])/;

/** Nobody has asked for this, so it may take only a moment. */
const MOST_OPERATIONS = 100_000;

export async function couldBeCompiled(problem: Problem): Promise<boolean> {
  const { code } = problem.model!;
  if (code.kind !== "module") return false;
  if ([...moduleFiles(code.path).keys()].some((file) => SCRIPT.test(file) && REACHES_OUT.test(readText(file))))
    return false;
  const { trace } = await import("./trace.js");
  return trace(problem, await loadModelFunctions(code.path), MOST_OPERATIONS).then(
    () => true,
    () => false,
  );
}
