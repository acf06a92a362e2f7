import { example1Front } from "../support/fronts.js";
import { command } from "../support/processes.js";
import { gap } from "../support/quality.js";
import { inTurn } from "../support/timing.js";

export default async function* ({ rounds }) {
  const on = (threads) => () => command(["paper-1", "--set", "n=1000", "--threads", threads], { peak: true });
  for (const { seconds, summary, rows, peak } of await inTurn(rounds(3), on(1), on(2))) {
    const widest = gap(example1Front(1000), rows, summary.options.cells);
    yield {
      threads: summary.threads,
      points: summary.points,
      workerBatches: summary.workerBatches,
      solveSeconds: summary.solveSeconds,
      seconds,
      peakMegabytes: peak / 1e6,
      gapCells: widest,
      target: "< 5 s, < 500 MB",
      met: seconds < 5 && peak < 500e6,
      correct: widest < 2.5,
    };
  }
}
