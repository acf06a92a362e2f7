/**
 * The evaluations of an external model. pending.csv has the designs that are wanted, and the user fills in their outputs.
 *
 *   the variables | the outputs | _error | _id
 *
 * A spreadsheet may round the variables. So asked.csv keeps every design exactly, and `_id` is its row there.
 */

import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../engine/model/calls.js";
import { keyOf } from "../engine/model/outcome.js";
import { readText } from "../problem/documents/decode.js";
import { ProblemError, quote } from "../problem/error.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { readTable, type Table } from "../problem/tables/table.js";
import { csvCell } from "../problem/text/csv.js";
import { ERROR_COLUMN } from "./earlier.js";
import type { EvaluationLog } from "./evaluations.js";
import { FILES, writeWhole } from "./files.js";
import { labelsIn } from "./settings.js";

const ID_COLUMN = "_id";
/** In the place of an output, any of these marks the evaluation as failed. */
const FAILED = /^(fail(ed|ure)?|error|x|[-+]?(nan|inf|infinity)|null|none|na|n\/a|#\S+)$/i;
/** The designs that are wanted together are asked for within this long of the first. */
const GATHERING_MILLISECONDS = 25;
/** A variable that has come back with fewer digits may be off by this share of its size, if not by plain rounding. */
const ROUNDED = 1e-4;

export class Pending {
  /** Every design that was ever written; and those that the run wants now. */
  private asked: Float64Array[] = [];
  private readonly wanted: Float64Array[] = [];
  private readonly known: Set<string>;
  private readonly names: string[];
  private readonly labels: Map<number, string[]>;

  constructor(
    private readonly folder: string,
    private readonly problem: Problem,
    private readonly log: EvaluationLog,
  ) {
    this.known = new Set(log.held.map(({ job, x }) => keyOf(job, x)));
    this.names = variableNames(problem.blocks);
    this.labels = labelsIn(problem.blocks);
  }

  /** Adds the rows that have been filled to the log. If one cannot be understood, it adds none. */
  async takeIn(): Promise<void> {
    const { folder, names, log, known } = this;
    if (!existsSync(join(folder, FILES.asked))) return;
    const own = await readTable(join(folder, FILES.asked), { names, hasLabels: true });
    this.asked = this.designsIn(own);
    if (!existsSync(join(folder, FILES.pending)) || !readText(join(folder, FILES.pending)).trim().includes("\n"))
      return;
    const table = await readTable(join(folder, FILES.pending), {
      names: [...names, ...this.problem.model!.outputs],
      hasLabels: true,
    });
    const calls = this.designsIn(table).flatMap((x, row) => this.callIn(table, row, x) ?? []);
    for (const call of calls.filter(({ job, x }) => known.size < known.add(keyOf(job, x)).size)) {
      log.add(call);
      log.held.push(call);
    }
  }

  /** Resolves once the designs that go with this one have been asked for too. */
  want(x: Float64Array): Promise<void> {
    this.wanted.push(x.slice());
    return sleep(GATHERING_MILLISECONDS);
  }

  /** Writes the designs that are still open, and new ones up to a batch. Returns how many there are. */
  async write(batch: number): Promise<number> {
    await this.takeIn();
    const { folder, asked, names, known } = this;
    const open = new Map(
      [...asked, ...this.wanted].map((x) => [keyOf("evaluate", x), x] as const).filter(([key]) => !known.has(key)),
    );
    const ids = new Map(asked.map((x, at) => [keyOf("evaluate", x), at + 1]));
    const { outputs } = this.problem.model!;
    const rows = [...open]
      .filter(([key], at) => ids.has(key) || at < batch)
      .map(([key, x]) => `${this.cellsOf(x)},${",".repeat(outputs.length)},${ids.get(key) ?? asked.push(x)}\n`);
    const header = (columns: string[]): string => `${columns.map(csvCell).join(",")}\n`;
    await writeWhole(join(folder, FILES.asked), [header(names), ...asked.map((x) => `${this.cellsOf(x)}\n`)]);
    await writeWhole(join(folder, FILES.pending), [header([...names, ...outputs, ERROR_COLUMN, ID_COLUMN]), ...rows]);
    return rows.length;
  }

  /** For a run that needs no more. */
  remove(): void {
    rmSync(join(this.folder, FILES.pending), { force: true });
  }

  private cellsOf(x: Float64Array): string {
    return Array.from(x, (value, j) => (this.labels.has(j) ? csvCell(this.labels.get(j)![value - 1]) : value)).join(
      ",",
    );
  }

  private designsIn(table: Table): Float64Array[] {
    const n = this.names.length;
    const values = table.numbers(table.requireColumns(this.names), this.labels);
    return table.lines.map((_, row) => values.slice(row * n, (row + 1) * n));
  }

  /** Undefined for a row that is still empty. */
  private callIn(table: Table, row: number, given: Float64Array): Call | undefined {
    const { outputs } = this.problem.model!;
    const refuse = (message: string, suggestion: string): never => {
      throw new ProblemError(message, { file: table.file, line: table.lines[row], suggestion });
    };
    const cellOf = (name: string): string =>
      table.header.includes(name) ? table.text(row, table.header.indexOf(name)).trim() : "";
    const columns = table.requireColumns(outputs);
    const cells = columns.map((column) => table.label(row, column).trim());
    const hasFailed = cellOf(ERROR_COLUMN) !== "" || cells.some((cell) => FAILED.test(cell));
    if (!hasFailed && cells.every((cell) => cell === "")) return undefined;
    if (!hasFailed && cells.includes(""))
      refuse(
        `This row has no ${quote(outputs[cells.indexOf("")])}.`,
        'Fill in all its outputs, or none, or write "failed".',
      );

    const id = cellOf(ID_COLUMN);
    const all = id === "" ? this.asked : [this.asked[Number(id) - 1] ?? []].flat();
    const alike = all.filter((x) => x.every((value, j) => isRoundedTo(value, given[j])));
    const open = alike.filter((x) => !this.known.has(keyOf("evaluate", x)));
    const exact = alike.find((x) => x.every((value, j) => value === given[j]));
    if (alike.length === 0)
      refuse(
        "This is not a design that was asked for.",
        "Leave the variables and _id as they were. For designs of your own, use --evaluations.",
      );
    if (!exact && open.length > 1)
      refuse("With so few digits, this row fits several designs.", `Keep the column ${ID_COLUMN}.`);
    const x = exact ?? open[0] ?? alike[0];
    if (hasFailed) return { job: "evaluate", x, message: cellOf(ERROR_COLUMN) || "It was marked as failed." };
    return { job: "evaluate", x, numbers: Float64Array.from(columns, (column) => table.number(row, column)) };
  }
}

function isRoundedTo(exact: number, given: number): boolean {
  const [digits, exponent] = given.toExponential().split("e");
  const last = given === 0 ? 1 : 10 ** (Number(exponent) - digits.replace(/\D/g, "").length + 1);
  return Math.abs(exact - given) <= Math.max(last / 2, ROUNDED * Math.abs(exact)) * (1 + ROUNDED);
}
