/** The ranges of a flat model's formulas, by its bounds and by what its linear rows imply. */

import { EVERYTHING, type Interval } from "../operators/interval.js";
import { OPERATORS } from "../operators/table.js";
import type { FlatModel } from "./flat-model.js";
import type { Node, Scalar } from "./graph.js";

/** The rows are gone through until no further bound becomes finite, but at most this often. */
const MOST_PASSES = 20;

export class Ranges {
  /** By the number of each node. */
  private readonly ranges: Interval[] = [];

  constructor(model: FlatModel) {
    const { graph, variables } = model;
    const rows = model.rows.filter(({ only }) => !only);
    const implied: Interval[] = [];
    for (const { node, lower, upper } of variables) implied[node.id] = [lower, upper];
    for (let pass = 0, hasBounded = true; hasBounded && pass < MOST_PASSES; pass++) {
      hasBounded = false;
      const narrow = ({ id }: Node, [low, high]: Interval): void => {
        const [lower, upper] = this.ranges[id];
        hasBounded ||= (lower === -Infinity && low > lower) || (upper === Infinity && high < upper);
        this.ranges[id] = implied[id] = [low > lower ? low : lower, high < upper ? high : upper];
      };
      for (const node of graph.nodes) {
        this.ranges[node.id] = implied[node.id] ?? EVERYTHING;
        if (node.operator !== "variable") narrow(node, this.imageOf(node));
      }
      for (const { body, lower, upper } of rows) if (typeof body !== "number") narrow(body, [lower, upper]);
      for (const node of graph.nodes.toReversed()) if (node.operator === "sum") this.narrowTerms(node, narrow);
    }
  }

  of(scalar: Scalar): Interval {
    return typeof scalar === "number" ? [scalar, scalar] : this.ranges[scalar.id];
  }

  private imageOf(node: Node): Interval {
    const { operator, args, value } = node;
    if (operator === "sum")
      return this.termsOf(node).reduce(([a, b], [low, high]) => [a + low, b + high], [value, value]);
    const { interval } = OPERATORS[operator as keyof typeof OPERATORS];
    const all = args.map((arg) => this.of(arg));
    // A branch that is not taken may be undefined, so an empty image says nothing.
    const image = all.length === 1 ? interval(all[0], all[0]) : all.reduce((a, b) => interval(a, b));
    return image[0] <= image[1] ? image : EVERYTHING;
  }

  private termsOf({ args, weights }: Node): Interval[] {
    return args.map((arg, at) => times(this.of(arg), weights[at]));
  }

  /** Each term is the sum less the others. */
  private narrowTerms(node: Node, narrow: (term: Node, to: Interval) => void): void {
    const terms = this.termsOf(node);
    const [low, high] = this.of(node);
    const after: Interval[] = [[node.value, node.value]];
    for (const [a, b] of terms.toReversed()) after.push([after.at(-1)![0] + a, after.at(-1)![1] + b]);
    let [least, most] = [0, 0];
    terms.forEach(([a, b], at) => {
      const rest = after[terms.length - 1 - at];
      narrow(node.args[at] as Node, times([low - most - rest[1], high - least - rest[0]], 1 / node.weights[at]));
      [least, most] = [least + a, most + b];
    });
  }
}

function times([low, high]: Interval, factor: number): Interval {
  return factor > 0 ? [factor * low, factor * high] : [factor * high, factor * low];
}
