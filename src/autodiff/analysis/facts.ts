/** What is known of a problem's formulas before any is evaluated. */

import { analysisOf, childrenOf, type Expression } from "../../problem/expression.js";
import { interpreter, numbers } from "../../problem/formula/interpret.js";
import { EVERYTHING, type Interval, withoutNaN } from "../../problem/operators/interval.js";
import type { Variables } from "../../problem/problem.js";
import { type Intervals, intervalsWithin } from "./intervals.js";

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export interface Facts {
  /** One interval for all instances of a node. */
  intervals: Intervals;
  /** One for each instance: tighter, and slower. */
  boundsOf(node: Expression): Bounds;
  /** The size of each instance at one point within the bounds, or 1 where that is 0 or unknown. */
  sizesOf(node: Expression): Float64Array;
  /** It has the same value at two points within the bounds, as x - x has. */
  seemsConstant(node: Expression): boolean;
  /** It is exactly 0 at both. */
  seemsZero(node: Expression): boolean;
  /** It is finite everywhere within the bounds, overflow aside. */
  isDefined(node: Expression): boolean;
  /** It reads only discrete variables, so it is constant while they are held. */
  isDiscrete(node: Expression): boolean;
  /** All its values are whole numbers. */
  isWhole(node: Expression): boolean;
}

/** A share of the way between two bounds at which no formula is likely to vanish. */
const OFF_CENTRE = 0.381966;
const ROUNDING = 1e-14;
const KEEP_WHOLE = new Set(["add", "sub", "mul", "when", "neg", "abs", "min", "max", "mod", "sum", "prod"]);

export function factsOf({ lower, upper, discrete }: Omit<Variables, "blocks">): Facts {
  const intervals = intervalsWithin(lower, upper);
  const intervalAt = interpreter<Interval>({
    constant: (value) => [value, value],
    variable: (j) => [lower[j], upper[j]],
    output: () => EVERYTHING,
    apply: (operator, args) => withoutNaN(operator.interval(...args)),
  });
  const valuesAt = (shareOf: (j: number) => number): ((node: Expression, i: number) => number) =>
    interpreter(
      numbers((j) => {
        const width = upper[j] - lower[j];
        const step = shareOf(j) / OFF_CENTRE;
        return width < Infinity
          ? lower[j] + shareOf(j) * width
          : Math.max(lower[j] + step, Math.min(upper[j] - step, step));
      }),
    );
  const [valueAt, elsewhere] = [valuesAt(() => OFF_CENTRE), valuesAt((j) => ((j + 2) * Math.SQRT2) % 1)];
  const [isChosen, isInteger] = [new Uint8Array(lower.length), new Uint8Array(lower.length)];
  for (const { variable, values } of discrete) {
    isChosen[variable] = 1;
    isInteger[variable] = Number(values?.every(Number.isInteger) ?? true);
  }
  const each = ({ count }: Expression, value: (i: number) => number): Float64Array =>
    new Float64Array(count).map((_, i) => value(i));

  return {
    intervals,
    boundsOf: (node) => ({
      lower: each(node, (i) => intervalAt(node, i)[0]),
      upper: each(node, (i) => intervalAt(node, i)[1]),
    }),
    sizesOf: (node) => each(node, (i) => Math.abs(valueAt(node, i)) % Infinity || 1),
    seemsConstant: (node) =>
      each(node, (i) => Math.abs(valueAt(node, i) - elsewhere(node, i))).every((change) => change <= ROUNDING),
    seemsZero: (node) => !each(node, (i) => Number(valueAt(node, i) !== 0 || elsewhere(node, i) !== 0)).includes(1),
    isDefined: property((node, holds) => {
      if (node.kind === "binary" && node.operator === "when") return holds(node.left);
      const isOperator = node.kind === "unary" || node.kind === "binary";
      return (
        childrenOf(node).every(holds) && (!isOperator || analysisOf(node).isDefined(...childrenOf(node).map(intervals)))
      );
    }),
    isDiscrete: property((node, holds) => {
      if (node.kind === "variable") return node.index.every((j) => isChosen[j] === 1);
      return node.kind !== "output" && node.kind !== "earlier" && childrenOf(node).every(holds);
    }),
    isWhole: property((node, holds) => {
      if (node.kind === "constant")
        return typeof node.value === "number" ? Number.isInteger(node.value) : node.value.every(Number.isInteger);
      if (node.kind === "variable") return node.index.every((j) => isInteger[j] === 1);
      if (!("operator" in node)) return node.kind === "gather" && holds(node.source);
      return (
        node.operator === "floor" ||
        node.operator === "step" ||
        (KEEP_WHOLE.has(node.operator) && childrenOf(node).every(holds))
      );
    }),
  };
}

/** A test that may ask for its own answer on other nodes, and is made once for each. */
export function property(
  test: (node: Expression, holds: (node: Expression) => boolean) => boolean,
): (node: Expression) => boolean {
  const known = new Map<Expression, boolean>();
  const holds = (node: Expression): boolean => {
    if (!known.has(node)) known.set(node, test(node, holds));
    return known.get(node)!;
  };
  return holds;
}
