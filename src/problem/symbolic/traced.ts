/** What a model's code was seen to compute, as plain data. A run's folder keeps this, and so needs the code no more. */

import type { Expression } from "../expression.js";
import { FlatModel } from "../formats/flat-model.js";
import type { Graph, Node, Scalar } from "../formats/graph.js";
import { groupIntoLoops } from "../formats/loops.js";

/** A number is itself, and a node is its place in a list of its own. */
type Stored = number | [place: number];

export interface Traced {
  /** For each variable, whether it is discrete. They are the first nodes. */
  discrete: boolean[];
  /** The others that any output reads: operator, arguments, and for a sum its weights and its constant. */
  nodes: [Node["operator"], Stored[], number[]?, number?][];
  /** A list for each of the model's outputs. */
  outputs: Stored[][];
}

export function tracedOf({ nodes }: Graph, discrete: boolean[], outputs: Scalar[][]): Traced {
  const isRead = new Uint8Array(nodes.length);
  const read = (scalar: Scalar): void => void (typeof scalar === "object" && (isRead[scalar.id] = 1));
  outputs.flat().forEach(read);
  for (const node of nodes.toReversed()) if (isRead[node.id]) node.args.forEach(read);
  const kept = nodes.filter(({ id }) => isRead[id] || id < discrete.length);
  const places = new Map(kept.map((node, place) => [node, place]));
  const stored = (scalar: Scalar): Stored => (typeof scalar === "number" ? scalar : [places.get(scalar)!]);
  return {
    discrete,
    nodes: kept
      .slice(discrete.length)
      .map(({ operator, args, weights, value }) =>
        operator === "sum" ? [operator, args.map(stored), weights, value] : [operator, args.map(stored)],
      ),
    outputs: outputs.map((list) => list.map(stored)),
  };
}

/** A formula for each output, with the loops found again. */
export function formulasOf(traced: Traced): Expression[] {
  const model = new FlatModel();
  const { nodes } = model.graph;
  for (const isDiscrete of traced.discrete) model.addVariable("").isInteger = isDiscrete;
  const scalarOf = (stored: Stored): Scalar => (typeof stored === "number" ? stored : nodes[stored[0]]);
  for (const [operator, args, weights = [], value = 0] of traced.nodes)
    nodes.push({ id: nodes.length, operator, args: args.map(scalarOf), weights, value });
  return groupIntoLoops(
    model,
    traced.outputs.map((list) => list.map(scalarOf)),
    Int32Array.from(traced.discrete.keys()),
  );
}
