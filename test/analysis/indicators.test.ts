import fc from "fast-check";
import ndarray from "ndarray";
import { describe, expect, it } from "vitest";
import { additiveEpsilon, gd, igd, igdPlus } from "../../src/analysis/indicators/distance.js";
import { hypervolume } from "../../src/analysis/indicators/hypervolume.js";
import type { Points } from "../../src/analysis/indicators/point-set.js";
import { spacing } from "../../src/analysis/indicators/spacing.js";

const matrix = (rows: number[][], k = rows[0].length): Points =>
  ndarray(Float64Array.from(rows.flat()), [rows.length, k]);
const pairs = (...values: number[]): Points => ndarray(Float64Array.from(values), [values.length / 2, 2]);
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const mean = (values: number[]): number => sum(values) / values.length;
const filled = (k: number, value: number): number[] => new Array<number>(k).fill(value);

const sets = (coordinate: fc.Arbitrary<number>, k: number, minLength: number, maxLength: number) =>
  fc.array(fc.array(coordinate, { minLength: k, maxLength: k }), { minLength, maxLength, size: "max" });
const fraction = fc.noBias(fc.integer({ min: -1e6, max: 1.1e6 })).map((i) => i / 1e6);

function inclusionExclusion(rows: number[][], reference: number[]): number {
  let total = 0;
  for (let subset = 1; subset < 1 << rows.length; subset++) {
    const members = rows.filter((_, i) => subset & (1 << i));
    const sides = reference.map((r, j) => Math.max(0, r - Math.max(...members.map((row) => row[j]))));
    total += (members.length % 2 ? 1 : -1) * sides.reduce((a, b) => a * b);
  }
  return total;
}

function countCells(rows: number[][], k: number, side: number): number {
  let covered = 0;
  for (let cell = 0; cell < side ** k; cell++) {
    const corner = filled(k, 0).map((_, j) => Math.floor(cell / side ** j) % side);
    if (rows.some((row) => row.every((value, j) => value <= corner[j]))) covered++;
  }
  return covered;
}

/** The points of k natural numbers that sum to `total`, none dominating another. */
function simplex(k: number, total: number): number[][] {
  if (k === 1) return [[total]];
  return filled(total + 1, 0).flatMap((_, first) => simplex(k - 1, total - first).map((rest) => [first, ...rest]));
}

const choose = (n: number, k: number): number => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

describe("hypervolume", () => {
  it("matches values worked by hand", () => {
    expect(hypervolume(pairs(1, 3, 2, 2, 3, 1), [4, 4])).toBe(3 + 2 + 1);
    // Three boxes of volume 4, which meet two at a time in 2 and all together in 1.
    expect(hypervolume(matrix(simplex(3, 1)), [2, 2, 2])).toBe(3 * 4 - 3 * 2 + 1);
    expect(hypervolume(matrix([[3], [1], [7]]), [5])).toBe(4);
    expect(hypervolume(pairs(), [1, 1])).toBe(0);
    expect(hypervolume(pairs(0, 1, 2, 0), [1, 1])).toBe(0);
  });

  it.each([1, 2, 3, 4, 5, 6, 8])("matches inclusion-exclusion in %i objectives", (k) => {
    fc.assert(
      fc.property(sets(fraction, k, 0, 9), (rows) => {
        expect(hypervolume(matrix(rows, k), filled(k, 1))).toBeCloseTo(inclusionExclusion(rows, filled(k, 1)), 9);
      }),
    );
  });

  it.each([2, 3, 4, 5])("counts cells in %i objectives, with ties, duplicates and points beyond the reference", (k) => {
    fc.assert(
      fc.property(sets(fc.noBias(fc.nat(6)), k, 1, 80), (rows) => {
        expect(hypervolume(matrix([...rows, rows[0]]), filled(k, 5))).toBe(countCells(rows, k, 5));
      }),
      { numRuns: 60 },
    );
  });

  it.each([
    [2, 100_000],
    [3, 400],
    [4, 30],
    [5, 16],
  ])("is exact on a large simplex lattice in %i objectives", (k, total) => {
    // The cells left uncovered are those whose corner sums to less than the total.
    const expected = (total + 1) ** k - choose(total - 1 + k, k);
    expect(hypervolume(matrix(simplex(k, total)), filled(k, total + 1))).toBe(expected);
  });

  it("reads a strided view and leaves it unchanged", () => {
    const data = Float64Array.of(9, 3, 2, 1, 9, 1, 2, 3);
    expect(hypervolume(ndarray(data, [2, 4]).transpose(1, 0).lo(1, 0), [4, 4])).toBe(6);
    expect([...data]).toEqual([9, 3, 2, 1, 9, 1, 2, 3]);
  });

  it("refuses what has no volume", () => {
    expect(() => hypervolume(pairs(1, 2), [3])).toThrow("2 finite numbers");
    expect(() => hypervolume(pairs(1, 2), [3, Infinity])).toThrow("2 finite numbers");
    expect(() => hypervolume(pairs(1, NaN), [3, 3])).toThrow("row 1, column 2 is NaN");
  });
});

describe("distances and spacing", () => {
  it("match values worked by hand", () => {
    const points = pairs(3, 4, 10, -1);
    const front = pairs(0, 0, 10, 0, 3, 6);
    expect(gd(points, front)).toBe((2 + 1) / 2);
    expect(igd(points, front)).toBe((5 + 1 + 2) / 3);
    expect(igdPlus(points, front)).toBe((5 + 0 + 0) / 3);
    expect(additiveEpsilon(points, front)).toBe(4);
    expect(additiveEpsilon(pairs(0, 0), pairs(1, 2))).toBe(-1);
    // The nearest distances are 2, 2 and 5.
    expect(spacing(pairs(0, 4, 1, 3, 3, 0))).toBeCloseTo(Math.sqrt(3), 14);
    expect(spacing(pairs(1, 1))).toBe(0);
  });

  it.each([1, 2, 3, 5])("match a search of all pairs in %i objectives", (k) => {
    const clouds = fc.oneof(sets(fraction, k, 2, 150), sets(fc.nat(2), k, 2, 150));
    const least = (from: number[][], to: number[][], cost: (difference: number[]) => number): number[] =>
      from.map((p) => Math.min(...to.filter((q) => q !== p).map((q) => cost(q.map((value, j) => value - p[j])))));
    const norm = (d: number[]): number => Math.hypot(...d);
    fc.assert(
      fc.property(clouds, clouds, (a, r) => {
        const [points, front] = [matrix(a), matrix(r)];
        expect(gd(points, front)).toBeCloseTo(mean(least(a, r, norm)), 12);
        expect(igd(points, front)).toBeCloseTo(mean(least(r, a, norm)), 12);
        expect(igdPlus(points, front)).toBeCloseTo(mean(least(r, a, (d) => norm(d.map((t) => Math.max(t, 0))))), 12);
        expect(additiveEpsilon(points, front)).toBeCloseTo(Math.max(...least(r, a, (d) => Math.max(...d))), 12);
        const nearest = least(a, a, (d) => sum(d.map(Math.abs)));
        const variance = sum(nearest.map((d) => (d - mean(nearest)) ** 2)) / (a.length - 1);
        expect(spacing(points)).toBeCloseTo(Math.sqrt(variance), 12);
      }),
      { numRuns: 30 },
    );
  });

  it("measure a million points against a thousand", () => {
    const line = (count: number, step: number, shift: number): Points =>
      ndarray(
        new Float64Array(2 * count).map((_, i) => shift + (i % 2 ? -1 : 1) * (i >> 1) * step),
        [count, 2],
      );
    const [points, front] = [line(1_000_000, 1, 3), line(1000, 1000, 0)];
    expect(igd(points, front)).toBeCloseTo(3 * Math.SQRT2, 9);
    expect(igdPlus(points, front)).toBeCloseTo(3 * Math.SQRT2, 9);
    expect(additiveEpsilon(points, front)).toBe(3);
    expect(spacing(points)).toBe(0);
  });

  it("cope with coincident points and neighbouring doubles", () => {
    const data = new Float64Array(200_000).map((_, i) => 1 + (i % 2) * Number.EPSILON);
    expect(spacing(ndarray(data, [data.length, 1]))).toBe(0);
  });

  it("refuse sets that cannot be compared", () => {
    expect(() => gd(pairs(1, 2), matrix([[1, 2, 3]]))).toThrow("2 objectives, but the reference front has 3");
    expect(() => igd(pairs(), pairs(1, 2))).toThrow("no points");
    expect(() => igdPlus(pairs(1, 2), pairs())).toThrow("reference front has no points");
  });
});
