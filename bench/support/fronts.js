/** True fronts from closed forms, each as 1,000 evenly spread points. */

import { spread } from "./quality.js";

const POINTS = 1000;
const DIVISIONS = 400;

/** Coordinate j, from 0, of the point that objective i of Example 1 is the distance to. */
export const centre = (i, j) => (i === 0 || (i === 2 && j % 2 === 0) ? 1 : -1);

/** Coordinate j of the minimiser of Example 1's weighted sum. Its derivative increases, so bisection finds it. */
function coordinate(alpha, j) {
  if (j > 2) return alpha[0] * centre(0, j) + alpha[1] * centre(1, j) + alpha[2] * centre(2, j);
  let [low, high] = [-1, 1];
  for (let step = 0; step < 45; step++) {
    const x = (low + high) / 2;
    let slope = 0;
    for (let i = 0; i < 3; i++) {
      const d = x - centre(i, j);
      slope += alpha[i] * (i === j ? 4 * d * d * d : 2 * d);
    }
    if (slope > 0) high = x;
    else low = x;
  }
  return low;
}

/** Example 1's objectives at the minimiser for some weights. Past the third, coordinates take turns at two values. */
export function example1At(alpha, n) {
  const counts = [1, 1, 1, Math.ceil((n - 3) / 2), Math.floor((n - 3) / 2)];
  const x = counts.map((_, j) => coordinate(alpha, j));
  return [0, 1, 2].map((i) =>
    counts.reduce((sum, count, j) => sum + count * (x[j] - centre(i, j)) ** (i === j ? 4 : 2), 0),
  );
}

const known = new Map();

export function example1Front(n) {
  if (!known.has(n)) {
    const dense = [];
    for (let a = 0; a <= DIVISIONS; a++) {
      for (let b = 0; a + b <= DIVISIONS; b++)
        dense.push(
          example1At(
            [a, b, DIVISIONS - a - b].map((w) => w / DIVISIONS),
            n,
          ),
        );
    }
    known.set(n, spread(dense, POINTS));
  }
  return known.get(n);
}

function curve(at) {
  const steps = 20 * POINTS;
  return spread(
    Array.from({ length: steps + 1 }, (_, step) => at(step / steps)),
    POINTS,
  );
}

/** The Pareto set is the segment, of length 2, between the two centres. */
export const fonsecaFront = () => curve((t) => [1 - Math.exp(-4 * t * t), 1 - Math.exp(-4 * (1 - t) ** 2)]);

/** The first constraint is active up to x = 2/3, and the bound y = 0 from there. */
export const constrFront = () =>
  curve((t) => {
    const x = 7 / 18 + (11 / 18) * t;
    return [x, Math.max(7 - 9 * x, 1) / x];
  });
