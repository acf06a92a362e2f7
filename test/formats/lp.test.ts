import fc from "fast-check";
import { expect, it } from "vitest";
import { restoreProblem } from "../../src/problem/load.js";
import { variableNames } from "../../src/problem/problem.js";
import { range, seeded } from "../fronts/plain.js";
import { fuzz, refusal, valuesAt } from "../problem/support.js";

const read = (text: string) => restoreProblem({ name: "m.lp", format: "lp", text, tables: {}, set: {} });
const NAMES = ["x", "gen", "flow(a_b)", "e1", "ship[a,b-c]", "Bus_p#12", "max", "y.2"];

/** A random model in a random one of the styles that tools write, with its bounds and its values at a point. */
function randomLp(random: () => number) {
  const any = (items) => items[Math.floor(random() * items.length)];
  const number = () => any([1, -1, Number((20 * random() - 10).toFixed(3)) || 2, 2.5e-7, -3e12]);
  const [gap, line] = [any([" ", "  ", "\t"]), any(["\n", "\r\n", " \\ a comment: x <= 1\n", "\n\n"])];
  const point = Object.fromEntries(NAMES.map((name) => [name, 4 * random() - 2]));
  const term = (factor, text) =>
    `${factor < 0 ? "-" : "+"}${any(["", gap])}${Math.abs(factor) === 1 ? "" : `${Math.abs(factor)}${gap}`}${text}`;
  const sum = (names, divisor = "") => {
    const linear = names.map((name) => [number(), name]);
    const products = range(1, any([0, 0, 2])).map(() => [number(), any(NAMES), any(NAMES)]);
    const inside = products.map(([a, p, q]) =>
      term(a, p === q ? `${p}${any([" ^2", " ^ 2", ` * ${p}`])}` : `${p} * ${q}`),
    );
    const text = [
      ...linear.map(([a, name]) => term(a, name)),
      ...(inside.length > 0 ? [`+ [ ${inside.join(gap)} ]${divisor}`] : []),
    ];
    const quadratic = products.reduce((total, [a, p, q]) => total + a * point[p] * point[q], 0) / (divisor ? 2 : 1);
    return [text.join(any([gap, line])), linear.reduce((total, [a, name]) => total + a * point[name], quadratic)];
  };
  const values = {};
  const isMost = random() < 0.5;
  const lines = [`${any(isMost ? ["Maximize", "max", "MAXIMUM"] : ["Minimize", "min", "minimise"])} multi-objectives`];
  for (const name of ["cost", "co2"]) {
    const [[text, value], constant] = [sum(NAMES, " / 2"), number()];
    lines.push(
      ` ${name}:${any(["", " Priority=2 Weight=0.5 AbsTol=0 RelTol=1e-06"])}`,
      `${text} ${constant < 0 ? "-" : "+"} ${Math.abs(constant)}`,
    );
    values[name] = value + constant;
  }
  lines.push(any(["Subject To", "st", "s.t.", "such that"]));
  for (const name of ["load", "end", "c_u_cap(1)_", "bounds"]) {
    const [[text, value], side, relation] = [
      sum([any(NAMES), any(NAMES)]),
      number(),
      any(["<=", "=<", "<", ">=", "=>", "=", "range"]),
    ];
    const width = 1 + Math.abs(side);
    lines.push(
      relation === "range"
        ? `${name}: ${side - width} <= ${text} <= ${side}`
        : `${name}:${any([gap, line])}${text}${any([gap, line])}${relation} ${side}`,
    );
    if (relation === "range")
      Object.assign(values, { [`${name}.lower`]: side - width - value, [`${name}.upper`]: value - side });
    else values[name] = relation.includes(">") ? side - value : value - side;
  }
  lines.push(any(["Bounds", "bounds"]));
  const bounds = NAMES.map((name) => {
    const [text, lower, upper] = any([
      ["", 0, Infinity],
      ["# free", -Infinity, Infinity],
      ["-2 <= # <= 7", -2, 7],
      ["# <= 4", 0, 4],
      ["# >= -3", -3, Infinity],
      ["-inf <= # <= +INF", -Infinity, Infinity],
      ["5 >= #", 0, 5],
      ["# = 2", 2, 2],
      ["-1e30 <= #", -Infinity, Infinity],
    ]);
    lines.push(text.replace("#", () => name));
    return `${name} ${lower} ${upper}`;
  });
  const whole = NAMES.filter(() => random() < 0.3);
  return { text: [...lines, "Generals", ...whole, "End", ""].join(line), point, values, bounds, whole, isMost };
}

it.each(range(1, 60))("a random model is read as it was written (seed %i)", async (seed) => {
  const { text, point, values, bounds, whole, isMost } = randomLp(seeded(seed));
  const problem = await read(text);
  const names = variableNames(problem.blocks);
  expect(names.map((name, j) => `${name} ${problem.lower[j]} ${problem.upper[j]}`).sort()).toEqual(bounds.sort());
  expect(problem.discrete.map(({ variable }) => names[variable]).sort()).toEqual(whole.sort());
  expect(problem.objectives.map(({ sign }) => sign)).toEqual(isMost ? [-1, -1] : [1, 1]);
  const found = valuesAt(
    problem,
    names.map((name) => point[name]),
  );
  expect(Object.keys(found).sort()).toEqual(Object.keys(values).sort());
  for (const name in values)
    expect(Math.abs(found[name] - values[name]), name).toBeLessThan(
      1e-9 + 1e-14 * (text.includes("000000000") ? 3e13 : 0),
    );
});

const SAMPLE = `Minimize multi-objectives
 cost: Priority=2 Weight=1
  3 x + 2 y + [ x ^2 ] / 2
 gain: Weight=-1
  z
Subject To
 need: x + y >= 1
 open: b = 1 -> x + z <= 3
Bounds
 x <= 4
 1 <= z <= 5
 y <= 9
Binaries
 b
Semi-continuous
 z
SOS
 pair: S1:: x:1 y:2
End
`;

it("a negative weight turns an objective round, and a missing End gets a warning", async () => {
  const { objectives, warnings } = await read(SAMPLE.replace("End\n", ""));
  expect(objectives.map(({ name, sign }) => [name, sign])).toEqual([
    ["cost", 1],
    ["gain", -1],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/priorities/), expect.stringMatching(/cut short/)]);
});

it.each([
  [">= 1", ">= y", /Expected a number, but found "y"/, 7],
  ["x + y >= 1", "x y >= 1", /Expected "<=", ">=" or "="/, 7],
  ["x ^2", "x ^3", /has to be 2/, 3],
  ["->", "<->", /both ways/, 8],
  ["SOS", "General Constraints", /general constraints/, 17],
  ["S1::", "S3::", /"S1::" or "S2::"/, 18],
  ["Minimize", "Minimise me", /Expected a sign, or the next section/, 1],
])("refuses %j changed to %j, at its line", async (from, to, reason, line) => {
  expect(await refusal(() => read(SAMPLE.replace(from, to)))).toMatchObject({
    reason: expect.stringMatching(reason),
    line,
  });
});

it.each([SAMPLE, randomLp(seeded(1)).text])("reads or refuses any damaged file (%#)", async (text) => {
  const words = "0 -1 1e999 inf nan : :: [ ] ^ * / -> <= = + - \\ \n End st Bounds free S2 x".split(" ");
  const edges = [...text.matchAll(/\S+/g)];
  await fuzz(
    fc.tuple(fc.nat(), fc.nat(2), fc.oneof(fc.constantFrom(...words), fc.string({ maxLength: 3 }))),
    800,
    async ([place, kind, insert]) => {
      const { index, 0: word } = edges[place % edges.length];
      const problem = await read(
        text.slice(0, index) +
          insert +
          ["", " "][kind % 2] +
          (kind === 2 ? "" : text.slice(index + kind * word.length)),
      );
      valuesAt(problem, new Float64Array(problem.lower.length).fill(0.5));
    },
  );
});
