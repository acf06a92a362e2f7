/** The cores and the memory that this process may count on, within a container's quotas. */

import { readFileSync } from "node:fs";
import os from "node:os";
import { posix } from "node:path";

const CGROUPS = "/sys/fs/cgroup";
/** A thread's heap, with its copy of the code and room for a small problem. */
const THREAD_BYTES = 2 ** 26;

export function defaultThreads(): number {
  const byMemory = Math.floor(memoryQuota() / THREAD_BYTES);
  return Math.max(1, Math.min(availableCores(), byMemory));
}

/** Node 20 counts the cores that the process may run on, but not the share of their time that it gets. */
export function availableCores(): number {
  return Math.min(os.availableParallelism(), Math.ceil(cpuQuota()));
}

/** The bytes that this process could hold in all. PARETOBOX_MEMORY_MB, if set, is taken at its word. */
export function memoryLimit(): number {
  return statedMemory() ?? Math.min(memoryQuota(), process.memoryUsage.rss() + reclaimableMemory());
}

export function spareMemory(): number {
  return memoryLimit() - process.memoryUsage.rss();
}

function statedMemory(): number | undefined {
  const megabytes = Number(process.env.PARETOBOX_MEMORY_MB);
  return megabytes > 0 ? megabytes * 2 ** 20 : undefined;
}

function memoryQuota(): number {
  return statedMemory() ?? (process.constrainedMemory() || Infinity);
}

/** What is free, and the caches that the system would give up. macOS and the BSDs tell only the first, which is tiny. */
function reclaimableMemory(): number {
  if (process.platform === "win32") return os.freemem();
  const kilobytes = /^MemAvailable:\s*(\d+)/m.exec(systemFile("/proc/meminfo"))?.[1];
  return kilobytes ? 1024 * Number(kilobytes) : os.totalmem() - process.memoryUsage.rss();
}

/** In cores: the least quota of this process's control group and those above it, in version 2 or 1 of cgroups. */
function cpuQuota(): number {
  const membership = systemFile("/proc/self/cgroup");
  const quotas = [
    ...withAncestors(/^0::(\/.*)$/m.exec(membership)?.[1]).map((group) => systemFile(`${CGROUPS}${group}/cpu.max`)),
    ...withAncestors(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(\/.*)$/m.exec(membership)?.[1]).map((group) =>
      ["quota", "period"].map((part) => systemFile(`${CGROUPS}/cpu${group}/cpu.cfs_${part}_us`)).join(" "),
    ),
  ].map((text) => text.trim().split(/\s+/).map(Number));
  return Math.min(...quotas.map(([quota, period]) => (quota > 0 && period > 0 ? quota / period : Infinity)));
}

function withAncestors(group?: string): string[] {
  if (group === undefined) return [];
  return group === "/" ? [""] : [group, ...withAncestors(posix.dirname(group))];
}

/** Empty where the system has no such file. */
function systemFile(path: string): string {
  try {
    return process.platform === "linux" ? readFileSync(path, "latin1") : "";
  } catch {
    return "";
  }
}
