import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { exportRun } from "../../src/analysis/export/export.js";
import { solve } from "../../src/index.js";
import { refusal, ROOT, scratch } from "./support.js";

const PLANE = { x: [-2, 2], y: [-2, 2] };
const zerosOf = (H, variables = PLANE, more = {}) => ({ variables, zeros: { H }, ...more });
const valuesOf = ({ summary }, kind, name) =>
  summary.special
    .flatMap((each) => (each.kind === kind && (kind !== "fold" || each.of === name) ? each.values[name] : []))
    .sort((a, b) => a - b);
const closeTo = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

async function exported(problem, file, options = {}) {
  const at = scratch();
  const result = await solve(problem, {
    out: at("run"),
    report: false,
    starts: problem.zeros ? 100 : undefined,
    ...options,
  });
  await exportRun(at("run"), at(file));
  return { ...result, lines: readFileSync(at(file), "utf8").trimEnd().split("\n") };
}

function curvesIn(lines) {
  const curves = [];
  for (const row of lines.slice(1).map((line) => line.split(",").map(Number)))
    (curves[row.at(-1) - 1] ??= []).push(row);
  return curves;
}

/** The Euler characteristic of a mesh, and the vertices of the edges that have one face. No edge may be used twice in one direction. */
function topologyOf(lines) {
  const [vertices, faces] = ["v", "f"].map((letter) =>
    lines.filter((line) => line[0] === letter).map((line) => line.split(" ").slice(1).map(Number)),
  );
  const sides = faces.flatMap((face) => face.map((a, i) => [a, face[(i + 1) % 3]]));
  const directed = new Set(sides.map(String));
  expect(directed.size).toBe(sides.length);
  const rim = sides.filter(([a, b]) => !directed.has(`${b},${a}`));
  return {
    euler: new Set(faces.flat()).size - (sides.length + rim.length) / 2 + faces.length,
    rim: rim.map(([a]) => vertices[a - 1]),
  };
}

describe("curves", () => {
  test("the reactor's folds are those of the closed form", async () => {
    const exact = [1, -1]
      .map((sign) => (1 + sign * Math.sqrt(1 - 12 / 16)) / 2)
      .map((c) => (c / (1 - c)) * Math.exp((-16 * c) / 3));
    expect(valuesOf(await solve("reactor", { starts: 20 }), "fold", "Da")).toEqual(closeTo(exact, 10));
  });

  test("a pitchfork and a crossing are branch points, and no folds", async () => {
    const result = await solve(zerosOf("y * (x - 0.3 - y^2) * (y - x - 1.4)"), { starts: 100 });
    expect(valuesOf(result, "branch", "x")).toEqual(closeTo([-1.4, 0.3], 5));
    expect(valuesOf(result, "fold", "x")).toEqual([]);
    expect(result.summary.pieces).toBe(1);
  });

  test("two circles a fifth of a cell apart are two closed curves, each once round", async () => {
    const { lines, summary } = await exported(zerosOf("(x^2 + y^2 - 1) * (x^2 + y^2 - 1.025^2)"), "curves.csv");
    expect(summary.pieces).toBe(2);
    const lengths = curvesIn(lines).map((curve) =>
      curve.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - curve[i][0], y - curve[i][1]), 0),
    );
    expect(lengths.sort().map((length) => length / (2 * Math.PI))).toEqual(closeTo([1, 1.025], 2));
  });

  test("a curve ends on its constraint, and goes on round a kink", async () => {
    const { lines, summary } = await exported(
      zerosOf("abs(x) + abs(y) - 1", PLANE, { subject_to: ["x <= 0.4"] }),
      "curves.csv",
    );
    const curves = curvesIn(lines);
    expect([summary.pieces, curves.length]).toEqual([1, 1]);
    expect([curves[0][0][0], curves[0].at(-1)[0]]).toEqual(closeTo([0.4, 0.4], 6));
  });

  test("a curve that cannot be traced is joined by its boxes", async () => {
    const { lines, summary } = await exported(zerosOf("(y - 0.37 * x)^2"), "curves.csv");
    expect([summary.pieces, curvesIn(lines).length]).toEqual([1, 1]);
  });

  test("roots in one box are told apart, and a double root is one", async () => {
    const result = await solve(zerosOf("(x - 0.01) * (x - 0.03) * (x - 1)^2", { x: [-2, 2] }));
    expect(result.rows().map(({ x }) => x)).toEqual(closeTo([0.01, 0.03, 1], 3));
    expect(result.summary.pieces).toBe(3);
  });

  test("the switches of a front are solved for", async () => {
    const { summary } = await solve(
      {
        variables: { x: [0, 3], y: [0, 0.7] },
        minimize: { f: "x^2 + y^2" },
        maximize: { g: "-(x - 2)^2 - (y - 1)^2" },
        subject_to: { wall: "x^2 + y <= 1.07" },
      },
      { cells: 10 },
    );
    const t = (Math.sqrt(1 + 16 * 1.07) - 1) / 8;
    expect(summary.special).toEqual([
      {
        kind: "switch",
        of: "wall",
        becomes: "active",
        values: {
          f: expect.closeTo(5 * t * t, 9),
          g: expect.closeTo(-5 * (1 - t) ** 2, 9),
          x: expect.closeTo(2 * t, 9),
          y: expect.closeTo(t, 9),
        },
      },
    ]);
    const bounded = await solve({
      variables: { x: [0, 3], y: [0, 0.7] },
      minimize: { f: "x^2 + y^2", g: "(x - 2)^2 + (y - 1)^2" },
    });
    expect(bounded.summary.special).toMatchObject([
      { of: "y", becomes: "at its upper bound", values: { x: expect.closeTo(1.4, 9) } },
    ]);
  });

  test("a released folder is exported", async () => {
    const at = scratch();
    cpSync(join(ROOT, "test/fixtures/run-format-1"), at("run"), { recursive: true });
    expect(await exportRun(at("run"), at("front.vtk"))).toMatchObject({
      curves: 3,
      warnings: [expect.stringContaining("stopped early")],
    });
    expect(readFileSync(at("front.vtk"), "utf8")).toMatch(/LINES \d \d+\n[^]*FIELD columns[^]*_residual 1/);
    expect(await refusal(exportRun(at("run"), at("run", "points.csv")))).toContain("own files");
  });
});

describe("surfaces", () => {
  const SPACE = { ...PLANE, z: [-2, 2] };

  test.each([
    ["a sphere", zerosOf("x^2 + y^2 + z^2 - 2.1", SPACE), 2],
    [
      "a torus in four dimensions",
      { variables: { ...SPACE, w: [-2, 2] }, zeros: { A: "x^2 + y^2 - 2", B: "z^2 + w^2 - 1.3" } },
      0,
    ],
  ])("%s is closed", async (_, problem, euler) => {
    expect(topologyOf((await exported(problem, "mesh.obj", { cells: 16 })).lines)).toEqual({ euler, rim: [] });
  });

  test("a sphere with its cap cut off is open there alone", async () => {
    const { lines } = await exported(
      zerosOf("x^2 + y^2 + z^2 - 2.1", SPACE, { subject_to: ["z <= 1.2"] }),
      "mesh.obj",
      { cells: 16 },
    );
    const { euler, rim } = topologyOf(lines);
    expect(euler).toBe(1);
    expect(Math.min(...rim.map(([, , z]) => z))).toBeGreaterThan(0.7);
  });

  test("a front of three objectives is one sheet", async () => {
    const problem = { variables: { x: [0, 1], y: [0, 1] }, minimize: { f: "x^2", g: "y^2" }, maximize: { h: "x + y" } };
    expect(topologyOf((await exported(problem, "mesh.obj", { cells: 12 })).lines).euler).toBe(1);
  });
});
