/** Slow, plain answers that share no code or method with the solver. */
import { forEachEntry, multiply, range, type System } from "./systems.js";

/** S K S, with 1 on the diagonal of a removed unknown. */
function scaledMatrix(system: System): Float64Array[] {
  const { scale, removed } = system;
  const matrix = range(scale.length).map((i) => scale.map((_, j) => (i === j ? removed[i] : 0)));
  forEachEntry(system, (i, j, value) => (matrix[i][j] = value * scale[i] * scale[j]));
  return matrix;
}

/** The scaled solution, by Gaussian elimination with partial pivoting. */
export function pivotedSolve(system: System): Float64Array {
  const a = scaledMatrix(system);
  const z = system.b.map((value, i) => (system.removed[i] ? 0 : value * system.scale[i]));
  const n = z.length;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(a[i][k]) > Math.abs(a[best][k])) best = i;
    [a[k], a[best], z[k], z[best]] = [a[best], a[k], z[best], z[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = a[i][k] / a[k][k];
      for (let j = k; j < n && factor !== 0; j++) a[i][j] -= factor * a[k][j];
      z[i] -= factor * z[k];
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    for (let j = k + 1; j < n; j++) z[k] -= a[k][j] * z[j];
    z[k] /= a[k][k];
  }
  return z;
}

/** Householder's reduction to tridiagonal form, and then the sign changes of its Sturm sequence. */
export function negativeEigenvalues(system: System): number {
  const a = scaledMatrix(system);
  const n = a.length;
  let negative = 0,
    pivot = 1,
    coupling = 0;
  for (let k = 0; k < n; k++) {
    pivot = a[k][k] - coupling ** 2 / pivot;
    if (pivot < 0) negative++;
    const v = a[k].map((value, j) => (j > k ? value : 0));
    coupling = Math.hypot(...v);
    if (coupling === 0) continue;
    v[k + 1] += v[k + 1] < 0 ? -coupling : coupling;
    const beta = 1 / (coupling * Math.abs(v[k + 1]));
    const w = new Float64Array(n);
    for (let i = k + 1; i < n; i++) for (let j = k + 1; j < n; j++) w[i] += beta * a[i][j] * v[j];
    const half = (beta / 2) * w.reduce((sum, value, i) => sum + value * v[i], 0);
    for (let i = k + 1; i < n; i++) w[i] -= half * v[i];
    for (let i = k + 1; i < n; i++) for (let j = k + 1; j < n; j++) a[i][j] -= v[i] * w[j] + w[i] * v[j];
  }
  return negative;
}

export const largest = (vector: Float64Array): number =>
  vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The scaled residual, relative to the scaled right-hand side. */
export function residual(system: System, z: Float64Array): number {
  const { b, scale, removed } = system;
  const scaled = (vector: Float64Array): number =>
    largest(vector.map((value, i) => (removed[i] ? 0 : value * scale[i])));
  return scaled(multiply(system, z).map((value, i) => value - b[i])) / scaled(b);
}
