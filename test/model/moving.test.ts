import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { problemDigest } from "../../src/problem/identity.js";
import { pick, resume, sweep } from "../../src/index.js";
import { loadProblem } from "../../src/problem/load.js";
import { scratch } from "../run/support.js";
import { evaluate, expectWholeFront, outputs, PROBLEM } from "./support.js";

const DATA = { ...PROBLEM, parameters: { c: 1 } };
const MODULE = `import { evaluate } from "./physics.mjs";\nexport default { ...${JSON.stringify(DATA)}, model: { outputs: ["a", "b"], evaluate } };\n`;
const FILES = {
  "physics.mjs": `export const evaluate = ${evaluate};\n`,
  "module.mjs": MODULE,
  "serve.mjs": `import { createInterface } from "node:readline";\nconst evaluate = ${evaluate};
for await (const line of createInterface({ input: process.stdin })) console.log(JSON.stringify(evaluate(JSON.parse(line))));`,
  "command.json": JSON.stringify({ ...DATA, model: { outputs, command: [process.execPath, "serve.mjs"] } }),
};

test.each(["module.mjs", "command.json"])("the runs of %s go on after their project has moved", async (file) => {
  const at = scratch();
  mkdirSync(at("old"));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(at("old", name), text);
  const options = { threads: 1, allowCommand: true, report: false };
  await sweep(at("old", file), { ...options, vary: { c: [1, 2] }, maxEvaluations: 40, out: at("old", "runs") });
  renameSync(at("old"), at("new"));
  expectWholeFront(await resume(at("new", "runs", "c=1"), options));
  const { cases } = await sweep(at("new", file), { ...options, vary: { c: [1, 2] }, out: at("new", "runs") });
  expect(cases.map(({ status, skipped }) => `${status} ${skipped}`)).toEqual(["complete true", "complete false"]);
  renameSync(at("new"), at("third"));
  expect((await pick(at("third", "runs", "c=2"), { allowCommand: true })).variables.x).toBeCloseTo(0.5, 3);
});

const PHYSICS =
  'export const unit = "m // s";\nconst slashes = /\\/\\/ a/;\nexport function evaluate({ x }) {\n  return { a: x, b: `${x /* 1 */} b`.length };\n}\n';

test.each([
  ["a comment", (text) => `// Checked.\n${text.replace("{\n", "{ /* x */\n")}`, true],
  ["CRLF and a byte-order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`, true],
  ["tabs", (text) => text.replace("  return", "\n\treturn"), true],
  ["a string", (text) => text.replace("// s", "// h"), false],
  ["a pattern", (text) => text.replace("/ a/", "/ b/"), false],
  ["a template", (text) => text.replace(" b`", "  b`"), false],
  ["a line break that ends a statement", (text) => text.replace("return { a: x, b: ", "return\n{ a: x, b: "), false],
])("to a worker, is a module the same with %s?", async (_, change, isSame) => {
  const at = scratch({ "module.mjs": MODULE, "physics.mjs": PHYSICS });
  const { source } = await loadProblem(at("module.mjs"));
  const before = problemDigest(source);
  writeFileSync(at("physics.mjs"), change(readFileSync(at("physics.mjs"), "utf8")));
  expect(problemDigest(source) === before).toBe(isSame);
});
