/** A term's formula and its derivatives, from which each kind of loop is written. */

import type { Term } from "../tape/term.js";
import { Graph, isLeaf, type Scalar } from "../graph.js";

export interface Derivatives {
  root: Scalar;
  /** Whether it is a constant times its one input. */
  isLinear: boolean;
  /** By each input. None if it is linear, since those never change. */
  firsts: Scalar[];
  /** By inputs p and q ≤ p, where that is not 0. */
  seconds: { p: number; q: number; node: Scalar }[];
}

export function derivativesOf({ steps, inputs }: Term): Derivatives {
  const graph = new Graph();
  const nodes: Scalar[] = [];
  for (const [operator, value, ...args] of steps) {
    const operands = args.map((arg) => nodes[arg]);
    if (operator === "curve") nodes.push(graph.curve(value, operands[0]));
    else nodes.push(isLeaf(operator) ? graph.leaf(operator, value) : graph.apply(operator, ...operands));
  }
  const root = nodes[nodes.length - 1];
  const firsts = inputs.map((_, j) => graph.derivative(root, j));
  const seconds = firsts
    .flatMap((first, p) => firsts.slice(0, p + 1).map((_, q) => ({ p, q, node: graph.derivative(first, q) })))
    .filter(({ node }) => node !== graph.zero);
  const isLinear = steps.length === 3 && steps[0][0] === "input";
  return { root, isLinear, firsts: isLinear ? [] : firsts, seconds };
}
