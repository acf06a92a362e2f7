/** The sources as chunks in dist/chunks, the small files that start them, the report's scripts and the schema. */

import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

import { build } from "rolldown";
import { parseSync, Visitor } from "rolldown/utils";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const CHUNKS = join(ROOT, "dist/chunks");

/** These read files of their own, or are large and seldom needed. Every other library is bundled. */
export const EXTERNAL = ["bullmq", "highs", "ioredis", "jiti", "ndarray-linear-solve", "piscina"];

const ENTRIES = {
  cli: "src/cli/main.ts",
  library: "src/index.ts",
  pool: "workers/entry.ts",
  model: "workers/model.ts",
};
const CLIENTS = ["main", "scale"];

/** A module's `import.meta.url` stays that of its source, so that it finds the same files bundled or not. */
export function sourceUrls(folder) {
  const handler = (code, id) => {
    const path = JSON.stringify(relative(folder, id).replaceAll("\\", "/"));
    return code.replaceAll("import.meta.url", `new URL(${path}, import.meta.url).href`);
  };
  return { name: "source-urls", transform: { filter: { code: "import.meta.url" }, handler } };
}

/** What yargs imports, and would take longer to load than it takes to parse: Unicode's tables of widths, and `assert`. */
const STAND_INS = {
  "string-width": "export default (text) => text.length;",
  assert: `export function strictEqual(a, b) { if (a !== b) throw new Error(a + " is not " + b); }
    export function notStrictEqual(a, b) { if (a === b) throw new Error("Unexpected " + a); }`,
};
const standIns = {
  name: "stand-ins",
  resolveId: { filter: { id: /^(string-width|assert)$/ }, handler: (id) => `\0stand-in:${id}` },
  load: { filter: { id: /^\0stand-in:/ }, handler: (id) => STAND_INS[id.split(":")[1]] },
};

/** See load.cjs. */
const lentImports = {
  name: "lent-imports",
  renderChunk(code) {
    if (!code.includes("import(")) return null;
    const ends = [];
    const visitor = new Visitor({ ImportExpression: ({ start }) => ends.unshift(start + "import".length) });
    visitor.visit(parseSync("chunk.cjs", code).program);
    return ends.reduce((text, end) => `${text.slice(0, end)}Module${text.slice(end)}`, code);
  },
};

/** What the bundler has to say about a library cannot be mended here. */
export function ownLogsOnly(level, log, report) {
  if (!log.id?.includes("node_modules")) report(level, log);
}

/** A chunk as load.cjs takes it: one function, in ASCII, which needs no decoding and half the memory. */
function asScript(code) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `(function (exports, require, module, __filename, importModule) {${code.replace(/[^\0-~]/g, escape)}\n})`;
}

function write(file, text, mode) {
  const path = join(ROOT, "dist", file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${text}\n`, { mode });
}

function writeEntries(exports) {
  const load = (up, name) => `require("${up}/chunks/load.cjs").load("./${name}.cjs")`;
  // As CommonJS the command spares Node its loader of ES modules.
  write("src/cli/package.json", '{ "type": "commonjs" }');
  write("src/cli/main.js", `#!/usr/bin/env node\n${load("../..", "cli")};`, 0o755);
  write("workers/entry.cjs", `module.exports = ${load("..", "pool")}.runJob;`);
  write("workers/model.cjs", `${load("..", "model")};`);
  write(
    "src/index.js",
    `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);
try {
  require.resolve("../chunks/load.cjs");
} catch (cause) {
  throw new Error("paretobox needs its own files. Mark it as external in your bundler, and install it beside the bundle.", { cause });
}
export const { ${exports.join(", ")} } = ${load("..", "library")};`,
  );
}

function writeLicences(chunks) {
  const ids = chunks.flatMap(({ moduleIds }) => moduleIds.map((id) => id.replaceAll("\\", "/")));
  const folders = new Set(ids.flatMap((id) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : license}`;
  });
  write("chunks/LICENSES.txt", ["The chunks include these libraries.", ...notices].join(`\n\n${"-".repeat(80)}\n\n`));
}

/** A page opened from disk cannot import files, so each of its scripts is one file. */
function bundleClient(name) {
  const output = { file: join(ROOT, `dist/client/${name}.js`), format: "iife", strict: true, comments: false };
  return build({ cwd: ROOT, input: `src/report/client/${name}.ts`, output });
}

async function writeSchema() {
  const { output } = await build({ cwd: ROOT, input: "src/api/schema.ts", write: false });
  const { SCHEMA } = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
  write("problem.schema.json", JSON.stringify(SCHEMA, null, 2));
}

/** Each `import()` of a source file starts a chunk, which is loaded at first use. */
export async function bundle() {
  const { output: chunks } = await build({
    cwd: ROOT,
    input: ENTRIES,
    platform: "node",
    external: EXTERNAL,
    onLog: ownLogsOnly,
    plugins: [sourceUrls(CHUNKS), standIns, lentImports],
    output: {
      format: "cjs",
      strict: true,
      comments: false,
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name]-[hash].cjs",
    },
    write: false,
  });
  rmSync(CHUNKS, { recursive: true, force: true });
  for (const { fileName, code } of chunks) write(`chunks/${fileName}`, asScript(code));
  copyFileSync(new URL("load.cjs", import.meta.url), join(CHUNKS, "load.cjs"));
  writeEntries(chunks.find(({ fileName }) => fileName === "library.cjs").exports);

  writeLicences(chunks);
  await Promise.all([...CLIENTS.map(bundleClient), writeSchema()]);
}
