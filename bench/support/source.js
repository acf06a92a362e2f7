/** The bundle exports the public API only. This gives the exports of any source files, bundled in the same way. */
import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";
import { EXTERNAL, ownLogsOnly, ROOT, sourceUrls } from "../../src/build/bundle.js";

let count = 0;

/** `paths` start at the project's root, as `src/linalg/plan.ts` does. */
export async function importSource(...paths) {
  return (await bundleSource(...paths)).exports;
}

/** The same, with `sourceAt`, which gives the source file of a profiler's frame, or "". */
export async function bundleSource(...paths) {
  const file = join(ROOT, "dist", `source-${process.pid}-${count++}.js`);
  const entry = {
    name: "entry",
    resolveId: (id) => (id === "entry" ? id : null),
    load: (id) =>
      id === "entry" ? paths.map((path) => `export * from ${JSON.stringify(join(ROOT, path))};`).join("") : null,
  };
  const plugins = [entry, sourceUrls(dirname(file))];
  await build({
    input: "entry",
    platform: "node",
    external: EXTERNAL,
    onLog: ownLogsOnly,
    plugins,
    output: { file, codeSplitting: false },
  });
  const { href } = pathToFileURL(file);
  let source = "";
  const sources = readFileSync(file, "utf8")
    .split("\n")
    .map((line) => (source = /^\/\/(?:#region)? (src\/\S+)/.exec(line)?.[1] ?? source));
  return {
    exports: await import(href).finally(() => rmSync(file)),
    sourceAt: ({ url, lineNumber }) => (url === href ? sources[lineNumber] : ""),
  };
}
