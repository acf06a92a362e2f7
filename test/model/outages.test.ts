import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ModelError, resume, solve } from "../../src/index.js";
import { expectSameTable, paretobox, until } from "../run/support.js";
import { commandModel, evaluate, expectWholeFront, isRunning, moduleModel, outputs, PROBLEM } from "./support.js";

const OPTIONS = { threads: 1, allowCommand: true, report: false };
const IS_UP = 'process.getBuiltinModule("fs").existsSync(new URL("up", import.meta.url))';

describe("an outage", () => {
  test.concurrent.for([
    ["throws from its 11th call on", `if (call > 10 && !${IS_UP}) throw new Error("no licence")`, /no licence/],
    ["throws late in the run", `if (call > 150 && !${IS_UP}) throw new Error("no licence")`, /no licence/],
    ["gives NaN late in the run", `if (call > 150 && !${IS_UP}) return { a: NaN, b: NaN }`, /NaN/],
  ] as const)("of a model that %s fails the run, which resumes to the same bytes", async ([, fault, reason]) => {
    const { file, folder, write } = moduleModel(fault);
    const [out, calm] = [join(folder, "run"), join(folder, "calm")];
    const error = await solve(file, { ...OPTIONS, out }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ModelError);
    expect(error.message).toMatch(/stopped working[^]*paretobox resume/);
    expect(error.reason).toMatch(reason);
    // Resuming too early must not save the failures either.
    await expect(resume(out)).rejects.toThrow(ModelError);
    write("up", "");
    expect((await resume(out)).summary).toMatchObject({ status: "complete", failedEvaluations: 0 });
    await solve(file, { ...OPTIONS, out: calm });
    expectSameTable(out, calm);
  });

  test("that is soon over leaves no mark on the points", async () => {
    let calls = 0;
    const flaky = (input) => (++calls > 60 && calls < 66 ? Promise.reject(new Error("busy")) : evaluate(input));
    const [disturbed, calm] = await Promise.all(
      [flaky, evaluate].map((each) => solve({ ...PROBLEM, model: { outputs, evaluate: each } })),
    );
    expect(disturbed.summary).toMatchObject({ failedEvaluations: 5, evaluations: calls });
    expect(disturbed.variables.data).toEqual(calm.variables.data);
  });
});

describe("a command that answers twice", () => {
  const later = (answer: string) =>
    `if (call === 40) { await new Promise((go) => setTimeout(go, 30)); console.log(JSON.stringify(${answer})); await new Promise((go) => setTimeout(go, 10)); }`;

  test("with the same line is asked again, and no value is wrong", async () => {
    const [twice, once] = [commandModel("", { after: later("evaluate(input)") }), commandModel()];
    const [result, calm] = await Promise.all([twice, once].map(({ file }) => solve(file, OPTIONS)));
    expect(result.summary.warnings.join()).toMatch(/a second answer|more than one line/);
    expect(result.objectives.data).toEqual(calm.objectives.data);
  });

  test("with another line fails the run, and none of its answers is kept", async () => {
    const { file, folder } = commandModel("", { after: later("{ a: 0, b: 0 }") });
    const out = join(folder, "run");
    await expect(solve(file, { ...OPTIONS, out })).rejects.toThrow("more answers than it was asked for");
    expect(existsSync(out)).toBe(false);
  });

  test("after a resume loses only what it has said since", async () => {
    const { file, folder } = commandModel("", { after: later("{ a: 0, b: 0 }").replace("40", "152") });
    const [out, journal] = [join(folder, "run"), join(folder, "run", "journal.bin")];
    await solve(file, { ...OPTIONS, out, maxEvaluations: 60 });
    const saved = statSync(journal).size;
    await expect(resume(out, OPTIONS)).rejects.toThrow("more answers than it was asked for");
    expect(statSync(journal).size).toBe(saved);
    expectWholeFront(await resume(out, OPTIONS));
  });
});

describe.runIf(process.platform !== "win32")("a simulator that a module starts", () => {
  const CHILDREN = 'process.getBuiltinModule("child_process")';
  /** Where there is `timeout`, it takes the simulator out of the shell's process group. */
  const SHELL = JSON.stringify(
    "$(command -v timeout >/dev/null && echo timeout 60) sh -c 'echo $$ > pid; exec sleep 60' > out.txt && echo done",
  );
  const IN_FOLDER = '{ cwd: new URL(".", import.meta.url) }';
  const WAYS = [
    ["exec", `await new Promise((go) => ${CHILDREN}.exec(${SHELL}, ${IN_FOLDER}, go))`],
    ["execFileSync", `${CHILDREN}.execFileSync("sh", ["-c", ${SHELL}], ${IN_FOLDER})`],
  ];
  const simulatorIn = (folder: string) =>
    existsSync(join(folder, "pid")) ? Number(readFileSync(join(folder, "pid"), "utf8")) : 0;

  test.each(WAYS)(
    "by %s ends at the timeout, and the command exits",
    async (_, start) => {
      const { file, folder } = moduleModel(`if (call === 20) ${start}`, { model: "timeout: 1," });
      const { status } = await paretobox(["solve", file, "--threads", "1", "--no-report"], { cwd: folder });
      expect([status, simulatorIn(folder) > 0, isRunning(simulatorIn(folder))]).toEqual([0, true, false]);
    },
    30_000,
  );

  test.each(WAYS)("by %s ends when the run is killed outright", async (_, start) => {
    const { file, folder } = moduleModel(`if (call === 20) ${start}`);
    const run = paretobox(["solve", file, "--threads", "1"], { cwd: folder });
    await until(() => simulatorIn(folder) > 0);
    run.child.kill("SIGKILL");
    await expect.poll(() => isRunning(simulatorIn(folder)), { timeout: 10_000 }).toBe(false);
  });

  test("prints to standard error, and not into the JSON", async () => {
    const { file, folder } = moduleModel(`if (call === 20) ${CHILDREN}.execSync("echo meshing", { stdio: "inherit" })`);
    const { stdout, stderr } = await paretobox(["solve", file, "--json", "--no-report"], { cwd: folder });
    expect([JSON.parse(stdout).status, stderr]).toEqual(["complete", expect.stringContaining("meshing")]);
  });
});

test("each process of a module has a threadId of its own, and none is the main thread", async () => {
  const threads = 'process.getBuiltinModule("worker_threads")';
  const { file, calls } = moduleModel(
    `note(process.pid, { id: ${threads}.threadId, isMain: ${threads}.isMainThread })`,
  );
  await solve(file, { threads: 2 });
  const seen = calls().filter((call) => "id" in call);
  expect(seen.some(({ isMain }) => isMain)).toBe(false);
  expect(new Set(seen.map(({ id }) => id)).size).toBe(new Set(seen.map(({ pid }) => pid)).size);
});
