import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const aboveSources = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** The folder of package.json. Built code lies one level deeper than its source, in dist. */
export const packageRoot: string = existsSync(join(aboveSources, "package.json"))
  ? aboveSources
  : resolve(aboveSources, "..");
