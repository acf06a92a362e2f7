import { isDeepStrictEqual } from "node:util";
import { BINARY, command, problemPath } from "../support/processes.js";
import { inTurn } from "../support/timing.js";

/** Medians of whole processes differ by about this much from one try to the next. */
const NOISE = 1.05;

export default async function* ({ rounds }) {
  for (const input of ["paper-1", "paper-4", "welded-beam", "portfolio", problemPath("fonseca.yaml")]) {
    const [one, all] = await inTurn(
      rounds(9),
      () => command([input, "--threads", 1, ...BINARY]),
      () => command([input, ...BINARY]),
    );
    yield {
      problem: all.summary.problem,
      oneThreadSeconds: one.seconds,
      threads: all.summary.threads,
      seconds: all.seconds,
      ratio: all.seconds / one.seconds,
      target: "≤ 1, within 5%",
      met: all.seconds <= NOISE * one.seconds,
      correct: all.summary.status === "complete" && isDeepStrictEqual(one.rows, all.rows),
    };
  }
}
