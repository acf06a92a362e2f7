/** A pass over the points of a large set is cut into slabs, which are computations for any thread. */

/** A slab has at least this many points. */
const LEAST_POINTS = 2048;
/** Each may have to glance at all the points, so there are no more than this. */
const MOST_SLABS = 32;

/** For so many points: where each slab begins and ends, as shares of them. */
export function slabsFor(points: number): [from: number, to: number][] {
  const count = Math.max(1, Math.min(MOST_SLABS, Math.floor(points / LEAST_POINTS)));
  return Array.from({ length: count }, (_, slab) => [slab / count, (slab + 1) / count]);
}

export function joined<T extends Float64Array | Int32Array | Uint8Array>(parts: T[]): T {
  if (parts.length === 1) return parts[0];
  const Kind = parts[0].constructor as new (length: number) => T;
  const all = new Kind(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
