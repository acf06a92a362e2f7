/**
 * The bounds that a problem's constraints imply. Samples, scales and the rewriting of kinks and jumps all go by the
 * bounds, so a limit should tell them as much when it is written as a row, or follows from several.
 */

import { operationsIn } from "../../problem/expression.js";
import { EVERYTHING } from "../../problem/operators/interval.js";
import type { Problem } from "../../problem/problem.js";
import { Contractor } from "../intervals/contractor.js";
import { graphOf, type ScalarGraph } from "../intervals/graph.js";
import type { Bounds } from "./facts.js";
import { boundsFromRows } from "./single-rows.js";

/** In a problem of more operations than this only the rows in one variable count, since a contraction would take a noticeable time. */
const MOST_OPERATIONS = { continuous: 4000, discrete: 20_000 };
const MOST_ROUNDS = 8;
/** A continuous variable keeps its bounds unless its range shrinks below this share. */
const WORTHWHILE = 0.25;
/** How far outside an implied bound the working one lies, as a share of the range or of the bound, whichever is less. */
const PADDING = 0.05;
/** A variable is fixed if its range is this share of its size. */
const FIXED = 1e-9;
/** A bound below this share of the range is padded as 0 is. */
const NEARLY_ZERO = 1e-6;
/** The share of its value by which a limit is taken to be rounded. */
const ROUNDING = 1e-12;

/**
 * The bounds for the solvers. Those of a continuous variable lie a little outside the implied ones, so that they never
 * bind, and the user's rows keep their multipliers. Undefined if no design is feasible.
 */
export function presolve(problem: Problem): Bounds | undefined {
  const given = { lower: problem.lower, upper: problem.upper };
  if (problem.model || problem.objectives.length === 0 || problem.constraints.length === 0) return given;
  const graph = isWithinReach(problem) ? graphOf({ ...problem, discrete: [] }) : undefined;
  const whole = problem.discrete.flatMap(({ variable, values, ordered }) => (values || !ordered ? [] : [variable]));
  const implied = graph ? contract(graph, whole) : boundsFromRows(problem);
  if (!implied) return undefined;
  // Without a contraction's care for rounding, bounds that cross are left to the solvers.
  if (implied.lower.some((low, j) => low > implied.upper[j])) return given;

  const working = { lower: given.lower.slice(), upper: given.upper.slice() };
  const isDiscrete = new Set(problem.discrete.map(({ variable }) => variable));
  implied.lower.forEach((low, j) => {
    const high = implied.upper[j];
    const size = Math.max(-low, high);
    const plain = Math.max(size, Math.min(1, given.upper[j] - given.lower[j]));
    // What is left of a variable that its rows fix is rounding, and tells nothing of its size.
    const range = high - low > FIXED * plain ? high - low : plain;
    // Pressed against a bound of the user's, it has no interior, and that bound takes the multiplier.
    const isPressed = (each: number): boolean =>
      Number.isFinite(each) && Math.max(each - low, high - each) <= 4 * ROUNDING * Math.abs(each);
    const bound = [given.lower[j], given.upper[j]].find(isPressed);
    if (bound !== undefined && !isDiscrete.has(j)) return void (working.lower[j] = working.upper[j] = bound);
    const padding = (bound: number): number =>
      PADDING * Math.min(range, Math.abs(bound) > NEARLY_ZERO * range ? Math.abs(bound) : range);
    if (isDiscrete.has(j) || !(range < WORTHWHILE * (given.upper[j] - given.lower[j]))) return;
    working.lower[j] = Math.max(given.lower[j], low - padding(low));
    working.upper[j] = Math.min(given.upper[j], high + padding(high));
  });
  for (const j of graph ? whole : []) [working.lower[j], working.upper[j]] = [implied.lower[j], implied.upper[j]];
  return working;
}

function isWithinReach({ objectives, constraints, discrete }: Problem): boolean {
  const most = MOST_OPERATIONS[discrete.length > 0 ? "discrete" : "continuous"];
  return operationsIn([...objectives, ...constraints].map(({ value }) => value)) <= most;
}

/** Undefined if nothing is left. */
function contract(graph: ScalarGraph, whole: number[]): Bounds | undefined {
  const { nodes, rows, objectives, equality } = graph;
  const contractor = new Contractor(graph);
  const [lower, upper] = [graph.lower.slice(), graph.upper.slice()];
  const slackOf = (v: number): number =>
    nodes[v].a < 0 ? 0 : ROUNDING * Math.abs(nodes[nodes[v].a].value + nodes[nodes[v].b].value);
  const allowed = (v: number, r: number): boolean =>
    contractor.narrow(v, r < objectives ? EVERYTHING : [equality[r] ? -slackOf(v) : -Infinity, slackOf(v)]);
  for (let round = 0, hasShrunk = true; round < MOST_ROUNDS && hasShrunk; round++) {
    contractor.load(
      Float64Array.from(graph.coordinates.flatMap((_, j) => [lower[j] ?? -Infinity, upper[j] ?? Infinity])),
    );
    if (!(contractor.forward() && rows.every(allowed) && contractor.backward())) return undefined;
    hasShrunk = false;
    for (let j = 0; j < lower.length; j++) {
      const [low, high] = contractor.ranges[j];
      hasShrunk ||=
        high - low < (upper[j] - lower[j]) / 2 ||
        isFinite(low) !== isFinite(lower[j]) ||
        isFinite(high) !== isFinite(upper[j]);
      [lower[j], upper[j]] = [low, high];
    }
    for (const j of whole) {
      const error = ROUNDING * Math.max(1, ...[lower[j], upper[j]].filter(isFinite).map(Math.abs));
      lower[j] = Math.max(graph.lower[j], Math.ceil(lower[j] - error) + 0);
      upper[j] = Math.min(graph.upper[j], Math.floor(upper[j] + error));
      if (lower[j] > upper[j]) return undefined;
    }
  }
  return { lower, upper };
}
