/** A Redis server on loopback, and real processes of the command, each ended by whoever started it. */

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Redis } from "ioredis";
import { vi } from "vitest";
import { findOnPath } from "../setup/programs.js";

const MAIN = resolve("dist/src/cli/main.js");
export const PASSWORD = "s3cr/t-w0rd";

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((done) => server.close(done));
  return port;
}

export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), "paretobox-queue-"));
  private readonly children: ChildProcess[] = [];
  private readonly clients: Redis[] = [];

  start(program: string, args: string[], env = {}) {
    const child = spawn(program, args, { cwd: this.folder, env: { ...process.env, ...env } });
    this.children.push(child);
    const seen = { stdout: "", stderr: "" };
    child.stdout.on("data", (text) => (seen.stdout += text));
    child.stderr.on("data", (text) => (seen.stderr += text));
    const ended = once(child, "close").then(([status]) => ({ status, ...seen }));
    const says = (text: string) =>
      until(() => {
        if ((seen.stdout + seen.stderr).includes(text)) return true;
        if (child.exitCode !== null) throw new Error(`It ended with: ${seen.stdout}${seen.stderr}`);
      });
    return { child, seen, ended, says };
  }

  command(args: string[], env = {}) {
    return this.start(process.execPath, [MAIN, ...args], env);
  }

  async redis(port?: number, flags = (at: number) => ["--port", String(at)]) {
    const program = findOnPath("redis-server");
    if (!program) throw new Error("These tests need redis-server on PATH; `npm test` installs it.");
    port ??= await freePort();
    const server = this.start(program, [
      ...flags(port),
      "--bind",
      "127.0.0.1",
      "--save",
      "",
      "--requirepass",
      PASSWORD,
    ]);
    await server.says("Ready to accept connections");
    const inspect = () =>
      this.clients[this.clients.push(new Redis({ host: "127.0.0.1", port, password: PASSWORD })) - 1];
    return { ...server, port, inspect, url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}` };
  }

  async worker(problem: string, url: string, flags: string[] = [], env = {}) {
    const worker = this.command(["worker", problem, "--queue", url, "--threads", "1", ...flags], env);
    await worker.says("Serving");
    return worker;
  }

  points(run: string) {
    return readFileSync(join(this.folder, run, "points.csv"), "utf8");
  }

  async close() {
    for (const client of this.clients) client.disconnect();
    const living = this.children.filter((child) => child.exitCode === null && child.signalCode === null);
    await Promise.all(living.map((child) => child.kill("SIGKILL") && once(child, "exit")));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
