import { type Browser, chromium } from "playwright-core";
import puppeteer from "puppeteer-core";
import { findChromium, findFirefox } from "./programs.js";

/** Headless Chromium with WebGL in software, so that 3-D views draw on a machine without a GPU. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("No Chromium found. Run `node test/setup/install.js`, or set CHROMIUM_PATH.");
  return chromium.launch({
    executablePath,
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-accelerated-2d-canvas",
      "--disable-gpu-compositing",
      "--disable-quic",
    ],
  });
}

/** The system's own Firefox. Playwright drives only its own build, or the very newest. */
export async function launchFirefox() {
  const executablePath = findFirefox();
  if (!executablePath) throw new Error("No Firefox found. Run `node test/setup/install.js`.");
  return puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: { width: 1280, height: 1000 } });
}
