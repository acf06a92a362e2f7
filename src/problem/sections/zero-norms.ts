/**
 * A constraint such as  (a + b - 500)^2 <= 0  has a gradient of 0 wherever it holds, so it has no multiplier and Newton's
 * method crawls towards it. A sum of terms that cannot be negative is 0 only where each is, so it becomes equalities:
 *
 *   a^2 + 3 * abs(b) <= 0   becomes   a == 0, b == 0;   likewise roots, norms, and max(0, g), which becomes g <= 0.
 */

import { isDeepStrictEqual } from "node:util";
import { childrenOf, type Expression, isLinear, type Reduce, segmentStarts } from "../expression.js";
import { spread, valueAt } from "../formula/fold.js";
import type { Constraint } from "../problem.js";

/** The signs of the weights in  constant + Σ weight * (a term that cannot be negative).  OTHER is for any other term. */
const [POSITIVE, NEGATIVE, OTHER] = [1, 2, 3];

interface Form {
  signs: Uint8Array;
  constants: Float64Array;
}

/** Instance `index` of `node` must be 0, or at most 0. */
interface Part {
  node: Expression;
  index: number;
  equality: boolean;
}

/** One part keeps the constraint's name. Several are `name.1`, `name.2` and so on. */
export function withoutZeroNorms(constraints: Constraint[]): Constraint[] {
  const norms = new Norms();
  return constraints.flatMap((constraint) => {
    const { value, equality } = constraint;
    if (!norms.hasTerm(value)) return constraint;
    const families = new Map<Expression, { names: string[]; index: number[] }[]>();
    let isChanged = false;
    constraint.names.forEach((name, index) => {
      const parts = norms.partsOf({ node: value, index, equality });
      isChanged ||= parts[0].node !== value;
      parts.forEach((part, k) => {
        if (!families.has(part.node)) families.set(part.node, []);
        const family = (families.get(part.node)![Number(part.equality)] ??= { names: [], index: [] });
        family.names.push(parts.length === 1 ? name : `${name}.${k + 1}`);
        family.index.push(part.index);
      });
    });
    if (!isChanged) return constraint;
    return [...families].flatMap(([source, relations]) =>
      relations.flatMap(({ names, index }, relation): Constraint => {
        const value: Expression = { kind: "gather", count: index.length, source, index: Int32Array.from(index) };
        return { names, equality: relation === 1, value };
      }),
    );
  });
}

class Norms {
  private readonly forms = new Map<Expression, Form>();
  private readonly withTerm = new Map<Expression, boolean>();
  private readonly starts = new Map<Reduce, Int32Array>();

  /** A quick test, by which most constraints need no look at their instances. */
  hasTerm(node: Expression): boolean {
    if (!this.withTerm.has(node)) {
      const inside = isLinear(node) && childrenOf(node).some((child) => this.hasTerm(child));
      this.withTerm.set(node, inside || isTerm(node));
    }
    return this.withTerm.get(node)!;
  }

  /** The part itself, unless it is such a sum. */
  partsOf(whole: Part): Part[] {
    if (!this.isZeroSum(whole)) return [whole];
    const parts: Part[] = [];
    const visited = new Map<Expression, Set<number>>();
    const require = (node: Expression, index: number, equality: boolean): void => {
      if (this.isZeroSum({ node, index, equality })) visit(node, index);
      else parts.push({ node, index, equality });
    };
    const visit = (node: Expression, index: number): void => {
      if (!visited.has(node)) visited.set(node, new Set());
      const seen = visited.get(node)!;
      if (seen.size === seen.add(index).size || this.formOf(node).signs[index] === 0) return;
      const isMaximum = "operator" in node && node.operator === "max";
      const children = childrenOf(node).filter(({ kind }) => kind !== "constant");
      for (const child of isSquare(node) ? children.slice(0, 1) : children) {
        for (const at of this.instancesOf(node, index)) {
          if (isLinear(node)) visit(child, at);
          else require(child, at, !isMaximum);
        }
      }
    };
    visit(whole.node, whole.index);
    return parts;
  }

  private isZeroSum({ node, index, equality }: Part): boolean {
    if (!this.hasTerm(node)) return false;
    const { signs, constants } = this.formOf(node);
    return constants[index] === 0 && (signs[index] === POSITIVE || (equality && signs[index] === NEGATIVE));
  }

  /** The instances of its children that an instance of a node reads. */
  private instancesOf(node: Expression, index: number): number[] {
    if (node.kind !== "reduce") return [node.kind === "gather" ? node.index[index] : index];
    if (!this.starts.has(node)) this.starts.set(node, segmentStarts(node));
    const starts = this.starts.get(node)!;
    return Array.from({ length: starts[index + 1] - starts[index] }, (_, k) => starts[index] + k);
  }

  private formOf(node: Expression): Form {
    let form = this.forms.get(node);
    if (form) return form;
    const { count } = node;
    form = { signs: new Uint8Array(count), constants: new Float64Array(count) };
    if (node.kind === "constant") form.constants = spread(node.value, count);
    else if (!isLinear(node)) form.signs.fill(isTerm(node) ? POSITIVE : OTHER);
    else {
      for (const { child, weightAt } of addendsOf(node)) {
        const { signs, constants } = this.formOf(child);
        for (let k = 0; k < (node.kind === "reduce" ? child.count : count); k++) {
          const [to, from] = [node.kind === "reduce" ? node.parent[k] : k, node.kind === "gather" ? node.index[k] : k];
          const [weight, bits] = [weightAt(k), signs[from]];
          form.signs[to] |= weight > 0 ? bits : weight < 0 ? ((bits & POSITIVE) << 1) | (bits >> 1) : 0;
          form.constants[to] += weight * constants[from];
        }
      }
    }
    this.forms.set(node, form);
    return form;
  }
}

function addendsOf(node: Expression): { child: Expression; weightAt(instance: number): number }[] {
  if (node.kind === "binary" && (node.operator === "mul" || node.operator === "div")) {
    const [factor, child] = node.right.kind === "constant" ? [node.right, node.left] : [node.left, node.right];
    const at = (i: number): number => (factor.kind === "constant" ? valueAt(factor.value, i) : NaN);
    return [{ child, weightAt: (i) => (node.operator === "mul" ? at(i) : 1 / at(i)) }];
  }
  const negated = node.kind === "unary" ? 0 : node.kind === "binary" && node.operator === "sub" ? 1 : -1;
  return childrenOf(node).map((child, k) => ({ child, weightAt: () => (k === negated ? -1 : 1) }));
}

/** Whether it cannot be negative, and is 0 just where its arguments are; for a maximum, where they are at most 0. */
function isTerm(node: Expression): boolean {
  if (node.kind === "unary")
    return node.operator === "abs" || (node.operator === "sqrt" && isNeverNegative(node.argument));
  if (node.kind === "reduce") return node.operator === "max" && isTerm(node.body);
  if (node.kind !== "binary") return false;
  const { operator, left, right } = node;
  if (operator === "max") {
    const constants = [left, right].filter((side) => side.kind === "constant");
    return constants.length > 0 ? constants[0].value === 0 : isTerm(left) || isTerm(right);
  }
  const exponent = operator === "pow" && right.kind === "constant" ? right.value : 0;
  return (
    isSquare(node) || (typeof exponent === "number" && exponent > 0 && (exponent % 2 === 0 || isNeverNegative(left)))
  );
}

/** A root of anything else is undefined just below 0, where an equality may hold to its tolerance. */
function isNeverNegative(node: Expression): boolean {
  if (node.kind === "constant") return spread(node.value, node.count).every((value) => value >= 0);
  const keepsSign =
    node.kind === "gather" || ("operator" in node && ["add", "sum", "mul", "div"].includes(node.operator));
  return isTerm(node) || (keepsSign && childrenOf(node).every(isNeverNegative));
}

function isSquare(node: Expression): boolean {
  return node.kind === "binary" && node.operator === "mul" && areSame(node.left, node.right);
}

/** Whether two formulas are written alike. */
function areSame(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  if (ArrayBuffer.isView(a)) return isDeepStrictEqual(a, b);
  return Object.entries(a).every(([key, value]) => {
    const other = (b as Record<string, unknown>)[key];
    return key === "source" || key === "curve" ? value === other : areSame(value, other);
  });
}
