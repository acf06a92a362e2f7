import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { readResults } from "../../src/engine/model/results.js";
import { solve } from "../../src/index.js";
import { refusal, scratch } from "../run/support.js";

const VARIABLES = { x: [-1, 2], y: { size: 2, bounds: [0, 1] } };
const PROBLEM = { variables: VARIABLES, minimize: ["f", "g"] };

/** It reads input.dat and writes out.txt in its folder, slowly enough for copies that shared them to mix them up. */
const SCRIPT = `cp input.dat scratch; sleep 0.02
awk '{ if ($1 > 1.7) exit 3; printf "f = %.17g\\ng = %.17g\\n", $1 * $1 + $2, ($1 - $4) ^ 2 + $3 }' scratch > out.txt`;

function simulator(template = "{{x}} {{y}} {{ a }}\n") {
  const model = {
    outputs: ["f", "g"],
    command: ["sh", "run.sh"],
    folder: "case",
    templates: ["input.dat"],
    results: "out.txt",
  };
  const at = scratch({ "p.json": { ...PROBLEM, parameters: { a: 1 }, model } });
  mkdirSync(at("case"));
  writeFileSync(at("case", "input.dat"), template);
  writeFileSync(at("case", "run.sh"), SCRIPT);
  return at;
}

describe("a simulator that uses files", () => {
  test("gets a folder for each evaluation, which is kept if that fails", async () => {
    const at = simulator();
    const result = await solve(at("p.json"), { allowCommand: true, threads: 4, maxEvaluations: 40, out: at("run") });
    expect(result.summary.points).toBeGreaterThan(3);
    for (const row of result.rows()) {
      expect(row.f).toBeCloseTo(row.x ** 2 + row["y[1]"], 12);
      expect(row.g).toBeCloseTo((row.x - 1) ** 2 + row["y[2]"], 12);
    }
    expect(readdirSync(at("case")).sort()).toEqual(["input.dat", "run.sh"]);
    const [kept] = readdirSync(at("run", "failed"));
    expect(parseFloat(readFileSync(at("run", "failed", kept, "input.dat"), "utf8"))).toBeGreaterThan(1.7);
    expect(result.summary.warnings.join()).toContain("Its folder is kept");
  });

  test("has its templates checked before it runs", async () => {
    const message = await refusal(solve(simulator("0\n{{xx}}")("p.json"), { allowCommand: true }));
    expect(message).toMatch(/input.dat:2:1.*"xx"[^]*Did you mean "x"/);
  });

  test.each([
    '{"m": 3, "s": [1, 2]}',
    'step 1\n{"m": 9, "s": [9, 9]}\n{"m": 3, "s": [1, 2]}\n',
    "m = 9\nm = 0.3D+01 kg\ns: 1 2\n",
    "m,s[1],s[2]\n9,9,9\n3,1,2\n",
    "\ufeffs;m\r\n1,0;3,0\r\n2,0;\r\n",
  ])("may leave its results as %j", (text) => {
    const signature = { blocks: [], outputs: ["m", "s[1]", "s[2]"], parameters: {} };
    expect([...readResults(Buffer.from(text), "out", signature)]).toEqual([3, 1, 2]);
  });
});

const inline = (evaluate, outputs = ["f", "g"]) => ({ ...PROBLEM, model: { outputs, evaluate } });
const bowls = ({ x, y }) => ({ f: x * x + y[0], g: (x - 1) ** 2 + y[1] });

test("a model whose answers do not repeat is told so, and no other", async () => {
  let calls = 0;
  const drifting = (design) => ({ ...bowls(design), f: bowls(design).f + 1e-3 * calls++ });
  const warningsOf = async (evaluate) =>
    (await solve(inline(evaluate), { maxEvaluations: 30 })).summary.warnings.join();
  expect(await warningsOf(drifting)).toContain("do not repeat");
  expect(await warningsOf(bowls)).not.toContain("do not repeat");
});

test("an output may be a vector", async () => {
  const model = { outputs: { d: 2 }, evaluate: (design) => ({ d: Object.values(bowls(design)) }) };
  const result = await solve({ variables: VARIABLES, model, minimize: { f: "d[1]", g: "d[2]" } }, { cells: 5 });
  expect(result.summary.points).toBeGreaterThan(5);
  for (const { f, g } of result.rows()) expect(Math.sqrt(f) + Math.sqrt(g)).toBeCloseTo(1, 3);
});

test("an inline model that waits has up to a batch of calls under way", async () => {
  let [underWay, most] = [0, 0];
  const waiting = async (design) => {
    most = Math.max(most, ++underWay);
    await sleep(5);
    underWay--;
    return bowls(design);
  };
  await solve(inline(waiting), { batch: 6, maxEvaluations: 40 });
  expect(most).toBe(6);
});

describe("a model is called only at designs that meet the constraints that need no model", () => {
  const distances = (w, centres) => centres.map((centre) => w.reduce((sum, own, i) => sum + (own - centre[i]) ** 2, 0));

  test("a mixture's sum, and a limit on two of its parts", async () => {
    const called = [];
    const evaluate = ({ w }) => (
      called.push(w),
      {
        d: distances(w, [
          [0.6, 0.4, 0, 0],
          [0, 0.2, 0.3, 0.5],
        ]),
      }
    );
    const result = await solve(
      {
        variables: { w: { size: 4, bounds: [0, 1] } },
        model: { outputs: { d: 2 }, evaluate },
        minimize: { f: "d[1]", g: "d[2]" },
        subject_to: ["sum(w) == 1", "w[1] + w[4] <= 0.7"],
      },
      { cells: 8 },
    );
    for (const w of called) {
      expect(Math.abs(w[0] + w[1] + w[2] + w[3] - 1)).toBeLessThan(1e-9);
      expect(w[0] + w[3]).toBeLessThan(0.7 + 1e-9);
    }
    expect(result.summary.points).toBeGreaterThan(8);
    for (const { f, g } of result.rows()) expect(Math.sqrt(f) + Math.sqrt(g)).toBeCloseTo(Math.sqrt(0.74), 3);
  });

  test("at most two of five", async () => {
    const called = [];
    const centres = [
      [0.5, 0.3, 0.2, 0, 0],
      [0, 0, 0.1, 0.4, 0.5],
    ];
    const result = await solve(
      {
        variables: { w: { size: 5, bounds: [0, 1] }, used: { size: 5, type: "binary" } },
        model: { outputs: { d: 2 }, evaluate: ({ w }) => (called.push(w), { d: distances(w, centres) }) },
        minimize: { f: "d[1]", g: "d[2]" },
        subject_to: ["sum(w) == 1", "w[i] <= used[i] for i in 1..5", "sum(used) <= 2"],
      },
      { cells: 6 },
    );
    for (const w of called) expect(w.filter((share) => share > 1e-9).length).toBeLessThanOrEqual(2);
    expect(result.rows()[0].f).toBeCloseTo(0.06, 5);
    expect(result.rows().at(-1).g).toBeCloseTo(0.015, 5);
  });
});
