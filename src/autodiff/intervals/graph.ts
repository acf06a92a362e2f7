/**
 * The objectives and constraints as written, with their loops unrolled, as the plain data of one graph.
 * Its first nodes are the variables.
 */

import { childrenOf, type Expression } from "../../problem/expression.js";
import { interpreter } from "../../problem/formula/interpret.js";
import type { Curve } from "../../problem/operators/curve.js";
import type { Analysis } from "../../problem/operators/operator.js";
import { type OperatorName, OPERATORS } from "../../problem/operators/table.js";
import type { Discrete, Problem } from "../../problem/problem.js";
import { Graph, type Scalar } from "../graph.js";

export interface GraphNode {
  operator: OperatorName | "variable" | "constant" | "curve";
  /** The arguments. They are the same node where there is only one, and -1 where there is none. */
  a: number;
  b: number;
  /** A constant's value, or the number of a variable or a curve. */
  value: number;
}

/** Plain data. */
export interface ScalarGraph {
  nodes: GraphNode[];
  curves: Curve[];
  lower: Float64Array;
  upper: Float64Array;
  discrete: Discrete[];
  /** The nodes of the objectives, as they are minimised, and then of the constraints. */
  rows: number[];
  objectives: number;
  /** For each row. */
  equality: boolean[];
  /**
   * The nodes whose ranges make up a box: the variables, then jumps, and long sums. To halve
   * the range of a sum of m variables takes one split of its own, or 2^m boxes of theirs.
   */
  coordinates: number[];
}

export const MOST_NODES = 100_000;
/** A sum is long from this many variables on. */
const LONG_SUM = 3;
/** At most so many jumps, and so many long sums, become coordinates. */
const MOST_OF_A_KIND = 64;

const NAMES = new Map<Analysis, OperatorName>(
  Object.entries(OPERATORS).map(([name, entry]) => [entry, name as OperatorName]),
);

class TooLarge {}

/** Undefined if it would have more than MOST_NODES. The problem must have no model. */
export function graphOf({ lower, upper, discrete, objectives, constraints }: Problem): ScalarGraph | undefined {
  const graph = new Graph(lower.length);
  const curves: Curve[] = [];
  const scalarOf = interpreter<Scalar>({
    constant: (value) => graph.leaf("number", value),
    variable: (j) => graph.leaf("input", j),
    output: () => graph.zero,
    apply(operator, args) {
      if (graph.nodes.size > MOST_NODES) throw new TooLarge();
      const isSquare = operator === OPERATORS.mul && args[0] === args[1];
      if (isSquare) return graph.intern("pow", [args[0], graph.leaf("number", 2)]);
      if (!("curve" in operator)) return graph.intern(NAMES.get(operator)!, args);
      const curve = operator.curve as Curve;
      return graph.curve(curves.includes(curve) ? curves.indexOf(curve) : curves.push(curve) - 1, args[0]);
    },
  });
  const nodeOf = (formula: Expression, i: number): number => scalarOf(formula, i).id;
  try {
    const rows = objectives.map(
      ({ value, sign }) => (sign > 0 ? scalarOf(value, 0) : graph.intern("neg", [scalarOf(value, 0)])).id,
    );
    const equality = rows.map(() => false);
    for (const constraint of constraints) {
      for (let i = 0; i < constraint.value.count; i++) {
        rows.push(nodeOf(constraint.value, i));
        equality.push(constraint.equality);
      }
    }
    const loops = sumsIn([...objectives, ...constraints].map(({ value }) => value)).flatMap((sum) =>
      Array.from({ length: sum.count }, (_, i) => nodeOf(sum, i)),
    );
    const nodes = Array.from(graph.nodes.values(), ({ operator, args: [a, b = a], value }): GraphNode => ({
      operator: operator === "input" ? "variable" : operator === "number" ? "constant" : (operator as OperatorName),
      a: a?.id ?? -1,
      b: b?.id ?? -1,
      value,
    }));
    const coordinates = [...lower.keys(), ...innerCoordinates(nodes, loops)];
    return { nodes, curves, lower, upper, discrete, rows, objectives: objectives.length, equality, coordinates };
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

export function isJump({ operator }: GraphNode): boolean {
  return operator === "step" || operator === "floor";
}

function sumsIn(formulas: Expression[]): Expression[] {
  const all = new Set(formulas);
  for (const node of all) for (const child of childrenOf(node)) all.add(child);
  return [...all].filter((node) => node.kind === "reduce" && node.operator === "sum");
}

/** `loops` are the nodes that were written as sums over a loop. */
function innerCoordinates(nodes: GraphNode[], loops: number[]): number[] {
  const isConstant = (v: number): boolean => nodes[v].operator === "constant";
  const isAffine = ({ operator, a, b }: GraphNode): boolean =>
    ["add", "sub", "neg"].includes(operator) ||
    (operator === "mul" && (isConstant(a) || isConstant(b))) ||
    (operator === "div" && isConstant(b));
  // A sum ends with its loop, or where it goes into a nonlinear function or into more than one operation.
  const uses = new Int32Array(nodes.length);
  for (const node of nodes) {
    for (const argument of node.a < 0 ? [] : new Set([node.a, node.b])) uses[argument] += isAffine(node) ? 1 : 2;
  }
  for (const v of loops) if (uses[v] > 0) uses[v]++;
  /** A few of the coordinates that each node reads. */
  const read: number[][] = [];
  const [jumps, sums]: number[][] = [[], []];
  nodes.forEach((node, v) => {
    const { operator, a, b } = node;
    read[v] = a < 0 ? (operator === "variable" ? [v] : []) : [...new Set([...read[a], ...read[b]])].slice(0, LONG_SUM);
    if (isJump(node)) jumps.push(v);
    if (a < 0 || !isAffine(node) || uses[v] < 2 || read[v].length < LONG_SUM) return;
    sums.push(v);
    read[v] = [v];
  });
  return [jumps, sums].flatMap((kind) => kind.slice(0, MOST_OF_A_KIND));
}
