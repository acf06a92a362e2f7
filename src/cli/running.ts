/** What `solve` and `resume` share: progress while they run, and the closing summary. */

import { join } from "node:path";
import type { Caller } from "../api/solve.js";
import type { Finished, Watch } from "../run/perform.js";
import { grouped } from "../problem/text/words.js";
import { aligned, exitStatusOf, interruption, type Reply } from "./command.js";
import { describeProgress, describeRanges, statusLine } from "./progress.js";

/** The ends are shown while a run goes on if it has lasted for this many seconds. */
const WORTH_TELLING = 1;
/** A model is cheap if the run took less than this many seconds for each evaluation. */
const CHEAP = 0.02;
/** So many seconds after --max-seconds, there is no time left to find out. */
const LATEST_HINT = 1;
const COMPILE_IT =
  "hint: This model's code can be compiled. With symbolic: true under model, it gets exact derivatives and proofs, and is usually much faster.";

export async function watched(work: (watch: Watch, caller: Caller) => Promise<Finished>): Promise<Reply> {
  let [isQuiet, hasToldEnds] = [false, false];
  const caller: Caller = { mustSave: true, onOptions: ({ quiet = false }) => void (isQuiet = quiet) };
  const line = statusLine();
  const signal = interruption();
  const stopping = "stopping (Ctrl-C again to quit at once), ";
  const onProgress: Watch["onProgress"] = (progress) => {
    if (!isQuiet && progress.ranges && progress.seconds > WORTH_TELLING && !hasToldEnds) {
      line.clear();
      console.error(describeRanges(progress.ranges));
      hasToldEnds = true;
    }
    if (!isQuiet) line.show((signal.aborted ? stopping : "") + describeProgress(progress));
  };
  const finished = await work({ signal, onProgress }, caller).finally(line.clear);
  const { summary } = finished.run;
  const isEmpty = summary.status === "empty";
  // Even a quiet run says when its answer is not the whole one.
  const isAside = isEmpty || (isQuiet && summary.status !== "complete");
  if (isAside) console.error(isEmpty ? `error: ${summary.message}` : summary.message);
  if (!isQuiet && (await wouldGainByCompiling(finished))) console.error(COMPILE_IT);
  return {
    value: { ...summary, folder: finished.folder },
    text: isEmpty || isQuiet ? "" : closingSummary(finished),
    warnings: summary.warnings,
    status: exitStatusOf(summary.status),
  };
}

async function wouldGainByCompiling({ run: { summary, problem }, options }: Finished): Promise<boolean> {
  const each = summary.solveSeconds / summary.evaluations;
  const isLate = process.uptime() > (options.maxSeconds ?? Infinity) + LATEST_HINT;
  if (isLate) return false;
  if (problem?.model?.code.kind !== "module" || summary.status === "interrupted" || !(each < CHEAP)) return false;
  return (await import("../problem/symbolic/hint.js")).couldBeCompiled(problem);
}

function closingSummary({ run: { summary }, folder, files }: Finished): string {
  const { status, boxes, evaluations, residual, solveSeconds, threads, grid } = summary;
  const rows = [
    ["Status", status],
    ["Boxes", `${grouped(boxes)} in ${grid.space} space, largest residual ${residual.toExponential(1)}`],
    [
      "Work",
      `${grouped(evaluations)} evaluations in ${solveSeconds.toFixed(2)} s on ${threads} thread${threads === 1 ? "" : "s"}`,
    ],
    ...files.map((file, i) => [i === 0 ? "Files" : "", join(folder!, file)]),
  ];
  return `${summary.message}\n\n${aligned(rows, "  ")}`;
}
