/** Checks the rows of a table against the problem's formulas, and against each other. */

import { Checker } from "../../checker/checker.js";
import { listingOf } from "../../checker/listing.js";
import { Archive } from "../../cover/dominance/archive.js";
import { rounded } from "../../engine/results/messages.js";
import type { Problem } from "../../problem/problem.js";
import type { Run } from "../../run/summary.js";

export interface Failure {
  /** From 1, the header not counted. Absent where no one row is at fault. */
  row?: number;
  cause: string;
}

/** A stated objective may differ from its formula by this share of its value and of its range. */
const ROUNDING = 1e-9;
/** A row is dominated if another is no worse in any objective, and better by this share of the range in one. */
const BETTER = 1e-6;

/** `outputsAt` gives a model's outputs where they are on record. Without them, what reads the outputs is passed over. */
export function checkRows(
  { summary, names, table }: Run,
  problem: Problem,
  tolerance: number,
  outputsAt: (x: Float64Array) => Float64Array | undefined,
): { failures: Failure[]; violation: number; unknown: number } {
  const [k, n] = [names.objectives.length, names.variables.length];
  const constraints = problem.constraints.flatMap((each) => each.names);
  const checker = new Checker(listingOf(problem), tolerance);
  const [row, inputs] = [
    new Float64Array(summary.columns.length),
    new Float64Array(n + (problem.model?.outputs.length ?? 0)),
  ];
  const moveTo = (index: number): { isKnown: boolean; isDefined: boolean } => {
    table.read(index, row);
    const outputs = problem.model && outputsAt(row.slice(k, k + n));
    inputs.fill(NaN).set(row.subarray(k, k + n));
    if (outputs) inputs.set(outputs, n);
    return { isKnown: !problem.model || outputs !== undefined, isDefined: checker.evaluate(inputs) };
  };

  const reach = new Float64Array(constraints.length);
  const [least, most] = [Infinity, -Infinity].map((value) => new Float64Array(k).fill(value));
  for (let index = 0; index < table.rows; index++) {
    if (!moveTo(index).isDefined) continue;
    checker.extend(reach);
    for (let i = 0; i < k; i++) [least[i], most[i]] = [Math.min(least[i], row[i]), Math.max(most[i], row[i])];
  }
  // A front of one point has no range, and its cell stands in.
  const ranges = most.map(
    (value, i) => value - least[i] || (summary.grid.space === "objective" ? summary.grid.width[i] : 0),
  );

  let [violation, unknown] = [0, 0];
  const causeAt = (index: number): string | undefined => {
    const { isKnown, isDefined } = moveTo(index);
    const j = checker.strayVariable();
    if (j >= 0) return `${names.variables[j]} = ${inputs[j]} is not among its allowed values.`;
    if (!isKnown) return void unknown++;
    if (!isDefined) return "A formula is not a finite number there.";
    const own = checker.judge(reach);
    violation = Math.max(violation, own);
    if (own > tolerance)
      return `The constraint ${constraints[checker.worst]} is missed by ${rounded(checker.miss(checker.worst))}.`;
    const isWrong = (i: number): boolean =>
      !(Math.abs(row[i] - checker.objective(i)) <= ROUNDING * (Math.abs(row[i]) + ranges[i]));
    const i = names.objectives.findIndex((_, each) => isWrong(each));
    return i < 0
      ? undefined
      : `${names.objectives[i]} is given as ${row[i]}, and its formula gives ${checker.objective(i)}.`;
  };
  const failures: Failure[] = [];
  for (let index = 0; index < table.rows; index++) {
    const cause = causeAt(index);
    if (cause) failures.push({ row: index + 1, cause });
  }
  return { failures, violation, unknown };
}

/** The rows that another dominates, though the table does not say so. `costs` holds their objectives, all minimised. */
export function dominatedRows({ summary, table }: Run, costs: Float64Array): Failure[] {
  const k = summary.senses.length;
  const row = new Float64Array(summary.columns.length);
  const ranges = Array.from({ length: k }, (_, i) => {
    const column = costs.filter((_, at) => at % k === i);
    return column.reduce((a, b) => Math.max(a, b), -Infinity) - column.reduce((a, b) => Math.min(a, b), Infinity);
  });
  const archive = Archive.of(k, costs);
  const failures: Failure[] = [];
  for (let index = 0; index < table.rows; index++) {
    const own = costs.subarray(k * index, k * (index + 1));
    if (!archive.dominates(own) || (table.read(index, row), row.at(-1) === 1)) continue;
    if (ranges.some((range, i) => range > 0 && archive.dominates(own.with(i, own[i] - BETTER * range))))
      failures.push({ row: index + 1, cause: "Another row dominates it." });
  }
  return failures;
}
