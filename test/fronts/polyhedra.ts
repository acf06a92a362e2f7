/** Random problems under linear constraints, and their exact solutions by trying every active set. */

import { type PlainProblem, range, seeded, sum, vector } from "./plain.js";

/** a·x <= b, or == b. */
interface Wall {
  a: number[];
  b: number;
  equality?: boolean;
}

/** x'Qx / 2 + c·x */
interface Quadratic {
  Q: number[][];
  c: number[];
}

export interface Polyhedral {
  problem: PlainProblem;
  /** The costs at the minimum of a weighted sum. */
  minimum(weights: number[]): number[];
}

const dot = (a: number[], b: number[]) => a.reduce((total, value, i) => total + value * b[i], 0);

/** Gaussian elimination with pivoting; undefined if the matrix is singular. */
export function solveDense(matrix: number[][], rhs: number[]): number[] | undefined {
  const rows = matrix.map((row, i) => [...row, rhs[i]]);
  for (let k = 0; k < rows.length; k++) {
    const pivot = range(k, rows.length - 1).reduce((a, b) => (Math.abs(rows[b][k]) > Math.abs(rows[a][k]) ? b : a));
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    if (Math.abs(rows[k][k]) < 1e-11) return undefined;
    for (const row of rows) {
      const factor = row === rows[k] ? 0 : row[k] / rows[k][k];
      for (let j = k; j < row.length; j++) row[j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

function subsets<T>(items: T[], most: number): T[][] {
  return items.reduce<T[][]>(
    (all, item) => all.concat(all.filter((some) => some.length < most).map((some) => [...some, item])),
    [[]],
  );
}

/** Whole coefficients make degenerate vertices, parallel walls and tied objectives common. */
export function randomPolyhedral(seed: number, curved: boolean): Polyhedral {
  const random = seeded(seed);
  const between = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  const [n, k, isWhole] = [between(2, 4), between(2, 3), random() < 0.5];
  const draw = () => (isWhole ? between(-2, 2) : Math.round(4000 * random() - 2000) / 1000);
  const list = () => range(1, n).map(draw);
  const nonzero = (): number[] => ((a) => (a.some(Boolean) ? a : nonzero()))(list());
  const walls: Wall[] = range(1, between(0, 4)).map(() => ({ a: nonzero(), b: Math.abs(draw()) }));
  if (n > 2 && random() < 0.4) walls.push({ a: nonzero(), b: 0, equality: true });
  const objectives = range(1, k).map((): Quadratic => {
    const M = range(1, n).map(list);
    return { Q: M.map((a, i) => M.map((b, j) => (curved ? dot(a, b) / 4 + (i === j ? 0.5 : 0) : 0))), c: nonzero() };
  });

  const linear = (a: number[]) => sum(1, n, (j) => `(${a[j - 1]}) * x${j}`);
  const formula = ({ Q, c }: Quadratic) =>
    curved ? `${sum(1, n, (i) => `x${i} * ${linear(Q[i - 1])}`)} / 2 + ${linear(c)}` : linear(c);
  const written = walls.map(({ a, b, equality }) => `${linear(a)} ${equality ? "==" : "<="} ${b}`);
  const problem = {
    variables: vector(n, () => [-1, 2]),
    minimize: Object.fromEntries(objectives.map((objective, i) => [`f${i + 1}`, formula(objective)])),
    subject_to: random() < 0.3 ? [...written, ...written] : written,
  };

  const axis = (j: number, by: number) => range(0, n - 1).map((i) => (i === j ? by : 0));
  const all: Wall[] = [
    ...walls,
    ...range(0, n - 1).flatMap((j) => [
      { a: axis(j, -1), b: 1 },
      { a: axis(j, 1), b: 2 },
    ]),
  ];
  const activeSets = subsets(all, n);
  const minimum = (weights: number[]) => {
    const mix = (part: (objective: Quadratic) => number) => dot(weights, objectives.map(part));
    const candidates = activeSets.flatMap((active) => {
      const top = range(0, n - 1).map((i) => [
        ...range(0, n - 1).map((j) => mix(({ Q }) => Q[i][j])),
        ...active.map(({ a }) => a[i]),
      ]);
      const rhs = [...range(0, n - 1).map((i) => -mix(({ c }) => c[i])), ...active.map(({ b }) => b)];
      const x = solveDense([...top, ...active.map(({ a }) => [...a, ...active.map(() => 0)])], rhs)?.slice(0, n);
      const meets = ({ a, b, equality }: Wall) => (equality ? Math.abs(dot(a, x!) - b) : dot(a, x!) - b) < 1e-9;
      return x && all.every(meets)
        ? [
            objectives.map(
              ({ Q, c }) =>
                dot(
                  x,
                  Q.map((row) => dot(row, x)),
                ) /
                  2 +
                dot(c, x),
            ),
          ]
        : [];
    });
    return candidates.reduce((a, b) => (dot(weights, b) < dot(weights, a) ? b : a));
  };
  return { problem, minimum };
}
