/**
 * The values that the discrete variables may take. A _choice_ gives each of them one. With a choice held, a problem has
 * an ordinary front, its _patch_, and the whole front is the nondominated part of all patches.
 */

import type { Program } from "../../autodiff/program.js";

/** The allowed values of one variable, numbered from 0 in ascending order. */
export class Domain {
  readonly count: number;
  private readonly first: number;

  constructor(
    readonly variable: number,
    /** False for labels, of which each is as near as any other. */
    readonly isOrdered: boolean,
    private readonly lower: number,
    private readonly upper: number,
    private readonly values?: Float64Array,
  ) {
    this.first = lower > -Infinity ? Math.ceil(lower) : 0;
    this.count = values?.length ?? Math.floor(upper) - Math.ceil(lower) + 1;
  }

  get isListed(): boolean {
    return this.values !== undefined;
  }

  isLike({ lower, upper, values }: Domain): boolean {
    return lower === this.lower && upper === this.upper && values?.join() === this.values?.join();
  }

  /** Without a lower bound, positions count from the value 0. */
  at(position: number): number {
    return this.values ? this.values[position] : this.first + position;
  }

  /** The position of the last value that is at most x; -1 below a list. */
  below(x: number): number {
    if (!this.values) return Math.floor(x) - this.first;
    let [low, high] = [-1, this.count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.values[middle] <= x) low = middle;
      else high = middle;
    }
    return low;
  }

  nearest(value: number): number {
    const x = Math.max(this.lower, Math.min(this.upper, value));
    const position = this.below(x);
    const [low, high] = [this.at(position), this.at(position + 1)];
    return (high - x < x - low ? high : low) + 0;
  }
}

export function domainsOf({ discrete, lower, upper }: Program): Domain[] {
  return discrete.map(({ variable: j, ordered, values }) => new Domain(j, ordered, lower[j], upper[j], values));
}

/** Whether no variable of the user's is left to vary once a choice is held, so that each patch is one point. */
export function isPurelyDiscrete({ discrete, lower, upper, userVariables }: Program): boolean {
  const isDiscrete = new Set(discrete.map(({ variable }) => variable));
  for (let j = 0; j < userVariables; j++) if (lower[j] < upper[j] && !isDiscrete.has(j)) return false;
  return discrete.length > 0;
}

/** The domains that a search has to go through. Where all else is discrete, the hidden ones follow from the user's. */
export function searchedDomains(program: Program): Domain[] {
  const isPure = isPurelyDiscrete(program);
  return domainsOf(program).filter(({ variable: j }) => (j < program.userVariables ? !program.isUnread?.[j] : !isPure));
}

export function combinationsOf(domains: Domain[]): number {
  return domains.reduce((product, { count }) => product * count, 1);
}

/** Writes choice number `index` into z. The first variable changes fastest. */
export function writeChoice(domains: Domain[], index: number, z: Float64Array): void {
  for (let i = 0; i < domains.length; i++) {
    const domain = domains[i];
    const rest = Math.floor(index / domain.count);
    z[domain.variable] = domain.at(index - rest * domain.count);
    index = rest;
  }
}

/** A low and a high value for each discrete variable. */
export function choiceBounds({ discrete, lower, upper }: Program): Float64Array {
  return Float64Array.from(discrete.flatMap(({ variable: j }) => [lower[j], upper[j]]));
}
