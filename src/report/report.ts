/** From run folders to report.html. */

import { existsSync, readdirSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { checkKeys } from "../problem/arguments.js";
import { ProblemError } from "../problem/error.js";
import { provideFolder, FILES, writeWhole } from "../run/files.js";
import { restoreFormulas } from "../problem/load.js";
import type { Problem } from "../problem/problem.js";
import { readState } from "../run/state.js";
import { findFolder } from "../run/folder.js";
import { type Held, heldRun } from "../run/held.js";
import type { Finished } from "../run/perform.js";
import { openRun } from "../run/open.js";
import type { Run } from "../run/summary.js";
import { GENERATOR } from "./document.js";
import { renderReport } from "./page.js";

export interface ReportOptions {
  /** An .html file, or a folder for report.html. Default: the folder that was given; for several, the current one. */
  out?: string;
}

/** Draws one run, several, or all those in a folder such as a sweep's. Resolves to the page's path and its runs. */
export async function report(
  runs: string | Held | readonly (string | Held)[],
  options: ReportOptions = {},
): Promise<{ file: string; runs: string[] }> {
  checkKeys("report", options ?? {}, ["out"]);
  const { out } = options ?? {};
  if (out !== undefined && (typeof out !== "string" || out === "")) throw new ProblemError("--out must be a path.");
  const given = [runs].flat().map((run) => heldRun(run) ?? findFolder(run as string));
  if (given.length === 0) throw new ProblemError("A report needs at least one run.");
  const target = out ?? (given.length > 1 ? "." : typeof given[0] === "string" ? given[0] : (given[0].folder ?? "."));
  const file = /\.html?$/i.test(target) && !isFolder(target) ? target : join(target, FILES.report);
  await checkReplaceable(file);

  const all = given.flatMap<string | Finished>((run) => (typeof run === "string" ? runsIn(run) : run));
  const distinct = [...new Map(all.map((run) => [typeof run === "string" ? resolve(run) : run, run])).values()];
  const folders = distinct.map((run, i) => (typeof run === "string" ? run : (run.folder ?? `result ${i + 1}`)));
  const opened: Run[] = [];
  for (const run of distinct)
    opened.push(typeof run === "string" ? { ...(await openRun(run)), problem: await storedProblem(run) } : run.run);
  const page = renderReport(labelsOf(folders, opened).map((label, i) => ({ label, run: opened[i] })));
  provideFolder(dirname(file));
  await writeWhole(file, page);
  return { file, runs: folders };
}

/** The table alone still makes a report, if the state is missing or damaged. */
async function storedProblem(folder: string): Promise<Problem | undefined> {
  try {
    return await restoreFormulas(readState(folder).setup.source);
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function runsIn(folder: string): string[] {
  const isRun = (path: string): boolean => [FILES.summary, FILES.state].some((name) => existsSync(join(path, name)));
  if (isRun(folder)) return [folder];
  const names = readdirSync(folder).sort(new Intl.Collator("en", { numeric: true }).compare);
  const inside = names.map((name) => join(folder, name)).filter(isRun);
  return inside.length > 0 ? inside : [folder];
}

/** Only an earlier report is written over. A run's own folder holds no other page of that name. */
async function checkReplaceable(file: string): Promise<void> {
  if (!existsSync(file) || (existsSync(join(dirname(file), FILES.summary)) && basename(file) === FILES.report)) return;
  if (!isFolder(file)) {
    const handle = await open(file);
    const { buffer, bytesRead } = await handle.read().finally(() => handle.close());
    if (bytesRead === 0 || buffer.includes(GENERATOR)) return;
  }
  throw new ProblemError(`${file} is in the way, and is not a report.`, {
    suggestion: "Give another file with --out.",
  });
}

/** The parameters in which the runs differ, if they tell all apart; else the folders' names, or their paths. */
function labelsOf(folders: string[], runs: Run[]): string[] {
  const sets = runs.map(({ summary }) => new Map(Object.entries(summary.options.set ?? {})));
  const names = [...new Set(sets.flatMap((set) => [...set.keys()]))];
  const varied = names.filter((name) => new Set(sets.map((set) => String(set.get(name)))).size > 1);
  const bySet = sets.map((set) =>
    varied.flatMap((name) => (set.has(name) ? `${name}=${set.get(name)}` : [])).join(", "),
  );
  const byName = folders.map((folder) => basename(resolve(folder)));
  const byEither = bySet.map((label, i) => label || byName[i]);
  return [byEither, byName].find((labels) => new Set(labels).size === runs.length) ?? folders;
}
