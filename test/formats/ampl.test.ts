import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { amplWords } from "../../src/cli/ampl.js";
import { paretobox, scratch } from "../run/support.js";

/** cost = 20 coal + 50 wind and co2 = coal + 30, with 100 <= coal + wind <= 150 and wind - coal <= 90. Wind comes first. */
const plant = (guesses = "x0", least = 100) =>
  `g3 1 1 0|2 2 2 1 0|0 0|0 0|0 0 0|0 0 0 1|0 0 0 0 0|4 3|6 4|0 0 0 0 0|O0 0|n0|O1 0|n30|${guesses}|r|1 90|0 ${least} ${least + 50}|b|0 0 100|0 0 100|J0 2|0 1|1 -1|J1 2|0 1|1 1|G0 2|0 50|1 20|G1 1|1 1|`.replaceAll(
    "|",
    "\n",
  );
const files = (text = plant()) =>
  scratch({ "plant.nl": text, "plant.col": "p[2]\np[1]\n", "plant.row": "mix\ndemand\ncost\nco2\n" });

/** By "Hooking Your Solver to AMPL": a message, an empty line, the options, four counts, the duals, the values, and objno. */
function readSolution(file: string) {
  const [message, rest] = readFileSync(file, "utf8").split("\n\nOptions\n");
  const lines = rest.split("\n");
  const take = (count: number) => lines.splice(0, count).map(Number);
  const options = take(take(1)[0]);
  const [rows, dualCount, variables, valueCount] = take(4);
  const [duals, values] = [take(dualCount), take(valueCount)];
  expect(lines).toEqual([expect.stringMatching(/^objno \d+ \d+$/), ""]);
  const [objective, code] = lines[0].split(" ").slice(1).map(Number);
  return { message, options, rows, variables, duals, values, objective, code };
}

async function ask(at, ...words: string[]) {
  const { status, stderr } = await paretobox(["plant", "-AMPL", "cells=5", "report=0", ...words], { cwd: at("") });
  return { status, stderr, ...(status === 0 && readSolution(at("plant.sol"))) };
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 7));

test("the design and the duals come back in the file's order, and a second question uses the same run", async () => {
  const at = files();
  expect(await ask(at, "where=co2 <= 50", "best=cost")).toMatchObject({
    options: [1, 1, 0],
    rows: 2,
    variables: 2,
    values: near([80, 20]),
    duals: near([0, 50]),
    objective: 0,
    code: 0,
  });
  const [folder] = readdirSync(at("runs"));
  const written = statSync(at(`runs/${folder}/points.csv`)).mtimeMs;
  writeFileSync(at("plant.nl"), plant("x2|0 80|1 20"));
  expect(await ask(at, "best=co2")).toMatchObject({
    values: near([95, 5]),
    duals: near([-0.5, 0.5]),
    objective: 1,
    code: 0,
  });
  expect(await ask(at, "where=co2 <= 10")).toMatchObject({ code: 201, message: expect.stringContaining("co2 <= 35") });
  expect([readdirSync(at("runs")), statSync(at(`runs/${folder}/points.csv`)).mtimeMs]).toEqual([[folder], written]);
});

test("a changed model replaces the run, and a stopped run goes on", async () => {
  const at = files();
  expect((await ask(at, "out=run", "max_steps=0", "best=cost")).code).toBe(400);
  expect(await ask(at, "out=run", "best=cost")).toMatchObject({ values: near([0, 100]), code: 0 });
  writeFileSync(at("plant.nl"), plant("x0", 120));
  expect(await ask(at, "out=run", "best=cost")).toMatchObject({ values: near([20, 100]), code: 0 });
  writeFileSync(at("plant.nl"), plant("x0", 300));
  expect(await ask(at, "out=run")).toMatchObject({ values: [], code: 200, message: expect.stringContaining("demand") });
});

test("an unbounded model has the code for that", async () => {
  const at = files(plant().replace("r\n1 90\n0 100 150\nb\n0 0 100\n0 0 100", "r\n3\n3\nb\n3\n3"));
  expect((await ask(at, "best=cost")).code).toBe(300);
});

test("a mistyped name is refused before any solve, and leaves no old solution", async () => {
  const at = scratch({ "plant.nl": plant(), "plant.sol": "old" });
  expect(await ask(at, "best=cost")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("symbolic_solver_labels"),
  });
  expect([existsSync(at("plant.sol")), existsSync(at("runs"))]).toEqual([false, false]);
  expect((await paretobox(["-v"])).stdout).toMatch(/^\d+\.\d+/);
});

test("the arguments replace the same keys of paretobox_options", () => {
  const variable = `where=['a <= 1', 'x[1] >= 2'] best="x[north pole]" cells 20 prove max_seconds = 3 wantsol=1 seed=1`;
  expect(amplWords(["m.nl", "-AMPL", "seed=2", "report=False"], variable).slice(2)).toEqual([
    "--where=a <= 1",
    "--where=x[1] >= 2",
    "--best=x[north pole]",
    "--cells=20",
    "--prove",
    "--max-seconds=3",
    "--seed=2",
    "--report=false",
  ]);
});
