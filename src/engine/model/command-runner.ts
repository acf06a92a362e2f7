/**
 * A model that is a program: one line of JSON in, one out.
 *
 * Nothing ties an answer to its question but their order, so after one answer too many, each belongs to the input
 * before. A repeated answer is therefore held until the program has stayed quiet, and all that a process has printed
 * unasked is audited when it ends.
 */

import { Child, excerpt, type Response } from "./child.js";
import { OutOfStep } from "./error.js";
import type { ProcessGuard } from "./process-guard.js";
import { type Attempt, type Failure, isFailure, type ModelJob, type Runner, timedOut, within } from "./runner.js";
import {
  describeInput,
  describeThrown,
  readValues,
  type Signature,
  type Value,
  variablesByName,
} from "../../problem/signature.js";

/** For an idle program to tidy up, on top of the time that an answer still on its way would take. */
const TIDYING_SECONDS = 0.5;
/** Symmetry and rounding repeat answers too, so each process is waited for only this long in all. */
const QUIET = { leastSeconds: 0.03, totalSeconds: 2 };
const ONE_LINE = "Print one line of JSON for each line read, and anything else to standard error.";
/** How Python, C and others print what JSON cannot hold. */
const NOT_FINITE = /(?<=[:,[]\s{0,40})([-+]?)(?:(inf(?:inity)?)|nan)(?=\s*[,}\]])/gi;

/** A process, and what it has answered so far. */
interface Dialogue {
  child: Child;
  last?: { line: string; x: Float64Array };
  /** Whether the latest question has no accepted answer. */
  isOwing: boolean;
  slowestSeconds: number;
  waitedSeconds: number;
}

export class CommandRunner implements Runner {
  private dialogue?: Dialogue;
  private isClosed = false;

  constructor(
    private readonly code: { command: string[]; folder: string },
    private readonly signature: Signature,
    private readonly guard: ProcessGuard,
    private readonly timeout?: number,
  ) {}

  /** Rejects with `OutOfStep`. */
  async run(job: ModelJob, x: Float64Array): Promise<Attempt> {
    if (job !== "evaluate") return { kind: "error", message: "A command gives no gradients." };
    for (;;) {
      if (!this.dialogue?.child.isUsable) {
        await this.end();
        if (this.isClosed) return { kind: "start", message: "The model has been closed." };
        try {
          const child = new Child(this.code.command, this.code.folder, this.guard);
          this.dialogue = { child, isOwing: false, slowestSeconds: 0, waitedSeconds: 0 };
        } catch (error) {
          return unstarted(this.code, error as Error);
        }
      }
      const { dialogue } = this;
      const response = await this.ask(dialogue, x);
      // A program that leaves after an answer may have been on its way out when this line was written.
      if (response?.kind === "ended" && response.status === 0 && dialogue.last) continue;
      const attempt = this.interpret(response);
      if (response?.kind === "line" && isAnswer(attempt)) {
        dialogue.last = { line: response.line.trim(), x };
        dialogue.isOwing = false;
      } else await this.end();
      const stderr = isFailure(attempt) && dialogue.child.stderr.trim();
      return stderr
        ? { ...attempt, message: `${attempt.message}\nIts standard error ended with:\n${stderr}` }
        : attempt;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.dialogue?.child.dismiss(TIDYING_SECONDS + this.dialogue.slowestSeconds);
    await this.end();
  }

  private async ask(dialogue: Dialogue, x: Float64Array): Promise<Response | undefined> {
    const { child, last } = dialogue;
    const line = inputLine(this.signature, x);
    const began = performance.now();
    dialogue.isOwing = true;
    const response = await within(this.timeout, child.ask(line));
    dialogue.slowestSeconds = Math.max(dialogue.slowestSeconds, (performance.now() - began) / 1000);
    if (response?.kind !== "line" || response.line.trim() !== last?.line) return response;
    const seconds = Math.min(QUIET.leastSeconds + dialogue.slowestSeconds, QUIET.totalSeconds - dialogue.waitedSeconds);
    dialogue.waitedSeconds += seconds;
    if (seconds > 0) await child.listen(seconds);
    return this.surplusAnswers(child).length > 0
      ? { kind: "garbled", fault: "a second answer to one input" }
      : response;
  }

  /** A surplus that only repeats the last answer, or gives the one that is owed, has misled no one. */
  private async end(): Promise<void> {
    if (!this.dialogue) return;
    const { child, last, isOwing } = this.dialogue;
    await child.kill();
    const others = new Set(this.surplusAnswers(child).filter((line) => line !== last?.line));
    if (!last || others.size <= Number(isOwing)) return;
    throw new OutOfStep(
      "The command has given more answers than it was asked for, so some may have been taken for the wrong input.",
      `It answered ${excerpt(last.line)}, and then ${excerpt([...others].join("\n"))}. ${ONE_LINE}`,
      describeInput(this.signature.blocks, last.x),
    );
  }

  private surplusAnswers({ surplus }: Child): string[] {
    const lines = surplus.split("\n").map((line) => line.trim());
    return lines.filter((line) => line !== "" && isAnswer(this.interpret({ kind: "line", line })));
  }

  private interpret(response: Response | undefined): Attempt {
    switch (response?.kind) {
      case undefined: {
        const advice = "The command must answer each line as it comes, and flush its output.";
        return { kind: "timeout", message: `${timedOut(this.timeout).message} ${advice}` };
      }
      case "unstarted":
        return unstarted(this.code, response.error);
      case "ended": {
        const how = response.signal ? `was ended by ${response.signal}` : `exited with status ${response.status}`;
        return { kind: "error", message: `The command ${how} before it answered.` };
      }
      case "garbled":
        return { kind: "error", message: `The command printed ${response.fault}. ${ONE_LINE}` };
      case "line": {
        const answer = parseLine(response.line);
        if (answer !== undefined) return readValues(this.signature, answer);
        const message = `The command printed ${excerpt(response.line)}, which is not JSON. ${ONE_LINE}`;
        return { kind: "error", message };
      }
    }
  }
}

export function unstarted(
  { command, folder }: { command: string[]; folder: string },
  error: NodeJS.ErrnoException,
): Failure {
  const known: Record<string, string> = { ENOENT: "no such program was found", EACCES: "it may not be executed" };
  const why = known[error.code ?? ""] ?? describeThrown(error);
  return { kind: "start", message: `Could not run "${command[0]}" in ${folder}: ${why}.` };
}

const parameterTexts = new WeakMap<object, string[]>();

/** The variables and the parameters, as one line of JSON. */
export function inputLine({ blocks, parameters }: Signature, x: Float64Array): string {
  if (!parameterTexts.has(parameters)) parameterTexts.set(parameters, members(parameters));
  return `{${[...members(variablesByName(blocks, x)), ...parameterTexts.get(parameters)!].join(",")}}`;
}

function isAnswer(attempt: Attempt): boolean {
  return !isFailure(attempt) || attempt.kind === "undefined";
}

function members(values: Record<string, Value>): string[] {
  return Object.entries(values).map(([name, value]) => `${JSON.stringify(name)}:${toJson(value)}`);
}

/** An infinite parameter is written as a number that overflows, where JSON.stringify would write null. */
function toJson(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`;
  if (typeof value === "object") return `{${members(value).join(",")}}`;
  return value === Infinity || value === -Infinity ? `${Math.sign(value)}e999` : JSON.stringify(value);
}

export function parseLine(line: string): unknown {
  const json = line.replace(NOT_FINITE, (_, sign: string, infinite?: string) =>
    infinite ? `${sign === "-" ? sign : ""}1e999` : "null",
  );
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
