/** Libraries that not every problem needs. `require` loads them at first use without making the caller async. */

import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Even a cached `require` resolves its path again, which shows on a small file. */
function lazily<T>(name: string): () => T {
  let library: T | undefined;
  return () => (library ??= require(name) as T);
}

export const yaml = lazily<typeof import("yaml")>("yaml");
export const csv = lazily<typeof import("csv-parse/sync")>("csv-parse/sync");
export const crypto = lazily<typeof import("node:crypto")>("node:crypto");
