import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { pick, solve } from "../../src/index.js";
import { paretobox, scratch } from "../run/support.js";

async function runOf(problem) {
  const at = scratch();
  await solve(problem, { out: at("run"), cells: 8, threads: 1, report: false });
  return at;
}

const DISC = {
  variables: { x: [-2, 2], y: [-2, 2] },
  let: { tilt: "x + y" },
  minimize: { near: "1 + x^2 + y^2", far: "(x - 1)^2 + y^2" },
};

test("the near-optimal design that is extreme in a variable or a formula lies on the disc around the best", async () => {
  const at = await runOf(DISC);
  const top = await pick(at("run"), { within: "near=4%", best: "-y" });
  expect(top).toMatchObject({
    met: true,
    best: { name: "y", value: expect.closeTo(0.2, 7) },
    variables: { x: expect.closeTo(0, 4) },
    warnings: [],
  });
  expect(Object.keys(top.objectives)).toEqual(["near", "far"]);
  // The radius is the root of the room, whose slope at 0.04 is 2.5.
  expect(top.prices).toEqual([{ constraint: "near <= 1.04", objective: "y", price: expect.closeTo(2.5, 4) }]);
  expect((await pick(at("run"), { within: { near: 0.5 }, best: "tilt" })).best.value).toBeCloseTo(-1, 7);
  await expect(pick(at("run"), { best: "tlit" })).rejects.toThrow(/Did you mean "tilt"/);
  await expect(pick(at("run"), { within: "x=2%" })).rejects.toThrow(/not an objective/);
});

test("tolerances are priorities: each best is sought under those before it", async () => {
  const at = await runOf({
    variables: { a: [0, 10], b: [0, 10], c: [0, 10] },
    maximize: { first: "a", second: "b", third: "c" },
    subject_to: { all: "a + b + c <= 12" },
  });
  const { objectives } = await pick(at("run"), { within: ["first=20%", "second=1"], best: "third" });
  expect(Object.values(objectives)).toEqual([8, 3, 1].map((value) => expect.closeTo(value, 7)));
});

test("the whole design goes to a file, and the text shows the variables that are few of their kind", async () => {
  const at = await runOf({
    variables: { hourly: { size: 60, bounds: [0, 9] }, plant: [0, 9] },
    minimize: { cost: "plant", lack: "sum((3 - hourly[t])^2 for t in 1..60)" },
    subject_to: { most: "hourly[t] <= plant for t in 1..60" },
  });
  const flags = ["pick", at("run"), "--where", "cost <= 2", "--best", "lack", "--out"];
  expect((await paretobox([...flags, at("design.csv")])).stdout).toMatch(/Variables\n {2}plant +2\n/);
  const [names, values] = readFileSync(at("design.csv"), "utf8")
    .split("\n")
    .map((line) => line.split(","));
  expect([names.length, names.at(-1), Number(values[1])]).toEqual([63, "plant", expect.closeTo(60, 5)]);
  const picked = await pick(at("run"), { best: "cost", out: at("new/design.json") });
  expect(JSON.parse(readFileSync(at("new/design.json"), "utf8"))).toEqual(picked);
  expect(new Set(Object.values(picked.variables))).toEqual(new Set([0]));
  await pick(at("run"), { best: "cost", out: at("design.sol") });
  expect(readFileSync(at("design.sol"), "utf8")).toMatch(/^hourly\[1\] 0\n[^]*\nplant 0\n$/);
  expect((await paretobox([...flags, at("design.txt")])).status).toBe(2);
});

test("an ordinary value is no rounding, however far the front reaches", async () => {
  const at = await runOf({ variables: { x: [1e-17, 4] }, minimize: { f: "x", g: "1 / x" } });
  const { objectives, variables } = await pick(at("run"), { best: "g" });
  expect(objectives.g).toBe(1 / variables.x);
});

test("an objective with no best does not stand in the way of another's", async () => {
  const at = await runOf({
    variables: { x: [-2, 4], y: [0, 1] },
    minimize: { f: "max(3.59 * x - 1, 0.32 * x - 0.597) + (2.5 * y)^4 + 2 * x", g: "-1 / y - 5 * y - 3 * x" },
    subject_to: { c: "0.5 * x - 0.5 * y <= -0.0821" },
  });
  expect((await pick(at("run"), { where: "g <= -5", best: "f" })).objectives.f).toBeCloseTo(-5.237, 5);
});
