/** Drives a report in Chromium. Each test opens a page, and fails if that page logs an error or makes a request. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { solve } from "../../dist/src/index.js";
import { launchBrowser } from "../setup/browser.js";

export const folder = mkdtempSync(join(tmpdir(), "paretobox-"));
export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
let browser: Browser;
export let page: Page;
let faults: string[];

beforeAll(async () => void (browser = await launchBrowser()));
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

export const bytesOf = (html: (string | Uint8Array)[]) => Buffer.concat(html.map((piece) => Buffer.from(piece)));

export async function open(
  html: (string | Uint8Array)[],
  fragment = "",
  device: object = { viewport: { width: 1280, height: 1000 } },
) {
  writeFileSync(join(folder, "page.html"), bytesOf(html));
  const url = pathToFileURL(join(folder, "page.html")).href;
  faults = [];
  page = await browser.newPage({ ...device, offline: true });
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  await page.goto(url + fragment);
  await drawn();
}

export const drawn = () => page.waitForSelector("#figure[aria-busy=false]");
export const text = (selector: string) => page.innerText(selector);
export const traces = () =>
  page.$eval("#figure", (figure: HTMLElement & { data }) => JSON.parse(JSON.stringify(figure.data)));
export const named = async (name: string) => (await traces()).filter((trace) => trace.name === name);

export async function choose(menu: string, value: string) {
  await page.getByLabel(menu, { exact: true }).selectOption(value);
  await drawn();
}

export async function marker(index: number): Promise<[number, number]> {
  const box = await page.locator("#figure .scatterlayer .point").nth(index).boundingBox();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

/** Drags from above the first of the parallel axes to its middle. */
export async function brushUpperHalf(axes: number) {
  await page.locator("#parallel").scrollIntoViewIfNeeded();
  const { x, y, width } = await page.locator("#parallel").boundingBox();
  await page.mouse.move(x + width / axes / 2, y + 30);
  await page.mouse.down();
  await page.mouse.move(x + width / axes / 2, y + 115, { steps: 2 });
  await page.mouse.up();
  await drawn();
}

export async function download(): Promise<string[][]> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const lines = readFileSync(await file.path(), "utf8").trimEnd();
  return lines.split("\n").map((line) => line.split(","));
}

/** A scene knows what is under the mouse only where it has drawn something, so this also shows that it has. */
export async function clickInScene() {
  const { x, y, width, height } = await page.locator("#figure").boundingBox();
  await page.mouse.click(x + width / 2 - 30, y + height / 2 - 20, { delay: 100 });
  await page.waitForSelector("#details h2:text-matches('^Row')");
  await drawn();
  const cells = await page.$$eval("#details tr", (rows) => rows.map((row) => row.innerText.split("\t")));
  return Object.fromEntries(cells.map(([name, value]) => [name, Number(value)]));
}

export async function solved(problem, fragment = "", options = {}) {
  const out = mkdtempSync(join(folder, "run-"));
  await solve(problem, { threads: 1, out, ...options });
  await open([readFileSync(join(out, "report.html"))], fragment);
}

export async function press(name: string) {
  await page.getByRole("button", { name, exact: true }).click();
  await drawn();
}
