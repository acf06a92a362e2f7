import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { isDeepStrictEqual } from "node:util";
import { MAIN, problemPath } from "../support/processes.js";
import { inTurn, timed, withEngine } from "../support/timing.js";

const THREADS = 2;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resolves once the process has printed `ready`. */
function launch(children, program, args, ready) {
  const child = spawn(program, args);
  children.push(child);
  let printed = "";
  return new Promise((resolve, reject) => {
    const read = (text) => (printed += text).includes(ready) && resolve();
    for (const stream of [child.stdout, child.stderr]) stream.on("data", read);
    child.on("error", () => reject(new Error(`This suite needs ${program} on PATH.`)));
    child.on("exit", () => reject(new Error(`${program} ended: ${printed}`)));
  });
}

/**
 * Two local threads against workers of two threads each, with Redis on loopback. The model waits and does not
 * compute, so a second worker stands for a second machine.
 */
export default withEngine(THREADS, async function* ({ rounds, quick }, engine) {
  const [children, model, port] = [[], problemPath("paper-1.mjs"), await freePort()];
  const url = (workers) => `redis://127.0.0.1:${port}/${workers}`;
  try {
    await launch(children, "redis-server", ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""], "Ready to");
    for (const workers of [1, 2, 2]) {
      const args = [MAIN, "worker", model, "--queue", url(workers), "--threads", `${THREADS}`];
      await launch(children, process.execPath, args, "Serving");
    }
    for (const milliseconds of quick ? [0, 1] : [0, 0.1, 0.3, 1, 3]) {
      const options = { set: { milliseconds }, cells: quick ? 6 : 24 };
      const via = (queue) => () => timed(() => engine.solve(model, { ...options, queue }));
      const [local, one, two] = await inTurn(rounds(3), via(), via(url(1)), via(url(2)));
      yield {
        waitMilliseconds: milliseconds,
        evaluations: local.value.summary.evaluations,
        localSeconds: local.seconds,
        oneWorkerSeconds: one.seconds,
        twoWorkersSeconds: two.seconds,
        speedupOfTwo: local.seconds / two.seconds,
        correct: [one, two].every(({ value }) => isDeepStrictEqual(value.objectives.data, local.value.objectives.data)),
      };
    }
  } finally {
    for (const child of children.reverse()) child.kill("SIGKILL");
  }
});
