/** The combinations of discrete values among a run's points. The points of one lie on one patch of the front. */

import { discreteColumns } from "../run/shape.js";
import { blockOfEach, type Run } from "../run/summary.js";

/** Of more variables that differ than this, a choice is known by its number. */
const MOST_NAMED = 4;

export function isPurelyDiscrete({ summary: { variables } }: Run): boolean {
  return (
    variables.some(({ type }) => type) &&
    variables.every(({ type, lower, upper }) => type || (lower !== null && String(lower) === String(upper)))
  );
}

/** Numbers the choices from 1 as they are met. */
export class Choices {
  private readonly numbers = new Map<string, number>();
  private readonly met: string[][] = [];

  /** Gives the number of a row's choice, or NaN if the run has no discrete variable. */
  of(run: Run): (row: Float64Array) => number {
    const { summary } = run;
    const [columns, blocks] = [discreteColumns(run), blockOfEach(summary)];
    return (row) => {
      if (columns.length === 0) return NaN;
      const parts = columns.map(
        (c) => `${summary.columns[c]} = ${blocks[c - summary.senses.length].labels?.[row[c] - 1] ?? row[c]}`,
      );
      const key = parts.join();
      if (!this.numbers.has(key)) this.numbers.set(key, this.met.push(parts));
      return this.numbers.get(key)!;
    };
  }

  /** Each by the variables in which any two differ. */
  labels(): string[] {
    const [first = []] = this.met;
    const differing = [...first.keys()].filter((j) => this.met.some((parts) => parts[j] !== first[j]));
    const named = differing.length > 0 ? differing : [...first.keys()];
    return this.met.map((parts, i) =>
      named.length > MOST_NAMED ? `choice ${i + 1}` : named.map((j) => parts[j]).join(", "),
    );
  }
}
