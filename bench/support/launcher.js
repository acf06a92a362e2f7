/**
 * Starts processes for the benchmark. A fork write-protects all of its parent's memory, so a solve in the process that
 * had just started a peer would be timed with a page fault on every page that it touches.
 */

import { spawnSync } from "node:child_process";
import { performance } from "node:perf_hooks";

process.on("message", ([program, args, options]) => {
  const start = performance.now();
  const { status, signal, stdout, stderr, output, error } = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    ...options,
  });
  process.send({
    status,
    signal,
    stdout,
    stderr,
    output,
    error: error?.message,
    seconds: (performance.now() - start) / 1000,
  });
});
