/** The evidence that a linear program has no solution: constraints that conflict, or a ray along which it improves. */

import { LARGEST_ENTRY, type LinearForm } from "./form.js";
import { run, withModel } from "./highs.js";
import { matrixOf } from "./matrix.js";

export interface Conflict {
  /** Numbers of the user's constraints. */
  constraints: number[];
  bounds: { variable: number; side: "lower" | "upper" }[];
}

export interface Ray {
  objective: number;
  /** The user's variables that move, the fastest first, and how far for each unit that the objective gains. */
  moves: { variable: number; rate: number }[];
}

/** A multiplier or a move below this share of the largest is a rounding error. */
const NEGLIGIBLE = 1e-10;
/** How often the multipliers are sought, each time with costs that favour the large ones of the time before. */
const ROUNDS = 3;

/**
 * Write each finite bound of a row or a column as  a[i] x <= b[i].  They conflict if there is a y with
 *
 *   sum(y[i] a[i]) = 0,   sum(y[i] b[i]) = -1,   y >= 0   (Farkas),
 *
 * and at a vertex of that set, the bounds that y uses are a conflict from which none can be left out (Gleeson and Ryan,
 * 1990). A least weighted sum of y favours short ones.
 */
export function findConflict(form: LinearForm, check: () => void): Conflict | undefined {
  const { columns, byRows, program } = form;
  const { userVariables, userConstraints, firstRow, objectives } = program;
  const sides = sidesOf(form);
  const entries = sides.map(({ entry, sign, bound }) => {
    const [from, to] = entry < columns ? [0, 0] : byRows.starts.subarray(entry - columns);
    const row = Array.from(byRows.indices.subarray(from, to), (j, at): [number, number] => [
      j,
      sign * byRows.values[from + at],
    ]);
    if (entry < columns) row.push([entry, sign]);
    return bound === 0 ? row : [...row, [columns, sign * bound] satisfies [number, number]];
  });
  const right = new Float64Array(columns + 1).fill(-1, columns);
  const constraintOf = (entry: number): number => entry - firstRow - objectives;
  const isNamed = sides.map(
    ({ entry }) => entry < userVariables || (constraintOf(entry) >= 0 && constraintOf(entry) < userConstraints),
  );
  const data = {
    numCols: sides.length,
    numRows: columns + 1,
    colCost: isNamed.map(Number),
    colLower: sides.map(() => 0),
    colUpper: sides.map(() => Infinity),
    rowLower: right,
    rowUpper: right,
    matrix: matrixOf(columns + 1, entries),
  };
  if (data.matrix.values.some((value) => Math.abs(value) >= LARGEST_ENTRY)) return undefined;
  const shortest = withModel(data, { solver: "simplex" }, (model) => {
    let best: Side[] | undefined;
    for (let round = 0; round < ROUNDS && run(model, check) === "converged"; round++) {
      const y = model.getSolution().colValue;
      const largest = y.reduce((a, b) => Math.max(a, b));
      const used = sides.filter((_, i) => isNamed[i] && y[i] > NEGLIGIBLE * largest);
      if (!best || used.length < best.length) best = used;
      const costs = y.map((value, i) => Number(isNamed[i]) / (1 + (used.length * value) / largest));
      model.changeColsCost({ kind: "range", from: 0, to: sides.length - 1 }, costs);
    }
    return best;
  });
  return (
    shortest && {
      constraints: shortest.filter(({ entry }) => entry >= columns).map(({ entry }) => constraintOf(entry)),
      bounds: shortest
        .filter(({ entry }) => entry < columns)
        .map(({ entry, sign }) => ({ variable: entry, side: sign > 0 ? "upper" : "lower" })),
    }
  );
}

interface Side {
  entry: number;
  sign: number;
  bound: number;
}

/** The bounds of hidden variables follow from the user's, and would hide them. */
function sidesOf({ lower, upper, program }: LinearForm): Side[] {
  const sides: Side[] = [];
  for (let entry = 0; entry < program.size; entry++) {
    if (entry >= program.userVariables && entry < program.variables) continue;
    if (lower[entry] > -Infinity) sides.push({ entry, sign: -1, bound: lower[entry] });
    if (upper[entry] < Infinity) sides.push({ entry, sign: 1, bound: upper[entry] });
  }
  return sides;
}

/** `direction` is a ray of the form's columns, along which this weighted sum of its objectives falls. */
export function rayAlong(form: LinearForm, direction: Float64Array, weights: Float64Array): Ray {
  const { scale, program } = form;
  const slopes = Array.from(weights, (_, i) => {
    const costs = form.costsOf(weights.map((_, other) => Number(other === i)));
    return costs.reduce((sum, cost, j) => sum + cost * direction[j], 0);
  });
  const gains = slopes.map((slope, i) => -slope * weights[i]);
  const objective = gains.indexOf(Math.max(...gains));
  const gain = -slopes[objective] / scale[program.firstRow + objective];
  const own = direction.subarray(0, program.userVariables);
  const largest = own.reduce((most, rate) => Math.max(most, Math.abs(rate)), 0);
  const moves = [...own.keys()]
    .filter((j) => Math.abs(own[j]) > NEGLIGIBLE * largest)
    .map((variable) => ({ variable, rate: (own[variable] * scale[variable]) / gain }));
  return { objective, moves: moves.sort((a, b) => Math.abs(b.rate) - Math.abs(a.rate)) };
}
