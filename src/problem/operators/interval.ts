/**
 * Interval arithmetic (Moore, Interval Analysis, 1966). Each function gives the range of its operation over the part of
 * its arguments that lies in its domain. The ends are rounded to nearest: a proof widens them by `outward`.
 */

export type Interval = readonly [low: number, high: number];

export const EVERYTHING: Interval = [-Infinity, Infinity];

/** Each end is within this share of its true value: 4 units in the last place, where Math's functions err by 2 at most. */
const END_ERROR = 4 * Number.EPSILON;
/** Ends other than 0 are kept above this size, so that no product or quotient of two underflows. */
const SMALLEST = 1e-100;
/** Finite ends are kept below this size. */
const LARGEST = 1e100;

/** An interval that holds the true one, and the rounded one too. An end at 0 is exact, so signs are kept. */
export function outward(a: Interval): Interval {
  return [0 - above(-a[0]), above(a[1])];
}

/** An upper end, rounded up. */
export function above(end: number): number {
  if (end > 0) return end < SMALLEST ? SMALLEST : end > LARGEST ? Infinity : end * (1 + END_ERROR);
  if (end <= 0) return end > -SMALLEST ? 0 : end < -LARGEST ? -LARGEST : end * (1 - END_ERROR);
  return Infinity;
}

/** It is `b` itself if `a` takes nothing away, and has low > high if nothing is left. */
export function intersection(a: Interval, b: Interval): Interval {
  return a[0] > b[0] || a[1] < b[1] ? [Math.max(a[0], b[0]), Math.min(a[1], b[1])] : b;
}

export function holdsZero(a: Interval): boolean {
  return a[0] <= 0 && a[1] >= 0;
}

/** 1 if nothing in the interval is negative, -1 if nothing is positive, else 0. */
export function signOf([low, high]: Interval): number {
  return low >= 0 ? 1 : high <= 0 ? -1 : 0;
}

export function hull(values: ArrayLike<number>): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

/** An end that came out as NaN, as that of ∞ - ∞ does, bounds nothing. */
export function withoutNaN([low, high]: Interval): Interval {
  return [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high];
}

/** The interval function of an f that is monotone over its domain. */
export function monotone(f: (a: number) => number, [from, to]: Interval = EVERYTHING): (a: Interval) => Interval {
  return ([low, high]) => {
    const p = f(Math.max(from, Math.min(to, low)));
    const q = f(Math.max(from, Math.min(to, high)));
    return [Math.min(p, q), Math.max(p, q)];
  };
}

export function sum(a: Interval, b: Interval): Interval {
  return [a[0] + b[0], a[1] + b[1]];
}

export function difference(a: Interval, b: Interval): Interval {
  return [a[0] - b[1], a[1] - b[0]];
}

export function product(a: Interval, b: Interval): Interval {
  const p = times(a[0], b[0]);
  const q = times(a[0], b[1]);
  const r = times(a[1], b[0]);
  const s = times(a[1], b[1]);
  return [Math.min(p, q, r, s), Math.max(p, q, r, s)];
}

/** An infinite end is not itself a value, so 0 times it is 0. */
function times(p: number, q: number): number {
  return p === 0 || q === 0 ? 0 : p * q;
}

export function reciprocal([low, high]: Interval): Interval {
  if (low >= 0) return [1 / high, 1 / Math.abs(low)];
  return high <= 0 ? [-1 / Math.abs(high), 1 / low] : EVERYTHING;
}

export function magnitude([low, high]: Interval): Interval {
  return [Math.max(0, low, -high), Math.max(-low, high)];
}

export function power(base: Interval, exponent: Interval): Interval {
  const [p, q] = exponent;
  if (p === q && Number.isInteger(p)) {
    const [low, high] = p % 2 === 0 ? magnitude(base) : base;
    if (p >= 0) return [raised(low, p), raised(high, p)];
    if (low >= 0) return [raised(high, p), raised(Math.abs(low), p)];
    return high <= 0 ? [-raised(Math.abs(high), p), raised(low, p)] : EVERYTHING;
  }
  if (base[0] < 0 && p !== q) return EVERYTHING;
  const [low, high] = [Math.max(0, base[0]), Math.max(0, base[1])];
  return hull([raised(low, p), raised(low, q), raised(high, p), raised(high, q)]);
}

/** A power that underflows is not given as 0, which `outward` would take for exact. */
function raised(a: number, p: number): number {
  const value = p === 2 ? a * a : a ** p;
  return value === 0 && a !== 0 && Math.abs(a) < Infinity ? (p % 2 === 0 ? 1 : Math.sign(a)) * Number.MIN_VALUE : value;
}

/** Likewise. */
export function exponential(a: Interval): Interval {
  return [Math.exp(a[0]), Math.max(Number.MIN_VALUE, Math.exp(a[1]))];
}

/** Whether the interval may hold phase + k period for a whole k. A place within rounding of an end counts. */
function reaches([low, high]: Interval, phase: number, period: number): boolean {
  const slack = 4 * Number.EPSILON * (1 + Math.max(-low, high));
  return !(Math.ceil((low - slack - phase) / period) > (high + slack - phase) / period);
}

function wave(f: (a: number) => number, crest: number): (a: Interval) => Interval {
  return (a) => [
    reaches(a, crest + Math.PI, 2 * Math.PI) ? -1 : Math.min(f(a[0]), f(a[1])),
    reaches(a, crest, 2 * Math.PI) ? 1 : Math.max(f(a[0]), f(a[1])),
  ];
}

export const sine = wave(Math.sin, Math.PI / 2);
export const cosine = wave(Math.cos, 0);

export function tangent(a: Interval): Interval {
  return reaches(a, Math.PI / 2, Math.PI) ? EVERYTHING : [Math.tan(a[0]), Math.tan(a[1])];
}

export function meetsCut(y: Interval, x: Interval): boolean {
  return x[0] <= 0 && holdsZero(y);
}

/** Of atan2. Away from the cut along the negative axis of x, its extremes are at corners of the box. */
export function angle(y: Interval, x: Interval): Interval {
  if (meetsCut(y, x)) return [-Math.PI, Math.PI];
  return hull([Math.atan2(y[0], x[0]), Math.atan2(y[0], x[1]), Math.atan2(y[1], x[0]), Math.atan2(y[1], x[1])]);
}

/** Of a - b floor(a / b), whose rounding error is a share of a. */
export function remainder(a: Interval, b: Interval): Interval {
  const [low, high] = [Math.min(0, b[0]), Math.max(0, b[1])];
  if (!isOneTooth(a, b)) return [low, high];
  const whole = Math.floor(a[0] / b[0]) * b[0];
  const error = Number.isInteger(b[0]) && Number.isSafeInteger(whole) ? 0 : END_ERROR * Math.abs(whole);
  return [Math.max(low, a[0] - whole - error), Math.min(high, a[1] - whole + error)];
}

/** Whether floor(a / b) is one number, and b too. */
export function isOneTooth(a: Interval, b: Interval): boolean {
  if (b[0] !== b[1]) return false;
  const [first, last] = [a[0] / b[0], a[1] / b[0]];
  // A quotient may have been rounded up to a whole number.
  const isSure = (quotient: number, end: number): boolean => !Number.isInteger(quotient) || end % b[0] === 0;
  return Number.isFinite(first) && Math.floor(first) === Math.floor(last) && isSure(first, a[0]) && isSure(last, a[1]);
}
