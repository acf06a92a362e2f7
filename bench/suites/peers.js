import { example1Front } from "../support/fronts.js";
import { python } from "../support/processes.js";
import { igd, rowsOf } from "../support/quality.js";
import { fewestCells, GOAL, HEATS } from "../support/race.js";
import { inTurn, timed, warm, withEngine } from "../support/timing.js";

export default withEngine(2, async function* ({ rounds }, engine) {
  for (const { n, divisions, lead } of HEATS) {
    const cells = await fewestCells(engine, n);
    const solve = async () => (await engine.solve("paper-1", { set: { n }, cells })).objectives;
    await warm(solve);
    const [peer, ours] = await inTurn(
      rounds(9),
      () => python("weights.py", [n, divisions]),
      () => timed(solve),
    );
    const reached = igd(example1Front(n), rowsOf(ours.value));
    const ratio = peer.seconds / ours.seconds;
    yield {
      n,
      scipySeconds: peer.seconds,
      scipyIgd: igd(example1Front(n), peer.points),
      cells,
      points: ours.value.shape[0],
      seconds: ours.seconds,
      igd: reached,
      timesSooner: ratio,
      target: `≥ ${lead}`,
      met: ratio >= lead,
      correct: reached <= GOAL,
    };
  }
});
