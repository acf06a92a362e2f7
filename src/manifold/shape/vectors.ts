/** Arithmetic on places. In this folder a _place_ is a point in cells: each coordinate is divided by the grid's width. */

export type Place = Float64Array;

/** Points of touching boxes differ by at most two cells on every axis; the rest allows for ties on faces. */
export const TOUCHING = 2.001;

export function dot(a: Place, b: Place): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

/** a + factor b */
export function plus(a: Place, factor: number, b: Place): Place {
  const sum = new Float64Array(a.length);
  for (let j = 0; j < a.length; j++) sum[j] = a[j] + factor * b[j];
  return sum;
}

export function times(factor: number, a: Place): Place {
  return plus(new Float64Array(a.length), factor, a);
}

export function normalized(a: Place): Place {
  return times(1 / Math.sqrt(dot(a, a)), a);
}

/** Along the axis on which they differ most, or on which `a` is largest. */
export function cellsBetween(a: Place, b?: Place): number {
  let most = 0;
  for (let j = 0; j < a.length; j++) most = Math.max(most, Math.abs(b ? a[j] - b[j] : a[j]));
  return most;
}

/** Finds what lies within `reach` cells of a place, and some more, by a grid on the three axes along which `sample` spreads most. */
export class Nearby<Item> {
  private readonly buckets = new Map<number, Item[]>();
  private readonly axes: number[];

  constructor(
    sample: Place[],
    private readonly reach: number,
  ) {
    const spreads = Array.from(sample[0] ?? [], (first, j) =>
      sample.reduce((most, place) => Math.max(most, Math.abs(place[j] - first)), 0),
    );
    this.axes = [...spreads.keys()].sort((i, j) => spreads[j] - spreads[i]).slice(0, 3);
  }

  add(place: Place, item: Item): void {
    const key = this.axes.reduce((sum, j) => keyAfter(sum, Math.floor(place[j] / (2 * this.reach))), 0);
    if (!this.buckets.get(key)?.push(item)) this.buckets.set(key, [item]);
  }

  find(place: Place, isWanted: (item: Item) => boolean): Item | undefined {
    const { axes, reach, buckets } = this;
    for (let corner = 0; corner < 1 << axes.length; corner++) {
      let key = 0;
      for (let i = 0; i < axes.length; i++)
        key = keyAfter(key, Math.floor(place[axes[i]] / (2 * reach) - 0.5) + ((corner >> i) & 1));
      const found = buckets.get(key)?.find(isWanted);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  around(place: Place): Item[] {
    const all: Item[] = [];
    this.find(place, (item) => all.push(item) < 0);
    return all;
  }
}

function keyAfter(key: number, bucket: number): number {
  return key * 1024 + (bucket & 1023);
}

/** Disjoint sets of the numbers from 0. */
export class Groups {
  private readonly parents: number[] = [];

  of(member: number): number {
    const { parents } = this;
    while ((parents[member] ?? member) !== member)
      member = parents[member] = parents[parents[member]] ?? parents[member];
    return member;
  }

  /** False if they were in one group already. */
  join(a: number, b: number): boolean {
    [a, b] = [this.of(a), this.of(b)];
    this.parents[a] = b;
    return a !== b;
  }
}
