import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { renderReport } from "../../src/report/page.js";
import { scratch } from "../run/support.js";
import { launchFirefox } from "../setup/browser.js";
import { brokenCurve } from "./runs.js";

test("in Firefox, a reader picks a design, sets a limit, and compares two", async () => {
  const at = scratch({ "page.html": Buffer.concat(renderReport([brokenCurve()]).map((piece) => Buffer.from(piece))) });
  const browser = await launchFirefox();
  onTestFinished(() => browser.close());
  const [page, faults] = [await browser.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  const text = (selector) => page.$eval(selector, (found) => found.innerText);
  // The page's policy forbids the code that Puppeteer's own waiting needs.
  const until = (selector, wanted) => expect.poll(() => text(selector), { timeout: 20_000 }).toMatch(wanted);
  const click = async (selector) => {
    const [x, y] = await page.$eval(selector, (found) => {
      found.scrollIntoView({ block: "center" });
      const { left, top, width, height } = found.getBoundingClientRect();
      return [left + width / 2, top + height / 2];
    });
    await page.mouse.click(x, y);
  };

  await page.goto(`${pathToFileURL(at("page.html"))}#where=cost::`);
  await until("#figure[aria-busy=false]", /cost/);
  await click("#figure .scatterlayer .point:nth-child(26)");
  await until("#rates", "1 more of cost buys 1.5 more gain");
  await click("input[aria-label='Upper limit of cost']");
  await page.keyboard.type("0.405\n");
  await until("#count", "41 of 82");
  await click("#steps button:nth-child(3)");
  await until("#pinned", "Row 26");
  await click("#steps button:nth-child(2)");
  await until("#details h2", "Row 27");
  await click("#steps button:nth-child(3)");
  await until("#pinned", /0\.26 \+0\.01 \(4%\)/);
  expect(faults).toEqual([]);
});
