/** What a run assumes of its machine: the disk, the memory, the cores and Node's version. */

import * as fs from "node:fs";
import * as promises from "node:fs/promises";
import os from "node:os";
import { basename, dirname, join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { availableCores, defaultThreads, memoryLimit } from "../../src/machine.js";
import { report, scale, solve, sweep } from "../../src/index.js";
import { launch, MAIN, refusal, ROOT, scratch, SEGMENT } from "./support.js";

vi.mock("node:fs", async (original) => {
  const all = await original<typeof fs>();
  return { ...all, mkdirSync: vi.fn(all.mkdirSync), readFileSync: vi.fn(all.readFileSync) };
});
vi.mock("node:fs/promises", async (original) => {
  const all = await original<typeof promises>();
  return { ...all, open: vi.fn(all.open), rename: vi.fn(all.rename) };
});
const real = { ...process.getBuiltinModule("fs"), ...process.getBuiltinModule("fs/promises") };
afterEach(() => void vi.resetAllMocks().restoreAllMocks().unstubAllEnvs());

const QUICK = { cells: 10, threads: 1, report: false };

test.runIf(process.platform !== "win32")(
  "each file is on the disk before its name, and its name before the next",
  async () => {
    const [at, steps] = [scratch(), [] as string[]];
    vi.mocked(promises.open).mockImplementation(async (path, flags) => {
      const handle = await real.open(path, flags);
      handle.sync = handle.datasync = async () => void steps.push(`sync ${basename(String(path))}`);
      return handle;
    });
    vi.mocked(promises.rename).mockImplementation((from, to) => {
      steps.push(`name ${basename(String(to))}`);
      return real.rename(from, to);
    });
    await solve(SEGMENT, { ...QUICK, out: at("runs", "run") });
    expect(steps.slice(0, 2).sort()).toEqual([`sync ${basename(at())}`, "sync runs"].sort());
    expect(steps).toContain("sync journal.bin");
    for (const file of ["state.bin", "points.csv", "summary.json"]) {
      // Drafts are written side by side, so another one may be synced at any time.
      const own = steps.filter((step) => !step.endsWith(".unfinished") || step.includes(file));
      expect(own.join()).toMatch(new RegExp(`sync ${file}.unfinished.*name ${file},(sync journal.bin,)?sync run`));
    }
  },
);

test("a read-only file system is named by every command that makes a folder", async () => {
  const at = scratch();
  await solve(SEGMENT, { ...QUICK, out: at("run") });
  vi.mocked(fs.mkdirSync).mockImplementation((path, options) => {
    // As Node reports it.
    const code = options || !real.existsSync(dirname(String(path))) ? "ENOENT" : "EROFS";
    throw Object.assign(new Error(code), { code });
  });
  const out = at("a", "b", "c");
  for (const work of [
    () => solve(SEGMENT, { ...QUICK, out }),
    () => sweep(SEGMENT, { ...QUICK, vary: { a: [1] }, out }),
    () => scale(SEGMENT, { cells: 10, threads: [1], repeats: 1, out }),
    () => report(at("run"), { out }),
  ]) {
    expect(await refusal(work())).toContain("read-only");
  }
});

describe("the machine", () => {
  function pretend(platform: string, files: Record<string, string> = {}, quota = 0) {
    vi.spyOn(process, "platform", "get").mockReturnValue(platform as never);
    vi.spyOn(process, "constrainedMemory").mockReturnValue(quota);
    vi.spyOn(os, "freemem").mockReturnValue(1e8);
    vi.spyOn(os, "totalmem").mockReturnValue(16e9);
    vi.spyOn(os, "availableParallelism").mockReturnValue(64);
    vi.mocked(fs.readFileSync).mockImplementation(
      (path) => files[String(path)] ?? real.readFileSync(join(ROOT, "none")),
    );
  }

  test("has its caches to spare, on macOS and on Linux", () => {
    pretend("darwin");
    expect(memoryLimit() / 16e9).toBeCloseTo(1, 2);
    pretend("linux", { "/proc/meminfo": "MemFree: 100000 kB\nMemAvailable: 8000000 kB\n" });
    expect(memoryLimit()).toBeGreaterThan(8e9);
    expect(memoryLimit()).toBeLessThan(10e9);
  });

  test("gives no more memory or threads than a container allows, unless the user says so", () => {
    pretend("linux", {}, 2 ** 28);
    expect([memoryLimit(), defaultThreads()]).toEqual([2 ** 28, 4]);
    vi.stubEnv("PARETOBOX_MEMORY_MB", "32768");
    expect([memoryLimit(), defaultThreads()]).toEqual([2 ** 35, 64]);
  });

  test.each([
    ["0::/\n", { "cpu.max": "150000 100000\n" }, 2],
    ["0::/\n", { "cpu.max": "max 100000\n" }, 64],
    ["0::/pod/box\n", { "pod/cpu.max": "300000 100000\n", "pod/box/cpu.max": "max 100000\n" }, 3],
    ["4:cpu,cpuacct:/docker/1\n", { "cpu/cpu.cfs_quota_us": "400000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 4],
    ["4:cpu:/\n", { "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, 64],
  ])("in the control group %j with %j has %i cores", (group, files, cores) => {
    const paths = Object.entries(files).map(([name, text]) => [`/sys/fs/cgroup/${name}`, text]);
    pretend("linux", { "/proc/self/cgroup": group, ...Object.fromEntries(paths) });
    expect(availableCores()).toBe(cores);
  });
});

test.each([
  ["CRLF", "1,2\r\n", ",".repeat(23e6), "over the limit"],
  ["Windows-1252", "\x80,\x80\n", "\0", "not a text file"],
])("a large table in %s is refused within a small heap", async (_, line, end, message) => {
  const table = Buffer.from(line.repeat(4e6) + end, "latin1");
  const at = scratch({ "t.csv": table, "p.json": { ...SEGMENT, parameters: { a: { csv: "t.csv" } } } });
  const { stderr } = await launch(process.execPath, ["--max-old-space-size=96", MAIN, "check", at("p.json")]);
  expect(stderr).toContain(message);
});

test("no version of Node that is allowed is one that a dependency rules out", () => {
  const manifest = (folder: string) => JSON.parse(real.readFileSync(join(ROOT, folder, "package.json"), "utf8"));
  const rangesOf = (text: string) =>
    text.split("||").map((range) => {
      const [major, minor = 0] = range.match(/\d+/g)!.map(Number);
      return { from: 1000 * major + minor, to: range.includes("^") ? 1000 * major + 999 : Infinity };
    });
  const allows = (text: string, version: number) =>
    rangesOf(text).some(({ from, to }) => from <= version && version <= to);
  const { engines, dependencies } = manifest(".");
  const needs = Object.keys(dependencies).flatMap((name) => manifest(`node_modules/${name}`).engines?.node ?? []);
  const versions = Array.from({ length: 500 }, (_, i) => 1000 * (18 + Math.floor(i / 50)) + (i % 50));
  // The last two are for zlib.crc32 and process.getBuiltinModule.
  for (const need of [...needs, "^20.15 || >=22.2", "^20.16 || >=22.3"]) {
    expect(
      versions.filter((version) => allows(engines.node, version) && !allows(need, version)),
      need,
    ).toEqual([]);
  }
});
