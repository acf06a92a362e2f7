import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resume, solve } from "../../src/index.js";
import { writeWhole } from "../../src/run/files.js";
import { resumeCommand } from "../../src/run/folder.js";
import { lockFolder } from "../../src/run/lock.js";
import { openRun } from "../../src/run/open.js";
import type { Run } from "../../src/run/summary.js";
import { writeResults } from "../../src/run/write.js";
import { expectSegment, launch, refusal, scratch, SEGMENT } from "./support.js";

const QUICK = { report: false, cells: 10 };

function rowsOf({ table, summary }: Run) {
  return Array.from({ length: table.rows }, (_, index) => {
    const row = new Float64Array(summary.columns.length);
    table.read(index, row);
    return row;
  });
}

describe("a folder that is there already", () => {
  test("is replaced only under force, which removes nothing but the run's own files", async () => {
    const at = scratch({ "notes.txt": "mine", "points-old.csv": "mine" });
    await solve(SEGMENT, { cells: 10, out: at() });
    expect(await refusal(solve(SEGMENT, { out: at() }))).toMatch(/already holds a run.\nReplace it with --force/);
    await solve(SEGMENT, { ...QUICK, out: at(), force: true, format: "npy" });
    expect(readdirSync(at())).toEqual([
      "journal.bin",
      "notes.txt",
      "points-old.csv",
      "points.npy",
      "state.bin",
      "summary.json",
    ]);
  });

  test.each(["points.csv", "summary.json", "state.bin"])(
    "keeps a %s that no run wrote, even under force",
    async (name) => {
      const at = scratch({ [name]: "mine" });
      expect(await refusal(solve(SEGMENT, { out: at(), force: true }))).toContain("is not part of a run");
      expect([readdirSync(at()), readFileSync(at(name), "utf8")]).toEqual([[name], "mine"]);
    },
  );

  test("is not touched by a forced run whose input is bad", async () => {
    const at = scratch();
    await solve(SEGMENT, { ...QUICK, out: at() });
    for (const bad of [{ depth: 3, cells: 3 }, { start: at("none.csv") }, { set: { b: 1 } }, { queue: "not a URL" }]) {
      await refusal(solve(SEGMENT, { out: at(), force: true, ...bad }));
    }
    expect((await openRun(at())).summary.status).toBe("complete");
  });

  test("or a file in its place is named", async () => {
    const at = scratch({ run: "mine" });
    for (const out of [at("run"), at("run", "deeper")]) expect(await refusal(solve(SEGMENT, { out }))).toContain(out);
  });
});

describe("the lock", () => {
  test("lets one writer in at a time", async () => {
    const at = scratch();
    await solve(SEGMENT, { ...QUICK, out: at("run") });
    const release = await lockFolder(at("run"));
    expect(await refusal(resume(at("run")))).toContain(`Process ${process.pid} is writing`);
    expect(await refusal(solve(SEGMENT, { out: at("run"), force: true }))).toContain("is writing");
    cpSync(at("run"), at("copy"), { recursive: true });
    await resume(at("copy"));
    release();
    await resume(at("run"));
  });

  test("of another machine holds until it has been silent for a while", async () => {
    const at = scratch({ ".lock-1-1-1-1-x": "" });
    expect(await refusal(lockFolder(at()))).toContain("another machine");
    utimesSync(at(".lock-1-1-1-1-x"), 0, 0);
    (await lockFolder(at()))();
    expect(readdirSync(at())).toEqual([]);
  });
});

test("a write that fails leaves the old file, and nothing else", async () => {
  const at = scratch({ file: "old" });
  function* pieces() {
    yield "new";
    throw Object.assign(new Error(), { code: "ENOSPC" });
  }
  await expect(writeWhole(at("file"), pieces())).rejects.toThrow("the disk is full");
  expect([readdirSync(at()), readFileSync(at("file"), "utf8")]).toEqual([["file"], "old"]);
});

test("the command that goes on survives a shell", async () => {
  for (const folder of ["runs/beam", "my runs/it's $HOME; `true` *", "größe"]) {
    const { stdout } = await launch("sh", ["-c", resumeCommand(folder).replace("paretobox resume", "printf %s")]);
    expect(stdout).toBe(folder);
  }
  expect(resumeCommand("-x")).toBe("paretobox resume ./-x");
});

describe("tables", () => {
  test.each(["csv", "npy"])("in %s read back to the same doubles, over many pieces", async (format) => {
    const at = scratch();
    const { summary, names } = await solve(SEGMENT, QUICK);
    const [rows, width] = [20_000, summary.columns.length];
    const doubles = fc.sample(fc.double({ noNaN: true }), { seed: 1, numRuns: 1009 }).map((value) => value + 0);
    const read = (row: number, into: Float64Array) =>
      into.forEach((_, j) => (into[j] = doubles[(row * width + j) % 1009]));
    const run = { names, summary: { ...summary, points: rows, options: { format } }, table: { rows, read } };
    await writeResults(at(), run);
    const opened = await openRun(at());
    expect(opened.names).toEqual(names);
    const bytes = (each: Run) => Buffer.concat(rowsOf(each).map((row) => new Uint8Array(row.buffer)));
    expect(bytes(opened).equals(bytes(run))).toBe(true);
  });

  test("in npy follow NumPy's format, and the format can change on resume", async () => {
    const at = scratch();
    const { summary } = await solve(SEGMENT, { ...QUICK, out: at() });
    const lines = readFileSync(at("points.csv"), "utf8").trimEnd().split("\n");
    expect(lines[0]).toBe("near,far,x,y,alpha[near],alpha[far],lambda[floor],_residual,_dominated");
    await resume(at(), { format: "npy" });
    await resume(at());
    const bytes = readFileSync(at("points.npy"));
    const start = 10 + bytes.readUInt16LE(8);
    expect([bytes.toString("hex", 0, 8), start % 64]).toEqual(["934e554d50590100", 0]);
    expect(bytes.toString("latin1", 10, start).replace(/ +\n$/, "")).toBe(
      `{'descr': '<f8', 'fortran_order': False, 'shape': (${summary.points}, 9), }`,
    );
    const numbers = Array.from({ length: (bytes.length - start) / 8 }, (_, i) => bytes.readDoubleLE(start + 8 * i));
    expect(numbers).toEqual(lines.slice(1).join(",").split(",").map(Number));
    expect(existsSync(at("points.csv"))).toBe(false);
  });

  test("quote a name with a comma, and open after a spreadsheet has saved them", async () => {
    const at = scratch();
    const subject_to = { floor: "y >= i - j for i in 2..2 for j in 1..1" };
    await solve({ ...SEGMENT, subject_to }, { ...QUICK, out: at() });
    const [text, before] = [readFileSync(at("points.csv"), "utf8"), await openRun(at())];
    expect(text).toMatch(/,"lambda\[floor\[2, ?1\]\]",/);
    const separated = text.replace(/"[^"]*"|,/g, (part) => (part === "," ? ";" : part));
    writeFileSync(at("points.csv"), `\ufeff${separated.replaceAll(".", ",").replaceAll("\n", "\r\n")}`);
    expect(rowsOf(await openRun(at("points.csv")))).toEqual(rowsOf(before));
  });

  test.each(["csv", "npy"] as const)("in %s that are cut short or missing are refused", async (format) => {
    const at = scratch();
    await solve(SEGMENT, { ...QUICK, format, out: at() });
    truncateSync(at(`points.${format}`), 500);
    expect(await refusal(openRun(at()))).toContain(`points.${format}`);
    rmSync(at(`points.${format}`));
    expect(await refusal(openRun(at()))).toContain("paretobox resume");
  });

  test("need a summary that this version can read", async () => {
    const at = scratch();
    expect(await refusal(openRun(at()))).toContain("is not a run's folder");
    expect(await refusal(resume(at()))).toContain("has no saved state");
    for (const [text, message] of [
      ["{", "cannot be read"],
      ["null", "is not the summary"],
      ['{"versions":{"format":2}}', "A newer version"],
    ]) {
      writeFileSync(at("summary.json"), text);
      expect(await refusal(openRun(at()))).toContain(message);
    }
  });
});

describe("given starts", () => {
  test.each([
    ["a plain table", "x,y\n0.5,1.5\n"],
    ["another order and case, with decimal commas", "Y;label;X\r\n1,5;first;0,5\r\n"],
    ["UTF-16 with tabs", Buffer.from("\ufeffx\ty\n0.5\t1.5\n", "utf16le")],
    ["no header", "0.5, 1.5\n"],
  ])("are read from %s", async (_, table) => {
    const at = scratch({ "plain.csv": "x,y\n0.5,1.5\n", "starts.csv": table });
    const [plain, result] = await Promise.all(
      ["plain.csv", "starts.csv"].map((name) => solve(SEGMENT, { start: at(name), starts: 0 })),
    );
    expectSegment(result, 2, 100);
    expect(result.variables.data).toEqual(plain.variables.data);
  });

  test.each(["csv", "npy"] as const)("may be the points.%s that the run replaces", async (format) => {
    const at = scratch();
    await solve(SEGMENT, { ...QUICK, format, out: at() });
    const options = { report: false, start: at(`points.${format}`), starts: 0, set: { a: 3 }, out: at(), force: true };
    expectSegment(await solve(SEGMENT, options), 3, 100);
  });

  test("that lack a variable or a row are refused", async () => {
    const at = scratch({ "short.csv": "x,z\n1,2\n", "empty.csv": "x,y\n" });
    expect(await refusal(solve(SEGMENT, { start: at("short.csv") }))).toContain('no column for "y"');
    expect(await refusal(solve(SEGMENT, { start: at("empty.csv") }))).toContain("empty.csv");
  });

  test("and the folder that a file names lie beside that file", async () => {
    const at = scratch();
    mkdirSync(at("project"));
    writeFileSync(at("project", "p.json"), JSON.stringify({ ...SEGMENT, options: { start: "s.csv", out: "run" } }));
    writeFileSync(at("project", "s.csv"), "x,y\n1,1\n");
    await solve(at("project", "p.json"), QUICK);
    expect(existsSync(at("project", "run", "points.csv"))).toBe(true);
  });
});
