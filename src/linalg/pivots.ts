/** The thresholds for pivots. All of them apply to the scaled matrix S K S. */

/** An interior pivot below this is delayed into the border, where it can be pivoted properly. */
export const TINY_PIVOT = 1e-6;

/** With more tiny pivots than this, all stay where they are and each solution is refined. */
export const MAX_DELAYED = 32;

/** A variable and its row form a 2 × 2 pivot when the variable's diagonal is below this share of their coupling. */
export const PAIR_RATIO = 0.01;

/** Updates that add up to more than this on one diagonal entry cost enough digits to call for refinement. */
export const GROWTH_LIMIT = 1e7;

/** The share of a sum's magnitude that may be rounding error. A pivot within it takes the sign it should have. */
export const ROUNDING = 4e-15;

/** Bunch and Kaufman's constant, which minimises the bound on growth. */
export const ALPHA = (1 + Math.sqrt(17)) / 8;

/** Returned in place of a count of negative eigenvalues. */
export const SINGULAR = -1;

/** Returned in place of a count of negative eigenvalues by an attempt that met more tiny pivots than it can delay. */
export const TOO_MANY_TINY = -2;
