/** The AMPL solver protocol: the front of STUB.nl is computed, or found in an earlier run, and one design goes to STUB.sol. */

import { createHash } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { NoDesign, pick, type PickOptions } from "../analysis/pick/pick.js";
import { questionOf } from "../analysis/pick/question.js";
import { METHOD_OPTIONS, type Options } from "../engine/options.js";
import type { Cause } from "../engine/results/causes.js";
import { ProblemError } from "../problem/error.js";
import { type Answer, isNl, modelDigest, solutionText } from "../problem/formats/nl/solution.js";
import { loadProblem } from "../problem/load.js";
import type { Problem, ProblemSource } from "../problem/problem.js";
import { type Senses, sensesOf } from "../problem/sections/senses.js";
import { FILES, writeWhole } from "../run/files.js";
import { readSummary } from "../run/open.js";
import type { Finished } from "../run/perform.js";
import { RESUME_OPTIONS } from "../run/resume.js";
import { readState } from "../run/state.js";
import type { ResumeOptions, SolveOptions } from "./solve.js";

export type AmplOptions = Options & Omit<Senses, "where"> & Omit<PickOptions, "out">;

/** How the front is come by. The command line shows their progress. */
export interface Runner {
  solve(file: string, options: SolveOptions): Promise<Finished>;
  resume(folder: string, options: ResumeOptions): Promise<Finished>;
}

const RESULT_OF: Record<Cause["kind"], Answer["result"]> = {
  conflict: "infeasible",
  choices: "infeasible",
  infeasible: "noPoint",
  unbounded: "unbounded",
  undefined: "failed",
  unsolved: "failed",
};
const NO_NAMES =
  "The model came without its names. From Pyomo, pass symbolic_solver_labels=True; in AMPL, set option auxfiles rc.";
/** So many digits of a digest name the folder of a run that was given none. */
const DIGITS = 10;

/** Bad input is thrown, and leaves no .sol file. Every other ending is in that file. */
export async function answerAmpl(
  stub: string,
  options: AmplOptions,
  runner: Runner,
): Promise<{ folder: string; message: string }> {
  const stem = stub.replace(/\.nl$/i, "");
  const [file, out] = [stem === stub ? `${stem}.nl` : stub, `${stem}.sol`];
  const { where, within, best, knee, weights, ...solving } = options;
  const asked = { where, within, best, knee, weights };
  rmSync(out, { force: true });
  const problem = await loadProblem(file, solving);
  checkQuestion(problem, asked);

  const key = keyOf(problem.source, solving);
  const folder = solving.out ?? join("runs", `ampl-${key.slice(0, DIGITS)}`);
  const earlier = existsSync(join(folder, FILES.state)) ? readState(folder).setup : undefined;
  const isOurs = earlier !== undefined && isNl(earlier.source);
  const isSame = isOurs && !solving.force && keyOf(earlier.source, earlier.options) === key;
  const isWhole = isSame && existsSync(join(folder, FILES.summary)) && readSummary(folder).status === "complete";
  const changes = Object.entries(solving).filter(
    ([name]) => RESUME_OPTIONS.some((each) => each === name) && !METHOD_OPTIONS.some((each) => each === name),
  );
  const finished = isWhole
    ? undefined
    : await (isSame
        ? runner.resume(folder, Object.fromEntries(changes))
        : runner.solve(file, { ...solving, out: folder, force: solving.force || isOurs }));

  const { points, message, status } = readSummary(folder);
  const without = async (result: Answer["result"], why: string): Promise<string> => {
    await writeWhole(out, [solutionText(problem.source, { result, message: `paretobox: ${why}` })]);
    return why;
  };
  if (points === 0)
    return {
      folder,
      message: await without(status === "empty" ? RESULT_OF[finished?.cause ?? "unsolved"] : "stopped", message),
    };
  try {
    const { warnings } = await pick(folder, { ...asked, out });
    return {
      folder,
      message: [`${isWhole ? "The model is the same, so its run is used again. " : ""}${message}`, ...warnings].join(
        "\n",
      ),
    };
  } catch (error) {
    if (error instanceof NoDesign) return { folder, message: await without(error.reason, error.message) };
    throw error;
  }
}

/** Before the front is computed, so that a mistyped name costs no time. */
function checkQuestion(problem: Problem, asked: PickOptions): void {
  try {
    questionOf(problem, asked);
  } catch (cause) {
    if (!(cause instanceof ProblemError) || problem.source.tables.col !== undefined) throw cause;
    throw new ProblemError(cause.reason, { suggestion: `${cause.suggestion ?? ""} ${NO_NAMES}`.trim(), cause });
  }
}

/** The same for two requests that have the same front. */
function keyOf(source: ProblemSource, options: Options): string {
  const request = [modelDigest(source), sensesOf(source), METHOD_OPTIONS.map((name) => options[name])];
  return createHash("sha256").update(JSON.stringify(request)).digest("hex");
}
