import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { rowsOf } from "../fronts/judge.js";
import { scratch } from "../run/support.js";

const lines = (text: string) => `${text.replaceAll("|", "\n")}\n`;
const affine = (terms: Record<string, number>[]) => ({
  type: "VectorAffineFunction",
  constants: terms.map(() => 0),
  terms: terms.flatMap((row, i) =>
    Object.entries(row).map(([variable, coefficient]) => ({
      output_index: i + 1,
      scalar_term: { variable, coefficient },
    })),
  ),
});
const within = (name: string, lower: number, upper: number) => ({
  function: { type: "Variable", name },
  set: { type: "Interval", lower, upper },
});
const mof = (names: string[], objectives: Record<string, number>[], constraints: object[]) => ({
  version: { major: 1, minor: 9 },
  variables: names.map((name) => ({ name })),
  objective: { sense: "min", function: affine(objectives) },
  constraints,
});

/** Shares a, b and c of the corners (0, 4), (3, 3) and (4, 0). Only their rows bound them. */
const SETS = {
  "m.lp": lines("min|f: 0 a + 3 b + 4 c|g: 4 a + 3 b|st|one: a + b + c = 1|sos|s: S2:: c:3 a:1 b:2|end"),
  "m.mps": lines(
    "NAME|ROWS| N f| N g| E one|COLUMNS| a g 4 one 1| b f 3 g 3| b one 1| c f 4 one 1|RHS| r one 1|SOS| S2 SOS s 1| s a 1| b:2| c 3|ENDATA",
  ),
  "m.nl": lines(
    "g3 1 1 0|3 1 2 0 1|0 0|0 0|0 0 0|0 0 0 1|0 0 0 0 0|3 4|0 0|0 0 0 0 0|S0 3 sosno|0 -1|1 -1|2 -1|S4 3 ref|0 1|1 2|2 3|O0 0|n0|O1 0|n0|r|4 1|b|2 0|2 0|2 0|J0 3|0 1|1 1|2 1|G0 2|1 3|2 4|G1 2|0 4|1 3",
  ),
  "m.mof.json": mof(
    ["a", "b", "c"],
    [
      { b: 3, c: 4 },
      { a: 4, b: 3 },
    ],
    [
      ...["a", "b", "c"].map((name) => within(name, 0, 1e3)),
      {
        function: {
          type: "ScalarAffineFunction",
          constant: 0,
          terms: ["a", "b", "c"].map((variable) => ({ variable, coefficient: 1 })),
        },
        set: { type: "EqualTo", value: 1 },
      },
      {
        function: { type: "VectorOfVariables", variables: ["a", "b", "c"] },
        set: { type: "SOS2", weights: [1, 2, 3] },
      },
    ],
  ),
};

const solveFile = (name: string, content: string | object) =>
  solve(scratch({ [name]: content })(name), { cells: 12, threads: 1 });

test.each(Object.entries(SETS))("a set of type 2 in %s keeps the front on its polygon", async (name, content) => {
  const { objectives, summary } = await solveFile(name, content);
  expect(summary.proof.status).toBe("proved");
  expect(summary.points).toBeGreaterThan(12);
  for (const [f, g] of rowsOf(objectives)) expect(g).toBeCloseTo(Math.min(4 - f / 3, 12 - 3 * f), 7);
});

test("a set of type 1 leaves the corners alone", async () => {
  const { objectives } = await solveFile("m.lp", SETS["m.lp"].replace("S2", "S1"));
  expect(rowsOf(objectives).map((row) => [...row])).toEqual([
    [0, 4],
    [3, 3],
    [4, 0],
  ]);
});

/** More than 2 of x needs the plant, which costs 5. */
const INDICATORS = {
  "m.lp": lines("min|f: x + 5 on|g: - x|st|small: on = 0 -> x <= 2|bounds|x <= 10|bin|on|end"),
  "open.lp": lines("min|f: x + 5 on|g: - x|st|small: on = 0 -> x <= 2|large: on = 1 -> x <= 10|bin|on|end"),
  "m.mps": lines(
    "NAME|ROWS| N f| N g| L small|COLUMNS| x f 1 g -1| x small 1| on f 5|RHS| r small 2|BOUNDS| UP b x 10| BV b on|INDICATORS| IF small on 0|ENDATA",
  ),
  ...Object.fromEntries(
    [
      ["implies", "o72|o24|v1|n0|o23|v0|n2|n1"],
      ["or", "o20|o34|o24|v1|n0|o28|n2|v0"],
    ].map(([name, claim]) => [
      `${name}.nl`,
      lines(
        `g3 1 1 0|2 0 2 0 0 1|0 0|0 0|0 0 0|0 0 0 1|1 0 0 0 0|0 3|0 0|0 0 0 0 0|L0|${claim}|O0 0|n0|O1 0|n0|b|0 0 10|0 0 1|G0 2|0 1|1 5|G1 1|0 -1`,
      ),
    ]),
  ),
  "m.mof.json": mof(
    ["x", "on"],
    [{ x: 1, on: 5 }, { x: -1 }],
    [
      within("x", 0, 10),
      { function: { type: "Variable", name: "on" }, set: { type: "ZeroOne" } },
      {
        function: affine([{ on: 1 }, { x: 1 }]),
        set: { type: "Indicator", activate_on: "zero", set: { type: "LessThan", upper: 2 } },
      },
    ],
  ),
};

test.each(Object.entries(INDICATORS))(
  "an indicator constraint in %s holds only under its switch",
  async (name, content) => {
    const rows = rowsOf((await solveFile(name, content)).objectives);
    for (const [f, g] of rows) expect(f).toBeCloseTo(-g + (-g > 2 + 1e-7 ? 5 : 0), 7);
    expect([rows[0][1], rows.at(-1)[1]]).toEqual([expect.closeTo(0, 7), expect.closeTo(-10, 7)]);
  },
);

test("other logic is refused by name", async () => {
  await expect(solveFile("m.nl", INDICATORS["or.nl"].replace("o20", "o21"))).rejects.toThrow(/no indicator constraint/);
  await expect(solveFile("m.lp", INDICATORS["m.lp"].replace("bin\non\n", ""))).rejects.toThrow(/binary variable/);
});
