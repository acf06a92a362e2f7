/** A set of integers in [0, size) with neighbour queries in O(log₃₂ size): a bit is set where the word below is not 0. */
export class RankSet {
  private readonly levels: Int32Array[] = [];

  constructor(size: number) {
    let words = size;
    do {
      words = Math.ceil(words / 32);
      this.levels.push(new Int32Array(words));
    } while (words > 1);
  }

  add(rank: number): void {
    for (const level of this.levels) {
      level[rank >> 5] |= 1 << (rank & 31);
      rank >>= 5;
    }
  }

  delete(rank: number): void {
    for (const level of this.levels) {
      if ((level[rank >> 5] &= ~(1 << (rank & 31))) !== 0) return;
      rank >>= 5;
    }
  }

  /** The largest member below `rank`, or -1. */
  before(rank: number): number {
    for (let depth = 0; depth < this.levels.length; depth++, rank >>= 5) {
      const bits = this.levels[depth][rank >> 5] & ~(-1 << (rank & 31));
      if (bits === 0) continue;
      let found = (rank & ~31) | highestBit(bits);
      while (depth-- > 0) found = (found << 5) | highestBit(this.levels[depth][found]);
      return found;
    }
    return -1;
  }

  /** The smallest member above `rank`, or -1. */
  after(rank: number): number {
    for (let depth = 0; depth < this.levels.length; depth++, rank >>= 5) {
      const bits = this.levels[depth][rank >> 5] & (-2 << (rank & 31));
      if (bits === 0) continue;
      let found = (rank & ~31) | lowestBit(bits);
      while (depth-- > 0) found = (found << 5) | lowestBit(this.levels[depth][found]);
      return found;
    }
    return -1;
  }
}

const highestBit = (bits: number): number => 31 - Math.clz32(bits);
const lowestBit = (bits: number): number => highestBit(bits & -bits);
