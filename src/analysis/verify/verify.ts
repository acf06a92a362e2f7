/** Checks a run from its table and its problem alone. It reads nothing of the search, and starts no model's code. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { keyOf } from "../../engine/model/outcome.js";
import { withProbe } from "../probe.js";
import { checkByPlanes } from "./recheck.js";
import { listed, rounded } from "../../engine/results/messages.js";
import { Pool } from "../../engine/threads/pool.js";
import { allowedViolation } from "../../manifold/gate.js";
import { tolerancesFor } from "../../manifold/tolerances.js";
import { restoreFormulas } from "../../problem/load.js";
import type { Problem } from "../../problem/problem.js";
import { counted, grouped } from "../../problem/text/words.js";
import { parseEvaluations } from "../../run/earlier.js";
import { FILES } from "../../run/files.js";
import { findFolder } from "../../run/folder.js";
import { openRunAsItIs } from "../../run/open.js";
import { readState } from "../../run/state.js";
import type { Run } from "../../run/summary.js";
import { checkRows, dominatedRows, type Failure } from "./rows.js";

export interface Verification {
  /** Whether nothing has failed. */
  passed: boolean;
  rows: number;
  /** The largest share of its size by which a row misses a constraint. */
  violation: number;
  /** In cells: no design is better than the rows by more than this in every objective. Absent unless that was shown. */
  gap?: number;
  failures: Failure[];
  /** What could not be checked, in words. */
  unchecked: string[];
}

export async function verify(path: string): Promise<Verification> {
  const folder = findFolder(path);
  const run = await openRunAsItIs(folder);
  const { summary, table } = run;
  const problem = await restoreFormulas(readState(folder).setup.source);
  const tolerance = allowedViolation(tolerancesFor(summary.options.tolerance as number | undefined, undefined));
  const { failures, violation, unknown } = checkRows(run, problem, tolerance, await recordedOutputs(folder, problem));
  const unchecked = [
    problem.model && `The model was not run. Its outputs were taken from ${FILES.evaluations}.`,
    unknown > 0 &&
      `The outputs of ${counted(unknown, "row")} are not on record, so only the variables were checked there.`,
  ].filter((text) => typeof text === "string");

  const costs = costsOf(run);
  if (summary.senses.length > 0) for (const failure of dominatedRows(run, costs)) failures.push(failure);
  if (table.rows !== summary.points)
    failures.push({
      cause: `The table has ${counted(table.rows, "row")}, and ${FILES.summary} says ${grouped(summary.points)}.`,
    });
  const { gap, failure, excuse } = await checkProof(
    run,
    problem,
    costs,
    failures.some(({ row }) => row),
  );
  if (failure) failures.push(failure);
  if (excuse) unchecked.push(excuse);
  return {
    passed: failures.length === 0,
    rows: table.rows,
    violation,
    ...(gap !== undefined && { gap }),
    failures,
    unchecked,
  };
}

async function recordedOutputs(
  folder: string,
  problem: Problem,
): Promise<(x: Float64Array) => Float64Array | undefined> {
  const file = join(folder, FILES.evaluations);
  const calls =
    problem.model && existsSync(file) ? await parseEvaluations(readFileSync(file, "utf8"), file, problem) : [];
  const outputs = new Map(
    calls
      .filter(({ numbers }) => numbers)
      .toReversed()
      .map(({ job, x, numbers }) => [keyOf(job, x), numbers]),
  );
  return (x) => outputs.get(keyOf("evaluate", x));
}

/** The objectives of all rows, negated where they are maximised. */
function costsOf({ summary, table }: Run): Float64Array {
  const k = summary.senses.length;
  const [row, costs] = [new Float64Array(summary.columns.length), new Float64Array(k * table.rows)];
  for (let index = 0; index < table.rows; index++) {
    table.read(index, row);
    summary.senses.forEach((sense, i) => (costs[k * index + i] = sense === "maximize" ? -row[i] : row[i]));
  }
  return costs;
}

async function checkProof(
  { summary, names, table }: Run,
  problem: Problem,
  costs: Float64Array,
  hasWrongRows: boolean,
): Promise<{ gap?: number; failure?: Failure; excuse?: string }> {
  const { proof, grid, options } = summary;
  if (proof?.status !== "proved") return { excuse: "Whether anything is missing: the run claims no proof of that." };
  if (proof.method !== "convexity")
    return {
      excuse: `The proof by ${proof.method!.replaceAll("-", " ")}: it leaves no evidence in the table. Solve again to repeat it.`,
    };
  if (hasWrongRows || table.rows === 0) return { excuse: "The proof: it needs rows that are right." };
  if (problem.model) return { excuse: "The proof: it needs the model." };

  const [k, n] = [names.objectives.length, names.variables.length];
  const row = new Float64Array(summary.columns.length);
  const part = (first: number, length: number) => (index: number) => (
    table.read(index, row),
    row.slice(first, first + length)
  );
  const rows = {
    costs,
    variablesOf: part(k, n),
    weightsOf: part(k + n, k),
    width: grid.width,
    cells: Number(options.cells),
  };
  const pool = new Pool(1);
  const checked = await withProbe(problem, { tolerance: options.tolerance as number }, pool, (probe) =>
    checkByPlanes(probe, rows),
  ).finally(() => pool.close());
  if (checked.kind === "holds") return { gap: checked.gap };
  if (checked.kind === "not convex")
    return { failure: { cause: "The run claims that the problem is convex, and its formulas do not show that." } };
  if (checked.kind === "open") return { excuse: "The proof: the solves that were to confirm it did not converge." };
  const design = listed(names.objectives, (i) => `= ${rounded(problem.objectives[i].sign * checked.costs[i])}`);
  const cause = `The front is not whole: a design with ${design} is ${rounded(checked.gap)} cells ahead of this row, which comes nearest.`;
  return { failure: { row: checked.nearest + 1, cause } };
}
