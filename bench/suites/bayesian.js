import { fileURLToPath } from "node:url";
import { nsga2 } from "../peers/nsga2.js";
import { DESIGNS, frontOf, problemOf } from "../problems/costly.js";
import { python } from "../support/processes.js";
import { igdPlus, rowsOf } from "../support/quality.js";
import { withEngine } from "../support/timing.js";

const NAMES = ["Crash of a car, three objectives", "Example 1, n = 10", "Fonseca, n = 8"];
const EVALUATOR = fileURLToPath(new URL("../peers/evaluate.js", import.meta.url));

/** A row for each seed, since one run of the peer takes minutes. The peers are judged by all that they evaluated. */
export default withEngine(1, async function* ({ rounds, quick }, engine) {
  const budget = quick ? 28 : 100;
  for (const name of NAMES) {
    const design = DESIGNS[name];
    const front = await frontOf(design, engine);
    const columns = Array.from(front[0], (_, i) => front.map((point) => point[i]));
    const corner = columns.map((values) => 1.1 * Math.max(...values) - 0.1 * Math.min(...values));
    for (let seed = 1; seed <= rounds(1); seed++) {
      const { objectives, summary } = await engine.solve(problemOf(design), { seed, maxEvaluations: budget });
      const command = [process.execPath, EVALUATOR, name];
      const peer = await python("qlognehvi.py", [], { command, bounds: design.bounds, corner, budget, seed });
      yield {
        design: name,
        seed,
        paretobox: igdPlus(front, rowsOf(objectives)),
        botorch: igdPlus(front, peer.points),
        nsga2: igdPlus(front, nsga2(design, budget, seed)),
        seconds: summary.solveSeconds,
        peerSeconds: peer.seconds,
        correct: summary.evaluations <= budget && peer.points.length === budget,
      };
    }
  }
});
