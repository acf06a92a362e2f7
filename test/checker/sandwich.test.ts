import { expect, test } from "vitest";
import { forEachCorner } from "../../src/checker/corners.js";
import { sandwich } from "../../src/checker/sandwich.js";
import { range, seeded } from "../fronts/plain.js";

test.each(range(1, 30))("the corners lie above just what the points do not dominate: seed %i", (seed) => {
  const [random, k] = [seeded(seed), 2 + (seed % 4)];
  // Whole numbers make ties.
  const points = range(1, 25).map(() => range(1, k).map(() => Math.floor(8 * random())));
  const corners: number[][] = [];
  forEachCorner(Float64Array.from(points.flat()), k, (corner) => corners.push([...corner]) > 0);
  for (let sample = 0; sample < 300; sample++) {
    const y = range(1, k).map(() => 10 * random() - 1);
    const isDominated = points.some((point) => point.every((value, i) => value <= y[i]));
    expect(corners.some((corner) => corner.every((value, i) => y[i] < value))).toBe(!isDominated);
  }
});

/** Points of the front R - R (cos a, sin a) of a disc, with their tangents. */
function sandwichOfArc(angles: number[], radius: number) {
  const points = angles.map((angle) => [Math.cos(angle), Math.sin(angle)].map((value) => radius - radius * value));
  const planeOf = (point: number) => {
    const normal = [Math.cos(angles[point]), Math.sin(angles[point])].map((value) => (value < 1e-9 ? 0 : value));
    const weights = Float64Array.from(normal, (value) => value / (normal[0] + normal[1]));
    return { point, weights, level: weights[0] * points[point][0] + weights[1] * points[point][1] };
  };
  return sandwich(Float64Array.from(points.flat()), 2, planeOf, 1);
}
const ANGLES = range(0, 100).map((step) => (step * Math.PI) / 200);

test("a front with a point in every cell is closed", () => {
  expect(sandwichOfArc(ANGLES, 50)).toMatchObject({ openings: [], gap: expect.toSatisfy((gap) => gap <= 1) });
});

test("a missing stretch leaves its corner open, by no less than is missing", () => {
  const { gap, openings } = sandwichOfArc(ANGLES.toSpliced(41, 19), 50);
  const corner = 50 - 50 * Math.cos(ANGLES[60]);
  expect(openings.map((each) => [...each.corner])).toEqual([[expect.closeTo(corner), expect.closeTo(corner)]]);
  expect(gap).toBeGreaterThanOrEqual(corner - (50 - 50 * Math.SQRT1_2));
});

test("a missing end leaves an endless gap", () => {
  expect(sandwichOfArc(ANGLES.slice(10), 50).gap).toBe(Infinity);
});

test.each(range(1, 20))("the slabs of three objectives have each corner once between them: seed %i", (seed) => {
  const random = seeded(seed);
  const points = Float64Array.from(range(1, 900), () => Math.floor(40 * random()) / (seed % 2 ? 1 : 7));
  const cornersIn = (slab) => {
    const corners = [];
    forEachCorner(points, 3, (corner) => corners.push([...corner]) > 0, slab);
    return corners;
  };
  const cuts = [-Infinity, 0, 1, 2.5, 20, Infinity];
  // Ties give corners that lie below others, and those say nothing.
  const highest = (all) =>
    all.filter((a) => !all.some((b) => `${a}` !== `${b}` && a.every((value, i) => value <= b[i])));
  const bySlabs = cuts.slice(1).flatMap((high, at) => cornersIn([cuts[at], high]));
  expect(highest(bySlabs)).toEqual(highest(cornersIn(undefined)));
});
