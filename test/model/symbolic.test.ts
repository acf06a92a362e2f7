import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, metrics, pick, solve, verify } from "../../src/index.js";
import { launch, MAIN, refusal, ROOT, scratch } from "../run/support.js";

const PROGRAMS = ["bracket.ts", "fishery.ts", "arm.mjs", "fund.mjs", "tariff.mjs", "ramp.mjs", "wall.ts", "oven.mjs"];

/** Its body begins on line 2, and has x, y and whatever `more` declares. */
const moduleOf = (body, more = "", symbolic = true) => `function evaluate({ x, y }) {
${body}
}
${more}
export default { variables: { x: [0, 1], y: [0, 1] }, model: { symbolic: ${symbolic}, outputs: ["f", "g"], evaluate }, minimize: ["f", "g"] };`;

const BOWLS = "return { f: x * x + y * y, g: (x - 1) ** 2 + y * y };";

test.each(PROGRAMS)("%s gives the front of its twin in formulas", async (file) => {
  const [code, twin] = await Promise.all(
    [file, file.replace(/\.\w+$/, ".yaml")].map((name) => solve(join(ROOT, "problems/programs", name), { cells: 20 })),
  );
  expect(code.summary.warnings).toEqual([]);
  expect(code.summary.proof.status).toBe(twin.summary.proof.status);
  for (const [one, reference] of [
    [code, twin],
    [twin, code],
  ])
    expect((await metrics(one, { reference, normalize: true })).epsilon).toBeLessThan(1 / 20);
  expect(code.objectives.get(0, 0)).toBeCloseTo(twin.objectives.get(0, 0), 6);
});

test("an elimination is run step by step: springs in a row have the front that Cauchy and Schwarz give", async () => {
  const { objectives, summary } = await solve(
    {
      variables: { k: { size: 30, bounds: [0.5, 4] } },
      model: {
        symbolic: true,
        outputs: ["mass", "tip"],
        evaluate({ k }) {
          const diagonal = k.map((own, i) => own + (k[i + 1] ?? 0));
          for (let i = 1; i < k.length; i++) diagonal[i] -= k[i] ** 2 / diagonal[i - 1];
          return { mass: k.reduce((a, b) => a + b), tip: 1 / diagonal.at(-1) };
        },
      },
      minimize: ["mass", "tip"],
    },
    { cells: 10 },
  );
  expect(summary.points).toBeGreaterThan(10);
  expect(summary.residual).toBeLessThan(1e-8);
  for (let i = 0; i < summary.points; i++) expect(objectives.get(i, 0) * objectives.get(i, 1)).toBeCloseTo(900, 5);
});

test("a chain of 20,000 steps stays one loop", async () => {
  const at = scratch({
    "m.mjs": moduleOf("let s = x;\nfor (let i = 0; i < 2e4; i++) s += (y - s * s) / 2e4;\nreturn { f: s, g: -x };"),
  });
  expect(JSON.stringify(await check(at("m.mjs")))).toContain("exact");
});

test("a run keeps its formulas, so it is checked and picked from without the code", async () => {
  const at = scratch({ "m.mjs": moduleOf(BOWLS) });
  const { summary } = await solve(at("m.mjs"), { out: at("run"), cells: 10 });
  expect(summary.proof.status).toBe("proved");
  rmSync(at("m.mjs"));
  expect(await verify(at("run"))).toMatchObject({ passed: true, unchecked: [] });
  expect((await pick(at("run"), { where: "g <= 0.25", best: "f" })).variables.x).toBeCloseTo(0.5, 7);
});

describe("what cannot be compiled is refused at its line", () => {
  test.each([
    ["an if statement", "let f = x;\nif (x > y) f = y;\nreturn { f, g: y };", 3, /condition \? a : b/],
    [
      "a loop that depends on a variable",
      "let f = x;\nwhile (f > 1e-3) f /= 2;\nreturn { f, g: y };",
      3,
      /fixed number/,
    ],
    ["an index", "const list = [1, 2];\nreturn { f: list[Math.round(x)], g: y };", 3, /index/i],
    ["a sort", "const f = x;\nreturn { f, g: [x, y].sort((a, b) => a - b)[0] };", 3, /Sorting/],
    ["chance", "const f = x;\nreturn { f, g: y * Math.random() };", 3, /random/],
  ])("%s", async (_, body, line, advice) => {
    const at = scratch({ "m.mjs": moduleOf(body) });
    const message = await refusal(solve(at("m.mjs")));
    expect(message).toContain(`m.mjs:${line}:`);
    expect(message).toMatch(advice);
  });

  test("state that outlasts a call is found by comparing with the code", async () => {
    const at = scratch({ "m.mjs": moduleOf("return { f: x + calls++, g: y };", "let calls = 0;") });
    expect(await refusal(solve(at("m.mjs")))).toContain("differs from its code");
  });
});

test("a cheap black box gets a hint if it could be compiled, and only then", async () => {
  const at = scratch({
    "yes.mjs": moduleOf(BOWLS, "", false),
    "no.mjs": moduleOf(`if (x > 2) x = 2;\n${BOWLS}`, "", false),
  });
  const run = (file) => launch(process.execPath, [MAIN, "solve", file, "--cells", "30"], { cwd: at() });
  expect((await run("yes.mjs")).stderr).toContain("symbolic: true");
  expect((await run("no.mjs")).stderr).not.toContain("symbolic");
});
