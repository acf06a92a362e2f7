/** A pass over the points of a large set is cut into slabs, which are computations for any thread. */

import type { Work } from "../tasks/work.js";

export type Ask = <J extends object, Answer>(work: Work<J, Answer>, jobs: J[]) => Promise<Answer[]>;

/** A slab has at least this many points. */
const LEAST_POINTS = 2048;
/** Each may have to glance at all the points, so there are no more than this. */
const MOST_SLABS = 32;
/** Slabs are cut by a sample of this many points. */
const SAMPLE = 512;

/** For so many points: where each slab begins and ends, as shares of them. */
export function slabsFor(points: number): [from: number, to: number][] {
  const count = Math.max(1, Math.min(MOST_SLABS, Math.floor(points / LEAST_POINTS)));
  return Array.from({ length: count }, (_, slab) => [slab / count, (slab + 1) / count]);
}

/** Cuts so many points into slabs by a key of each. A slab has the keys from its first bound up to, but not at, its second. */
export function boundsOfSlabs(points: number, keyOf: (place: number) => number): [low: number, high: number][] {
  const slabs = slabsFor(points);
  const sample = new Float64Array(slabs.length > 1 ? SAMPLE : 0)
    .map((_, at) => keyOf(Math.floor((at * points) / SAMPLE)))
    .sort();
  const keyAt = (share: number): number => (share === 0 ? -Infinity : (sample[Math.floor(share * SAMPLE)] ?? Infinity));
  return slabs.map(([from, to]) => [keyAt(from), keyAt(to)]);
}

export function joined<T extends Float64Array | Int32Array | Uint8Array>(parts: T[]): T {
  if (parts.length === 1) return parts[0];
  const Kind = parts[0].constructor as new (length: number) => T;
  const all = new Kind(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
