import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { parseSet } from "../../src/cli/command.js";
import { dispatch } from "../../src/cli/dispatch.js";
import { statusLine } from "../../src/cli/progress.js";
import { paretobox, ROOT, scratch, SEGMENT } from "../run/support.js";

describe("a command line", () => {
  const read = async (...words: string[]) =>
    (await dispatch(words, async (_, call) => ({ value: call, text: "" }))).value;
  const parse = (line: string) => read("solve", ...line.split(" "));

  test("may hold values that begin with a minus", async () => {
    expect(await read("metrics", "run", "--reference-point", "-1,-1")).toMatchObject({
      flags: { referencePoint: "-1,-1" },
    });
    expect(await read("pick", "--where", "-x <= -0.2", "run", "--where", "-y<=1")).toMatchObject({
      operands: ["run"],
      flags: { where: ["-x <= -0.2", "-y<=1"] },
    });
  });

  test("may give a switch true or false, and the last word on it counts", async () => {
    expect(await parse("p --prune=false --no-report=true --quiet --no-quiet --cells 1 --cells 2")).toMatchObject({
      flags: { prune: false, report: false, quiet: false, cells: 2 },
    });
  });

  test("is read in any order, with = or without", async () => {
    expect(
      await parse("--prune p.yaml --max-boxes=1e3 --no-report --set a=-1 --set b=[1,2] --json --tolerance .001"),
    ).toEqual({
      operands: ["p.yaml"],
      flags: { prune: true, maxBoxes: 1000, report: false, set: ["a=-1", "b=[1,2]"], tolerance: 0.001 },
      json: true,
    });
    expect(await parse("--out 007 -- --odd.yaml")).toMatchObject({ operands: ["--odd.yaml"], flags: { out: "007" } });
    expect(Object.entries(parseSet(["a=1", "__proto__=2", "a=b==c"]))).toEqual([
      ["a", "b==c"],
      ["__proto__", "2"],
    ]);
  });

  test.each([
    ["p --cell 3", "Did you mean --cells?"],
    ["p --maxBoxes 3", "Did you mean --max-boxes?"],
    ["p -x", 'has no flag "-x"'],
    ["p --no-reprot", "Did you mean --no-report?"],
    ["p --no-cells", "has no flag"],
    ["p --cells", "--cells needs a value"],
    ["p --out --force", "--out needs a value"],
    ["p --cells 0x10", "must be a number"],
    ["p --cells=", "needs a value"],
    ["p --prune=maybe", "takes no value"],
    ["--prune", "solve needs PROBLEM"],
    ["p redis://:secret@localhost", 'what to do with "redis://localhost"'],
  ])("%s is refused", (line, message) => expect(parse(line)).rejects.toThrow(message));
});

test("solve says what it found and where it is, and never writes over the last run", async () => {
  const at = scratch({ "segment.json": SEGMENT });
  const first = await paretobox(["solve", "segment.json"], { cwd: at() });
  expect(first.status).toBe(0);
  expect(first.stdout).toMatch(
    /^Found \d+ points of the Pareto front, in 1 piece[^]*complete[^]*runs.segment.points\.csv[^]*report\.html/,
  );

  const second = await paretobox(
    ["solve", "segment.json", "--json", "--no-report", "--set", "a=3", "--max-boxes", "30"],
    { cwd: at() },
  );
  const { folder, ...summary } = JSON.parse(second.stdout);
  expect([second.status, folder, summary.status, summary.options.set]).toEqual([
    0,
    "runs/segment-2",
    "budget",
    { a: 3 },
  ]);
  expect(JSON.parse(readFileSync(at(folder, "summary.json"), "utf8"))).toEqual(summary);

  const [, words] = summary.message.split("Go on with: paretobox ");
  expect(await paretobox([...words.split(" "), "--quiet"], { cwd: at() })).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(JSON.parse(readFileSync(at(folder, "summary.json"), "utf8")).status).toBe("complete");
});

test("bad input exits with 2, its place, no stack and no folder", async () => {
  const at = scratch({ "p.yaml": "variables: { x: [0, 1] }\nminimize: { f: x + yy }\n" });
  const { status, stdout, stderr } = await paretobox(["solve", "p.yaml", "--json"], { cwd: at() });
  expect([status, readdirSync(at())]).toEqual([2, ["p.yaml"]]);
  expect(stderr).toMatch(/^error: p\.yaml:2:20: /);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(JSON.parse(stdout).error).toMatchObject({ file: "p.yaml", line: 2, column: 20 });
  expect(await paretobox(["slove"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "solve"?'),
  });
});

test("no solution exits with 3, and says why even when quiet", async () => {
  const at = scratch({ "p.json": { ...SEGMENT, subject_to: { floor: "y >= 6" } } });
  const { status, stderr } = await paretobox(["solve", at("p.json"), "--out", at("run"), "--quiet", "--no-report"]);
  expect([status, stderr]).toEqual([3, expect.stringMatching(/No feasible point.*floor/)]);
});

test("a broken model exits with 1, and what its module prints stays out of the JSON", async () => {
  const model = "{ outputs: ['f'], evaluate() { throw new Error('no licence'); } }";
  const module = `console.log("loading"); setInterval(() => {}, 1000);
    export default { variables: { x: [0, 1] }, model: ${model}, minimize: ["f"] };`;
  const at = scratch({ "p.mjs": module });
  const { status, stdout } = await paretobox(["solve", at("p.mjs"), "--out", at("run"), "--json"]);
  expect([status, JSON.parse(stdout).error.message]).toEqual([1, expect.stringContaining("no licence")]);
});

test("a module that never finishes loading is no silent exit", async () => {
  const at = scratch({ "p.mjs": "await new Promise(() => {});" });
  expect(await paretobox(["check", at("p.mjs")])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("never settle"),
  });
});

test("resume starts a model's command only when that is allowed again", async () => {
  const script = `require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
    const { x } = JSON.parse(line); console.log(JSON.stringify({ f: x * x, g: (x - 1) ** 2 })); });`;
  const model = { outputs: ["f", "g"], command: [process.execPath, "model.cjs"] };
  const at = scratch({ "model.cjs": script, "p.json": { variables: { x: [-1, 2] }, model, minimize: ["f", "g"] } });
  const flags = ["--allow-command", "--max-evaluations", "30", "--threads", "1", "--no-report", "--out", at("run")];
  expect((await paretobox(["solve", at("p.json"), ...flags])).stdout).toContain(`resume ${at("run")} --allow-command`);
  expect(await paretobox(["resume", at("run")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--allow-command"),
  });
});

test("an example that is printed can be checked", async () => {
  const listed = JSON.parse((await paretobox(["examples", "--json"])).stdout);
  expect(listed).toContainEqual({ name: "portfolio", description: expect.stringContaining("portfolio") });
  const at = scratch({ "mine.yaml": (await paretobox(["examples", "portfolio"])).stdout });
  expect((await paretobox(["check", at("mine.yaml")])).stdout).toMatch(/Objectives +minimize variance, maximize gain/);
});

test("every command has help, and docs/commands.md has every command and flag", async () => {
  const manual = readFileSync(`${ROOT}/docs/commands.md`, "utf8");
  const names = [...(await paretobox(["--help"])).stdout.matchAll(/^ {2}(\w+) /gm)].map(([, name]) => name);
  expect(names).toHaveLength(12);
  for (const name of names) {
    const { status, stdout } = await paretobox([name, "--help"]);
    expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: paretobox ${name} `)]);
    expect(manual).toContain(`\`${name} `);
    for (const [, flag] of stdout.matchAll(/^ {2}--([a-z-]+)/gm))
      expect(manual).toMatch(new RegExp(`\`--(no-)?${flag}[ \`]`));
  }
});

describe("progress", () => {
  function shown(isTTY: boolean) {
    vi.stubEnv("TERM", "xterm");
    vi.useFakeTimers();
    const written: string[] = [];
    const line = statusLine({ isTTY, columns: 30, write: (text: string) => written.push(text) > 0 } as never);
    for (let tick = 1; tick <= 30; tick++) {
      vi.advanceTimersByTime(100);
      line.show(`tick ${tick} of a long line`, 0.5);
    }
    line.clear();
    vi.useRealTimers();
    vi.unstubAllEnvs();
    return written;
  }

  test("on a terminal is one line that fits, and is wiped at the end", () => {
    expect(shown(true).slice(-2)).toEqual(["\r[========        ] tick 30 of\x1b[K", "\r\x1b[K"]);
  });

  test("elsewhere is a plain line now and then", () => {
    expect(shown(false)).toEqual(["tick 10 of a long line\n", "tick 25 of a long line\n"]);
  });
});
