/** The loops of ../steps.ts, two entries at a time, for counts above 1. After an odd count, the last pair overlaps the one before. */
import { one, setOne, setTwo, two } from "./lanes";

function larger(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

export function descend(
  step: usize,
  gradient: usize,
  unit: usize,
  z: usize,
  lower: usize,
  upper: usize,
  held: usize,
  count: usize,
): void {
  const zeros = f64x2.splat(0);
  const spread = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  let free = zeros,
    pulled = zeros,
    broken = zeros;
  for (let at: usize = 0; at < count; at += 2) {
    const i = min(at, count - 2);
    const own = two(gradient, i);
    const slope = f64x2.mul(own, two(unit, i)),
      size = f64x2.abs(slope);
    const flags: i32 = load<u16>(held + i);
    setTwo(step, i, f64x2.neg(own));
    if (flags == 0) {
      free = f64x2.pmax(free, size);
      broken = v128.or(broken, f64x2.ne(size, size));
      continue;
    }
    const isFree = i8x16.eq(i8x16.swizzle(i32x4.splat(flags), spread), zeros);
    const place = two(z, i);
    const up = v128.and(f64x2.lt(slope, zeros), f64x2.lt(place, two(upper, i)));
    const down = v128.and(f64x2.gt(slope, zeros), f64x2.gt(place, two(lower, i)));
    free = f64x2.pmax(free, v128.and(size, isFree));
    broken = v128.or(broken, v128.and(f64x2.ne(size, size), isFree));
    pulled = f64x2.pmax(pulled, v128.and(size, v128.andnot(v128.or(up, down), isFree)));
  }
  setOne(0, 0, v128.any_true(broken) ? NaN : larger(free));
  setOne(0, 1, larger(pulled));
}

export function survey(step: usize, unit: usize, z: usize, lower: usize, upper: usize, count: usize): i32 {
  let longest = f64x2.splat(0),
    leaves = longest;
  for (let at: usize = 0; at < count; at += 2) {
    const i = min(at, count - 2);
    const move = two(step, i),
      next = f64x2.add(two(z, i), move);
    longest = f64x2.pmax(longest, f64x2.div(f64x2.abs(move), two(unit, i)));
    leaves = v128.or(leaves, v128.or(f64x2.lt(next, two(lower, i)), f64x2.gt(next, two(upper, i))));
  }
  setOne(0, 0, larger(longest));
  return v128.any_true(leaves) ? 1 : 0;
}

export function add(z: usize, step: usize, count: usize): void {
  let i: usize = 0;
  for (; i + 1 < count; i += 2) setTwo(z, i, f64x2.add(two(z, i), two(step, i)));
  if (i < count) setOne(z, i, one(z, i) + one(step, i));
}
