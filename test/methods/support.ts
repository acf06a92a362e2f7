/** Runs one method by itself, against a front that is made from given starts alone. */

import { onTestFinished } from "vitest";
import { PointStore } from "../../src/cover/storage/point-store.js";
import { givenStarts } from "../../src/engine/courses/given.js";
import { gather, grids, inOrder, search, surveying } from "../../src/engine/courses/stages.js";
import { Driver } from "../../src/engine/driver/driver.js";
import { usualPace } from "../../src/engine/driver/pace.js";
import { prepare, threadsDispatcher } from "../../src/engine/engine.js";
import { COLUMNS } from "../../src/engine/geometry/columns.js";
import { selectPoints } from "../../src/engine/results/selection.js";
import { Control } from "../../src/engine/scheduling/control.js";
import { Waves } from "../../src/engine/scheduling/waves.js";
import { Pool } from "../../src/engine/threads/pool.js";
import { recordLayout } from "../../src/manifold/record.js";
import { loadProblem } from "../../src/problem/load.js";

/** Unless it `continues`, the front is only what the starts lead to. With no starts, nothing has been done yet. */
export async function runFrom(input, starts, { cells = 20, continues = true, ...options } = {}) {
  const [problem, control, pool] = [await loadProblem(input), Control.create(), new Pool(1)];
  const posed = prepare(problem, { cells, ...options });
  const threads = await threadsDispatcher(problem, posed.program, { corrector: "auto" }, control, pool, 1);
  onTestFinished(() => (control.stop("ended"), threads.close().then(() => pool.close())));
  const held = ({ work, job }) => ({ work, job: work === "tile" && !continues ? { ...job, marked: [] } : job });
  const dispatcher = {
    send: (order) => threads.send(Object.assign(order, { task: held(order.task) })),
    advance: (order) => threads.advance(order),
  };
  const waves = new Waves(dispatcher, control, new PointStore(recordLayout(posed.program).length), {});
  const given = { name: "starts", rows: starts.map((x) => Float64Array.from(x)), lines: [] };
  const driver = new Driver(posed, waves, { pace: usualPace(posed.plan), limits: {}, given, earlier: [], cells });
  if (starts.length > 0) await inOrder(surveying, givenStarts, grids(COLUMNS, [cells], 2)).run(driver);
  return driver;
}

/** All that the method finds, which the driver takes in and covers. The last is what it returns. */
export async function searchOf(driver, method) {
  const all = [];
  async function* recorded(run) {
    const own = method.search(run);
    for (let outcome; ;) {
      const { done, value } = await own.next(outcome);
      all.push(value ?? {});
      if (done) return value;
      outcome = yield value;
    }
  }
  expectSuited(method, driver);
  const watched = { ...method, search: recorded };
  await (driver.level ? search(2, watched) : gather(watched)).run(driver);
  return all;
}

function expectSuited(method, driver) {
  if (method.suits?.(driver) === false) throw new Error(`The problem is not one for ${method.activity}.`);
}

/** The written points: their objectives, as they are minimised, and their variables. */
export function frontOf(driver) {
  const { store, layout, program } = driver;
  return Array.from(selectPoints(driver).points, (point) => ({
    f: Array.from(program.offsets, (offset, i) => offset + store.value(point, i)),
    x: [...store.record(point).subarray(layout.z, layout.z + program.userVariables)],
  }));
}

/** Sums of the chosen items of `n`, both minimised, and their front by trying every subset. */
export function knapsack(n) {
  const [cost, gain] = [7, 11].map((step) => Array.from({ length: n }, (_, i) => 3 + ((i * i * step + 5 * i) % 17)));
  let sums = [[0, 0]];
  for (let i = 0; i < n; i++) {
    const all = sums
      .concat(sums.map(([c, g]) => [c + cost[i], g - gain[i]]))
      .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    sums = all.filter(([, g], at) => all.slice(0, at).every((other) => other[1] > g));
  }
  const variables = { take: { size: n, type: "binary" } };
  const problem = { parameters: { cost, gain }, variables, minimize: { f: "dot(cost, take)", g: "-dot(gain, take)" } };
  return { problem, front: sums, ends: [0, 1].map((value) => new Array(n).fill(value)) };
}

export const costsOf = (driver) => frontOf(driver).map(({ f }) => f.map((value) => value + 0));
