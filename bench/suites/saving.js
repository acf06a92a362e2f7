import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { scratch } from "../support/processes.js";
import { cellsFor, inTurn, withEngine } from "../support/timing.js";

/** Compares the seconds from the problem read to the last box merged, which leaves out writing the results. */
export default withEngine(2, async function* ({ rounds, quick }, engine) {
  for (const n of [10, 1000]) {
    const solve = (options) => engine.solve("paper-1", { set: { n }, ...options });
    const cells = await cellsFor(quick ? 0.3 : 3, 2, (cells) => solve({ cells }));
    const run = (out) => async () => {
      const { summary, objectives } = await solve({ cells, out, format: "npy", report: false });
      const bytes = out && statSync(join(out, "journal.bin")).size;
      if (out) rmSync(out, { recursive: true });
      return { summary, objectives, bytes, seconds: summary.solveSeconds };
    };
    const [plain, saved] = await inTurn(rounds(5), run(), run(scratch()));
    const share = 1 - plain.seconds / saved.seconds;
    yield {
      n,
      boxes: saved.summary.boxes,
      stateMegabytes: saved.bytes / 1e6,
      unsavedSeconds: plain.seconds,
      seconds: saved.seconds,
      share,
      correct: isDeepStrictEqual(plain.objectives.data, saved.objectives.data),
    };
  }
});
