import { describe, expect, it } from "vitest";
import { renderReport } from "../../src/report/page.js";
import { PHONE, choose, drawn, marker, named, open, page, press, solved, text } from "./page.js";
import { brokenCurve, makeRun } from "./runs.js";

describe("the figures of a design", () => {
  it("have no slack that is not known, and no price before convergence", async () => {
    await solved("problems/models/wing.ts", "#point=2", { maxEvaluations: 40 });
    expect(await text("#details")).not.toMatch(/slack of|is worth/i);
  });

  it("have no price at an end, where the weights are not unique", async () => {
    await solved("welded-beam", "#point=1");
    expect(await text("#active")).toContain("bending");
    expect(await text("#active")).not.toContain("is worth");
    await page.evaluate(() => (location.hash = "point=100"));
    await page.waitForSelector("#active:has-text('is worth')");
    expect(await text("#special")).toMatch(/From cost = [\d.]+ .*on, \w+ is /);
  });

  it("keep the mark of a point that has not converged, among several runs", async () => {
    const runs = [brokenCurve({ label: "a" }), brokenCurve({ label: "b", load: 2 }, { options: { tolerance: 1e-20 } })];
    await open(renderReport(runs));
    expect((await named("b, not converged"))[0].marker.symbol).toMatch(/-open$/);
    await choose("Add a limit on", "_run");
    await choose("Run is", "2");
    expect(await text("#count")).toBe("82 of 164 points selected");
  });
});

describe("the controls", () => {
  it("keep what is typed, the click that follows, and the focus", async () => {
    await open(renderReport([brokenCurve({ load: 20 })]), "#where=cost:5:10");
    await page.getByLabel("Lower limit of cost").fill("6");
    await page.keyboard.press("Tab");
    await drawn();
    await page.keyboard.type("12");
    await page.getByRole("button", { name: "Most gain" }).click({ delay: 150 });
    await page.waitForSelector("#details h2:text('Row 42')");
    expect(page.url()).toContain("where=cost:6:12&");

    await page.evaluate(() => (location.hash = ""));
    await page.waitForSelector("#details h2:text('Choose a point')");
    await page.getByRole("button", { name: "Most gain" }).press("Enter");
    await page.waitForSelector("#details h2:text('Row 82')");
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Most gain");
  });

  it("say what is wrong with a link, and that a design is outside the limits", async () => {
    await open(renderReport([brokenCurve()]), "#x=cots&where=gain:2:1&where=t:a&point=3&colour=t");
    expect(await text("#notices")).toMatch(/"colour"[^]*"cots"[^]*lower limit of gain is above[^]*"t:a"/);
    expect(await text("#outside")).toContain("outside the limits");
  });

  it("keep a zoom over a reload, and Back undoes it", async () => {
    const range = () => page.$eval("#figure", (figure: HTMLElement & { layout }) => figure.layout.xaxis.range);
    await open(renderReport([brokenCurve()]));
    const [from, to] = [await marker(5), await marker(30)];
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 3 });
    await page.mouse.up();
    await page.waitForFunction(() => location.hash.includes("zoom="));
    await page.reload();
    await drawn();
    expect(await range()).toEqual([expect.closeTo(0.05, 1), expect.closeTo(0.3, 1)]);
    await page.goBack();
    await expect.poll(async () => (await range())[1]).toBeGreaterThan(1);
  });

  it("name each of many labels, in the colour and in a limit", async () => {
    const labels = Array.from({ length: 12 }, (_, i) => `kind${i}`);
    const variables = [{ name: "kind", type: "choice", labels, lower: 1, upper: 12 }];
    const grid = { space: "objective", lower: [0, 0], width: [1, 1] };
    const write = (row, into) => into.set([row, -row, 1 + (row >> 1), 0.5, 0.5]);
    await open(
      renderReport([makeRun("kinds", { objectives: ["f", "g"], variables, grid, rows: 24, write })]),
      "#color=kind",
    );
    expect(await page.locator(".legendtext").allTextContents()).toEqual(labels);
    await choose("Add a limit on", "kind");
    await page.getByLabel("kind is").selectOption({ label: "kind7" });
    await page.waitForSelector("#count:text('2 of 24')");
  });

  it("let a finger scroll over the parallel coordinates, and bring a tapped design into sight", async () => {
    await open(renderReport([brokenCurve({ rows: 10 })]), "", { ...PHONE, viewport: { width: 390, height: 640 } });
    await page.touchscreen.tap(...(await marker(2)));
    await page.waitForSelector("#details h2:text('Row 3')");
    await expect.poll(async () => (await page.locator("#details h2").boundingBox()).y).toBeLessThan(500);
    await page.locator("#parallel").scrollIntoViewIfNeeded();
    const [{ y }, before] = [await page.locator("#parallel").boundingBox(), await page.evaluate(() => scrollY)];
    const finger = await page.context().newCDPSession(page);
    for (const [step, type] of ["touchStart", "touchMove", "touchMove", "touchMove", "touchEnd"].entries())
      await finger.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: step < 4 ? [{ x: 60, y: y + 50 + 35 * step }] : [],
      });
    await expect.poll(() => page.evaluate(() => scrollY)).toBeLessThan(before);
    expect(page.url()).not.toContain("where");
  });
});

describe("comparing designs", () => {
  it("goes from a limit to the table, the pins and a zoom", async () => {
    await open(renderReport([brokenCurve()]));
    await choose("Add a limit on", "cost");
    await page.getByLabel("Upper limit of cost").fill("0.405");
    await press("Sort by gain");
    await press("Sort by gain");
    expect(await text("#designs h2")).toBe("41 selected designs");
    await page.locator("#designs td button").first().click();
    await drawn();
    for (const name of ["Pin", "Next", "Pin", "Zoom to selection"]) await press(name);
    expect(await text("#details h2")).toBe("Row 40");
    expect(await text("#pinned")).toMatch(/cost\s+0\.4\s+0\.39 -0\.01 \(-2\.5%\)/);
    expect(await text("#pinned")).not.toContain("spare");
    expect(page.url()).toContain("zoom=-0.02:0.42");
  });

  it("draws their profiles over each other, with a parameter of the same length", async () => {
    const problem = {
      parameters: { wanted: [1, 3, 2, 5, 4, 0] },
      variables: { x: { size: 6, bounds: [0, 5], unit: "kW" } },
      minimize: { miss: "sum((x[i] - wanted[i])^2 for i in 1..6)", size: "sum(x[i]^2 for i in 1..6)" },
    };
    await solved(problem, "#point=1&pin=50");
    const lines = await page.$eval("#chart", (chart: HTMLElement & { data }) =>
      chart.data.map(({ name, y }) => [name, y[3]]),
    );
    expect(lines).toEqual([
      ["x, row 1", expect.closeTo(5, 3)],
      ["x, row 50", expect.any(Number)],
      ["wanted", 5],
    ]);
    expect(await page.textContent("#chart .ytitle")).toBe("[kW]");
  });
});
