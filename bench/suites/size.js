import { centre } from "../support/fronts.js";
import { BINARY, command, problemPath } from "../support/processes.js";
import { sample } from "../support/quality.js";
import { inTurn } from "../support/timing.js";

/** The largest derivative of the weighted sum, for Example 1 with this much coupling of neighbours. */
const stationarity = (coupling) => (row, n) => {
  const [x, alpha] = [row.subarray(3, 3 + n), row.subarray(3 + n)];
  return x.reduce((largest, xj, j) => {
    let slope = coupling * (2 * xj - (x[j - 1] ?? xj) - (x[j + 1] ?? xj));
    for (let i = 0; i < 3; i++) slope += alpha[i] * (i === j ? 4 * (xj - centre(i, j)) ** 3 : 2 * (xj - centre(i, j)));
    return Math.max(largest, Math.abs(slope));
  }, 0);
};

/** On the front, the distances to the two centres add up to 2. */
const offSegment = ([f1, f2]) => Math.abs(Math.sqrt(-Math.log1p(-f1)) + Math.sqrt(-Math.log1p(-f2)) - 2);

/** The largest breach of the pendulum's equations of motion. */
function offTrajectory(row, steps) {
  const [angle, speed, torque] = [0, 1, 2].map((part) => row.subarray(2 + part * (steps + 1)));
  const [dt, pull] = [6 / steps, (k) => -Math.sin(angle[k]) - 0.05 * speed[k]];
  let largest = Math.max(Math.abs(angle[0] - 1.5), Math.abs(speed[0]));
  for (let k = 0; k < steps; k++) {
    const turning = angle[k + 1] - angle[k] - (dt * (speed[k] + speed[k + 1])) / 2;
    const momentum = speed[k + 1] - speed[k] - dt * (torque[k] + (pull(k) + pull(k + 1)) / 2);
    largest = Math.max(largest, Math.abs(turning), Math.abs(momentum));
  }
  return largest;
}

export default async function* ({ rounds, quick }) {
  const [n, coarse] = [quick ? 100 : 10_000, ["--cells", 12]];
  for (const [problem, args, name, size, errorOf] of [
    ["paper-1", ["paper-1", ...coarse], "n", n, stationarity(0)],
    ["chain", [problemPath("chain.yaml"), ...coarse], "n", n, stationarity(1)],
    ["fonseca", [problemPath("fonseca.yaml"), ...coarse], "n", n, offSegment],
    ["optimal-control", ["optimal-control"], "steps", quick ? 10 : 100, offTrajectory],
  ]) {
    const at = (value) => async () => {
      const { rows, summary, peak } = await command([...args, "--set", `${name}=${value}`, ...BINARY], { peak: true });
      const error = Math.max(...sample(rows, 50).map((row) => errorOf(row, value)));
      return { summary, peak, error, seconds: summary.solveSeconds };
    };
    const [small, large] = await inTurn(rounds(3), at(size), at(10 * size));
    const { points, columns, options } = large.summary;
    const allowed = 2 * 8 * points * columns.length + 300e6;
    const error = Math.max(small.error, large.error);
    yield {
      problem,
      sizes: `${name} = ${size}, ${10 * size}`,
      points,
      smallSeconds: small.seconds,
      largeSeconds: large.seconds,
      ratio: large.seconds / small.seconds,
      peakMegabytes: large.peak / 1e6,
      error,
      target: `≤ 15, < ${Math.round(allowed / 1e6)} MB`,
      met: large.seconds <= 15 * small.seconds && large.peak < allowed,
      correct: error < 1e-3 && [small, large].every(({ summary }) => summary.points >= options.cells),
    };
  }
}
