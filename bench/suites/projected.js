import { scale } from "../../dist/src/index.js";
import { powerGrid } from "../problems/large/power-grid.js";

/** These speed-ups are projected from one-thread runs, as `scale` does it, and not measured. */
export default async function* ({ rounds, quick }) {
  const example = { set: { n: 1000 }, cells: quick ? 30 : 300 };
  for (const [problem, input, options, threads, target] of [
    ["Example 1, n = 1000, as CSV", "paper-1", example, 64, 32],
    ["The same as npy", "paper-1", { ...example, format: "npy" }, 64, 32],
    ["a grid of 120 buses", powerGrid(120), {}, 16, 8],
    ["a grid of 1200 buses", powerGrid(quick ? 200 : 1200), {}, 16, 10],
  ]) {
    const { rows, boxes, identical, busy } = await scale(input, { ...options, threads: [1], repeats: rounds(3) });
    const { speedup, serial, idle } = rows.find((row) => row.threads === threads);
    yield {
      problem,
      boxes,
      oneThreadSeconds: rows[0].seconds,
      threads,
      speedup,
      serialShare: serial,
      idleShare: idle,
      coordinatorMicrosecondsEach: (1e6 * rows[0].serial * rows[0].seconds) / boxes,
      busy,
      target: `≥ ${target}`,
      met: speedup >= target,
      correct: identical,
    };
  }
}
