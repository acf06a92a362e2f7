/**
 * A model in a module, run in a process of its own, which is replaced when it hangs or dies. A thread would not do: it
 * cannot be stopped inside a native call such as `execFileSync`, and shares its output and its children with ours.
 */

import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../../problem/package-root.js";
import { groupOf, HAS_GROUPS, type ProcessGuard } from "./process-guard.js";
import { type Attempt, type Failure, type ModelJob, type Runner, timedOut, within } from "./runner.js";
import { describeThrown, type Signature } from "../../problem/signature.js";

/** The timeout is for an evaluation. Loading, which may mean compiling, gets at least this long. */
const LOADING_SECONDS = 60;
/** Node's flags that say what to run, or that two processes cannot share. Others, such as a loader, are passed on. */
const OWN_FLAGS = /^(-[epi]|-pe|--(eval|print|input-type|interactive|inspect|watch|test)\b.*)$/;

export interface ModuleSetup {
  path: string;
  /** Of the code when the problem was read. */
  digest?: string;
  signature: Signature;
}

export interface ModuleRequest {
  job: ModelJob;
  x: Float64Array;
}

/** The first message to the process. */
export interface ModuleStart extends ModuleSetup {
  /** Differs between the processes of one run. */
  number: number;
}

/** The process replies once when it has loaded the module, then once to each request. */
type Reply = Attempt | "loaded";
export type ModuleMessage = { reply: Reply } | { crash: Failure } | { spawned: number } | { exited: number };

export class ModuleRunner implements Runner {
  private process?: ModelProcess;
  private isClosed = false;
  private unreported?: Failure;

  constructor(
    private readonly setup: ModuleSetup,
    private readonly guard: ProcessGuard,
    private readonly timeout?: number,
  ) {}

  async prepare(): Promise<void> {
    this.unreported = await this.start();
  }

  async run(job: ModelJob, x: Float64Array): Promise<Attempt> {
    if (!this.process?.isAlive) {
      const failure = this.unreported ?? (await this.start());
      this.unreported = undefined;
      if (failure) return failure;
    }
    const child = this.process!;
    const reply = await within(this.timeout, child.ask({ job, x }));
    if (reply) return reply as Attempt;
    await child.stop();
    return timedOut(this.timeout);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.process?.stop();
  }

  private async start(): Promise<Failure | undefined> {
    await this.process?.stop();
    if (this.isClosed) return { kind: "start", message: "The model has been closed." };
    const child = (this.process = new ModelProcess(this.setup, this.guard));
    const seconds = this.timeout && Math.max(this.timeout, LOADING_SECONDS);
    const reply = await within(seconds, child.nextReply());
    if (reply === "loaded") return undefined;
    await child.stop();
    const failure = reply as Failure | undefined;
    if (failure?.kind === "changed") return failure;
    return { kind: "start", message: failure?.message ?? `${this.setup.path} did not load within ${seconds} s.` };
  }
}

let started = 0;

class ModelProcess {
  isAlive = true;
  private readonly child: ChildProcess;
  /** The processes that the user's code has started itself, which may have left its session. */
  private readonly spawned = new Set<number>();
  private readonly ended: Promise<Failure>;
  private deliver?: (reply: Reply) => void;

  constructor(
    setup: ModuleSetup,
    private readonly guard: ProcessGuard,
  ) {
    guard.prepare();
    const child = (this.child = fork(join(packageRoot, "dist", "workers", "model.cjs"), process.argv.slice(2), {
      execArgv: process.execArgv.some((flag) => OWN_FLAGS.test(flag)) ? [] : process.execArgv,
      detached: HAS_GROUPS,
      serialization: "advanced",
      // Standard output is kept for results.
      stdio: ["ignore", 2, 2, "ipc"],
    }));
    if (child.pid !== undefined) guard.watch(groupOf(child.pid));
    child.on("message", (message: ModuleMessage) => this.receive(message));
    this.ended = new Promise<string>((resolve) => {
      child.on("error", (error) => child.pid === undefined && resolve(describeThrown(error)));
      child.on("exit", (status, signal) => {
        guard.release(groupOf(child.pid!), false);
        resolve(`The model's process ${signal ? `was ended by ${signal}` : `exited with status ${status}`}.`);
      });
    }).then((message) => this.die({ kind: "error", message }));
    this.send({ ...setup, number: ++started });
  }

  ask(request: ModuleRequest): Promise<Reply> {
    this.send(request);
    return this.nextReply();
  }

  nextReply(): Promise<Reply> {
    return this.isAlive ? new Promise((resolve) => (this.deliver = resolve)) : this.ended;
  }

  async stop(): Promise<void> {
    this.isAlive = false;
    if (this.child.pid !== undefined) this.guard.kill(groupOf(this.child.pid));
    await this.ended;
  }

  /** A message that cannot be sent means that the process is ending, and its exit tells more. */
  private send(message: ModuleStart | ModuleRequest): void {
    if (this.child.connected) this.child.send(message, () => {});
  }

  private receive(message: ModuleMessage): void {
    if ("reply" in message) this.deliver?.(message.reply);
    else if ("crash" in message) this.die(message.crash);
    else if ("spawned" in message) {
      for (const target of [message.spawned, groupOf(message.spawned)]) {
        this.spawned.add(target);
        this.guard.watch(target);
      }
    } else {
      for (const target of [message.exited, groupOf(message.exited)]) {
        this.spawned.delete(target);
        this.guard.forget(target);
      }
    }
  }

  private die(failure: Failure): Failure {
    this.isAlive = false;
    for (const target of this.spawned) this.guard.kill(target);
    this.deliver?.(failure);
    return failure;
  }
}
