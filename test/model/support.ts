/** One small problem in every form that a model can take, with faults to order. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import type { Result } from "../../src/index.js";

export const CELLS = 12;
export const PROBLEM = { variables: { x: [-1, 2], y: [-1, 1] }, minimize: ["a", "b"], options: { cells: CELLS } };
export const outputs = ["a", "b"];
export const evaluate = ({ x, y }: Record<string, number>) => ({ a: x * x + y * y, b: (x - 1) ** 2 + y * y });

/** The Pareto set is the segment from (0, 0) to (1, 0), on which sqrt(a) + sqrt(b) = 1. */
export function expectWholeFront({ summary, objectives }: Pick<Result, "summary" | "objectives">) {
  expect(summary.status).toBe("complete");
  const points = Array.from({ length: summary.points }, (_, p) => [objectives.get(p, 0), objectives.get(p, 1)]);
  for (const [a, b] of points) expect(Math.sqrt(a) + Math.sqrt(b)).toBeCloseTo(1, 3);
  for (let t = 0; t <= 1; t += 1 / 64) {
    const nearest = Math.min(...points.map(([a, b]) => Math.hypot(a - t * t, b - (1 - t) ** 2)));
    expect(nearest * CELLS).toBeLessThan(1.5);
  }
}

const root = mkdtempSync(join(tmpdir(), "paretobox-model-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** Counts calls over all threads and processes, in a file that also lists who was called and where. */
const PRELUDE = (log: string) => `
import { appendFileSync, readFileSync } from "node:fs";
import { spawn } from "node:child_process";
const evaluate = ${evaluate};
const note = (pid, input) => appendFileSync(${JSON.stringify(log)}, JSON.stringify({ pid, ...input }) + "\\n");
const count = (input) => (note(process.pid, input), readFileSync(${JSON.stringify(log)}, "utf8").split("\\n").length - 1);
const helper = () => note(spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], { stdio: "ignore" }).pid, {});
`;

function workplace() {
  const folder = mkdtempSync(join(root, "case-"));
  const log = join(folder, "calls.log");
  writeFileSync(log, "");
  const write = (name: string, text: string) => (writeFileSync(join(folder, name), text), join(folder, name));
  const calls = (): Record<string, number>[] =>
    JSON.parse(`[${readFileSync(log, "utf8").trim().replaceAll("\n", ",")}]`);
  return { folder, log, write, calls };
}

/** `fault` is code that sees `input`, and the number of this `call`. It may return another answer. */
export function moduleModel(fault = "", { ending = "mjs", model = "" } = {}) {
  const place = workplace();
  const code = `${PRELUDE(place.log)}
export default { ...${JSON.stringify(PROBLEM)}, model: { outputs: ["a", "b"], ${model}
  async evaluate(input${ending === "ts" ? ": Record<string, number>" : ""}) { const call = count(input); ${fault}; return evaluate(input); } } };`;
  const file = place.write(`problem.${ending}`, code);
  return { ...place, file, code: file };
}

/** `after` runs once the answer is printed. */
export function commandModel(fault = "", { after = "", model = {} } = {}) {
  const place = workplace();
  const code = place.write(
    "model.mjs",
    `${PRELUDE(place.log)}
import { createInterface } from "node:readline";
for await (const line of createInterface({ input: process.stdin })) {
  const input = JSON.parse(line);
  const call = count(input);
  ${fault};
  console.log(JSON.stringify(evaluate(input)));
  ${after};
}`,
  );
  const problem = { ...PROBLEM, model: { outputs, command: [process.execPath, "model.mjs"], ...model } };
  return { ...place, code, file: place.write("problem.json", JSON.stringify(problem)) };
}

/** A process that has ended but has not been waited for yet does not count. */
export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}
