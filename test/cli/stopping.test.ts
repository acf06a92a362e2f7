import { existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { resume, solve } from "../../src/index.js";
import { randomStream } from "../../src/manifold/random.js";
import { openRun } from "../../src/run/open.js";
import { appearance, expectSameTable, launch, MAIN, paretobox, refusal, scratch, until } from "../run/support.js";

/** Its points are long, so the journal is written several times within a short run. */
const LONG = {
  parameters: { n: 2000 },
  variables: { x: { size: "n", bounds: [-5, 5] } },
  minimize: { f: "sum(x[i]^2 for i in 1..n)", g: "sum((x[i] - 1)^2 for i in 1..n)" },
  options: { cells: 400, format: "npy", report: false },
};
const ENDLESS = ["paper-1", "--cells", "3000", "--format", "npy", "--no-report"];

const locks = (folder: string) =>
  existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith(".lock")) : [];
const sizeOf = (file: string) => statSync(file, { throwIfNoEntry: false })?.size ?? 0;

test("after SIGKILL at 20 seeded moments, and a torn journal, resume gives the same bytes", async () => {
  const at = scratch({ "long.json": LONG });
  const whole = paretobox(["solve", at("long.json"), "--out", at("whole")]);
  await appearance(at("whole", "state.bin"));
  const began = performance.now();
  expect((await whole).status).toBe(0);
  const lasted = performance.now() - began;

  const random = randomStream(20);
  for (let kills = 0; kills < 20;) {
    // The solve is killed, then the resume of it, and then the resume of that.
    for (const args of [
      ["solve", at("long.json"), "--out"],
      ["resume", "--threads", "1"],
      ["resume", "--threads", "3"],
    ]) {
      const stale = locks(at("run"));
      const running = paretobox([...args, at("run")]);
      const hasBegun = () =>
        existsSync(at("run", "state.bin")) && locks(at("run")).some((name) => !stale.includes(name));
      await until(() => hasBegun() || running.child.exitCode !== null);
      await Promise.race([sleep(random() * lasted * (args[0] === "solve" ? 1 : 0.5)), running]);
      running.child.kill("SIGKILL");
      const { status, signal, stderr } = await running;
      expect(signal ?? status, stderr).toBeOneOf(["SIGKILL", 0]);
      kills += Number(signal !== null);
      if (existsSync(at("run", "points.npy"))) expectSameTable(at("run"), at("whole"), "points.npy");
      const journal = at("run", "journal.bin");
      if (random() < 0.5 && existsSync(journal))
        truncateSync(journal, Math.floor(Math.sqrt(random()) * sizeOf(journal)));
    }
    await resume(at("run"));
    expectSameTable(at("run"), at("whole"), "points.npy");
    expect(readdirSync(at("run"))).toEqual(readdirSync(at("whole")));
    rmSync(at("run"), { recursive: true });
  }
});

test.each(["SIGINT", "SIGTERM"] as const)("%s writes the points so far, and says how to go on", async (signal) => {
  const at = scratch();
  const running = paretobox(["solve", ...ENDLESS, "--out", at()]);
  try {
    await until(() => sizeOf(at("journal.bin")) > 50_000);
    expect(await refusal(resume(at()))).toContain(`Process ${running.child.pid} is writing`);
  } finally {
    running.child.kill(signal);
  }
  expect(await running).toMatchObject({ status: 130, stdout: expect.stringContaining(`paretobox resume ${at()}`) });
  const { summary, table } = await openRun(at());
  expect([summary.status, table.rows > 10, locks(at())]).toEqual(["interrupted", true, []]);
});

test("a second Ctrl-C ends a process that the first cannot", async () => {
  const at = scratch({
    "p.mjs": `import { writeFileSync } from "node:fs";
      writeFileSync("loading", "");
      await new Promise(() => setInterval(() => {}, 1000));`,
  });
  const running = paretobox(["solve", "p.mjs"], { cwd: at() });
  await appearance(at("loading"));
  const presses = setInterval(() => running.child.kill("SIGINT"), 400);
  expect((await running.finally(() => clearInterval(presses))).signal).toBe("SIGINT");
});

test("a disk that fills ends the run ready to resume", async () => {
  const at = scratch({ "long.json": LONG });
  await solve(LONG, { out: at("whole") });
  // A limit on the size of files, in blocks of 512 bytes, fails a write part of the way just as a full disk does.
  const args = [
    "-c",
    'ulimit -f 2000; exec "$@"',
    "sh",
    process.execPath,
    MAIN,
    "solve",
    at("long.json"),
    "--out",
    at("run"),
  ];
  const { status, stderr } = await launch("sh", args);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/Cannot write .*\nThe work so far is saved.*paretobox resume/),
  ]);
  expect(readdirSync(at("run"))).toEqual(["journal.bin", "state.bin"]);
  expect(sizeOf(at("run", "journal.bin"))).toBeGreaterThan(500_000);
  await resume(at("run"));
  expectSameTable(at("run"), at("whole"), "points.npy");
});

test("a run that is about to outgrow memory stops, and takes the advice that it gives", async () => {
  const at = scratch({ "long.json": LONG });
  const env = { ...process.env, PARETOBOX_MEMORY_MB: "100" };
  const { status, stdout } = await paretobox(["solve", at("long.json"), "--cells", "100000", "--out", at()], { env });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/memory is running out. Lower --cells.*paretobox resume/),
  ]);
  expect((await resume(at(), { cells: 10 })).summary).toMatchObject({ status: "complete", pieces: 1 });
});

test("a queue that cannot be reached leaves the run ready to resume, and its password nowhere", async () => {
  const at = scratch();
  const server = createServer((socket) => socket.destroy());
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `redis://:opensesame@127.0.0.1:${(server.address() as { port: number }).port}`;
  const flags = ["--cells", "5", "--no-report", "--queue", url, "--out", at()];
  const { status, stdout, stderr } = await paretobox(["solve", "paper-1", ...flags]).finally(() => server.close());
  expect([status, stderr]).toEqual([1, expect.stringContaining(`paretobox resume ${at()}`)]);
  expect((await resume(at())).summary.status).toBe("complete");
  expect([stdout, stderr, ...readdirSync(at()).map((name) => readFileSync(at(name), "latin1"))].join()).not.toContain(
    "opensesame",
  );
});
