/** The thread in which a module's model runs. */

import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { parentPort, workerData } from "node:worker_threads";
import type { ModuleMessage, ModuleRequest, ModuleSetup } from "../src/engine/model/module-runner.js";
import { callFunction, describeThrown } from "../src/engine/model/signature.js";
import { codeDigest } from "../src/problem/digest.js";
import { loadModelFunctions } from "../src/problem/module.js";

const { path, digest, signature } = workerData as ModuleSetup;

function send(message: ModuleMessage): void {
  parentPort!.postMessage(message);
}

/** The host ends the processes that the model starts when it ends this thread. */
function reportChild(message: unknown): void {
  const child = (message as { process: ChildProcess }).process;
  child.once("spawn", () => {
    send({ spawned: child.pid! });
    child.once("exit", () => send({ exited: child.pid! }));
  });
}

async function serve(): Promise<void> {
  // A thread may start long after the run did, and one front must not mix two versions of a model.
  if (digest !== undefined && codeDigest({ kind: "module", path }) !== digest) {
    const message = `${path}, or a file that it imports, has changed since the problem was read.`;
    return send({ reply: { kind: "changed", message } });
  }
  const functions = await loadModelFunctions(path);
  parentPort!.on("message", async ({ job, x }: ModuleRequest) => {
    send({ reply: await callFunction(functions, signature, job, x) });
  });
  send({ reply: "loaded" });
}

subscribe("child_process", reportChild);
serve().catch((error: unknown) => send({ reply: { kind: "start", message: describeThrown(error) } }));
