/**
 * Sees to it that a model's processes end with this one, however it ends.
 *
 * A signal handler would change the user's process, and could not catch SIGKILL. So a watchdog in a session of its
 * own reads the list of processes from a pipe, and kills those on the last list when the pipe closes. Windows needs
 * none: there Node's children belong to a job that ends with their parent.
 */

import { type ChildProcess, spawn } from "node:child_process";

export const HAS_GROUPS: boolean = process.platform !== "win32";

const WATCHDOG = 'while read -r line; do last=$line; done; for id in $last; do kill -s KILL -- "$id"; done';

const activeGuards = new Set<ProcessGuard>();

/** The watchdog acts a moment after this process is gone; an orderly exit need not leave that moment. */
function killAllAtExit(): void {
  for (const guard of activeGuards) guard.killAll();
}

/** As for kill(2), a target is a process's id, or minus the id of a group. */
export class ProcessGuard {
  private readonly targets = new Set<number>();
  private watchdog?: ChildProcess;
  private watchdogGone?: Promise<unknown>;
  private isClosed = false;

  /** Call this before starting a process, so that it is unguarded for the least time. */
  prepare(): void {
    if (this.isClosed || activeGuards.has(this)) return;
    if (activeGuards.size === 0) process.on("exit", killAllAtExit);
    activeGuards.add(this);
    if (!HAS_GROUPS) return;
    const watchdog = spawn("/bin/sh", ["-c", WATCHDOG], { detached: true, stdio: ["pipe", "ignore", "ignore"] });
    // Where there is no shell, closing and exiting still clean up.
    this.watchdogGone = new Promise((resolve) => watchdog.on("exit", resolve).on("error", resolve));
    watchdog.stdin?.on("error", () => (this.watchdog = undefined));
    this.watchdog = watchdog;
  }

  watch(target: number): void {
    this.prepare();
    this.targets.add(target);
    if (this.isClosed) this.kill(target);
    else this.publish();
  }

  /** An id that has ended must leave the list, since the system will use it again. */
  forget(target: number): void {
    if (this.targets.delete(target)) this.publish();
  }

  kill(target: number): void {
    if (!this.targets.has(target)) return;
    try {
      process.kill(target, "SIGKILL");
    } catch {
      // It has already ended.
    }
    this.forget(target);
  }

  killAll(): void {
    for (const target of this.targets) this.kill(target);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.killAll();
    if (activeGuards.delete(this) && activeGuards.size === 0) process.off("exit", killAllAtExit);
    this.watchdog?.stdin?.end();
    await this.watchdogGone;
  }

  private publish(): void {
    this.watchdog?.stdin?.write(`${[...this.targets].join(" ")}\n`);
  }
}
