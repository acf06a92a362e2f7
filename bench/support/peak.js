/** Loaded before a command, to report the process's peak memory in bytes on descriptor 3. */

import { readFileSync, writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

/** On Linux, maxRSS starts from the size of the process that launched this one. */
function peakKilobytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync("/proc/self/status", "latin1"))[1]);
}

if (isMainThread) process.on("exit", () => writeSync(3, String(1024 * peakKilobytes())));
