/** The process in which a module's model runs. */

import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { syncBuiltinESMExports } from "node:module";
import type { ModuleMessage, ModuleRequest, ModuleStart } from "../src/engine/model/module-runner.js";
import { callFunction, describeThrown } from "../src/problem/signature.js";
import { codeDigest } from "../src/problem/digest.js";
import { loadModelFunctions } from "../src/problem/module.js";

const send = process.send!.bind(process) as (message: ModuleMessage, sent?: () => void) => void;
// Libraries that find this report to it.
delete process.send;

/** The host ends the processes that the model starts when it ends this one. */
function reportChild(message: unknown): void {
  const child = (message as { process: ChildProcess }).process;
  child.once("spawn", () => {
    send({ spawned: child.pid! });
    child.once("exit", () => send({ exited: child.pid! }));
  });
}

async function serve({ path, digest, signature, number }: ModuleStart): Promise<void> {
  // A process may start long after the run did, and one front must not mix two versions of a model.
  if (digest !== undefined && codeDigest({ kind: "module", path }) !== digest) {
    const message = `${path}, or a file that it imports, has changed since the problem was read.`;
    return send({ reply: { kind: "changed", message } });
  }
  // A module may name its scratch files by `threadId`, or start a solve of itself under `isMainThread`.
  Object.assign(process.getBuiltinModule("node:worker_threads"), { isMainThread: false, threadId: number });
  syncBuiltinESMExports();
  const functions = await loadModelFunctions(path);
  process.on("message", async ({ job, x }: ModuleRequest) => {
    send({ reply: await callFunction(functions, signature, job, x) });
  });
  send({ reply: "loaded" });
}

subscribe("child_process", reportChild);
process.on("disconnect", () => process.exit());
process.on("uncaughtException", (error) =>
  send({ crash: { kind: "error", message: describeThrown(error) } }, () => process.exit(1)),
);
process.once("message", (start: ModuleStart) =>
  serve(start).catch((error: unknown) => send({ reply: { kind: "start", message: describeThrown(error) } })),
);
