import { performance } from "node:perf_hooks";
import { createEngine } from "../../dist/src/index.js";

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The result of `work`, as `value`, with its `seconds`. */
export async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

/** Contestants take turns, so a slow spell of the machine hits all alike. Gives each one's last result, with its median seconds. */
export async function inTurn(rounds, ...contestants) {
  const results = contestants.map(() => ({ times: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const [i, contestant] of contestants.entries()) {
      results[i].last = await contestant();
      results[i].times.push(results[i].last.seconds);
    }
  }
  return results.map(({ last, times }) => ({ ...last, seconds: median(times) }));
}

/** Repeats a solve for a second, after which the engine's threads have started and compiled their hot code. */
export async function warm(solve) {
  const until = performance.now() + 1000;
  do await solve();
  while (performance.now() < until);
}

/** A suite that is given an engine, which is closed after it. */
export function withEngine(threads, suite) {
  return async function* (settings) {
    const engine = createEngine({ threads });
    try {
      yield* suite(settings, engine);
    } finally {
      await engine.close();
    }
  };
}

/** The cells at which a front of this dimension takes about so many seconds, found by growing them. */
export async function cellsFor(seconds, dimension, solveAt) {
  await warm(() => solveAt(16));
  for (let cells = 16; ; cells *= 2) {
    const { solveSeconds } = (await solveAt(cells)).summary;
    if (solveSeconds > seconds / 2) return Math.ceil(cells * (seconds / solveSeconds) ** (1 / dimension));
  }
}
