/**
 * Triangles through the points of a surface. A front is a graph over the plane that is normal to its diagonal, and is
 * triangulated there. Any other surface is triangulated in each point's tangent plane, and a triangle is kept if its
 * three corners agree on it: the tangential Delaunay complex of Boissonnat and Ghosh (2014).
 */

import Delaunator from "delaunator";
import { cellsBetween, dot, Nearby, type Place, plus } from "./vectors.js";

export type Triangle = [number, number, number];

/** In cells: the longest edge, and the distance below which a point only makes slivers. */
const LONGEST = 2.6;
const CROWDED = 0.45;
/** The two ends of an edge may disagree on how it leaves the surface by this many cells, and this share of its length. */
const SKEW = { cells: 0.05, share: 0.3 };
/** Where corners disagree they leave a hole. It is closed if it has at most so many edges: beside a limit, and elsewhere. */
const LARGEST_HOLE = { besideLimit: 5, elsewhere: 20 };

/** All three objectives are minimised. No triangle spans a gap, or two points that are not `alike`. */
export function trianglesOfFront(places: Place[], areAlike: (a: number, b: number) => boolean): Triangle[] {
  const flat = new Float64Array(2 * places.length);
  places.forEach(([f, g, h], p) => flat.set([(f - g) / Math.SQRT2, (f + g - 2 * h) / Math.sqrt(6)], 2 * p));
  const isJoined = (a: number, b: number): boolean => cellsBetween(places[a], places[b]) <= LONGEST && areAlike(a, b);
  return delaunay(flat).filter(([a, b, c]) => isJoined(a, b) && isJoined(b, c) && isJoined(c, a));
}

export interface Surface {
  places: Place[];
  /** An orthonormal pair of tangents for each point that has one. */
  planes: (Place[] | undefined)[];
  /** Whether a bound or an inequality is close by. */
  isBesideLimit: boolean[];
}

export function trianglesOfSurface({ places, planes, isBesideLimit }: Surface): Triangle[] {
  const off = (p: number, chord: Place): Place =>
    planes[p]!.reduce((rest, tangent) => plus(rest, -dot(chord, tangent), tangent), chord);
  // Seen from its two ends, a chord leaves one sheet in opposite directions, and goes to another in the same.
  const isJoined = (a: number, b: number, reach: number): boolean => {
    const length = cellsBetween(places[a], places[b]);
    if (length > reach) return false;
    const chord = plus(places[b], -1, places[a]);
    const [here, there] = [off(a, chord), off(b, chord)];
    return (
      cellsBetween(plus(here, 1, there)) <= SKEW.cells + SKEW.share * length &&
      dot(here, here) + dot(there, there) < dot(chord, chord)
    );
  };
  const nearby = new Nearby<number>(places, LONGEST);
  const kept = [...places.keys()].filter((p) => {
    if (!planes[p] || nearby.around(places[p]).some((other) => isJoined(p, other, CROWDED))) return false;
    nearby.add(places[p], p);
    return true;
  });
  const votes = new Map<string, number>();
  const triangles: Triangle[] = [];
  for (const p of kept) {
    const star = [p, ...nearby.around(places[p]).filter((other) => other !== p && isJoined(p, other, LONGEST))];
    const flat = Float64Array.from(star.flatMap((other) => planes[p]!.map((tangent) => dot(tangent, places[other]))));
    for (const corners of delaunay(flat).filter((each) => each.includes(0))) {
      const triangle = corners.map((at) => star[at]).sort((a, b) => a - b) as Triangle;
      const count = (votes.get(triangle.join()) ?? 0) + 1;
      votes.set(triangle.join(), count);
      if (count === 3) triangles.push(triangle);
    }
  }
  const mesh = new Mesh(places, triangles);
  mesh.closeHoles(isBesideLimit);
  return mesh.oriented();
}

function delaunay(flat: Float64Array): Triangle[] {
  const corners = flat.length < 6 ? [] : new Delaunator(flat).triangles;
  return Array.from({ length: corners.length / 3 }, (_, i) => [corners[3 * i], corners[3 * i + 1], corners[3 * i + 2]]);
}

class Mesh {
  private readonly triangles: Triangle[] = [];
  /** For each point and each that shares an edge with it, the triangles on that edge. */
  private readonly edges: Map<number, Triangle[]>[];

  constructor(
    private readonly places: Place[],
    triangles: Triangle[],
  ) {
    this.edges = places.map(() => new Map());
    for (const triangle of triangles) this.add(triangle);
  }

  closeHoles(isBesideLimit: boolean[]): void {
    const { edges, places } = this;
    edges.forEach((own, a) => {
      for (const b of this.rimAt(a)) {
        const loop = own.get(b)!.length === 1 ? this.loopFrom(a, b) : undefined;
        if (!loop || (loop.length > LARGEST_HOLE.besideLimit && loop.some((point) => isBesideLimit[point]))) continue;
        while (loop.length >= 3) {
          const ears = loop.map((tip, i): Triangle => [loop.at(i - 1)!, tip, loop[(i + 1) % loop.length]]);
          const cut = ([from, , to]: Triangle): number => Math.hypot(...plus(places[from], -1, places[to]));
          const [ear] = ears
            .filter(([from, , to]) => loop.length === 3 || !edges[from].has(to))
            .sort((x, y) => cut(x) - cut(y));
          if (!ear || !this.add(ear)) break;
          loop.splice(loop.indexOf(ear[1]), 1);
        }
      }
    });
  }

  /** With neighbours wound the same way, as far as the surface allows. */
  oriented(): Triangle[] {
    const seen = new Set<Triangle>();
    for (const first of this.triangles) {
      const queue = seen.has(first) ? [] : [first];
      seen.add(first);
      for (const triangle of queue) {
        triangle.forEach((a, i) => {
          const b = triangle[(i + 1) % 3];
          for (const other of this.edges[a].get(b)!.filter((each) => !seen.has(each))) {
            if (other[(other.indexOf(a) + 1) % 3] === b) other.reverse();
            seen.add(other);
            queue.push(other);
          }
        });
      }
    }
    return this.triangles;
  }

  /** False if it is there already, or an edge has two triangles. */
  private add(triangle: Triangle): boolean {
    const { edges } = this;
    const sides = triangle.map((a, i) => [a, triangle[(i + 1) % 3], triangle[(i + 2) % 3]]);
    if (sides.some(([a, b, c]) => edges[a].get(b)?.some((other, i) => i > 0 || other.includes(c)))) return false;
    for (const [a, b] of sides) {
      const shared = [...(edges[a].get(b) ?? []), triangle];
      edges[a].set(b, shared);
      edges[b].set(a, shared);
    }
    return this.triangles.push(triangle) > 0;
  }

  private rimAt(point: number): number[] {
    return [...this.edges[point]].flatMap(([other, shared]) => (shared.length === 1 ? other : []));
  }

  /** The shortest way round along edges that have one triangle, if that is a small hole. */
  private loopFrom(a: number, b: number): number[] | undefined {
    const paths = [[a, b]];
    for (const path of paths) {
      for (const next of this.rimAt(path.at(-1)!)) {
        if (next === a && path.length > 2 && !(path.length === 3 && this.edges[a].get(b)![0].includes(path[2])))
          return path;
        if (!path.includes(next) && path.length < LARGEST_HOLE.elsewhere && paths.length < LARGEST_HOLE.elsewhere ** 2)
          paths.push([...path, next]);
      }
    }
    return undefined;
  }
}
