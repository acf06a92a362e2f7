import { fileURLToPath } from "node:url";
import { microgrid, network, tailRisk, transport } from "../problems/linear.js";
import { CELLS, race } from "../support/linear.js";
import { run } from "../support/processes.js";

const PEER = fileURLToPath(new URL("../peers/highs.js", import.meta.url));

export default async function* ({ quick, rounds }) {
  for (const [model, { problem, matrices }, usual] of [
    ["transport, 50 by 100", transport(50, 100), 5],
    ["tail risk, 1,000 scenarios", tailRisk(50, 1000), 5],
    ["microgrid, a month", microgrid(720), 5],
    ["network, 4 buses for a week", network(4, 168), 3],
    ...(quick ? [] : [["microgrid, a year", microgrid(8760), 1]]),
  ]) {
    const input = JSON.stringify({ ...matrices, cells: CELLS });
    const row = await race(rounds(usual), problem, CELLS, async () => {
      const { seconds, stdout } = await run(process.execPath, [PEER], { input });
      return { seconds, ...JSON.parse(stdout) };
    });
    yield { model, ...row, correct: row.proved && row.peerAhead < 1 };
  }
}
