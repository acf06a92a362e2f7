import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { solve } from "../../dist/src/index.js";
import { metrics } from "../../src/analysis/metrics.js";
import { refusal, scratch } from "../problem/support.js";

const { folder, write } = scratch();
const front = write("front.csv", "cost,risk\n1,4\n2,2\n5,1\n");
const reference = write("reference.csv", "cost,risk\n0,4\n2,3\n4,0\n");
const near = (values: object) => Object.fromEntries(Object.entries(values).map(([k, v]) => [k, expect.closeTo(v, 12)]));
// Nearest neighbours in the 1-norm are 3, 3 and 4 away. The nearest distances between the sets are 1, 1 and √2.
const WORKED = near({
  hypervolume: 1 * 1 + 3 * 3 + 1 * 4,
  spacing: Math.sqrt(1 / 3),
  gd: (2 + Math.SQRT2) / 3,
  igd: (2 + Math.SQRT2) / 3,
  igdPlus: (1 + Math.SQRT2) / 3,
  epsilon: 1,
});

describe("metrics of a table", () => {
  it("match values worked out separately", async () => {
    expect(await metrics(front, { reference, referencePoint: [6, 5] })).toMatchObject({ ...WORKED, warnings: [] });
  });

  it("are the same with an objective negated and maximised, in a spreadsheet's layout", async () => {
    const saved = write(
      "saved.csv",
      "\ufeffBest designs\r\nname;RISK;x;cost\r\na;-4;0,5;1\r\nb;-2;0;2\r\nc;-1;0;5\r\n",
    );
    const negated = write("negated.csv", "cost,risk\n0,-4\n2,-3\n4,0\n");
    const options = { reference: negated, maximize: ["risk"], referencePoint: { risk: -5, cost: 6 } };
    expect(await metrics(saved, options)).toMatchObject({ ...WORKED, referencePoint: { cost: 6, risk: -5 } });
  });

  it("take columns in order where there is no header, and say so where the names differ", async () => {
    const options = { reference, objectives: ["cost", "risk"], referencePoint: [6, 5] };
    expect(await metrics(write("bare.txt", "1 4\n2 2\n5 1\n"), options)).toMatchObject({ ...WORKED, warnings: [] });
    const renamed = await metrics(write("renamed.csv", "a,b\n1,4\n2,2\n5,1\n"), options);
    expect(renamed).toMatchObject({ ...WORKED, warnings: [expect.stringContaining('"a" as cost')] });
  });

  it("leave out labels and an unnamed index", async () => {
    const indexed = write("indexed.csv", ",name,cost,risk\n0,p,1,4\n1,q,2,2\n2,r,5,1\n");
    expect(await metrics(indexed)).toEqual(await metrics(front));
  });

  it("state a reference point a tenth past the worst values, of the reference front if there is one", async () => {
    const alone = {
      referencePoint: near({ cost: 5.4, risk: 4.3 }),
      gd: null,
      ...near({ hypervolume: 0.3 + 6.9 + 1.32 }),
    };
    expect(await metrics(front)).toMatchObject(alone);
    expect(await metrics(front, { reference })).toMatchObject({
      referencePoint: near({ cost: 4.4, risk: 4.4 }),
      warnings: [expect.stringContaining("1 of the points")],
    });
  });

  it("are normalised by the reference front's range", async () => {
    const result = await metrics(front, { reference, referencePoint: [6, 5], normalize: true });
    expect(result).toMatchObject(near({ hypervolume: 14 / 16, epsilon: 1 / 4, igd: (2 + Math.SQRT2) / 12 }));
  });

  it("give the volume of two boxes in five objectives", async () => {
    const five = write("five.csv", "0,1,0,1,0\n1,0,1,0,1\n");
    expect((await metrics(five, { referencePoint: [3, 3, 3, 3, 3] })).hypervolume).toBe(108 + 72 - 32);
  });

  it("warn when the signs look wrong", async () => {
    expect((await metrics(front, { maximize: ["cost"] })).warnings).toEqual([expect.stringContaining("--maximize")]);
  });

  it.each([
    [{ referencePoint: [1] }, /one finite number for each of cost, risk/],
    [{ referencePoint: { cost: 1, rsk: 2 } }, /one finite number/],
    [{ maximize: ["rsk"] }, /Did you mean "risk"/],
    [{ objectives: ["cost", "mass"] }, /no column for "mass"/],
    [{ normalise: true }, /Did you mean "normalize"/],
  ])("refuse %j", async (options, message) => {
    expect((await refusal(() => metrics(front, options))).message).toMatch(message);
  });
});

describe("metrics of a run", () => {
  const run = join(folder, "run");
  beforeAll(() =>
    solve({ variables: { x: [0, 1] }, minimize: { cost: "x^2" }, maximize: { gain: "x" } }, { out: run, threads: 1 }),
  );

  it("respect its maximised objective, and come just under the area below the true front", async () => {
    const { hypervolume, senses } = await metrics(run, { referencePoint: [1, 0] });
    expect(senses).toEqual({ cost: "minimize", gain: "maximize" });
    expect(hypervolume).toBeLessThan(2 / 3);
    expect(hypervolume).toBeGreaterThan(2 / 3 - 0.01);
  });

  it("are the same from its table, where it lies or copied away", async () => {
    copyFileSync(join(run, "points.csv"), join(folder, "copy.csv"));
    const expected = await metrics(run);
    expect(await metrics(join(run, "points.csv"))).toEqual(expected);
    expect(await metrics(join(folder, "copy.csv"), { maximize: ["gain"] })).toEqual(expected);
  });

  it("lend the signs to a table that is measured against it, from the command line", () => {
    const other = write("other.csv", "gain,cost\n0.5,0.25\n");
    const args = ["metrics", other, "--reference", run, "--reference-point", "gain=-1,cost=2", "--json"];
    const { stdout } = spawnSync(process.execPath, ["dist/src/cli/main.js", ...args], { encoding: "utf8" });
    expect(JSON.parse(stdout)).toMatchObject({ hypervolume: 1.75 * 1.5, epsilon: expect.closeTo(0.5, 4) });
  });

  it("give a zero set its distances, and no volume", async () => {
    const out = join(folder, "zeros");
    await solve({ variables: { x: [-2, 2] }, zeros: ["x^2 - 1"] }, { out, threads: 1 });
    const result = await metrics(out, { reference: write("roots.csv", "x\n-1\n1.5\n") });
    expect(result).toMatchObject({ hypervolume: null, epsilon: null, igd: expect.closeTo(0.25, 6) });
  });
});
