import { example1Front } from "../support/fronts.js";
import { gap, rowsOf, sample } from "../support/quality.js";
import { inTurn, withEngine } from "../support/timing.js";

/** Example 4 is not convex, so its covering consults the archive as it goes. */
export default withEngine(2, async function* ({ rounds, quick }, engine) {
  for (const problem of ["paper-1", "paper-4"]) {
    const coarse = await engine.solve(problem, { cells: 100 });
    const front = sample(problem === "paper-1" ? example1Front(10) : rowsOf(coarse.objectives), 200);
    let before;
    for (const wanted of quick ? [1e3, 1e4] : [1e4, 1e5, 1e6]) {
      const cells = Math.round(100 * Math.sqrt(wanted / coarse.summary.boxes));
      const [{ summary, objectives, seconds }] = await inTurn(rounds(3), async () => {
        const result = await engine.solve(problem, { cells });
        return { summary: result.summary, objectives: result.objectives, seconds: result.summary.solveSeconds };
      });
      const each = seconds / summary.boxes;
      const tenfold = before && (10 * each) / before;
      const widest = gap(front, rowsOf(objectives), cells);
      yield {
        problem,
        cells,
        boxes: summary.boxes,
        seconds,
        microsecondsEach: 1e6 * each,
        gapCells: widest,
        costOfTenfold: tenfold,
        target: tenfold && "≤ 12",
        met: tenfold && tenfold <= 12,
        correct: widest < 2.5,
      };
      before = each;
    }
  }
});
