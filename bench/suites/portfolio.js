import { market, portfolio } from "../problems/portfolio.js";
import { levelsOf } from "../support/levels.js";
import { python } from "../support/processes.js";
import { inTurn, timed, withEngine } from "../support/timing.js";

/** SLSQP's seconds in each round. If it has not finished by then, its time is scaled up from the levels that it did. */
const BUDGET = 30;

export default withEngine(2, async function* ({ rounds, quick }, engine) {
  const data = market(quick ? 60 : 500);
  const solve = () => engine.solve(portfolio(data));
  const { request, predecessors, compare } = levelsOf(await solve());
  const count = request.levels.length;
  const sweep = async () => {
    const done = await python("slsqp.py", [], {
      problem: "portfolio",
      data,
      ...request,
      starts: predecessors,
      budget: BUDGET,
    });
    return { ...done, seconds: (done.seconds * count) / done.points.length };
  };
  const [peer, ours] = await inTurn(rounds(3), sweep, () => timed(solve));
  const { peerAhead, peerBehind } = compare(peer.points);
  const { status, pieces } = ours.value.summary;
  yield {
    assets: data.mean.length,
    points: count,
    slsqpSeconds: peer.seconds,
    slsqpSweep: peer.points.length < count ? `scaled up from ${peer.points.length} levels` : "whole",
    slsqpBehindBy: peerBehind,
    seconds: ours.seconds,
    timesSooner: peer.seconds / ours.seconds,
    target: "≥ 10",
    met: peer.seconds >= 10 * ours.seconds,
    correct: status === "complete" && pieces === 1 && peerAhead < 1e-6,
  };
});
