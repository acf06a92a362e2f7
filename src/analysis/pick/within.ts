/** `--within`: limits that keep objectives near their best. Each best is sought under the limits before it, which makes them priorities. */

import { binary } from "../../autodiff/nodes.js";
import { ProblemError, quote } from "../../problem/error.js";
import type { Objective } from "../../problem/problem.js";
import { suggestFrom } from "../../problem/text/nearest.js";
import { atMost, type Limit } from "./limits.js";

/** Such as "cost=2%" or "cost=150", or the same by name: { cost: "2%" }. */
export type Within = string | string[] | Record<string, string | number>;

export interface Tolerance {
  objective: Objective;
  amount: number;
  isShare: boolean;
}

export function tolerancesOf(within: Within = [], objectives: Objective[]): Tolerance[] {
  const isByName = typeof within === "object" && within !== null && !Array.isArray(within);
  const texts = isByName ? Object.entries(within).map((pair) => pair.join("=")) : [within].flat().map(String);
  const names = objectives.map(({ name }) => name);
  return texts.map((text) => {
    const [, name, number, percent] = /^\s*(.*\S)\s*=\s*([^=%\s]+)\s*(%?)\s*$/.exec(text) ?? [];
    if (!(Number(number) >= 0 && Number(number) < Infinity))
      throw new ProblemError(`--within takes an objective and an amount of 0 or more, and got ${quote(text)}.`, {
        suggestion: `Write --within ${names[0]}=2% for a share of its best, or ${names[0]}=2 in its own units.`,
      });
    if (!names.includes(name))
      throw new ProblemError(`--within: ${quote(name)} is not an objective.`, {
        suggestion: suggestFrom(name, names, "objectives"),
      });
    return {
      objective: objectives[names.indexOf(name)],
      amount: Number(number) / (percent ? 100 : 1),
      isShare: Boolean(percent),
    };
  });
}

/** `best` is the objective's least value, as it is minimised. */
export function limitFor({ objective: { name, sign, value }, amount, isShare }: Tolerance, best: number): Limit {
  const most = best + amount * (isShare ? Math.abs(best) : 1);
  return {
    text: `${name} ${sign > 0 ? "<=" : ">="} ${Number((sign * most).toPrecision(10))}`,
    constraint: atMost(binary("mul", value, sign), most),
  };
}
