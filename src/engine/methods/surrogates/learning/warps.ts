/**
 * An output is fitted as it is, or as w = side log(side (y - pole)), which straightens one that grows like a power away
 * from a floor (side 1) or levels off under a ceiling (side -1). See Snelson, Rasmussen and Ghahramani (2004).
 */

export interface Warp {
  /** 0 for none. */
  side: number;
  pole: number;
}

export const NO_WARP: Warp = { side: 0, pole: 0 };

/** A pole is tried beyond the last value by its distance from the median, times ten to a power between these. */
const POWERS = { floor: [-1.5, 0.7], ceiling: [-4, 0.7] };
/** Keeps a wild prediction finite. */
const LARGEST_EXPONENT = 200;

export function warped({ side, pole }: Warp, y: number): number {
  return side === 0 ? y : side * Math.log(side * (y - pole));
}

export function unwarped({ side, pole }: Warp, w: number): number {
  return side === 0 ? w : pole + side * Math.exp(Math.min(LARGEST_EXPONENT, side * w));
}

/** dy/dw. The second derivative is `side` times this. */
export function stretch({ side }: Warp, w: number): number {
  return side === 0 ? 1 : Math.exp(Math.min(LARGEST_EXPONENT, side * w));
}

/** The warps to compare for these ascending values: none, the last one, the plain logarithm, and some at random. */
export function warpsToTry(sorted: Float64Array, last: Warp, draws: number, random: () => number): Warp[] {
  const [least, median, most] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  const power = ([low, high]: number[]): number => 10 ** (low + (high - low) * random());
  const warps = [last, { side: Math.sign(least), pole: 0 }];
  for (let draw = 0; draw < draws; draw++) {
    warps.push({ side: 1, pole: least - (median - least) * power(POWERS.floor) });
    warps.push({ side: -1, pole: most + (most - median) * power(POWERS.ceiling) });
  }
  if (last.side !== 0) {
    const end = last.side > 0 ? least : most;
    warps.push({ side: last.side, pole: end - last.side * Math.abs(end - last.pole) * power([-0.7, 0.7]) });
  }
  return [NO_WARP, ...warps.filter(({ side, pole }) => side * (least - pole) > 0 && side * (most - pole) > 0)];
}
