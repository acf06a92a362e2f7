/** The rules that say whether a box is still to be filled, and under which key a corrected point is entered. */

import { boxOf, columnOf, heightOver, NEAR_EDGE, ON_DIAGONAL, slackTo } from "../manifold/cells.js";
import type { Aim, Grid, Key, Landing } from "../manifold/manifold.js";
import { mix } from "../manifold/random.js";
import type { RowLayout } from "../manifold/row.js";
import { type Covering, type Entry, Kind } from "./covering.js";

/** Some coverings read as one, each with the way to its points. */
export type View = { covering: Covering; first: (key: Key) => number; row: (point: number) => Float64Array }[];

/** An entry with its point at hand, if it has one. */
export interface Filed extends Omit<Entry, "point"> {
  row?: Float64Array;
}

export type Source = Filed & { row: Float64Array };

export interface Filing {
  dimension: number;
  seed(row: Float64Array, branch: number): Source;
  /** Whether a correction from the source towards this aim would be wasted. */
  holds(view: View, aim: Aim, source: Pick<Source, "branch" | "row">): boolean;
  /** Whether a point adds nothing to what its key already holds. */
  repeats(view: View, entry: Source): boolean;
  /** The entries that a correction gives. At most one has the point. */
  file(view: View, aim: Aim, source: Source, landing: Landing, row: Float64Array): Filed[];
}

/** Plain data, from which any thread builds the same rules. */
export interface FilingRules {
  grid: Grid;
  /** Whether keys are columns of a front, and not boxes. */
  columns: boolean;
  convex: boolean;
  /** A branch is followed until it is this many cells behind a better one. */
  lag: number;
  /** Heights this close, in cells, are one point. */
  sameHeight: number;
  layout: RowLayout;
  unit: Float64Array;
  variables: number;
}

export function filingFor(rules: FilingRules): Filing {
  return rules.columns ? new Columns(rules) : new Boxes(rules);
}

/** A branch is not followed through a column that has this many better ones. */
const MOST_BRANCHES = 3;
/** A branch whose tangent passes this many cells below its own point in a column has folded over itself. */
const FOLDED = 0.5;

class Columns implements Filing {
  readonly dimension: number;

  constructor(private readonly rules: FilingRules) {
    this.dimension = rules.grid.lower.length - 1;
  }

  seed(row: Float64Array, branch: number): Source {
    const key = columnOf(this.rules.grid, row);
    return { key, kind: Kind.Seed, branch, height: heightOver(this.rules.grid, key, row), row };
  }

  holds(view: View, { key, height }: Aim, { branch }: Pick<Source, "branch">): boolean {
    const { convex, lag } = this.rules;
    let [failures, better] = [0, 0];
    for (const { covering, first } of view) {
      for (let entry = first(key); entry >= 0; entry = covering.next(entry)) {
        const kind = covering.kind(entry);
        const own = covering.branch(entry) === branch;
        const above = covering.height(entry) - height;
        if (kind === Kind.Failed) failures += Number(own);
        if (kind === Kind.Seed || kind === Kind.Failed) continue;
        if (own && (convex || kind !== Kind.Point || above <= FOLDED)) return true;
        if (kind !== Kind.Tried && above < -ON_DIAGONAL && (above < -lag || ++better >= MOST_BRANCHES)) return true;
      }
    }
    return failures >= 2;
  }

  /** A seed repeats an earlier seed of its branch; a point, any other at its height or far below it. */
  repeats(view: View, { key, kind, branch, height }: Source): boolean {
    const { convex, lag, sameHeight } = this.rules;
    for (const { covering, first } of view) {
      for (let entry = first(key); entry >= 0; entry = covering.next(entry)) {
        if (covering.point(entry) < 0) continue;
        const above = covering.height(entry) - height;
        if (kind === Kind.Seed && above <= sameHeight && (convex || covering.branch(entry) === branch)) return true;
        if (covering.kind(entry) !== Kind.Seed && (Math.abs(above) <= sameHeight || above < -lag)) return true;
      }
    }
    return false;
  }

  file(view: View, { key, height: expected }: Aim, source: Source, landing: Landing, row: Float64Array): Filed[] {
    const { grid, convex } = this.rules;
    const isEmpty = landing === "failed" || landing === "outside";
    const height = isEmpty ? expected : heightOver(grid, key, row);
    const tried = { key, kind: landing === "failed" ? Kind.Failed : Kind.Tried, branch: source.branch, height };
    if (isEmpty) return [tried];
    const slack = slackTo(grid, key, row);
    const branch = landing === "jumped" && !convex ? key.reduce(mix, mix(source.branch, 1)) : source.branch;
    const found: Source =
      slack <= NEAR_EDGE || (source.kind === Kind.Seed && slack < 3 * NEAR_EDGE)
        ? { key, kind: slack < ON_DIAGONAL ? Kind.Point : Kind.Edge, branch, height, row }
        : this.seed(row, branch);
    if (this.repeats(view, found)) return [tried];
    return found.kind === Kind.Seed || branch !== source.branch ? [tried, found] : [found];
  }
}

/** A box is given up after this many corrections that missed it. */
const MOST_TRIES = 3;
const MOST_SHEETS = 8;
/** The stride that is assumed of a seed, and at least of any point. */
const LEAST_STRIDE = 0.01;

class Boxes implements Filing {
  readonly dimension: number;

  constructor(private readonly rules: FilingRules) {
    this.dimension = rules.grid.lower.length;
  }

  seed(row: Float64Array): Source {
    const { grid, layout } = this.rules;
    return {
      key: boxOf(grid, row, grid.space === "objective" ? 0 : layout.z),
      kind: Kind.Seed,
      branch: 0,
      height: 0,
      row,
    };
  }

  holds(view: View, { key }: Aim, { row }: Pick<Source, "row">): boolean {
    return this.isFilled(view, key, row, MOST_TRIES);
  }

  repeats(view: View, { key, row }: Source): boolean {
    return this.isFilled(view, key, row, Infinity);
  }

  file(view: View, { key }: Aim, _source: Source, landing: Landing, row: Float64Array): Filed[] {
    const tried = { key, kind: landing === "failed" ? Kind.Failed : Kind.Tried, branch: 0, height: 0 };
    if (landing === "failed" || landing === "outside") return [tried];
    const found = this.seed(row);
    found.kind = Kind.Point;
    if (this.repeats(view, found)) return [tried];
    return found.key.every((number, i) => number === key[i]) ? [found] : [tried, found];
  }

  private isFilled(view: View, key: Key, row: Float64Array, mostTries: number): boolean {
    let [tries, sheets] = [0, 0];
    for (const { covering, first, row: rowOf } of view) {
      for (let entry = first(key); entry >= 0; entry = covering.next(entry)) {
        const point = covering.point(entry);
        if (point < 0) tries++;
        else if (this.rules.grid.space === "parameter" || ++sheets >= MOST_SHEETS || this.areNear(rowOf(point), row))
          return true;
      }
    }
    return tries >= mostTries * (1 + sheets);
  }

  /** In objective space, points of one box are on one branch if they are a few strides apart in x. */
  private areNear(a: Float64Array, b: Float64Array): boolean {
    const { layout, unit, variables } = this.rules;
    const reach = 2 * (Math.max(0, a[layout.stride]) + Math.max(0, b[layout.stride]) + 2 * LEAST_STRIDE);
    for (let j = 0; j < variables; j++) if (Math.abs(a[layout.z + j] - b[layout.z + j]) > reach * unit[j]) return false;
    return true;
  }
}
