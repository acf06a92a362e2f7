/**
 * Follows the curves of a zero set through given points, by pseudo-arclength continuation. Boxes know only which points are
 * close. This tells which are on one curve, in what order, and where the curves end.
 */

import type { Equations, Node } from "./equations.js";
import { cellsBetween, dot, Nearby, normalized, type Place, plus, times } from "./vectors.js";

export interface Trace {
  /** With the tangents in this order. A closed curve ends with its first node again. */
  nodes: Node[];
  /** The ends that lie on no bound or constraint: on a kink, a cusp, or the edge of a formula's domain. */
  loose: Place[];
}

interface Segment {
  trace: number;
  a: Node;
  b: Node;
}

/** In cells. */
const STEP = { longest: 1, shortest: 1e-3 };
/** A step may turn by about a quarter of a radian, and be corrected by this share of its length. */
const STRAIGHT = 0.97;
const CORRECTION = 0.15;
/** A place within this many cells of a curve is on it. */
const ON_CURVE = 5e-3;
const BISECTIONS = 24;
/** Beyond so many loose ends, or so many nodes for each point, the set is not made of regular curves. */
const MOST = { loose: 200, nodes: 100 };

/** The cubic through two nodes and their tangents, at a share of the way. */
function between(a: Node, b: Node, s: number): Place {
  const place = plus(b.place, -1, a.place);
  const bend = Math.sqrt(dot(place, place)) * s * (1 - s);
  for (let j = 0; j < place.length; j++)
    place[j] = a.place[j] + s * s * (3 - 2 * s) * place[j] + bend * ((1 - s) * a.tangent[j] - s * b.tangent[j]);
  return place;
}

/** Whether that cubic comes within so many cells of a place. */
function passesThrough(a: Node, b: Node, place: Place, within: number): boolean {
  let [along, squared] = [0, 0];
  for (let j = 0; j < place.length; j++) {
    const [chord, offset] = [b.place[j] - a.place[j], place[j] - a.place[j]];
    if (Math.abs(offset - chord / 2) > Math.abs(chord) / 2 + CORRECTION + within) return false;
    along += chord * offset;
    squared += chord * chord;
  }
  return cellsBetween(between(a, b, Math.max(0, Math.min(1, along / squared))), place) <= within;
}

/** The last node between a and b that has what `a` has and `b` lacks, or as near to it as Newton's method converges. */
export function lastWith(equations: Equations, a: Node, b: Node, has: (node: Node) => boolean): Node {
  let [last, low, high] = [a, 0, 1];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    const [guess, direction] = [between(a, b, middle), plus(times(1 - middle, a.tangent), middle, b.tangent)];
    const node = equations.nodeNear(guess, direction);
    // Beside a branch point, the plane meets the other curve too.
    if (!node || cellsBetween(node.place, guess) > ON_CURVE || dot(node.tangent, direction) < STRAIGHT ** 2)
      return { ...last, place: guess };
    if (has(node)) [last, low] = [node, middle];
    else high = middle;
  }
  return last;
}

function reversed(node: Node): Node {
  return { ...node, tangent: times(-1, node.tangent), sign: -node.sign };
}

export class Tracer {
  readonly traces: Trace[] = [];
  private readonly segments: Nearby<Segment>;
  private nodesLeft: number;

  constructor(
    private readonly equations: Equations,
    sample: Place[],
  ) {
    this.segments = new Nearby(sample, 2 * STEP.longest);
    this.nodesLeft = MOST.nodes * (sample.length + MOST.nodes);
  }

  get hasFailed(): boolean {
    return this.nodesLeft < 0 || this.traces.reduce((sum, { loose }) => sum + loose.length, 0) > MOST.loose;
  }

  /** The number of the trace through a point, which is followed if it is new. Undefined at a singular point. */
  through(place: Place): number | undefined {
    const { equations, traces } = this;
    const known = this.traceAt(place);
    if (known !== undefined) return known;
    const [tangent] = equations.tangentsAt(place) ?? [];
    const first = tangent && equations.nodeNear(place, tangent);
    if (!first) return undefined;
    const found = this.traceAt(first.place, first.tangent);
    if (found !== undefined) return found;
    const loose: Place[] = [];
    const ahead = this.follow(first, loose);
    const behind = ahead.at(-1) === first ? [] : this.follow(reversed(first), loose);
    if (ahead.length + behind.length === 0) return undefined;
    return traces.push({ nodes: [...behind.map(reversed).reverse(), first, ...ahead], loose }) - 1;
  }

  /** With a tangent, only a curve that runs that way counts. */
  traceAt(place: Place, tangent?: Place, within = ON_CURVE): number | undefined {
    const isOn = ({ a, b }: Segment): boolean =>
      passesThrough(a, b, place, within) && !(tangent && Math.abs(dot(tangent, a.tangent)) < STRAIGHT ** 2);
    return this.segments.find(place, isOn)?.trace;
  }

  /** The nodes after `first`, up to an edge, a curve that is known, or a point that it cannot pass. */
  private follow(first: Node, loose: Place[]): Node[] {
    const { equations } = this;
    const [nodes, trace]: [Node[], number] = [[], this.traces.length];
    let [last, length] = [first, STEP.longest / 2];
    const reach = (node: Node): void => {
      if (cellsBetween(node.place, last.place) === 0) return;
      this.segments.add(last.place, { trace, a: last, b: node });
      nodes.push((last = node));
    };
    while (length >= STEP.shortest && this.nodesLeft-- > 0) {
      const guess = plus(last.place, length / cellsBetween(last.tangent), last.tangent);
      const next = equations.nodeNear(guess, last.tangent);
      const chord = next && normalized(plus(next.place, -1, last.place));
      // On a smooth arc, the chord lies midway between the tangents. After a jump to a curve close by, it does not.
      const isArc = chord && cellsBetween(chord, normalized(plus(last.tangent, 1, next.tangent))) < 2 * ON_CURVE;
      if (
        !isArc ||
        dot(next!.tangent, last.tangent) < STRAIGHT ||
        cellsBetween(next!.place, guess) > CORRECTION * length
      ) {
        length /= 2;
        continue;
      }
      if (!next!.isInside) {
        reach(lastWith(equations, last, next!, ({ isInside }) => isInside));
        return nodes;
      }
      const met = length > 4 * ON_CURVE ? this.traceAt(next!.place, next!.tangent) : undefined;
      if (met === trace && nodes.length > 2 && cellsBetween(first.place, last.place) < 2 * length) {
        reach(first);
        return nodes;
      }
      reach(next!);
      if (met !== undefined && met !== trace) break;
      length = Math.min(STEP.longest, 1.5 * length);
    }
    loose.push(last.place);
    return nodes;
  }
}
