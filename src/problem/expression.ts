/**
 * Formulas with their names resolved, their loops counted and their constants folded.
 *
 * One node stands for `count` instances of the same formula, so a loop stays one node whatever its length:
 * in `sum((x[j] - a[j])^2 for j in 1..n)` the sum has one instance and its body has n. The arguments of a
 * node have the node's own count. A subtree that reads no variable is always a single `constant`.
 */

import { analysisOfCurve, type Curve } from "./operators/curve.js";
import type { Analysis } from "./operators/operator.js";
import { type BinaryOperator, OPERATORS, type UnaryOperator } from "./operators/table.js";

/** The operator that each reduction repeats. */
export const COMBINE = { sum: "add", prod: "mul", min: "min", max: "max" } as const;
export type Reduction = keyof typeof COMBINE;

/** A finite number shared by all instances, or one for each. */
export type Constant = number | Float64Array;

export type Expression =
  | { kind: "constant"; count: number; value: Constant }
  /** Instance i reads x[index[i]]. */
  | { kind: "variable"; count: number; index: Int32Array }
  /** Instance i reads output index[i] of the problem's model. */
  | { kind: "output"; count: number; index: Int32Array }
  /** Instance i reads instance index[i] of a named formula. Every use of one name has the same `source` object. */
  | { kind: "gather"; count: number; source: Expression; index: Int32Array }
  /** A list whose instances may read those before them, through `earlier` nodes in its body. */
  | { kind: "recurrence"; count: number; body: Expression }
  /** As a gather, from the recurrence that it lies in. `source` is not its child, or there would be a cycle. */
  | { kind: "earlier"; count: number; source: Expression; index: Int32Array }
  | { kind: "curve"; count: number; curve: Curve; argument: Expression }
  | { kind: "unary"; count: number; operator: UnaryOperator; argument: Expression }
  | { kind: "binary"; count: number; operator: BinaryOperator; left: Expression; right: Expression }
  /**
   * Instance i reduces the instances j of `body` that have parent[j] = i. `parent` never decreases.
   * Only a sum or a product may have an instance with nothing to reduce.
   */
  | { kind: "reduce"; count: number; operator: Reduction; body: Expression; parent: Int32Array };

export type Reduce = Extract<Expression, { kind: "reduce" }>;

export function childrenOf(node: Expression): Expression[] {
  switch (node.kind) {
    case "gather":
      return [node.source];
    case "curve":
    case "unary":
      return [node.argument];
    case "binary":
      return [node.left, node.right];
    case "recurrence":
    case "reduce":
      return [node.body];
    default:
      return [];
  }
}

/** Whether a node only adds and scales its children. */
export function isLinear(node: Expression): boolean {
  if (!("operator" in node)) return node.kind === "gather";
  if (node.operator === "mul") return node.left.kind === "constant" || node.right.kind === "constant";
  if (node.operator === "div") return node.right.kind === "constant";
  return node.operator === "add" || node.operator === "sub" || node.operator === "neg" || node.operator === "sum";
}

/** What is known of the operation that a node applies to its children. */
export function analysisOf(node: Extract<Expression, { kind: "unary" | "binary" | "curve" }>): Analysis {
  return node.kind === "curve" ? analysisOfCurve(node.curve) : OPERATORS[node.operator];
}

/** Instance i of a reduction covers the instances starts[i] to starts[i + 1] - 1 of its body. */
export function segmentStarts({ count, parent }: Reduce): Int32Array {
  const starts = new Int32Array(count + 1);
  if (count === 1) return starts.fill(parent.length, 1);
  for (let j = 0; j < parent.length; j++) starts[parent[j] + 1]++;
  for (let i = 0; i < count; i++) starts[i + 1] += starts[i];
  return starts;
}

/** Each node of some formulas, once. */
function nodesIn(formulas: Expression[]): Set<Expression> {
  const nodes = new Set(formulas);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return nodes;
}

/** How many scalar operations some formulas have together. */
export function operationsIn(formulas: Expression[]): number {
  let count = 0;
  for (const node of nodesIn(formulas))
    if (childrenOf(node).length > 0) count += node.kind === "reduce" ? node.parent.length : node.count;
  return count;
}

/** For each of so many variables, in how many places these formulas read it. */
export function readsOf(formulas: Expression[], variables: number): Int32Array {
  const reads = new Int32Array(variables);
  for (const node of nodesIn(formulas)) if (node.kind === "variable") for (const j of node.index) reads[j]++;
  return reads;
}

/** 1 for each that none reads. */
export function unreadBy(formulas: Expression[], variables: number): Uint8Array {
  return new Uint8Array(readsOf(formulas, variables).map((count) => Number(count === 0)));
}
