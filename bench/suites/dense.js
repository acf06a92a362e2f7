import { measureDense } from "../support/dense.js";
import { python } from "../support/processes.js";

export default async function* () {
  // This throws if the two factorisations disagree.
  const { order, blocked, plain } = measureDense(400);
  const { symmetric, lu } = await python("factor.py", [order]);
  yield {
    order,
    seconds: blocked,
    plainSeconds: plain,
    dsytrfSeconds: symmetric,
    dgetrfSeconds: lu,
    timesPlain: plain / blocked,
    target: "≥ 3",
    met: plain >= 3 * blocked,
    correct: true,
  };
}
