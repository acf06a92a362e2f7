import { existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { pick, resume, solve } from "../../src/index.js";
import { launch, MAIN, refusal, scratch } from "../run/support.js";

const evaluate = ({ x, y }) => ({ f: x * x + y * y, g: (x - 1) ** 2 + Math.exp(y) });
const problemWith = (model) => ({
  variables: { x: [-1, 2], y: [-1, 1] },
  model: { outputs: ["f", "g"], ...model },
  minimize: ["f", "g"],
});
const EXTERNAL = problemWith({ external: true });

const rowsOf = (file) =>
  readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
const answered = ([x, y, , , , id]) => [x, y, ...Object.values(evaluate({ x: +x, y: +y })), "", id];

/** Writes pending.csv back, with the rows that `change` makes of the answered ones. */
function fill(file, change = (rows) => rows) {
  const rows = change(rowsOf(file).map(answered));
  writeFileSync(file, ["x,y,f,g,_error,_id", ...rows.map((row) => row.join())].join("\r\n"));
}

test("an external run gives the points of the same model inside the run, however the rows come back, and after kills", async () => {
  const at = scratch();
  const [out, pending] = [at("run"), at("run", "pending.csv")];
  const inside = await solve(problemWith({ evaluate }), { cells: 4 });
  let result = await solve(EXTERNAL, { out, cells: 4 });
  expect(result.summary.status).toBe("waiting");
  expect(rowsOf(pending)).toHaveLength(4);
  for (let round = 0; result.summary.status === "waiting"; round++) {
    const rounded = ([x, y, ...rest]) => [(+x).toPrecision(5), (+y).toPrecision(5), ...rest];
    const empty = (row, i) => (i === 0 ? row : row.with(2, "").with(3, ""));
    fill(
      pending,
      [(rows) => rows.reverse(), (rows) => rows.map(rounded), (rows) => rows.map(empty)][round < 9 ? round % 3 : 0],
    );
    if (round < 6) {
      const running = launch(process.execPath, [MAIN, "resume", out]);
      await sleep(100 + 70 * round);
      running.child.kill("SIGKILL");
      await running;
    }
    result = await resume(out);
  }
  expect(result.summary.status).toBe("complete");
  expect(result.rows()).toEqual(inside.rows());
  expect(existsSync(pending)).toBe(false);
});

test("a row that is marked as failed is not asked for again, and pick chooses among what was evaluated", async () => {
  const at = scratch();
  const [out, pending] = [at("run"), at("run", "pending.csv")];
  await solve(EXTERNAL, { out, batch: 8 });
  const [failed] = rowsOf(pending);
  fill(pending, (rows) => rows.with(0, rows[0].with(2, "failed").with(3, "")));
  await resume(out);
  expect(rowsOf(pending).map(([x]) => x)).not.toContain(failed[0]);
  fill(pending);
  const result = await resume(out);
  expect(result.summary.failedEvaluations).toBe(1);
  const limit = result.rows()[1].g + 1e-3;
  const best = Math.min(...result.rows().flatMap(({ f, g }) => (g <= limit ? f : [])));
  expect((await pick(out, { where: `g <= ${limit}`, best: "f" })).objectives.f).toBe(best);
});

test("a row that was changed, or half filled, is refused at its line, and nothing is lost", async () => {
  const at = scratch();
  const [out, pending] = [at("run"), at("run", "pending.csv")];
  await solve(EXTERNAL, { out });
  const asked = readFileSync(pending);
  for (const [column, value, message] of [
    [0, "7", "not a design that was asked for"],
    [3, "", 'has no "g"'],
  ]) {
    fill(pending, (rows) => rows.with(1, rows[1].with(column, value)));
    const edited = readFileSync(pending, "utf8");
    expect(await refusal(resume(out))).toMatch(new RegExp(`pending.csv:3.*${message}`));
    expect(readFileSync(pending, "utf8")).toBe(edited);
    writeFileSync(pending, asked);
  }
  truncateSync(pending, asked.indexOf("\n") + 1);
  await resume(out);
  expect(readFileSync(pending).equals(asked)).toBe(true);
});

test("the command ends with the status 0, and says what to fill in", async () => {
  const at = scratch({ "lab.json": EXTERNAL });
  const { status, stdout } = await launch(process.execPath, [MAIN, "solve", "lab.json"], { cwd: at() });
  expect(status).toBe(0);
  expect(stdout).toMatch(/4 designs in .*pending\.csv/);
});
