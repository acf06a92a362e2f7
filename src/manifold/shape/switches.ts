/**
 * Where a limit begins to bind along a front of two objectives. On the side where it does not, the front is a curve of KKT
 * points with a fixed active set. The switch is the point of that curve at which the limit holds with equality.
 */

import { Evaluator } from "../../autodiff/evaluator.js";
import type { Program } from "../../autodiff/program.js";
import { LuFactor } from "../../linalg/dense/lu.js";

/** A constraint by its place in z, or a variable with its bound. */
export interface Limit {
  at: number;
  bound?: number;
}

const MOST_STEPS = 12;
/** A step of this share of the variables' units is the last. */
const SETTLED = 1e-8;

export class Switches {
  private readonly evaluator: Evaluator;

  constructor(
    private readonly program: Program,
    private readonly unit: Float64Array,
  ) {
    this.evaluator = new Evaluator(program);
  }

  /** By Newton's method from the KKT point z. Gives the objectives, less their offsets, and the new z. */
  solve(
    from: Float64Array,
    limit: Limit,
    isHeld: (j: number) => boolean,
  ): { objectives: Float64Array; z: Float64Array } | undefined {
    const { program, evaluator, unit } = this;
    const { variables, t, firstRow, objectives, size, equality } = program;
    const { rowStart, columns } = program.plan.pattern;
    const [z, gradient, K] = [from.slice(), new Float64Array(size), evaluator.solver.values];
    const isWeight = (i: number): boolean => i >= firstRow && i < firstRow + objectives;
    const unknowns = [...z.keys()].filter((i) =>
      i < variables ? !isHeld(i) : i !== t && (i < t || isWeight(i) || equality[i] || z[i] !== 0),
    );
    // The two objectives' own rows give way to the sum of the weights, and to the limit.
    const [sum, binding] = [firstRow, firstRow + 1].map((row) => unknowns.indexOf(row));
    const placeOf = new Int32Array(size).fill(-1);
    unknowns.forEach((i, place) => (placeOf[i] = place));
    const lu = new LuFactor(unknowns.length);
    const put = (row: number, i: number, entry: number): void => {
      if (row >= 0 && placeOf[i] >= 0) lu.matrix[row * lu.size + placeOf[i]] += entry * unit[i];
    };
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      if (!evaluator.jacobian(z)) return undefined;
      evaluator.gradient(z, gradient);
      evaluator.hessian(z);
      lu.matrix.fill(0);
      for (let i = 0; i < size; i++) {
        if (i < t) put(placeOf[i], i, K[i] * unit[i]);
        for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
          const [j, entry] = [columns[at], K[size + at]];
          put(placeOf[j], i, entry * unit[j]);
          if (!isWeight(i)) put(i === limit.at && i > t ? binding : placeOf[i], j, entry * unit[i]);
        }
      }
      const right = Float64Array.from(
        unknowns,
        (i) => unit[i] * (i < variables ? gradient[i] : i < firstRow ? 0 : evaluator.rows[i - firstRow]),
      );
      for (const row of [firstRow, firstRow + 1]) put(sum, row, 1 / unit[row]);
      if (limit.bound !== undefined) put(binding, limit.at, 1 / unit[limit.at]);
      right[sum] = 0;
      right[binding] =
        limit.bound === undefined
          ? evaluator.rows[limit.at - firstRow] * unit[limit.at]
          : (z[limit.at] - limit.bound) / unit[limit.at];
      if (lu.factor() === 0) return undefined;
      const step = lu.solve(right);
      unknowns.forEach((i, place) => (z[i] -= step[place] * unit[i]));
      if (unknowns.every((i, place) => i >= variables || Math.abs(step[place]) < SETTLED) && evaluator.values(z))
        return { objectives: evaluator.asWritten(z).slice(0, objectives), z };
    }
    return undefined;
  }
}
