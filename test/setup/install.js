/** Runs before `npm test`: installs whichever of Chromium, Firefox and redis-server is missing, or says what to install. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { findChromium, findFirefox, findOnPath } from "./programs.js";

/** @param {string[]} words */
function run(...words) {
  console.error(`> ${words.join(" ")}`);
  return spawnSync(words[0], words.slice(1), { stdio: "inherit" }).status === 0;
}

let listsAreFresh = false;

/** @param {string} name */
function apt(name) {
  if (!findOnPath("apt-get")) return;
  // Without a terminal nobody can type a password, so sudo must fail and not wait.
  const sudo = process.getuid?.() === 0 ? [] : process.stdin.isTTY ? ["sudo"] : ["sudo", "-n"];
  const aptGet = [...sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-o", "DPkg::Lock::Timeout=300"];
  listsAreFresh ||= run(...aptGet, "update");
  run(...aptGet, "install", "--yes", "--no-install-recommends", name);
}

/** Ubuntu's chromium is a snap, which neither starts in a container nor reads pages from /tmp. */
const isUbuntu = () => existsSync("/etc/os-release") && /^ID=ubuntu$/m.test(readFileSync("/etc/os-release", "utf8"));

function downloadChromium() {
  const cli = join(dirname(createRequire(import.meta.url).resolve("playwright-core/package.json")), "cli.js");
  run(process.execPath, cli, "install", ...(isUbuntu() ? ["--with-deps"] : []), "chromium");
}

const NEEDS = [
  {
    find: findChromium,
    ways: [() => isUbuntu() || apt("chromium"), downloadChromium],
    advice: "Install Chromium or Chrome, and put it on PATH or name it in CHROMIUM_PATH.",
  },
  {
    find: findFirefox,
    ways: [
      () => apt(isUbuntu() ? "firefox" : "firefox-esr"),
      () => findOnPath("brew") && run("brew", "install", "--cask", "firefox"),
    ],
    advice: "Install Firefox, and put it on PATH.",
  },
  {
    find: () => findOnPath("redis-server"),
    ways: [() => apt("redis-server"), () => findOnPath("brew") && run("brew", "install", "redis")],
    advice: "Install Redis, and put redis-server on PATH.",
  },
];

for (const { find, ways, advice } of NEEDS) {
  for (const install of ways) if (!find()) install();
  if (find()) continue;
  console.error(`The tests need a program that could not be installed. ${advice}`);
  process.exitCode = 1;
}
