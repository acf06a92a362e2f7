/** P A = L U by rows, with partial pivoting, for the sign of a determinant. Zeros are skipped, so a banded A costs n². */

export class LuFactor {
  /** A by rows, which `factor` overwrites. */
  readonly matrix: Float64Array;
  private readonly pivots: Int32Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** The sign of the determinant; 0 if A is singular or not finite. */
  factor(): number {
    const { matrix: a, pivots, size: n } = this;
    const filled = new Int32Array(n);
    let sign = 1;
    for (let k = 0; k < n; k++) {
      let p = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[p * n + k])) p = i;
      const pivot = a[(pivots[k] = p) * n + k];
      if (pivot === 0 || !Number.isFinite(pivot)) return 0;
      if (pivot < 0 !== (p !== k)) sign = -sign;
      let count = 0;
      for (let j = k; j < n; j++) {
        const entry = a[p * n + j];
        a[p * n + j] = a[k * n + j];
        a[k * n + j] = entry;
        if (j > k && entry !== 0) filled[count++] = j;
      }
      for (let i = k + 1; i < n; i++) {
        if (a[i * n + k] === 0) continue;
        const multiplier = (a[i * n + k] /= pivot);
        for (let at = 0; at < count; at++) a[i * n + filled[at]] -= multiplier * a[k * n + filled[at]];
      }
    }
    return sign;
  }

  /** Overwrites b with the solution. */
  solve(b: Float64Array): Float64Array {
    const { matrix: a, pivots, size: n } = this;
    for (let k = 0; k < n; k++) {
      const own = b[pivots[k]];
      b[pivots[k]] = b[k];
      b[k] = own;
      for (let i = k + 1; i < n && own !== 0; i++) b[i] -= a[i * n + k] * own;
    }
    for (let k = n - 1; k >= 0; k--) {
      for (let j = k + 1; j < n; j++) b[k] -= a[k * n + j] * b[j];
      b[k] /= a[k * n + k];
    }
    return b;
  }
}
