import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const PAGES = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? join("docs", name) : []))];
const read = (page) => readFileSync(page, "utf8");

test("the samples in the architecture compile, each in the file that it names", () => {
  const blocks = [...read("docs/architecture.md").matchAll(/```ts\n(\/\/ (\S+)\n)?(.*?)```/gs)];
  expect(blocks.map(([, , file]) => file)).toEqual([expect.any(String), expect.any(String)]);
  const samples = new Map(blocks.map(([, , file, code]) => [resolve(file), code]));
  const { options } = ts.parseJsonConfigFileContent(ts.readConfigFile("tsconfig.json", read).config, ts.sys, ".");
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (file) => samples.get(resolve(file)) ?? readFile(file);
  const program = ts.createProgram([...samples.keys()], options, host);
  const faults = [...samples.keys()].flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))).toEqual([]);
});

test("the files and names by which the architecture follows a run are there", () => {
  const steps = [...read("docs/architecture.md").matchAll(/^\| (.*?) \| `([\w/-]+\.ts)` +\|$/gm)];
  expect(steps.length).toBeGreaterThan(5);
  for (const [, step, file] of steps)
    for (const [, name] of step.matchAll(/`(\w+)`/g)) expect(read(join("src/engine", file)), file).toContain(name);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    if (!existsSync(file)) return true;
    return anchor && ![...read(file).matchAll(/^#+ (.*)$/gm)].some(([, heading]) => anchorOf(heading) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's example of the library runs, and picks a bracket at its limit", () => {
  const [, code] = /```js\n(.*?)```/s.exec(read("README.md"));
  const printed = execFileSync(process.execPath, ["--input-type=module"], { input: code, encoding: "utf8" });
  expect(Number(/mass: ([\d.]+)/.exec(printed)[1])).toBeCloseTo(50, 6);
});
