import { scale } from "../../dist/src/index.js";
import { problemPath } from "../support/processes.js";
import { cellsFor, withEngine } from "../support/timing.js";

export default withEngine(1, async function* ({ rounds, quick }, engine) {
  for (const [problem, input, set, objectives] of [
    ["paper-1", "paper-1", { n: 1000 }, 3],
    ["fonseca", problemPath("fonseca.yaml"), { n: 1000 }, 2],
    ["optimal-control", "optimal-control", {}, 2],
  ]) {
    const cells = await cellsFor(quick ? 0.3 : 4, objectives - 1, (cells) => engine.solve(input, { set, cells }));
    const { rows, boxes, identical } = await scale(input, { set, cells, threads: [1, 2], repeats: rounds(3) });
    const [one, two] = rows;
    yield {
      problem,
      objectives,
      boxes,
      oneThreadSeconds: one.seconds,
      seconds: two.seconds,
      speedup: two.speedup,
      ceiling: two.ceiling,
      shareOfCeiling: two.speedup / two.ceiling,
      serialShare: two.serial,
      idleShare: two.idle,
      target: "≥ 0.9, serial < 0.03",
      met: two.speedup >= 0.9 * two.ceiling && two.serial < 0.03,
      correct: identical,
    };
  }
});
