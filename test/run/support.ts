import { spawn, type SpawnOptions } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { ProblemError, type Result } from "../../src/index.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/src/cli/main.js");
export const INDEX = new URL("../../dist/src/index.js", import.meta.url).href;

/** The front is x in [0, a] with y = 1, where 2 y - lambda = 0 and the weight of `near` is 1 - x / a. */
export const SEGMENT = {
  parameters: { a: 2 },
  variables: { x: [-5, 5], y: [-5, 5] },
  minimize: { near: "x^2 + y^2" },
  maximize: { far: "-(x - a)^2 - y^2" },
  subject_to: { floor: "y >= 1" },
};

/** Checks that a result is the whole of SEGMENT's front, with no gap above 2.5 cells. */
export function expectSegment({ variables, summary }: Result, a: number, cells: number) {
  const xs = Array.from({ length: summary.points }, (_, i) => variables.get(i, 0)).sort((p, q) => p - q);
  expect(summary.status).toBe("complete");
  expect(xs[0]).toBeCloseTo(0, 3);
  expect(xs.at(-1)).toBeCloseTo(a, 3);
  for (let i = 0; i < xs.length; i++) {
    expect(variables.get(i, 1)).toBeCloseTo(1, 6);
    const [p, q] = [xs[Math.max(0, i - 1)], xs[i]];
    expect(Math.max(q ** 2 - p ** 2, (p - a) ** 2 - (q - a) ** 2)).toBeLessThan((2.5 * a ** 2) / cells);
  }
}

/** A folder with these files, which goes when the test ends. An object is written as JSON. */
export function scratch(files: Record<string, string | Buffer | object> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "paretobox-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const isData = typeof content !== "string" && !Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isData ? JSON.stringify(content) : content);
  }
  return (...parts: string[]) => join(folder, ...parts);
}

export function expectSameTable(folder: string, reference: string, file = "points.csv") {
  const [found, wanted] = [folder, reference].map((each) => readFileSync(join(each, file)));
  expect(wanted.length).toBeGreaterThan(200);
  expect(found.equals(wanted), `${folder} has the table of ${reference}`).toBe(true);
}

export async function refusal(work: Promise<unknown>) {
  const error = await work.then(
    () => "it was accepted",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ProblemError);
  return error.message as string;
}

export function launch(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name]!.on("data", (piece) => (output[name] += piece));
  const ended = new Promise<typeof output & { status: number | null; signal: string | null }>((resolve, reject) =>
    child.on("error", reject).on("close", (status, signal) => resolve({ ...output, status, signal })),
  );
  return Object.assign(ended, { child });
}

export function paretobox(args: string[], options?: SpawnOptions) {
  return launch(process.execPath, [MAIN, ...args], options);
}

export async function until(holds: () => boolean) {
  while (!holds()) await sleep(2);
}

export function appearance(path: string) {
  return until(() => existsSync(path));
}
