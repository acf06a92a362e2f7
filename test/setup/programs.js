/** Where the programs that the tests need are. Plain JavaScript, because it runs before anything is built. */

import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const MAC_BROWSERS = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** @param {string} path */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** @param {string} name @returns {string | undefined} */
export function findOnPath(name) {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file)).find(isProgram);
}

export function findFirefox() {
  return (
    ["firefox", "firefox-esr"].map(findOnPath).find(Boolean) ||
    ["/Applications/Firefox.app/Contents/MacOS/firefox"].find(isProgram)
  );
}

/** CHROMIUM_PATH if it is set; else the first on PATH, in /Applications, or in Playwright's cache. */
export function findChromium() {
  const chosen = process.env.CHROMIUM_PATH;
  if (chosen && !isProgram(chosen)) throw new Error(`CHROMIUM_PATH is ${chosen}, which is not a program.`);
  return (
    chosen ||
    BROWSER_NAMES.map(findOnPath).find(Boolean) ||
    [...MAC_BROWSERS, chromium.executablePath()].find(isProgram)
  );
}
