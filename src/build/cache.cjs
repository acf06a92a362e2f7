/**
 * Writes the code caches that load.cjs reads. V8 caches the functions that it has compiled, and reading one takes time
 * whether it is called or not. So two small problems are solved first, and their chunks keep just what those called.
 */

const { readdirSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { setFlagsFromString } = require("node:v8");
const { cacheFile, compile, load, scripts } = require("../../dist/chunks/load.cjs");

const CHUNKS = join(__dirname, "../../dist/chunks");
const OUT = join(CHUNKS, "run");

process.on("exit", () => {
  rmSync(OUT, { recursive: true, force: true });
  // The other chunks keep all their functions.
  setFlagsFromString("--no-lazy");
  for (const name of readdirSync(CHUNKS).filter((each) => each.endsWith(".cjs") && each !== "load.cjs")) {
    const file = join(CHUNKS, name);
    if (!scripts.has(file)) scripts.set(file, compile(file));
  }
  // A cache is valid only under the flags that were set when it was written.
  setFlagsFromString("--lazy");
  for (const [file, script] of scripts) writeFileSync(cacheFile(file), script.createCachedData());
});

load("./library.cjs")
  .solve("paper-1", { set: { n: 100 }, cells: 12, threads: 1 })
  .finally(() => {
    process.argv.push("solve", "welded-beam", "--cells", "12", "--threads", "1", "--out", OUT, "--quiet");
    load("./cli.cjs");
  });
