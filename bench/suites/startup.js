import { command, run } from "../support/processes.js";
import { inTurn } from "../support/timing.js";

/** Node's own default, and as many compiler threads as there are cores to spare. */
const NODE_FLAGS = [[], ["--v8-pool-size=0"]];

export default async function* ({ rounds }) {
  const [bare, ...runs] = await inTurn(
    rounds(9),
    () => run(process.execPath, ["-e", "0"]),
    ...NODE_FLAGS.map((node) => () => command(["welded-beam"], { node })),
  );
  for (const [i, { summary, seconds, rows }] of runs.entries()) {
    const ratio = seconds / bare.seconds;
    yield {
      problem: summary.problem,
      nodeFlags: NODE_FLAGS[i].join(" "),
      nodeSeconds: bare.seconds,
      starts: summary.starts,
      seconds,
      ratio,
      correct: summary.status === "complete" && rows.length > summary.options.cells,
    };
  }
}
