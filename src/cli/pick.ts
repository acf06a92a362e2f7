import { type PickOptions, pickWithProblem } from "../analysis/pick/pick.js";
import type { Picked } from "../analysis/pick/picked.js";
import { ProblemError, quote } from "../problem/error.js";
import { readsOf } from "../problem/expression.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { formatNumber } from "../report/client/format.js";
import { aligned, type Command, EXIT, optionFlags } from "./command.js";

const MOST_SHOWN = 40;

export const command: Command<Omit<PickOptions, "weights"> & { weights?: string }> = {
  operands: "RUN",
  flags: {
    where: { type: "list", value: "LIMIT", describe: 'A limit that the design must meet, such as "mass <= 3"' },
    within: {
      type: "list",
      value: "NAME=2%",
      describe: "Only designs within this share, or amount, of an objective's best",
    },
    best: {
      type: "text",
      value: "NAME",
      describe: "Take the design that is best in this objective, or least in this quantity; -NAME for most",
    },
    knee: { type: "switch", describe: "Take the design where the front bulges most (the default)" },
    weights: {
      type: "text",
      value: "NAME=W,...",
      describe: "Take the least weighted sum, in the objectives' own units",
    },
    out: {
      type: "text",
      value: "FILE",
      describe: "Write the whole design: .sol for the tool that wrote the model, .csv or .json",
    },
    ...optionFlags(["allowCommand"]),
  },
  examples: [
    'paretobox pick runs/welded-beam --where "cost <= 10" --best deflection',
    "paretobox pick runs/welded-beam --weights cost=1,deflection=2000",
    "paretobox pick runs/welded-beam --within cost=5% --best -t --out design.csv",
  ],
  async run({ operands: [run], flags }) {
    const { picked, problem } = await pickWithProblem(run, {
      ...flags,
      weights: parseWeights(flags.weights),
    });
    return {
      value: picked,
      text: describe(picked, problem),
      warnings: picked.warnings,
      status: picked.met ? EXIT.done : EXIT.noSolution,
    };
  },
};

export function parseWeights(text?: string): Record<string, number> | undefined {
  if (text === undefined) return undefined;
  const items = text.split(",").map((item) => item.split("=").map((side) => side.trim()));
  const wrong = items.find(
    (item, i) => item.length !== 2 || item[1] === "" || items.findIndex(([name]) => name === item[0]) < i,
  );
  if (!wrong) return Object.fromEntries(items.map(([name, weight]) => [name, Number(weight)]));
  throw new ProblemError(`--weights takes NAME=WEIGHT once for each objective, and got ${quote(wrong.join("="))}.`, {
    suggestion: "Write --weights mass=2,drag=0.5.",
  });
}

function describe(
  { met, objectives, best, senses: own, variables, units = {}, tradeOffs, prices }: Picked<number | string>,
  problem: Problem,
): string {
  const counts = readsOf(
    [...problem.objectives, ...problem.constraints].map(({ value }) => value),
    problem.lower.length,
  );
  const reads = new Map(variableNames(problem.blocks).map((name, j) => [name, counts[j]]));
  const senses = best ? { ...own, [best.name]: best.sense } : own;
  const amount = (value: number, name: string, digits = 4): string =>
    formatNumber(value, digits) + (Object.hasOwn(units, name) ? ` ${units[name]}` : "");
  const way = (name: string, isBetter: boolean): string =>
    (senses[name] === "maximize") === isBetter ? "more" : "less";
  const values = (named: Record<string, number | string>): string[][] =>
    Object.entries(named).map(([name, value]) => [name, typeof value === "string" ? value : amount(value, name, 8)]);
  const section = (title: string, rows: string[][]): string[] => {
    const more =
      rows.length > MOST_SHOWN ? [`  and ${rows.length - MOST_SHOWN} more, which --json and --out list`] : [];
    return rows.length === 0 ? [] : [title, aligned(rows.slice(0, MOST_SHOWN), "  "), ...more];
  };
  return [
    ...section(
      met ? "Objectives" : "Objectives of the nearest design, which does not meet the limits",
      values(objectives),
    ),
    ...section("Best", values(best ? { [best.name]: best.value } : {})),
    ...section(
      "Variables",
      values(
        Object.fromEntries(mostTelling(Object.entries(variables), ([name, value]) => [name, value, reads.get(name)!])),
      ),
    ),
    ...section(
      "Trade-offs here",
      tradeOffs.map(({ give, gain, rate }) => [
        `${amount(1, give)} ${way(give, false)} of ${give} buys ${amount(rate, gain)} ${way(gain, true)} ${gain}`,
      ]),
    ),
    ...section(
      "Active constraints",
      mostTelling(prices, ({ constraint, price }) => [constraint, price, 0]).map(({ constraint, objective, price }) => [
        constraint,
        `1 more of room gives ${amount(Math.abs(price), objective)} ${way(objective, price > 0)} ${objective}`,
      ]),
    ),
  ].join("\n");
}

/**
 * Where not all can be shown, those come first that are not 0 and have few of their kind, as a plant's size has beside its
 * output in each hour. Within a kind, those come first that most formulas read, and then the largest.
 */
function mostTelling<T>(items: T[], entryOf: (item: T) => [name: string, value: number | string, reads: number]): T[] {
  if (items.length <= MOST_SHOWN) return items;
  const kinds = new Map<string, number>();
  const all = items.map((item) => {
    const [name, value, reads] = entryOf(item);
    const kind = name.replace(/[[(].*|\d+/g, "");
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
    return { item, kind, reads, size: typeof value === "number" ? Math.abs(value) : 1 };
  });
  all.sort(
    (a, b) =>
      Number(a.size === 0) - Number(b.size === 0) ||
      kinds.get(a.kind)! - kinds.get(b.kind)! ||
      Number(a.kind > b.kind) - Number(a.kind < b.kind) ||
      b.reads - a.reads ||
      b.size - a.size,
  );
  return all.map(({ item }) => item);
}
