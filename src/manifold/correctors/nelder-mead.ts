/** The downhill simplex method of Nelder and Mead, with the coefficients of Gao and Han (2012) for higher dimensions. */

/** A search that has halved the cost is started again, at most this often. */
const MOST_RESTARTS = 6;
/** Its simplex is then this many times smaller. */
const SHRINKAGE = 10;
/** A simplex whose values differ by this share has collapsed. */
const FLAT = 1e-6;
/** Times the square of the dimension. */
const MOST_ITERATIONS = 100;

/** Lowers `cost` from x until it is at most `enough`, leaves the best point in x, and returns its cost. */
export function nelderMead(cost: (x: Float64Array) => number, x: Float64Array, size: number, enough: number): number {
  let best = cost(x);
  // A simplex can collapse short of the minimum; a fresh one goes on from there.
  for (let restart = 0; restart < MOST_RESTARTS && best > enough && x.length > 0; restart++) {
    const before = best;
    best = descend(cost, x, size, enough);
    if (!(best < before / 2)) break;
    size /= SHRINKAGE;
  }
  return best;
}

function descend(cost: (x: Float64Array) => number, x: Float64Array, size: number, enough: number): number {
  const n = x.length;
  const order = Math.max(2, n);
  const [expansion, contraction, shrinkage] = [1 + 2 / order, 0.75 - 0.5 / order, 1 - 1 / order];
  const vertex = (point: Float64Array): { point: Float64Array; value: number } => {
    const value = cost(point);
    return { point, value: Number.isNaN(value) ? Infinity : value };
  };
  const simplex = Array.from({ length: n + 1 }, (_, i) => vertex(x.map((value, j) => value + (j === i ? size : 0))));
  for (let iteration = 0; ; iteration++) {
    simplex.sort((a, b) => a.value - b.value || 0);
    const [best, worst] = [simplex[0], simplex[n]];
    const flat = worst.value - best.value <= FLAT * best.value;
    if (best.value <= enough || flat || iteration > MOST_ITERATIONS * order * order) {
      x.set(best.point);
      return best.value;
    }
    const centre = x.map((_, j) => simplex.reduce((sum, { point }, i) => sum + (i < n ? point[j] : 0), 0) / n);
    const along = (by: number): ReturnType<typeof vertex> =>
      vertex(centre.map((mid, j) => mid + by * (mid - worst.point[j])));
    const reflected = along(1);
    if (reflected.value < best.value) {
      const expanded = along(expansion);
      simplex[n] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < simplex[n - 1].value) {
      simplex[n] = reflected;
    } else {
      const contracted = along(reflected.value < worst.value ? contraction : -contraction);
      if (contracted.value < Math.min(reflected.value, worst.value)) simplex[n] = contracted;
      else {
        for (let i = 1; i <= n; i++) {
          simplex[i] = vertex(simplex[i].point.map((value, j) => best.point[j] + shrinkage * (value - best.point[j])));
        }
      }
    }
  }
}
