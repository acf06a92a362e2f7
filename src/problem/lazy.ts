/** Libraries that not every problem needs. `require` loads them at first use without making the caller async. */

import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const yaml = (): typeof import("yaml") => require("yaml");
export const csv = (): typeof import("csv-parse/sync") => require("csv-parse/sync");
export const crypto = (): typeof import("node:crypto") => require("node:crypto");
