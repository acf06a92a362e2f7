/**
 * Runs the chunks of the bundle, each from the bytecode that the build stored beside it, so that little is parsed at
 * start-up. Node 20 takes such a code cache only for scripts, which is why the chunks are CommonJS.
 */

const { closeSync, fstatSync, openSync, readSync, statSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const modules = new Map();
/** By file, for cache.cjs. */
const scripts = new Map();
let buffer = Buffer.allocUnsafeSlow(2 ** 20);

/** Valid until the next call. All files go through one buffer, since touching new memory takes longer than reading. */
function read(filename) {
  const descriptor = openSync(filename);
  try {
    const { size } = fstatSync(descriptor);
    if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(size);
    let length = 0;
    for (let more = size; more > 0; length += more) more = readSync(descriptor, buffer, length, size - length);
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * V8 accepts a cache from another release or build of Node with the same V8, and then crashes. So a cache is named after
 * the program that made it, and any other Node finds none and compiles the source.
 */
function cacheFile(filename) {
  return `${filename}.${process.version}-${process.platform}-${process.arch}-${statSync(process.execPath).size}.cache`;
}

function cacheOf(filename) {
  try {
    return read(cacheFile(filename));
  } catch {
    return undefined;
  }
}

function compile(filename) {
  const source = read(filename).toString("latin1");
  return new Script(source, { filename, cachedData: cacheOf(filename) });
}

/** `require`, for a chunk. A cached script cannot say `import()`, so it is lent this file's. */
function load(name) {
  if (modules.has(name)) return modules.get(name).exports;
  // Node goes through all the exports of a built-in module at every `require`, so those are kept here too.
  const module = { exports: name.startsWith("./") ? {} : require(name) };
  modules.set(name, module);
  if (name.startsWith("./")) {
    const filename = join(__dirname, name);
    scripts.set(filename, compile(filename));
    scripts.get(filename).runInThisContext()(module.exports, load, module, filename, (specifier) => import(specifier));
  }
  return module.exports;
}

module.exports = { cacheFile, compile, load, scripts };
