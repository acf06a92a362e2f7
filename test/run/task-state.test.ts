import { expect, it } from "vitest";
import { runEngine } from "../../src/engine/engine.js";
import { Control } from "../../src/engine/scheduling/control.js";
import { Executor } from "../../src/engine/tasks/executor.js";
import { Pool } from "../../src/engine/threads/pool.js";
import { loadProblem } from "../../src/problem/load.js";
import { dispatcherOf } from "./dispatcher.js";

const PROBLEMS = {
  "kinks within kinks": {
    variables: { x: { size: 12, bounds: [0, 1] } },
    let: {
      y: "abs(x[i] - 0.35) / 0.65 for i in 1..12",
      g: "sum(abs(y[i] - y[j]) + y[i] for i in 2..12 for j in 2..12) / 121",
    },
    minimize: { f1: "g + 2 * sin(pi * x[1] / 2)", f2: "g + 4 * cos(pi * x[1] / 2)" },
  },
  "a narrow feasible set behind local minima": {
    variables: { x: { size: 6, bounds: [0, 1] } },
    let: { g: "1 + sum((x[i] - 0.4)^2 + 1 - cos(20 * pi * (x[i] - 0.4)) for i in 2..6)" },
    minimize: { f1: "x[1]", f2: "g - 0.85 * x[1]" },
    subject_to: { band: "f1 + f2 - 1 <= 0.5 * sin(6 * (f2 - f1))^8", ring: "f1^2 + f2^2 >= 0.7" },
  },
  "choices that break a constraint by themselves": {
    variables: { w: { size: 12, bounds: [0, 1] }, held: { size: 12, type: "binary" } },
    minimize: { risk: "sum(i * w[i]^2 for i in 1..12)" },
    maximize: { gain: "sum(sqrt(i) * w[i] for i in 1..12)" },
    subject_to: { budget: "sum(w) == 1", only: "w[i] <= held[i] for i in 1..12", few: "sum(held) <= 2" },
  },
};
const TASKS = 150;

const essenceOf = ({ statistics, block, answer }) => [statistics, [...block.rows], answer];

// Which thread takes a task is a matter of timing, so this is what keeps the bytes the same.
it.each(Object.entries(PROBLEMS))("a task's result does not depend on the tasks before it: %s", async (_, input) => {
  let compared = 0;
  const dispatcher = async (program, method, control) => {
    const used = new Executor(program, method, control);
    const perform = async (order) => {
      const fresh = new Executor(program, method, Control.create());
      const result = await used.run(order, order.task);
      expect(essenceOf(result)).toEqual(essenceOf(await fresh.run(order, order.task)));
      fresh.release();
      if (++compared === TASKS) control.stop("interrupted");
      return result;
    };
    return dispatcherOf(control, perform, [used]);
  };
  await runEngine({ problem: await loadProblem(input), options: {}, pool: new Pool(1), dispatcher });
  expect(compared).toBeGreaterThan(20);
});
