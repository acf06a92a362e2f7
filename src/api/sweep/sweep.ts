/** One run for each of many values of a problem's parameters. */

import { join } from "node:path";
import { prepare, threadsFor } from "../../engine/engine.js";
import type { Options } from "../../engine/options.js";
import { parseAddress } from "../../engine/queue/address.js";
import { QueueError } from "../../engine/queue/error.js";
import { defaultThreads, spareMemory } from "../../machine.js";
import { ProblemError } from "../../problem/error.js";
import { LOAD_OPTIONS, loadProblem } from "../../problem/load.js";
import { type Senses, sensesOf } from "../../problem/sections/senses.js";
import { provideFolder, writeWhole } from "../../run/files.js";
import { lockFolder } from "../../run/lock.js";
import { optionsFor, type ProblemInput } from "../../run/settings.js";
import { checkKeys } from "../../problem/arguments.js";
import { type CaseOrder, type CaseReply, originalOf, unsolved } from "./case.js";
import { casesOf, folderName, type Variation } from "./cases.js";
import { schedule } from "./schedule.js";
import { checkReplaceable, SHEET, sheetOf, type SweptCase } from "./sheet.js";

/** The options of a solve hold for each case. `out` is the folder of the whole sweep: runs/NAME-sweep by default. */
export interface SweepOptions extends Options, Variation, Senses {
  /** Stops the cases under way, ready to go on, and begins no more. */
  signal?: AbortSignal;
  /** Called as each case ends. */
  onProgress?: (progress: { done: number; failed: number; cases: number }) => void;
}

export interface SweepResult {
  problem: string;
  folder: string;
  /** In that folder, beside the cases' own. */
  files: string[];
  cases: SweptCase[];
  warnings: string[];
  seconds: number;
}

/** Rejects only for what is wrong with the whole sweep. A case that fails is recorded. */
export async function sweep(input: ProblemInput, given: SweepOptions): Promise<SweepResult> {
  checkKeys("sweep", given);
  const began = performance.now();
  const problem = await loadProblem(input, given);
  const options = optionsFor(problem, input, given, ["vary", "table", ...LOAD_OPTIONS, "signal", "onProgress"]);
  const threads = threadsFor(problem, options, options.threads ?? defaultThreads());
  // Options that no case could run with are refused here, once.
  prepare(problem, options);
  if (options.queue) parseAddress(options.queue);
  const folder = given.out ?? join("runs", `${problem.source.name}-sweep`);
  const warnings: string[] = [];
  const cases = casesOf(problem, given, warnings).map((each) => ({ ...each, folder: join(folder, folderName(each)) }));
  checkReplaceable(join(folder, SHEET));

  // Rows with the same values share one run.
  const orders = [...new Map(cases.map((each) => [each.folder, each.set]))].map(([out, set]): CaseOrder => ({
    input: input instanceof URL ? input.href : input,
    original: originalOf(problem),
    load: { ...sensesOf(given), set: { ...given.set, ...set } },
    options: { ...options, threads: undefined, out },
  }));
  provideFolder(folder);
  const release = await lockFolder(folder);
  try {
    const replies = new Map<string, CaseReply>();
    let failed = 0;
    await schedule(problem, orders, { threads, signal: given.signal }, (order, reply) => {
      replies.set(order.options.out, reply);
      failed += Number(reply.outcome.status === "failed");
      given.onProgress?.({ done: replies.size, failed, cases: orders.length });
    });
    refuseFatal([...replies.values()]);
    const swept = cases.map((each) => ({ ...each, ...(replies.get(each.folder) ?? unsolved("pending", "")).outcome }));
    const objectives = problem.objectives.map(({ name }) => name);
    await writeWhole(join(folder, SHEET), [sheetOf(swept, objectives)]);
    const result = { problem: problem.source.name, folder, files: [SHEET], cases: swept, warnings };
    if (options.report !== false) await draw(result, replies);
    return { ...result, seconds: (performance.now() - began) / 1000 };
  } finally {
    release();
  }
}

/** An earlier sweep.csv is then left as it is. */
function refuseFatal(replies: CaseReply[]): void {
  const { fatal, outcome } = replies.find((reply) => reply.fatal) ?? {};
  if (fatal === "occupied") {
    const suggestion = "Run every case again with --force, or give another folder with --out.";
    throw new ProblemError(outcome!.message, { suggestion });
  }
  if (fatal !== "queue") return;
  const [cause] = outcome!.message.split("\nThe work so far is saved.");
  throw new QueueError(`${cause}\nThe work so far is saved. Run the same sweep again to go on.`);
}

/** The cases' results stand whatever becomes of the page. */
async function draw(result: Omit<SweepResult, "seconds">, replies: Map<string, CaseReply>): Promise<void> {
  const drawn = [...replies].filter(([, { outcome }]) => outcome.points !== undefined);
  if (drawn.length === 0) return;
  try {
    if (2 * drawn.reduce((sum, [, { bytes }]) => sum + bytes, 0) > spareMemory()) {
      throw new Error("The tables do not fit in memory together. Draw some of them with paretobox report.");
    }
    const folders = result.cases.filter(({ points }) => points !== undefined).map(({ folder }) => folder);
    await (await import("../../report/report.js")).report(folders, { out: result.folder });
    result.files.push("report.html");
  } catch (error) {
    result.warnings.push(`No report was written. ${(error as Error).message}`);
  }
}
