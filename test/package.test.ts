import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { launch, ROOT, scratch } from "./run/support.js";

const SOURCES = [
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "LICENSE",
  ".gitignore",
  "src",
  "workers",
  "problems",
];
const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];
/** Installing from git fetches the compilers and builds. */
const TIMEOUT = 600_000;

const PROBLEM = `import { defineProblem } from "paretobox";
const square = (value: number): number => value * value;
export default defineProblem({
  variables: { x: [-1, 2] },
  model: { outputs: ["f", "g"], evaluate: async ({ x }) => ({ f: square(x), g: square(x - 1) }) },
  minimize: ["f", "g"],
});`;

const SCRIPT = `import { createEngine, solve } from "paretobox";
const engine = createEngine({ threads: 2 });
await engine.ready;
const formulas = await engine.solve("paper-1");
await engine.close();
const model = await solve("bowls.ts", { threads: 2, cells: 10 });
const xs = [...model.variables.data];
console.log(JSON.stringify({ summaries: [formulas.summary, model.summary], ends: [Math.min(...xs), Math.max(...xs)] }));`;

const TYPED = `import { solve, type Result } from "paretobox";
const result: Result = await solve("paper-1", { cells: 3, set: { n: 4 } });
export const value: number = result.objectives.get(0, 0);
// @ts-expect-error: cells is a number
await solve("paper-1", { cells: "3" });`;

async function run(cwd: string, program: string, ...args: string[]) {
  // Under `npm test`, these would send the inner npm to the outer project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_config_local_prefix|GIT_)/.test(name)),
  );
  const { status, stdout, stderr } = await launch(program, args, { cwd, env });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

function copyOfProject(names: string[]) {
  const at = scratch();
  for (const name of names) cpSync(join(ROOT, name), at(name), { recursive: true });
  return at;
}

async function installAndUse(from: string) {
  const at = scratch({ "package.json": { type: "module" }, "bowls.ts": PROBLEM, "use.js": SCRIPT });
  await run(at(), "npm", ...INSTALL, from);
  const flags = ["--threads", "2", "--cells", "10", "--json"];
  const { folder, ...summary } = JSON.parse(
    await run(at(), at("node_modules/.bin/paretobox"), "solve", "bowls.ts", ...flags),
  );
  const { summaries, ends } = JSON.parse(await run(at(), process.execPath, "use.js"));
  for (const each of [summary, ...summaries]) {
    expect([each.status, each.threads, each.workerBatches > 0]).toEqual(["complete", 2, true]);
  }
  expect(ends).toEqual([expect.closeTo(0, 3), expect.closeTo(1, 3)]);
  expect(readFileSync(at(folder, "report.html"), "utf8")).toContain("<script");
  return at;
}

test("the packed package gives the command, the import and the types", { timeout: TIMEOUT }, async () => {
  // A copy with no build step is packed, since building again would pull dist from under the other tests.
  const copy = copyOfProject([...SOURCES, "dist"]);
  writeFileSync(
    copy("package.json"),
    JSON.stringify({ ...JSON.parse(readFileSync(copy("package.json"), "utf8")), scripts: {} }),
  );
  const archive = (await run(copy(), "npm", "pack", "--silent")).trim();
  const at = await installAndUse(copy(archive));
  writeFileSync(at("typed.ts"), TYPED);
  const compiler = [join(ROOT, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext"];
  await run(at(), process.execPath, ...compiler, "typed.ts", "bowls.ts");
});

test("so does an install from a git URL, which builds it", { timeout: TIMEOUT }, async () => {
  const copy = copyOfProject(SOURCES);
  const git = (...args: string[]) =>
    run(copy(), "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args);
  await git("init", "--quiet");
  await git("add", ".");
  await git("-c", "commit.gpgsign=false", "commit", "--quiet", "--message", "Copy the sources");
  await installAndUse(`git+${pathToFileURL(copy())}`);
});
