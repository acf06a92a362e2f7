/** The HTML reports. Each is one file that opens from disk and makes no request. */

import { ProblemError } from "../problem/error.js";
import type { Run } from "../run/summary.js";
import { renderAccount, renderHeadline } from "./account.js";
import { formatNumber, shorten } from "./client/format.js";
import type { ScaleRow } from "./client/payload.js";
import { type Page, renderDocument } from "./document.js";
import { banner, escapeHtml, table } from "./html.js";
import { type LabelledRun, packRuns } from "./pack.js";

export type { LabelledRun, ScaleRow };

const EXPLORER = `<div class="explorer">
<section class="card">
<div class="bar" id="controls"></div>
<div id="frame"><div id="figure" role="figure"></div></div>
<p class="hint" id="caption"></p>
<div id="notices" role="status"></div>
</section>
<aside class="card" id="details" aria-live="polite"></aside>
<section class="card" id="brushing">
<div class="bar"><h2 id="count" aria-live="polite"></h2>
<button id="zoom">Zoom to selection</button><button id="clear">Clear selection</button><button id="download">Download CSV</button></div>
<div class="scroll"><canvas id="parallel" role="img" aria-label="Parallel coordinates"></canvas></div>
<div class="bar" id="limits"></div>
<p class="hint" id="brush-hint"></p>
</section>
</div>
<section class="card" id="special" hidden></section>
<section class="card" id="pinned" hidden></section>
<section class="card" id="profiles" hidden><h2>Profiles</h2><div class="bar" id="vectors"></div><div id="chart" role="figure" aria-label="Profiles"></div></section>
<section class="card" id="designs"></section>`;

/** The report of one run, or of several with the same objectives drawn together. */
export function renderReport(runs: LabelledRun[]): Page {
  checkComparable(runs);
  const title = shorten([...new Set(runs.map(({ run }) => run.summary.problem))].join(", "), 120);
  if (runs.every(({ run }) => run.table.rows === 0)) {
    return renderDocument(title, `${renderHeadline(runs)}<p>There are no points to draw.</p>${renderAccount(runs)}`);
  }
  const { payload, thinning } = packRuns(runs);
  const thinned =
    thinning.length > 0
      ? `<p class="hint" id="thinning"><strong>Thinned.</strong> ${escapeHtml(thinning.join(" "))} ${payload.thinned ? "The table in the run's folder has everything." : ""}</p>`
      : "";
  const body = renderHeadline(runs) + thinned + EXPLORER + renderAccount(runs);
  return renderDocument(title, body, { entry: "main.js", data: payload });
}

function checkComparable(runs: LabelledRun[]): void {
  const goals = ({ names, summary }: Run): string =>
    names.objectives
      .map((name, j) => `${summary.senses[j]} ${name}`)
      .sort()
      .join(", ") || "a zero set";
  const other = runs.find(({ run }) => goals(run) !== goals(runs[0].run));
  if (!other) return;
  throw new ProblemError(
    `Runs with different objectives cannot be drawn together: "${runs[0].label}" is ${goals(runs[0].run)}, ` +
      `but "${other.label}" is ${goals(other.run)}.`,
    { suggestion: "Report them one at a time." },
  );
}

/** The chart of speed-up against threads. */
export function renderScaleReport(scale: { problem: string; rows: ScaleRow[] }): Page {
  if (scale.rows.length === 0) throw new Error("A speed-up chart needs at least one thread count.");
  const rows = scale.rows.toSorted((a, b) => a.threads - b.threads);
  const projected = rows.filter((row) => row.projected).map((row) => row.threads);
  const figures = table(
    ["Threads", "Source", "Seconds", "Speed-up", "Efficiency", "Machine's ceiling"],
    rows.map((row) => [
      String(row.threads),
      row.projected ? "projected" : "measured",
      formatNumber(row.seconds, 3),
      `${row.speedup.toFixed(2)}×`,
      `${Math.round(100 * row.efficiency)}%`,
      row.ceiling ? `${row.ceiling.toFixed(2)}×` : "–",
    ]),
  );
  const body = `<p class="lead">Speed-up of the same run on more threads</p>
${projected.length ? banner("Projected, not measured:", `the figures for ${projected.join(", ")} threads.`) : ""}
<section class="card"><div id="figure" role="figure" aria-label="Speed-up against threads"></div></section>
<section class="card">${figures}
<p class="hint">Efficiency is speed-up per thread. The ceiling is the best speed-up that this machine itself gives at that count.</p>
</section>`;
  return renderDocument(scale.problem, body, { entry: "scale.js", data: rows });
}
