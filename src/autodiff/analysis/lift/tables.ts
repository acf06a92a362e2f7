/**
 * Formulas of discrete variables with few values, made linear. Each such variable x gets a binary for each of its values v:
 *
 *   x = Σ v δ[v],   Σ δ[v] = 1.
 *
 *   g(x)      becomes  Σ g(v) δ[v]
 *   g(x, y)   becomes  Σ g(v, w) p[v, w],   where the rows of p sum to the δ of x, and its columns to those of y
 *   g(x) a    becomes  Σ g(v) u[v],         with  Σ u[v] = a  and  L δ[v] <= u[v] <= U δ[v],  for L <= a <= U
 *
 * The relaxation of each is the convex hull of its values (Balas 1985).
 */

import { childrenOf, type Expression } from "../../../problem/expression.js";
import { interpreter, numbers } from "../../../problem/formula/interpret.js";
import { constant } from "../../../problem/formula/nodes.js";
import type { Variables } from "../../../problem/problem.js";
import { binary, gather, negate, reduce, unary } from "../../nodes.js";
import { LARGER, type Lifting, SMALLER } from "./lifting.js";

const MOST_VALUES = 32;
/** With more variables than this in all its tables, a program would be too weak to prove anything in fair time. */
const MOST_ADDED = 2000;

/** A variable's values, and the indicator of each: as a formula of the user's variables, and of the hidden ones. */
interface Indicators {
  values: Float64Array;
  written: Expression;
  hidden: Expression;
}

export class Tables {
  private added = 0;
  private readonly allowed = new Map<number, Float64Array>();
  private readonly indicators = new Map<string, Indicators>();
  /** The variables that an instance reads, ascending; null if they are more than two, or not all of few values. */
  private readonly variablesOf: (node: Expression, instance: number) => number[] | null;

  constructor(
    private readonly lifting: Lifting,
    { lower, upper, discrete }: Variables,
  ) {
    for (const { variable: j, values } of discrete) {
      const count = values?.length ?? upper[j] - lower[j] + 1;
      if (count <= MOST_VALUES) this.allowed.set(j, values ?? new Float64Array(count).map((_, at) => lower[j] + at));
    }
    this.variablesOf = interpreter<number[] | null>({
      constant: () => [],
      variable: (j) => (this.allowed.has(j) ? [j] : null),
      output: () => null,
      apply: (_, [a, b = []]) => {
        const both = a && b && [...new Set([...a, ...b])].sort((i, j) => i - j);
        return both && both.length <= 2 ? both : null;
      },
    });
  }

  /** Undefined if the node is not of these kinds, or its table would be too large. */
  lift(node: Expression): Expression | undefined {
    const instances = Array.from(
      { length: this.added < MOST_ADDED && node.count <= MOST_ADDED ? node.count : 0 },
      (_, i) => i,
    );
    const reads = (part: Expression, most: number): boolean =>
      instances.length > 0 && instances.every((i) => (this.variablesOf(part, i)?.length ?? Infinity) <= most);
    // A product is smaller than the table of two variables, and best by the factor that needs the fewest binaries.
    const countOf = (part: Expression): number =>
      [...new Set(instances.flatMap((i) => this.variablesOf(part, i)!))].reduce(
        (sum, j) => sum + this.allowed.get(j)!.length,
        0,
      );
    const isProduct = node.kind === "binary" && node.operator === "mul" && !reads(node, 1);
    const [factor] = isProduct
      ? childrenOf(node)
          .filter((child) => reads(child, 1))
          .sort((a, b) => countOf(a) - countOf(b))
      : [];
    if (!factor) return reads(node, 2) ? this.each(node, (i) => this.table(node, i)) : undefined;
    const other = childrenOf(node).find((child) => child !== factor)!;
    const { lower, upper } = this.lifting.boundsOf(other);
    if (!lower.every((low, i) => Number.isFinite(upper[i] - low))) return undefined;
    return this.each(node, (i) => this.product(factor, other, i, lower[i], upper[i]));
  }

  /** The formula whose instance i is `instance(i)`. */
  private each({ count }: Expression, instance: (i: number) => Expression | undefined): Expression | undefined {
    const parts: Expression[] = [];
    for (let i = 0; i < count; i++) {
      const part = this.added < MOST_ADDED ? instance(i) : undefined;
      if (!part) return undefined;
      parts.push(count === 1 ? part : reduce("sum", part, Int32Array.of(i), count));
    }
    const sum = (from: number, to: number): Expression =>
      to - from === 1 ? parts[from] : binary("add", sum(from, (from + to) >> 1), sum((from + to) >> 1, to));
    return sum(0, count);
  }

  private table(node: Expression, i: number): Expression | undefined {
    const variables = this.variablesOf(node, i)!;
    const values = this.valuesOf(node, i, variables);
    if (!values) return undefined;
    if (variables.length === 0) return constant(values[0], 1);
    const chords = variables.length === 1 ? this.byChords(node, i, variables[0], values) : undefined;
    return chords ?? total(binary("mul", values, this.indicatorsOf(variables).hidden));
  }

  /** A table that bends upwards, and is wanted smaller, is the highest of its chords and needs no binaries. Likewise downwards. */
  private byChords(node: Expression, i: number, j: number, values: Float64Array): Expression | undefined {
    const { lifting } = this;
    const xs = this.allowed.get(j)!;
    const sign = { [SMALLER]: 1, [LARGER]: -1 }[lifting.directionOf(node)];
    const slopes = values.slice(1).map((value, at) => (value - values[at]) / (xs[at + 1] - xs[at]));
    if (!sign || slopes.length < 2 || slopes.some((slope, at) => sign * slope < sign * slopes[at - 1]))
      return undefined;
    const u = lifting.hide(gather(node, Int32Array.of(i)), Math.min(...values), Math.max(...values), "value");
    const x: Expression = { kind: "variable", count: slopes.length, index: new Int32Array(slopes.length).fill(j) };
    const chords = binary("add", values.slice(0, -1), binary("mul", slopes, binary("sub", x, xs.slice(0, -1))));
    lifting.constrain(binary("mul", sign, binary("sub", chords, gather(u, new Int32Array(slopes.length)))));
    this.added += slopes.length;
    return u;
  }

  private product(factor: Expression, other: Expression, i: number, low: number, high: number): Expression | undefined {
    const { lifting } = this;
    const variables = this.variablesOf(factor, i)!;
    const values = this.valuesOf(factor, i, variables);
    const a = gather(lifting.rewrite(other), Int32Array.of(i));
    if (!values || variables.length === 0) return values && binary("mul", values[0], a);
    const { written, hidden } = this.indicatorsOf(variables);
    const definition = binary("mul", written, gather(other, new Int32Array(values.length).fill(i)));
    const u = lifting.hide(definition, Math.min(0, low), Math.max(0, high), "value");
    this.added += values.length;
    lifting.constrain(binary("sub", total(u), a), true);
    lifting.constrain(binary("sub", binary("mul", low, hidden), u));
    lifting.constrain(binary("sub", u, binary("mul", high, hidden)));
    return total(binary("mul", values, u));
  }

  /** At each combination of its variables' values, the last running fastest. Undefined if any is not finite. */
  private valuesOf(node: Expression, i: number, [x, y]: number[]): Float64Array | undefined {
    const [xs, ys] = [x, y].map((j) => this.allowed.get(j) ?? Float64Array.of(0));
    const values = new Float64Array(xs.length * ys.length).map((_, at) =>
      interpreter(numbers((j) => (j === x ? xs[Math.floor(at / ys.length)] : ys[at % ys.length])))(node, i),
    );
    return values.every(Number.isFinite) ? values : undefined;
  }

  private indicatorsOf(variables: number[]): Indicators {
    const key = variables.join();
    if (!this.indicators.has(key))
      this.indicators.set(key, variables.length === 1 ? this.single(variables[0]) : this.pair(variables));
    return this.indicators.get(key)!;
  }

  private single(j: number): Indicators {
    const { lifting } = this;
    const values = this.allowed.get(j)!;
    const x = (count: number): Expression => ({ kind: "variable", count, index: new Int32Array(count).fill(j) });
    const written = unary("step", negate(unary("abs", binary("sub", x(values.length), values))));
    if (values.length === 2) {
      const [low, high] = values;
      return {
        values,
        written,
        hidden: binary("div", binary("sub", x(2), Float64Array.of(high, low)), Float64Array.of(low - high, high - low)),
      };
    }
    const hidden = lifting.hide(written, 0, 1, "choice");
    this.added += values.length;
    lifting.constrain(binary("sub", total(hidden), 1), true);
    lifting.constrain(binary("sub", total(binary("mul", values, hidden)), x(1)), true);
    return { values, written, hidden };
  }

  private pair(variables: number[]): Indicators {
    const { lifting } = this;
    const [x, y] = variables.map((j) => this.indicatorsOf([j]));
    const [rows, columns] = [x.values.length, y.values.length];
    const numbered = (place: (at: number) => number): Int32Array =>
      new Int32Array(rows * columns).map((_, at) => place(at));
    const [row, column] = [numbered((at) => Math.floor(at / columns)), numbered((at) => at % columns)];
    const written = binary("mul", gather(x.written, row), gather(y.written, column));
    const hidden = lifting.hide(written, 0, 1, "value");
    this.added += rows * columns;
    const byColumn = gather(
      hidden,
      numbered((at) => (at % rows) * columns + Math.floor(at / rows)),
    );
    lifting.constrain(binary("sub", reduce("sum", hidden, row, rows), x.hidden), true);
    lifting.constrain(
      binary(
        "sub",
        reduce(
          "sum",
          byColumn,
          numbered((at) => Math.floor(at / rows)),
          columns,
        ),
        y.hidden,
      ),
      true,
    );
    return { values: new Float64Array(0), written, hidden };
  }
}

function total(node: Expression): Expression {
  return reduce("sum", node, new Int32Array(node.count), 1);
}
