/**
 * evaluations.csv: every call of a run's model, appended as soon as it has ended, so that a kill loses none.
 *
 *   the variables | the outputs | d[output]/d[variable], if the model has gradients | _error
 *
 * A call fills the outputs, or the derivatives, or else _error, which begins with "gradients: " for a call of those.
 */

import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { type Call, unpackCalls } from "../engine/model/calls.js";
import { keyOf, repeatKeyOf, type Outcome } from "../engine/model/outcome.js";
import { describeInput } from "../problem/signature.js";
import type { SavedResult } from "../engine/tasks/task.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { csvCell } from "../problem/text/csv.js";
import { derivativeNames, ERROR_COLUMN, FAILED_GRADIENTS, parseEvaluations } from "./earlier.js";
import { cannotWrite, FILES, ignoreUnsupported } from "./files.js";
import { labelsIn } from "./settings.js";

/** A call that comes this long after the last is worth waiting for the disk. */
const SYNC_MILLISECONDS = 1000;
const LONGEST_MESSAGE = 200;

export class EvaluationLog {
  /** The calls that the file held, those of the given table first. */
  readonly held: Call[] = [];
  private readonly path: string;
  private readonly descriptor: number;
  private readonly labels: Map<number, string[]>;
  private readonly derivatives: number;
  private readonly keys = new Set<string>();
  private start = 0;
  private isClosed = false;
  private written = performance.now();
  private failure?: Error;

  private constructor(
    folder: string,
    private readonly problem: Problem,
    private readonly onFailure: () => void,
  ) {
    this.path = join(folder, FILES.evaluations);
    this.labels = labelsIn(problem.blocks);
    this.derivatives = derivativeNames(problem).length;
    try {
      this.descriptor = openSync(this.path, "a");
    } catch (cause) {
      throw cannotWrite(this.path, cause);
    }
  }

  /** A new file begins with the `earlier` calls. After a failure it calls `onFailure` once, and writes no more. */
  static async open(
    folder: string,
    problem: Problem,
    earlier: Call[] = [],
    onFailure = (): void => {},
  ): Promise<EvaluationLog> {
    const path = join(folder, FILES.evaluations);
    const whole = existsSync(path) ? readFileSync(path, "utf8") : "";
    // A kill may have cut the last line short, and a power cut may have left zeros.
    const text = whole.slice(0, whole.lastIndexOf("\n", whole.includes("\0") ? whole.indexOf("\0") : Infinity) + 1);
    const held = text.indexOf("\n") < text.length - 1 ? await parseEvaluations(text, path, problem) : [];
    const log = new EvaluationLog(folder, problem, onFailure);
    ftruncateSync(log.descriptor, held.length > 0 ? Buffer.byteLength(text) : 0);
    if (held.length === 0) {
      const header = [
        ...variableNames(problem.blocks),
        ...problem.model!.outputs,
        ...derivativeNames(problem),
        ERROR_COLUMN,
      ];
      log.write([`${header.map(csvCell).join(",")}\n`, ...earlier.map((call) => log.lineOf(call))].join(""));
    }
    for (const call of held.length > 0 ? held : earlier) log.held.push(call);
    log.start = fstatSync(log.descriptor).size;
    return log;
  }

  add(call: Call): void {
    this.write(this.lineOf(call));
  }

  /** For calls that were made elsewhere, and are known only from the results: those that the file lacks. */
  addFrom({ result: { calls } }: SavedResult): void {
    const { keys, problem } = this;
    if (keys.size === 0) for (const { job, x } of this.held) keys.add(keyOf(job, x));
    const all = unpackCalls({ variables: problem.lower.length, outputs: problem.model!.outputs.length }, calls);
    const fresh = all.filter(({ job, x }) => keys.size < keys.add(keyOf(job, x)).size);
    if (fresh.length > 0) this.write(fresh.map((call) => this.lineOf(call)).join(""));
  }

  /** Returns the failure if there was one. With `withdraws`, it takes back all that was added. */
  close(withdraws = false): Error | undefined {
    if (this.isClosed) return this.failure;
    this.isClosed = true;
    try {
      if (withdraws) ftruncateSync(this.descriptor, this.start);
      closeSync(this.descriptor);
    } catch (cause) {
      this.failure ??= cannotWrite(this.path, cause);
    }
    return this.failure;
  }

  private lineOf({ job, x, numbers, message = "failed" }: Call): string {
    const inputs = Array.from(x, (value, j) => (this.labels.has(j) ? csvCell(this.labels.get(j)![value - 1]) : value));
    const cells = (own: Call["job"], length: number): string =>
      numbers && job === own ? `${numbers.join(",")},` : ",".repeat(length);
    const reason = message.replace(/\s+/g, " ").slice(0, LONGEST_MESSAGE);
    // The first word keeps a spreadsheet from taking the model's own text for a formula.
    const error = numbers ? "" : csvCell(`${job === "gradients" ? FAILED_GRADIENTS : "evaluate: "}${reason}`);
    return `${inputs.join(",")},${cells("evaluate", this.problem.model!.outputs.length)}${cells("gradients", this.derivatives)}${error}\n`;
  }

  private write(text: string): void {
    if (this.failure || this.isClosed) return;
    try {
      const bytes = Buffer.from(text);
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
      if (performance.now() - this.written > SYNC_MILLISECONDS) this.sync();
      this.written = performance.now();
    } catch (cause) {
      this.failure = cannotWrite(this.path, cause);
      this.onFailure();
    }
  }

  private sync(): void {
    try {
      fdatasyncSync(this.descriptor);
    } catch (error) {
      ignoreUnsupported(error as NodeJS.ErrnoException);
    }
  }
}

/**
 * What need not be evaluated again: the `earlier` calls, and the run's `own`. Those of its own that no saved result has
 * asked for are still to be counted.
 */
export function paidFor(problem: Problem, earlier: Call[], own: Call[], saved: SavedResult[]): Map<string, Outcome> {
  const shape = { variables: problem.lower.length, outputs: problem.model!.outputs.length };
  const paid = new Map<string, Outcome>();
  for (const { job, x, numbers, message } of own) {
    const isRepeat = numbers && paid.get(keyOf(job, x))?.numbers && !paid.has(repeatKeyOf(job, x));
    const key = (isRepeat ? repeatKeyOf : keyOf)(job, x);
    const outcome = paid.get(key) ?? paid.set(key, { evaluations: 0, failures: 0, isCounted: false }).get(key)!;
    outcome.numbers ??= numbers;
    outcome.evaluations++;
    if (numbers) continue;
    outcome.failures++;
    outcome.failure ??= { input: describeInput(problem.blocks, x), message: message ?? "" };
  }
  // A failure stands only once it is saved, or no outage can have caused it: see model/caller.ts.
  const confirmed = new Set(own.slice(0, lastCalm(own)).map(({ job, x }) => keyOf(job, x)));
  // The user's own word on a design is final.
  for (const [key, { numbers, failures }] of problem.model!.code.kind === "external" ? [] : paid)
    if (!numbers && !(confirmed.has(key) && failures > problem.model!.retries)) paid.delete(key);
  const counted = [earlier, ...saved.map(({ result }) => unpackCalls(shape, result.calls))];
  for (const calls of counted)
    for (const { job, x, numbers } of calls)
      if (!paid.get(keyOf(job, x))?.isCounted)
        paid.set(keyOf(job, x), { numbers, evaluations: 0, failures: 0, isCounted: true });
  return paid;
}

/** The calls up to the last success before any outage, which shows as a failure at a point that had worked. */
function lastCalm(calls: Call[]): number {
  const worked = new Set<string>();
  let calm = 0;
  for (const [at, { job, x, numbers }] of calls.entries()) {
    if (numbers) worked.add(keyOf(job, x));
    else if (worked.has(keyOf(job, x))) break;
    if (numbers) calm = at;
  }
  return calm;
}
