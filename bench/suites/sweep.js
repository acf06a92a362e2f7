import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { scale, sweep } from "../../dist/src/index.js";
import { BINARY, command, scratch } from "../support/processes.js";
import { sample } from "../support/quality.js";
import { cellsFor, inTurn, timed, withEngine } from "../support/timing.js";

/**
 * Alone, each case is solved on a warm one-thread engine and written to a folder, as the sweep writes it; the sweep
 * starts its threads cold. The other ratios are to those solves without their writing, and to the solves of
 * separate one-thread commands, scaled up from ten of the cases.
 */
export default withEngine(1, async function* ({ rounds, quick }, engine) {
  const threads = availableParallelism();
  const cells = await cellsFor(quick ? 0.1 : 1, 1, (cells) => engine.solve("welded-beam", { cells }));
  const { rows } = await scale("welded-beam", { cells, threads: [threads], repeats: rounds(3) });
  const { ceiling } = rows.find((row) => row.threads === threads);
  const count = quick ? 10 : 200;
  for (const [problem, name, values] of [
    ["welded-beam", "P", Array.from({ length: count }, (_, i) => 4000 + 20 * i)],
    ["paper-1", "n", Array.from({ length: count }, (_, i) => 10 + (i % 20))],
  ]) {
    const alone = async () => {
      const [folders, times] = [values.map(() => scratch()), []];
      for (const [i, out] of folders.entries()) {
        const { summary } = await engine.solve(problem, { set: { [name]: values[i] }, out, report: false });
        times.push(summary.solveSeconds);
      }
      return { folders, solving: times.reduce((sum, seconds) => sum + seconds) };
    };
    const together = () => sweep(problem, { vary: { [name]: values }, out: scratch(), report: false });
    const [single, swept] = await inTurn(
      rounds(3),
      () => timed(alone),
      () => timed(together),
    );
    const table = (folder) => readFileSync(join(folder, "points.csv"));
    const ratio = swept.seconds / (single.seconds / ceiling);
    const commands = [];
    for (const value of sample(values, 10)) {
      commands.push(await command([problem, "--set", `${name}=${value}`, "--threads", 1, ...BINARY]));
    }
    const cold = (count / commands.length) * commands.reduce((sum, { summary }) => sum + summary.solveSeconds, 0);
    yield {
      problem,
      cases: count,
      aloneSeconds: single.seconds,
      ceiling,
      seconds: swept.seconds,
      ratio,
      ratioToSolving: swept.seconds / (single.value.solving / ceiling),
      ratioToCommands: swept.seconds / (cold / ceiling),
      target: "≤ 1.2",
      met: ratio <= 1.2,
      correct: swept.value.cases.every(({ folder }, i) => table(folder).equals(table(single.value.folders[i]))),
    };
  }
});
