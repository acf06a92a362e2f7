/** The curves of a zero set: their points in order, their folds and branch points, and the pieces that they make. */

import type { VariableBlock } from "../../problem/problem.js";
import type { Equations, Node } from "./equations.js";
import { lastWith, type Trace, Tracer } from "./tracing.js";
import { cellsBetween, Groups, Nearby, type Place, TOUCHING } from "./vectors.js";

interface Special {
  kind: "fold" | "branch";
  /** Of a fold: the variable that turns back. */
  of: string;
  place: Place;
}

/** In the user's own units. */
export interface Curves {
  /** A closed one ends with its first point again. */
  lines: Float64Array[][];
  special: (Omit<Special, "place"> & { objectives: []; x: Float64Array })[];
  /** For each of the given points, the number of its piece. */
  pieces: number[];
}

/** In cells: special points that are one, and loose ends that meet. */
const SAME = 0.02;
const MEETING = 0.25;
/** A tangent's share in a variable below this is rounding. */
const STILL = 1e-7;
/** A curve has few singular points. */
const MOST_SINGULAR = 0.2;

/** Undefined unless regular curves pass through nearly all these points. Folds are sought in the scalar variables. */
export function curvesThrough(equations: Equations, places: Place[], blocks: VariableBlock[]): Curves | undefined {
  const tracer = new Tracer(equations, places);
  const found: (number | undefined)[] = [];
  let singular = 0;
  for (const place of places) {
    found.push(tracer.through(place));
    singular += Number(found.at(-1) === undefined);
    if (tracer.hasFailed || singular > Math.min(10, places.length / 2) + MOST_SINGULAR * found.length) return undefined;
  }
  const { traces } = tracer;
  const groups = new Groups();
  const special: Special[] = [];
  const owners: number[] = [];
  traces.forEach(({ nodes }, trace) => {
    for (const place of changes(equations, nodes, ({ sign }) => sign)) {
      const known = special.findIndex((other) => cellsBetween(other.place, place) < SAME);
      if (known >= 0) groups.join(trace, owners[known]);
      else owners[special.push({ kind: "branch", of: "", place }) - 1] = trace;
    }
  });
  const branches = special.slice();
  for (const { nodes } of traces)
    for (const { name, offset: variable } of blocks.filter(({ size }) => size === undefined))
      for (const place of changes(equations, nodes, ({ tangent }) =>
        Math.abs(tangent[variable]) > STILL ? Math.sign(tangent[variable]) : 0,
      ))
        if (branches.every((other) => cellsBetween(other.place, place) >= SAME))
          special.push({ kind: "fold", of: name, place });
  traces.forEach(({ loose }, trace) =>
    traces.forEach(({ nodes }, other) => {
      if (loose.some((end) => nodes.some(({ place }) => cellsBetween(place, end) < MEETING))) groups.join(trace, other);
    }),
  );

  const lines = joinedAtKinks(traces);
  const alone: Place[] = [];
  const pieces = places.map((place, p) => {
    const trace = found[p] ?? tracer.traceAt(place, undefined, MEETING);
    if (trace !== undefined) return groups.of(trace);
    const known = alone.findIndex((other) => cellsBetween(other, place) < MEETING);
    return traces.length + (known >= 0 ? known : alone.push(place) - 1);
  });
  const valuesAt = (place: Place): Float64Array => place.map((value, j) => value * equations.width[j]);
  return {
    lines: [...lines, ...alone.map((place) => [place])].map((line) => line.map(valuesAt)),
    special: special.map(({ kind, of, place }) => ({ kind, of, objectives: [], x: valuesAt(place) })),
    pieces,
  };
}

/** Where a sign changes along a curve. A node that gives 0 has none. */
function changes(equations: Equations, nodes: Node[], signOf: (node: Node) => number): Place[] {
  const signed = [...nodes.keys()].filter((at) => signOf(nodes[at]) !== 0);
  // A closed curve may begin on the very change.
  if (nodes[0] === nodes.at(-1) && signed[0] > 0) signed.push(signed[0]);
  return signed.slice(1).flatMap((next, i) => {
    const [at, sign] = [signed[i], signOf(nodes[signed[i]])];
    if (signOf(nodes[next]) === sign) return [];
    return lastWith(equations, nodes[at], nodes[at + 1], (node) => signOf(node) === sign).place;
  });
}

/** Two traces whose loose ends meet are one line. */
function joinedAtKinks(traces: Trace[]): Place[][] {
  const loose = new Set(traces.flatMap((trace) => trace.loose));
  const meet = (a: Place, b: Place): boolean => loose.has(a) && loose.has(b) && cellsBetween(a, b) < MEETING;
  const left = traces.map(({ nodes }) => nodes.map(({ place }) => place)).reverse();
  const lines: Place[][] = [];
  for (let line; (line = left.pop()); lines.push(line)) {
    for (let side = 0; side < 2; side++, line.reverse()) {
      for (
        let at;
        (at = left.findIndex((other) => [other[0], other.at(-1)!].some((end) => meet(end, line!.at(-1)!)))) >= 0;
      ) {
        const [other] = left.splice(at, 1);
        line = line.concat(meet(other[0], line.at(-1)!) ? other : other.reverse());
      }
    }
    if (line.length > 3 && meet(line[0], line.at(-1)!)) line.push(line[0]);
  }
  return lines;
}

/** For a set that cannot be traced: joins the points of boxes that touch, the closest first. Each line lists their numbers. */
export function chainsThrough(places: Place[]): number[][] {
  const nearby = new Nearby<number>(places, TOUCHING);
  const pairs: [distance: number, a: number, b: number][] = [];
  places.forEach((place, a) => {
    for (const b of nearby.around(place))
      if (cellsBetween(place, places[b]) <= TOUCHING)
        pairs.push([Math.hypot(...place.map((own, j) => own - places[b][j])), a, b]);
    nearby.add(place, a);
  });
  const [groups, beside] = [new Groups(), places.map((): number[] => [])];
  for (const [, a, b] of pairs.sort(([x], [y]) => x - y)) {
    if (beside[a].length === 2 || beside[b].length === 2 || !groups.join(a, b)) continue;
    beside[a].push(b);
    beside[b].push(a);
  }
  const taken = new Set<number>();
  return [...places.keys()].flatMap((first) => {
    if (beside[first].length === 2 || taken.has(first)) return [];
    const line: number[] = [];
    for (let at: number | undefined = first; at !== undefined; at = beside[at].find((other) => !taken.has(other))) {
      taken.add(at);
      line.push(at);
    }
    const isClosed = line.length > 6 && cellsBetween(places[first], places[line.at(-1)!]) <= TOUCHING;
    return [isClosed ? [...line, first] : line];
  });
}
