import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { report, solve } from "../../dist/src/index.js";
import { renderReport, renderScaleReport } from "../../src/report/page.js";
import {
  PHONE,
  brushUpperHalf,
  bytesOf,
  choose,
  clickInScene,
  download,
  drawn,
  folder,
  marker,
  named,
  open,
  page,
  solved,
  text,
  traces,
} from "./page.js";
import { brokenCurve, sites, sphere } from "./runs.js";

describe("discrete choices", () => {
  const problem = {
    parameters: { density: { wood: 1e4, steel: 3.01e4 } },
    variables: { material: { values: ["wood", "steel"] }, t: { bounds: [1, 4], unit: "mm" } },
    let: { area: { formula: "2 * t", unit: "mm²" } },
    minimize: { mass: { formula: "density[material] * t", unit: "kg" }, cost: "1e5 / (density[material] * t)" },
    subject_to: { thin: "t <= 3" },
  };

  it("have their own colours and lines, and units, formulas and the proof are shown", async () => {
    const out = join(folder, "choices");
    await solve(problem, { cells: 20, threads: 1, out, report: false });
    await open([readFileSync((await report(out)).file)]);
    const [[wood], [steel]] = [await named("material = wood"), await named("material = steel")];
    expect([Math.max(...wood.x), Math.min(...steel.x)].map((mass) => mass > 30_050)).toEqual([false, true]);
    expect(wood.marker.color).not.toBe(steel.marker.color);
    expect(await page.textContent(".xtitle")).toBe("mass [kg] (minimize)");
    expect(await page.locator(".xtick").allTextContents()).toContain("40,000");
    expect(await text("#proof")).toMatch(/The front is|Every choice/);

    // The two patches touch, and are still not joined.
    await choose("Colour", "");
    expect(await page.locator("#figure .js-line").count()).toBe(2);
    await choose("material", "1");
    expect((await download()).slice(1).map((row) => row[2])).toEqual(wood.x.map(() => "wood"));
    await page.getByRole("button", { name: "Least cost" }).click();
    await drawn();
    expect(await text("#rates")).toBe("This piece of the front ends here: less cost takes a jump.");
    const details = await text("#details");
    const t = Math.max(...wood.x) / 1e4;
    expect(details).toContain("material\twood");
    expect(Number(/area\t(\S+) mm²/.exec(details)[1])).toBeCloseTo(2 * t, 4);
    expect(Number(/thin\t(\S+)/.exec(details)[1])).toBeCloseTo(3 - t, 4);
    await choose("y", "slack[thin]");
    expect(Math.max(...(await named("Pareto points"))[0].y)).toBeCloseTo(2, 6);
  });
});

describe("two objectives", () => {
  it("show the gap, describe a clicked design, and download a brushed selection", async () => {
    await open(renderReport([brokenCurve()]));
    expect(await page.locator("#figure .js-line").count()).toBe(2);
    expect([await page.textContent(".xtitle"), await page.textContent(".ytitle")]).toEqual([
      "cost (minimize)",
      "gain (maximize)",
    ]);

    await page.mouse.click(...(await marker(25)));
    await page.waitForSelector("#rates");
    expect(await text("#details")).toContain("t\t0.25");
    expect(await text("#rates")).toBe("Here, 1 more of cost buys 1.5 more gain.");
    expect(await text("#active")).toMatch(/stress.*0\.833 of cost, or 1\.25 of gain\nspare is at its upper bound, 3/);
    await choose("Give up", "1");
    expect(await text("#rates")).toBe("Here, 1 less of gain buys 0.667 less cost.");

    await page.getByRole("button", { name: "Least cost" }).click();
    await drawn();
    expect(await text("#rates")).toBe("No point of this run has less cost.");

    await brushUpperHalf(4);
    expect(await text("#count")).toBe("41 of 82 points selected");
    expect(Math.min(...(await named("Pareto points"))[0].x)).toBe(0.6);
    const [header, ...rows] = await download();
    expect(header.slice(0, 4)).toEqual(["cost", "gain", "t", "spare"]);
    expect(rows).toHaveLength(41);
    for (const [, gain, t] of rows.map((row) => row.map(Number))) expect(gain).toBe(2 * t - t * t);

    await page.reload();
    await drawn();
    expect(await text("#count")).toBe("41 of 82 points selected");
    await page.click("#clear");
    await drawn();
    expect(await text("#count")).toBe("82 of 82 points selected");
  });

  it("fit a phone, where a tap picks a point", async () => {
    await open(renderReport([brokenCurve({ rows: 10 })]), "", PHONE);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    await page.touchscreen.tap(...(await marker(2)));
    await page.waitForSelector("#details h2:text('Row 3')");
  });

  it("from a real run have the slope of the closed form", async () => {
    const problem = { variables: { run: [-1, 3] }, minimize: { f: "run^2", g: "(run - 2)^2" } };
    await solve(problem, { out: join(folder, "real"), threads: 1 });
    await open([readFileSync(join(folder, "real", "report.html"))], "#point=40");
    const x = Number(/run\t(\S+)/.exec(await text("#details"))[1]);
    expect(Number(/buys (\S+) less g/.exec(await text("#rates"))[1]) * (x / (2 - x))).toBeCloseTo(1, 1);
    expect(await page.locator("#figure .js-line").count()).toBe(1);
  });
});

describe("shapes", () => {
  it("of a bifurcation diagram are a line with its folds", async () => {
    await solved("reactor", "#x=Da&y=conversion", { starts: 20 });
    expect(await page.locator("#figure .js-line").count()).toBe(1);
    expect((await named("Folds"))[0].y.sort()).toEqual([expect.closeTo(0.25, 5), expect.closeTo(0.75, 5)]);
  });

  it.each([
    ["three objectives", "paper-1"],
    ["a sphere", { variables: { x: { size: 3, bounds: [-2, 2] } }, zeros: { H: "norm(x) - 1.7" } }],
  ])("of %s are a surface", async (_, problem) => {
    await solved(problem, "", { cells: 10 });
    const [{ i, x }] = (await traces()).filter(({ type }) => type === "mesh3d");
    expect(i.length).toBeGreaterThan(x.length);
  });
});

describe("more objectives", () => {
  it("three make a scene to click, turn and brush", async () => {
    await open(renderReport([sites(3, 1500)]));
    const design = await clickInScene();
    expect(design.f1).toBeCloseTo((design["x[1]"] - 1) ** 2 + design["x[2]"] ** 2 + design["x[3]"] ** 2, 4);

    const row = await text("#details h2");
    const { x, y } = await page.locator("#figure").boundingBox();
    await page.mouse.move(x + 300, y + 200);
    await page.mouse.down();
    await page.mouse.move(x + 400, y + 220, { steps: 3 });
    await page.mouse.up();
    await page.waitForFunction(() => location.hash.includes("eye="));
    expect(await text("#details h2")).toBe(row);

    const [all] = await named("Pareto points");
    await brushUpperHalf(6);
    const limit = Number(await page.getByLabel("Lower limit of f1").inputValue());
    expect(limit).toBeCloseTo(Math.max(...all.x) / 2, 1);
    expect((await named("Pareto points"))[0].x).toEqual(all.x.filter((f1) => f1 >= limit));
  });

  it("four have a choice of axes, and six linked projections", async () => {
    await open(renderReport([sites(4, 60)]));
    const [before] = await named("Pareto points");
    await choose("z", "f4");
    expect((await named("Pareto points"))[0].z).toEqual(before.marker.color);

    await page.getByRole("button", { name: "All pairs" }).click();
    await drawn();
    expect(await page.locator("#figure .scatterlayer .point").count()).toBe(6 * 60);
    await page.mouse.click(...(await marker(0)));
    await page.waitForSelector("#rates li:nth-child(3)");
    await drawn();
    expect(await page.locator("#figure .scatterlayer .point").count()).toBe(6 * 61);
    await brushUpperHalf(8);
    expect(await named("Not selected")).toHaveLength(6);
  });
});

describe("parameter space", () => {
  it("draws a zero set as boxes, in three variables or in two", async () => {
    await open(renderReport([sphere(3, 8)]));
    const [mesh] = await named("Zeros");
    expect(mesh.type).toBe("mesh3d");
    expect(mesh.x.every((x) => Number.isInteger(4 * x))).toBe(true);
    const design = await clickInScene();
    expect(Math.hypot(design["x[1]"], design["x[2]"], design["x[3]"])).toBeCloseTo(0.8, 4);

    await choose("z", "");
    await brushUpperHalf(3);
    const outlines = (await traces()).find((trace) => trace.fill && trace.legendgroup === "Zeros");
    expect(new Set(outlines.x)).toEqual(new Set([0, 0.25, 0.5, 0.75, 1, null]));
  });

  it("keeps dominated KKT points apart", async () => {
    await open(renderReport([sphere(2, 8, true)]), "#view=variables");
    expect(Math.min(...(await named("Dominated KKT points"))[0].x)).toBeGreaterThan(0);
    expect(Math.max(...(await named("Pareto points"))[0].x)).toBeLessThan(0);
    await choose("Show", "pareto");
    expect(await named("Dominated KKT points")).toEqual([]);
  });
});

describe("several runs", () => {
  it("differ in shape, mark the stopped one, and keep names as text", async () => {
    const hostile = "</script><img src=x onerror=alert(1)><b>%{x}";
    const names = [hostile, "gain", "t", hostile];
    const stopped = brokenCurve({ names, load: 2, label: `=${hostile}` }, { status: "budget", warnings: [hostile] });
    await open(renderReport([brokenCurve({ names, label: "light" }), stopped]), "#point=3@2");
    expect(await page.locator("main img, main b").count()).toBe(0);
    expect((await page.textContent(".xtitle")).replaceAll("\u200b", "")).toContain(hostile);
    expect(await text("#details h2")).toBe(`Row 3 of =${hostile} (stopped)`);
    expect(await text(".banner")).toContain("1 of 2 runs stopped early");
    const symbols = (await traces()).flatMap((trace) => (trace.name ? trace.marker.symbol : []));
    expect(new Set(symbols).size).toBe(2);
    await choose("Run", "2");
    expect((await download())[1].at(-1)).toBe(`'=${hostile}`);
  });

  it("of scale make a chart that marks its projection", async () => {
    const row = (threads, speedup, projected) => ({
      threads,
      speedup,
      projected,
      seconds: 4 / speedup,
      efficiency: speedup / threads,
    });
    await open(renderScaleReport({ problem: "p", rows: [row(1, 1, false), row(2, 1.9, false), row(16, 12, true)] }));
    expect((await named("Measured"))[0].y).toEqual([1, 1.9]);
    expect((await named("Projected, not measured"))[0].x).toEqual([16]);
  });
});

describe("large runs stay under 10 MB, and say what was thinned", () => {
  it.each([
    ["a million points", () => brokenCurve({ rows: 1_000_000 }), "of 1,000,000 points", 2],
    ["100,000 variables", () => sites(2, 200, 100_000), "of 100,000 variables", 1],
  ])("%s", async (_, make, notice, pieces) => {
    const html = renderReport([make()]);
    expect(bytesOf(html).length).toBeLessThan(10e6);
    await open(html, "#point=1");
    expect(await text("#thinning")).toContain(notice);
    expect(await page.locator("#figure .js-line").count()).toBe(pieces);
    expect(await text("#details h2")).toBe("Row 1");
  });
});
