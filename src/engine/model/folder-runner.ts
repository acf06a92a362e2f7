/** A simulator that reads and writes files. Each evaluation is one run of it, in a fresh copy of its folder. */

import { spawn } from "node:child_process";
import { constants, existsSync } from "node:fs";
import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { filesIn } from "../../problem/digest.js";
import type { Command } from "../../problem/problem.js";
import { describeThrown, type Signature, variablesByName } from "../../problem/signature.js";
import { filled } from "../../problem/templates.js";
import { inputLine, unstarted } from "./command-runner.js";
import { groupOf, HAS_GROUPS, type ProcessGuard } from "./process-guard.js";
import { readResults } from "./results.js";
import { type Attempt, type Failure, isFailure, type ModelJob, type Runner, timedOut, within } from "./runner.js";

/** So many characters are kept of the end of its standard output, and so many of its standard error are shown. */
const KEPT = { stdout: 2 ** 22, stderr: 2000 };
/** No more folders of failed evaluations than this are kept. */
const MOST_KEPT = 20;
/** After an exit, how long the pipes may stay open. */
const DRAINING_SECONDS = 1;

/** Where the folders of failed evaluations go, if not among the temporary files; and how many have gone there. */
export interface Keeping {
  folder?: string;
  count: number;
}

export class FolderRunner implements Runner {
  private target?: number;
  private running?: Promise<unknown>;
  private isClosed = false;

  constructor(
    private readonly code: Command,
    private readonly signature: Signature,
    private readonly guard: ProcessGuard,
    private readonly keeping: Keeping,
    private readonly timeout?: number,
  ) {}

  run(_: ModelJob, x: Float64Array): Promise<Attempt> {
    return (this.running = this.evaluate(x));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.target !== undefined) this.guard.kill(this.target);
    await Promise.allSettled([this.running]);
  }

  private async evaluate(x: Float64Array): Promise<Attempt> {
    const { keeping } = this;
    const copy = await mkdtemp(join(tmpdir(), "paretobox-case-"));
    let kept: string | undefined;
    try {
      await this.prepareIn(copy, x);
      const printed = { stdout: "", stderr: "" };
      const attempt = (await this.execute(copy, x, printed)) ?? (await this.resultsIn(copy, printed.stdout));
      if (!isFailure(attempt)) return attempt;
      const lines = [attempt.message];
      if (attempt.kind !== "start" && !this.isClosed && keeping.count++ < MOST_KEPT) {
        for (const [name, text] of Object.entries(printed)) await writeFile(join(copy, `paretobox-${name}.txt`), text);
        kept = keeping.folder === undefined ? copy : join(keeping.folder, basename(copy).slice("paretobox-".length));
        if (kept !== copy) await cp(copy, kept, { recursive: true });
        lines.push(`Its folder is kept: ${kept}`);
      }
      if (printed.stderr.trim())
        lines.push("Its standard error ended with:", printed.stderr.trim().slice(-KEPT.stderr));
      return { kind: attempt.kind, message: lines.join("\n") };
    } finally {
      if (kept !== copy) await rm(copy, { recursive: true, force: true });
    }
  }

  private async prepareIn(copy: string, x: Float64Array): Promise<void> {
    const { folder, templates, results } = this.code.files!;
    const root = resolve(this.code.folder, folder);
    const wanted = new Set(["", ...filesIn(root)].map((name) => join(root, name)));
    await cp(root, copy, {
      recursive: true,
      dereference: true,
      mode: constants.COPYFILE_FICLONE,
      filter: (path) => wanted.has(path),
    });
    // One from a run by hand would pass for this evaluation's.
    if (results) await rm(join(copy, results), { force: true });
    const values = { ...this.signature.parameters, ...variablesByName(this.signature.blocks, x) };
    for (const name of templates) {
      const text = filled(await readFile(join(root, name)), values, join(root, name));
      await writeFile(join(copy, name), text);
    }
  }

  /** Undefined if it has ended with the status 0. Its standard input has the line that any command gets. */
  private async execute(
    copy: string,
    x: Float64Array,
    printed: { stdout: string; stderr: string },
  ): Promise<Failure | undefined> {
    const { code, guard, signature, timeout } = this;
    if (this.isClosed) return { kind: "start", message: "The model has been closed." };
    // A script may lie beside the problem's file, and not in the folder.
    const isBeside = (word: string, at: number): boolean =>
      (at > 0 || /[/\\]/.test(word)) &&
      word !== code.files!.results &&
      !existsSync(join(copy, word)) &&
      existsSync(resolve(code.folder, word));
    const [program, ...words] = code.command.map((word, at) =>
      isBeside(word, at) ? resolve(code.folder, word) : word,
    );
    guard.prepare();
    const child = spawn(program, words, { cwd: copy, detached: HAS_GROUPS, windowsHide: true });
    if (child.pid === undefined) return unstarted(code, await new Promise((failed) => child.on("error", failed)));
    guard.watch((this.target = groupOf(child.pid)));
    child.stdin.on("error", () => {}).end(`${inputLine(signature, x)}\n`);
    for (const name of ["stdout", "stderr"] as const)
      child[name]
        .setEncoding("utf8")
        .on("data", (text: string) => (printed[name] = (printed[name] + text).slice(-KEPT.stdout)));
    const [exited, drained] = ["exit", "close"].map(
      (event) => new Promise<boolean>((done) => child.on(event, () => done(true))),
    );
    const isInTime = await within(timeout, exited);
    if (!isInTime) guard.kill(this.target);
    await exited;
    guard.release(this.target, child.exitCode === 0);
    this.target = undefined;
    await within(DRAINING_SECONDS, drained);
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
    if (!isInTime) return timedOut(timeout);
    const how = child.signalCode ? `was ended by ${child.signalCode}` : `exited with status ${child.exitCode}`;
    return child.exitCode === 0 ? undefined : { kind: "error", message: `The command ${how}.` };
  }

  private async resultsIn(copy: string, stdout: string): Promise<Attempt> {
    const { results } = this.code.files!;
    if (results && !existsSync(join(copy, results)))
      return { kind: "error", message: `The command has left no file ${results}.` };
    try {
      return readResults(
        results ? await readFile(join(copy, results)) : Buffer.from(stdout),
        results ?? "its standard output",
        this.signature,
      );
    } catch (error) {
      return { kind: "error", message: describeThrown(error) };
    }
  }
}
