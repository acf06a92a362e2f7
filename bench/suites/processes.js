import { example1Front } from "../support/fronts.js";
import { BINARY, command, python, readNpy, scratch } from "../support/processes.js";
import { igd } from "../support/quality.js";
import { fewestCells, GOAL, HEATS } from "../support/race.js";
import { inTurn, withEngine } from "../support/timing.js";

export default withEngine(2, async function* ({ rounds }, engine) {
  for (const { n, divisions } of HEATS) {
    const [cells, file] = [await fewestCells(engine, n), scratch(".npy")];
    const [peer, ours] = await inTurn(
      rounds(7),
      () => python("weights.py", [n, divisions, file]),
      () => command(["paper-1", "--set", `n=${n}`, "--cells", cells, ...BINARY]),
    );
    const reached = igd(example1Front(n), ours.rows);
    yield {
      n,
      scipySeconds: peer.seconds,
      scipyIgd: igd(example1Front(n), readNpy(file)),
      cells,
      seconds: ours.seconds,
      igd: reached,
      timesSooner: peer.seconds / ours.seconds,
      target: "> 1",
      met: peer.seconds > ours.seconds,
      correct: reached <= GOAL,
    };
  }
});
