/** Digests that tell whether a model's code is still the same. None depends on where files lie. */

import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ProblemError } from "./error.js";
import { crypto } from "./lazy.js";
import type { ModelDescription } from "./problem.js";

export const SCRIPT = /\.[cm]?[jt]sx?$/;
const RELATIVE_IMPORT = /\b(?:from|import|require|new\s+URL)\s*(?:\(\s*)?["'`](\.\.?\/[^"'`\n]*)["'`]/g;
const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cts", ".cjs", ".json"];
const CHUNK_BYTES = 1 << 20;

export function digestOf(value: unknown): string {
  const text = JSON.stringify(value, (_, item) => (item === Infinity ? "inf" : item === -Infinity ? "-inf" : item));
  return crypto().createHash("sha256").update(text).digest("hex");
}

export function codeDigest(code: ModelDescription["code"], ofFile = fileDigest): string {
  if (code.kind === "module") return digestOf([...moduleFiles(code.path, ofFile).values()]);
  // What an inline function closes over cannot be seen, so no two loads of one count as the same.
  if (code.kind === "inline") return crypto().randomUUID();
  if (code.kind === "external") return "external";
  const root = code.files && resolve(code.folder, code.files.folder);
  const copied = root
    ? filesIn(root).flatMap((name) => (isFile(join(root, name)) ? [[name, ofFile(join(root, name))]] : []))
    : [];
  return digestOf([
    ...code.command.map((word, i) => {
      // A bare program name is looked up on the PATH, not in the folder.
      if (i === 0 && !/[/\\]/.test(word)) return word;
      const [, flag = "", name] = /^(--?[\w-]+=)?(.*)$/s.exec(word)!;
      const path = resolve(code.folder, name);
      return isFile(path) ? [flag, ofFile(path)] : word;
    }),
    ...copied,
  ]);
}

/** The paths within a simulator's folder, each folder before its files. Runs that lie in it are no part of it. */
export function filesIn(root: string, inner = ""): string[] {
  return readdirSync(join(root, inner), { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const name = inner ? `${inner}/${entry.name}` : entry.name;
      if (!entry.isDirectory()) return [name];
      return isFile(join(root, name, "state.bin")) ? [] : [name, ...filesIn(root, name)];
    });
}

/** The digest of a module and of each file that it reaches by literal relative paths, in the order they are met. */
export function moduleFiles(path: string, ofFile = fileDigest): Map<string, string> {
  const digests = new Map([[path, ofFile(path)]]);
  for (const file of digests.keys()) {
    if (!SCRIPT.test(file)) continue;
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)) {
      const target = resolve(dirname(file), specifier);
      // TypeScript has people write "./physics.js" for physics.ts.
      const stems = [target, target.replace(/\.([cm]?)js$/, ".$1ts"), join(target, "index")];
      const found = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending)).find(isFile);
      if (found && !digests.has(found)) digests.set(found, ofFile(found));
    }
  }
  return digests;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** In chunks, since a command may name a mesh or a program of any size. */
export function fileDigest(path: string): string {
  const hash = crypto().createHash("sha256");
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let length; (length = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } catch (cause) {
    throw new ProblemError(`Cannot read ${path}: ${(cause as Error).message}`, { cause });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return hash.digest("hex");
}
