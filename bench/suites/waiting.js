import { fileURLToPath } from "node:url";
import { scale, solve } from "../../dist/src/index.js";
import { example1Front, fonsecaFront } from "../support/fronts.js";
import { command, MAIN, problemPath, run, scratch } from "../support/processes.js";
import { gap, rowsOf } from "../support/quality.js";

const WIDEST_GAP = 2.5;
const LEAST_UNDER_WAY = 24;
/** The most by which a projected speed-up may differ from the measured one, as a share of that. */
const PROJECTION_ERROR = 0.2;
/** The least speed-up on the fewest threads that are measured, for each of them. */
const LEAST_EFFICIENCY = 0.75;

/** A wait needs no core, so these threads fit on any machine. */
export default async function* ({ quick }) {
  const [milliseconds, threads, cells] = quick ? [5, 8, 6] : [50, 32, 40];
  const [model, file] = [`Fonseca, waits ${milliseconds} ms`, problemPath("fonseca.mjs")];

  // As a command, so that the start of its processes and workers counts too.
  const flags = ["--set", `milliseconds=${milliseconds}`, "--threads", threads, "--batch", threads];
  const { summary, rows } = await command([file, ...flags]);
  const { evaluations, solveSeconds: seconds } = summary;
  const underWay = (evaluations * milliseconds) / 1000 / seconds;
  const points = rows.map((row) => row.subarray(0, 2));
  const gapCells = gap(fonsecaFront(), points, summary.options.cells);
  const verdict = { target: `≥ ${LEAST_UNDER_WAY}`, met: underWay >= LEAST_UNDER_WAY, correct: gapCells < WIDEST_GAP };
  yield { model, threads, evaluations, seconds, gapCells, underWay, ...verdict };

  const counts = [threads / 4, threads / 2, threads];
  // Most of this is the one-thread runs, which a shorter wait keeps to a few minutes.
  const brief = milliseconds / 5;
  const scaled = await scale(file, {
    set: { milliseconds: brief },
    batch: threads,
    cells,
    threads: counts,
    repeats: 1,
  });
  yield* againstProjection(`Fonseca, waits ${brief} ms, ${cells} cells`, scaled, counts);
  yield* againstProjection("formulas, each exp() waits 0.5 ms", await waitingFormulas(counts, quick ? 8 : 30), counts);

  yield await failingAtRandom(cells);
}

function* againstProjection(model, { rows, identical }, counts) {
  for (const { threads, seconds, speedup, expected } of rows.filter((row) => counts.includes(row.threads))) {
    const least = LEAST_EFFICIENCY * counts[0];
    const met = speedup >= least && Math.abs(expected / speedup - 1) <= PROJECTION_ERROR;
    const verdict = { target: `≥ ${least}, ± ${PROJECTION_ERROR}`, met, correct: identical };
    yield { model, threads, seconds, speedup, projected: expected, ...verdict };
  }
}

/** These tasks take the path of any formulas, with no model's host in between. */
async function waitingFormulas(counts, cells) {
  const preload = JSON.stringify(fileURLToPath(new URL("../support/slow-exp.cjs", import.meta.url)));
  const env = { ...process.env, NODE_OPTIONS: `--require ${preload}`, WAIT_MILLISECONDS: "0.5" };
  const flags = ["--cells", `${cells}`, "--threads", counts.join(), "--repeats", "1", "--out", scratch(), "--json"];
  return JSON.parse(
    (await run(process.execPath, [MAIN, "scale", problemPath("bowls.yaml"), ...flags], { env })).stdout,
  );
}

async function failingAtRandom(cells) {
  const { summary, objectives } = await solve(problemPath("paper-1.mjs"), { set: { failing: 0.02 }, cells });
  const { threads, evaluations, failedEvaluations } = summary;
  const gapCells = gap(example1Front(3), rowsOf(objectives), cells);
  const model = "Example 1, fails 2% of its calls";
  return { model, threads, evaluations, failedEvaluations, gapCells, correct: gapCells < WIDEST_GAP };
}
