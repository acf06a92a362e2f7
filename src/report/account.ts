/** What the runs did, as plain HTML that reads without the script. */

import { proofInWords } from "../engine/results/proof.js";
import type { Status, Summary } from "../run/summary.js";
import { counted, grouped } from "../problem/text/words.js";
import { formatNumber, shorten } from "./client/format.js";
import { banner, escapeHtml, facts, table } from "./html.js";
import { isStopped, type LabelledRun } from "./pack.js";

const STATUS: Record<Status, string> = {
  complete: "Complete",
  budget: "Stopped at a limit",
  interrupted: "Interrupted",
  waiting: "Waiting for evaluations",
  empty: "No solution found",
};
const MAX_WARNINGS = 200;
const MAX_TEXT = 600;

/** What the reader must know before trusting the figure. */
export function renderHeadline(runs: LabelledRun[]): string {
  const { summary, names } = runs[0].run;
  const goals = [...new Set(summary.senses)]
    .map((sense) => `${sense} ${names.objectives.filter((_, j) => summary.senses[j] === sense).join(", ")}`)
    .join("; ");
  const points = runs.reduce((sum, { run }) => sum + run.table.rows, 0);
  const warnings = runs.reduce((sum, { run }) => sum + run.summary.warnings.length, 0);
  const parts = [
    goals ? goals[0].toUpperCase() + goals.slice(1) : "Zero set",
    runs.length > 1 ? counted(runs.length, "run") : counted(names.variables.length, "variable"),
    counted(points, "point"),
  ];
  const lead = `<p class="lead">${escapeHtml(parts.map((part, i) => (i ? part.replace(" ", "\u00a0") : part)).join(" · "))}</p>`;
  const first = runs.find(({ run }) => run.summary.warnings.length > 0)?.run.summary.warnings[0] ?? "";
  const rest = warnings > 1 ? " The others are under “What the run did”." : "";
  const warned = warnings ? banner(`${counted(warnings, "warning")}.`, shorten(first, MAX_TEXT) + rest) : "";
  return lead + renderProof(runs) + (runs.length > 1 ? sweepBanners(runs) : runBanner(runs[0])) + warned;
}

function renderProof(runs: LabelledRun[]): string {
  const judged = runs.filter(({ run }) => run.summary.proof && run.summary.status !== "empty");
  if (judged.length === 0) return "";
  const proved = judged.filter(({ run }) => run.summary.proof!.status === "proved").length;
  const { summary } = judged[0].run;
  const set = summary.senses.length > 0 ? "front" : "set";
  const text =
    runs.length > 1
      ? `Of these ${runs.length} ${set}s, ${proved} ${proved === 1 ? "is" : "are"} proved whole.`
      : proofInWords(summary.proof!, set);
  return `<p class="hint" id="proof">${escapeHtml(text)}</p>`;
}

function runBanner({ run }: LabelledRun): string {
  const { status, message } = run.summary;
  if (isStopped(run)) return banner(`${STATUS[status]}: this result is incomplete.`, message);
  return status === "empty" ? banner(`${STATUS.empty}.`, message) : "";
}

function sweepBanners(runs: LabelledRun[]): string {
  const about = (some: LabelledRun[], what: string): string =>
    some.length
      ? banner(
          `${some.length} of ${runs.length} runs ${what}:`,
          shorten(some.map(({ label }) => label).join("; "), 300),
        )
      : "";
  const stopped = runs.filter(({ run }) => isStopped(run));
  const empty = runs.filter(({ run }) => run.summary.status === "empty");
  return about(stopped, "stopped early, incomplete") + about(empty, "found no solution");
}

export function renderAccount(runs: LabelledRun[]): string {
  const { summary } = runs[0].run;
  const body =
    runs.length === 1
      ? `<p>${escapeHtml(summary.message)}</p>${facts(figures(summary))}`
      : table(
          ["Run", "Label", ...figures(summary).map(([name]) => name), "Message"],
          runs.map(({ label, run }, i) => [
            String(i + 1),
            label,
            ...figures(run.summary).map(([, value]) => value),
            shorten(run.summary.message, MAX_TEXT),
          ]),
        );
  return `<section class="card" id="account"><h2>What the run${runs.length > 1 ? "s" : ""} did</h2>
${body}${renderWarnings(runs)}<details><summary>Options and versions</summary>${facts(settings(runs))}</details></section>`;
}

function figures(summary: Summary): [string, string][] {
  return [
    ["Status", STATUS[summary.status]],
    [
      "Proof",
      summary.proof?.status === "proved"
        ? `by ${summary.proof.method!.replaceAll("-", " ")}`
        : (summary.proof?.status ?? "none"),
    ],
    ["Points", grouped(summary.points)],
    ["Pieces", grouped(summary.pieces)],
    ["Boxes", grouped(summary.boxes)],
    ["Boxes lie in", `${summary.grid.space} space`],
    // JSON stores a residual that is not finite as null.
    ["Largest residual", summary.points ? formatNumber(summary.residual ?? NaN, 2) : "none"],
    ["Evaluations", grouped(summary.evaluations)],
    ["Failed evaluations", grouped(summary.failedEvaluations)],
    ["Starts", grouped(summary.starts)],
    ["Steps", grouped(summary.steps)],
    ["Time", `${formatNumber(summary.solveSeconds, 3)} s`],
    ["Threads", grouped(summary.threads)],
    ["Worker batches", grouped(summary.workerBatches)],
  ];
}

function renderWarnings(runs: LabelledRun[]): string {
  const all = runs.flatMap(({ label, run }) =>
    run.summary.warnings.map((w) => (runs.length > 1 ? `${label}: ${w}` : w)),
  );
  if (all.length === 0) return "";
  const listed = all.slice(0, MAX_WARNINGS);
  if (all.length > listed.length) listed.push(`${grouped(all.length - listed.length)} more are in summary.json.`);
  return `<h3>Warnings</h3><ul>${listed.map((text) => `<li>${escapeHtml(shorten(text, MAX_TEXT))}</li>`).join("")}</ul>`;
}

/** Each setting with the distinct values that it has among the runs. */
function settings(runs: LabelledRun[]): [string, string][] {
  const found = new Map<string, Set<string>>();
  for (const { options, versions } of runs.map(({ run }) => run.summary)) {
    for (const [name, value] of [...Object.entries(options), ...Object.entries(versions)]) {
      const text: string | undefined = typeof value === "string" ? value : JSON.stringify(value);
      if (text !== undefined) found.set(name, (found.get(name) ?? new Set<string>()).add(text));
    }
  }
  return [...found].map(([name, values]) => [name, shorten([...values].join("; "), 200)]);
}
