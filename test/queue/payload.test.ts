import { deserialize, serialize } from "node:v8";
import { expect, test } from "vitest";
import { Control } from "../../src/engine/scheduling/control.js";
import { runEngine } from "../../src/engine/engine.js";
import { Executor } from "../../src/engine/tasks/executor.js";
import type { Options } from "../../src/engine/options.js";
import { Pool } from "../../src/engine/threads/pool.js";
import { parseAddress } from "../../src/engine/queue/address.js";
import { payloadOf } from "../../src/engine/queue/payload.js";
import type { TaskResult } from "../../src/engine/tasks/task.js";
import { recordLayout } from "../../src/manifold/record.js";
import { ProblemError } from "../../src/problem/error.js";
import { loadProblem } from "../../src/problem/load.js";
import { dispatcherOf } from "../run/dispatcher.js";

const CIRCLE = { variables: { x: [-2, 2], y: [-2, 2] }, zeros: { H: "x^2 + y^2 - 1" } };
const bytes = ({ block, answer }: TaskResult) => [[...block.rows], answer];

test.each<[string, string | object, Options]>([
  ["columns of a convex front", "paper-1", { cells: 24 }],
  ["columns with several branches", "paper-4", { cells: 16 }],
  ["boxes in objective space", "paper-4", { cells: 10, keep: "kkt" }],
  ["boxes in parameter space", "paper-4", { cells: 10, space: "parameter" }],
  ["the archive rule", "paper-1", { cells: 10, prune: true }],
  ["a zero set", CIRCLE, { cells: 200 }],
  ["a proof by intervals", "welded-beam", { cells: 40, starts: 4, prove: true }],
])("a shipped task gives the result that it gives at home: %s", async (_, input, options) => {
  let [shipped, held, handovers] = [0, 0, 0];
  await runEngine({
    problem: await loadProblem(input),
    options,
    pool: new Pool(1),
    async dispatcher(program, method, control) {
      const [home, away] = [control, Control.create()].map((each) => new Executor(program, method, each));
      const perform = async ({ scales, chunks, task }) => {
        const payload = payloadOf({ scales, chunks, tasks: [task, task] }, recordLayout(program).length);
        const remote = deserialize(serialize(payload));
        shipped += payload.chunks[0].length;
        held += chunks.reduce((sum, { length }) => sum + length, 0);
        const result = await home.run({ scales, chunks }, task);
        expect(bytes(await away.run(remote, remote.tasks[1]))).toEqual(bytes(result));
        handovers += result.answer?.handovers?.length ?? 0;
        return result;
      };
      return dispatcherOf(control, perform, [home, away]);
    },
  });
  expect(handovers).toBeGreaterThan(0);
  expect(shipped).toBeLessThan(held);
});

test("a URL gives its user, password, database and TLS, and is shown without the first two", () => {
  expect(parseAddress("rediss://ann:p%40ss%2F@queue.example:6380/2")).toEqual({
    shown: "rediss://queue.example:6380/2",
    options: {
      host: "queue.example",
      port: 6380,
      db: 2,
      username: "ann",
      password: "p@ss/",
      tls: { servername: "queue.example" },
    },
  });
  expect(parseAddress("redis://[::1]")).toEqual({
    shown: "redis://[::1]:6379",
    options: { host: "::1", port: 6379, db: 0 },
  });
});

test.each([
  "http://:hunter2@host",
  "hunter2@host:6379",
  "redis://:hunter2/x@host",
  "redis://hunter2:12#3@host",
  "redis://:hunter2%@host",
  "redis://host?password=hunter2",
])("%s is refused without being quoted", (url) => {
  expect(() => parseAddress(url)).toThrow(ProblemError);
  expect(() => parseAddress(url)).not.toThrow(/hunter2/);
});
