/**
 * Pseudocosts (Bénichou and others 1971): what moving each discrete variable down, or up, has gained so far for each step of
 * the move. A gain is the share of the way that a child's bound has come from its parent's towards closing the target.
 */

/** A gain counts as at least this, so that a variable that helps on one side only still has a score. */
const LEAST_GAIN = 1e-4;

/** A split has moved discrete variable number `variable` by this share of a step. */
export interface Move {
  variable: number;
  isUp: boolean;
  share: number;
}

export class Pseudocosts {
  /** For each variable and direction, and last for all together: the sum of the gains for a whole step, and their number. */
  readonly sums: Float64Array;

  constructor(variables: number, sums?: Float64Array) {
    this.sums = sums?.slice() ?? new Float64Array(4 * variables + 2);
  }

  observe({ variable, isUp, share }: Move, gain: number): void {
    for (const at of [4 * variable + 2 * Number(isUp), this.sums.length - 2]) {
      this.sums[at] += Math.max(0, Math.min(1, gain)) / Math.max(share, 0.1);
      this.sums[at + 1]++;
    }
  }

  /** Takes in what copies of this have observed since they were made. */
  merge(copies: Float64Array[]): void {
    this.sums.forEach((own, at) => (this.sums[at] = copies.reduce((sum, copy) => sum + copy[at] - own, own)));
  }

  /** Of a variable that lies this share of a step above an allowed value: the product rule of Achterberg (2007). */
  score(variable: number, share: number): number {
    return share * this.meanAt(4 * variable) * (1 - share) * this.meanAt(4 * variable + 2);
  }

  private meanAt(at: number): number {
    const from = this.sums[at + 1] > 0 ? at : this.sums.length - 2;
    return Math.max(LEAST_GAIN, this.sums[from] / Math.max(1, this.sums[from + 1]));
  }
}
