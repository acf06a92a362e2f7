/** Linear equations in an unknown vector, added one at a time, and their shortest solution: Gram-Schmidt with a right side. */

/** A row is dependent if less than this share of it is new. */
const DEPENDENT = 1e-6;

export class Span {
  /** Orthonormal rows, and for each what it is of the rows that were added: row = Σ factor × added. */
  private readonly basis: { row: Float64Array; factors: number[] }[] = [];

  get size(): number {
    return this.basis.length;
  }

  /** Adds a row, unless less than this share of it is new. Says whether it has. */
  add(given: Float64Array, least = DEPENDENT): boolean {
    const [row, factors] = [given.slice(), [...this.basis.map(() => 0), 1]];
    for (const other of this.basis) {
      const along = dot(row, other.row);
      for (let j = 0; j < row.length; j++) row[j] -= along * other.row[j];
      other.factors.forEach((factor, at) => (factors[at] -= along * factor));
    }
    const length = Math.sqrt(dot(row, row));
    if (!(length > least * Math.sqrt(dot(given, given)))) return false;
    this.basis.push({ row: row.map((value) => value / length), factors: factors.map((factor) => factor / length) });
    return true;
  }

  /** The shortest vector of this length whose products with the added rows are these. */
  solve(sides: number[], length: number): Float64Array {
    const solution = new Float64Array(length);
    for (const { row, factors } of this.basis) {
      const along = factors.reduce((sum, factor, at) => sum + factor * sides[at], 0);
      for (let j = 0; j < length; j++) solution[j] += along * row[j];
    }
    return solution;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}
