/** Whole processes: the command, and the Python peers. */

import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const MAIN = here("../../dist/src/cli/main.js");
export const problemPath = (name) => here(`../problems/${name}`);

let [folder, count] = [undefined, 0];

/** A new path in a temporary folder. */
export function scratch(ending = "") {
  folder ??= mkdtempSync(join(tmpdir(), "paretobox-bench-"));
  return join(folder, `${++count}${ending}`);
}

export function removeScratch() {
  if (folder) rmSync(folder, { recursive: true, force: true });
  folder = undefined;
}

let launcher;

export async function run(program, args, options) {
  launcher ??= fork(here("launcher.js"));
  launcher.channel.ref();
  launcher.send([program, args, options]);
  const [result] = await once(launcher, "message");
  launcher.unref();
  launcher.channel.unref();
  if (result.status === 0) return result;
  throw new Error(`${program} ${args.join(" ")}: ${result.stderr?.trim() || result.error || result.signal}`);
}

/**
 * `paretobox solve` with these arguments, and the flags in `node` for Node itself. Gives its seconds, its summary and its
 * table, and if asked its peak bytes.
 */
export async function command(args, { peak = false, node = [] } = {}) {
  const out = scratch();
  const preload = peak ? ["--import", new URL("peak.js", import.meta.url).href] : [];
  const words = [...node, ...preload, MAIN, "solve", ...args.map(String), "--out", out, "--quiet"];
  const { seconds, output } = await run(process.execPath, words, { stdio: ["ignore", "pipe", "pipe", "pipe"] });
  const summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const rows = summary.options.format === "npy" ? readNpy(join(out, "points.npy")) : readCsv(join(out, "points.csv"));
  rmSync(out, { recursive: true });
  return { seconds, summary, rows, peak: Number(output[3]) };
}

export const BINARY = ["--format", "npy", "--no-report"];

/** Runs a peer with one BLAS thread, and with the kernels that OpenBLAS itself picks for this processor. */
export async function python(script, args = [], input = undefined) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  const words = [here(`../peers/${script}`), ...args.map(String)];
  try {
    const { stdout, seconds } = await run(process.env.PYTHON ?? "python3", words, {
      env,
      input: JSON.stringify(input),
    });
    return { seconds, ...JSON.parse(stdout || "{}") };
  } catch (error) {
    if (!/ENOENT|ModuleNotFoundError/.test(error.message)) throw error;
    const advice = "The peers need python3 with NumPy, SciPy and, for one suite, BoTorch. Name another in PYTHON.";
    throw new Error(advice, { cause: error });
  }
}

export function readNpy(path) {
  const bytes = readFileSync(path);
  const start = 10 + bytes.readUInt16LE(8);
  const [, rows, width] = /\((\d+), (\d+)\)/.exec(bytes.toString("latin1", 10, start)).map(Number);
  const numbers = new Float64Array(bytes.buffer, bytes.byteOffset + start, rows * width);
  return Array.from({ length: rows }, (_, row) => numbers.subarray(row * width, (row + 1) * width));
}

function readCsv(path) {
  const [, ...lines] = readFileSync(path, "utf8").trimEnd().split("\n");
  return lines.map((line) => Float64Array.from(line.split(","), Number));
}
