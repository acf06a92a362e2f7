/** The rules that say whether a box is still to be filled, and under which key a corrected point is entered. */

import { boxOf, columnOf, heightOver, NEAR_EDGE, ON_DIAGONAL, slackTo } from "../../manifold/cells.js";
import type { Predictor, Grid, Key, CorrectionStatus } from "../../manifold/manifold.js";
import { mix } from "../../manifold/random.js";
import type { RecordLayout } from "../../manifold/record.js";
import { type Covering, type Entry, Kind } from "./covering.js";

/** Some coverings read as one, each with the way to its points. */
export type View = { covering: Covering; record: (point: number) => Float64Array }[];

/** An entry with its point at hand, if it has one. */
export interface Insertion extends Omit<Entry, "point"> {
  record?: Float64Array;
}

export type Source = Insertion & { record: Float64Array };

export interface InsertionRules {
  dimension: number;
  /** Whether branches are told apart by their records, which must then be at hand. */
  comparesPoints: boolean;
  seed(record: Float64Array, branch: number): Source;
  /** Whether a correction from the source by this predictor would be wasted. */
  holds(view: View, predictor: Predictor, source: Pick<Source, "branch" | "record">): boolean;
  /** Whether a point adds nothing to what its key already holds. */
  repeats(view: View, entry: Source): boolean;
  /** The entries that a correction gives. At most one has the point. */
  insert(view: View, predictor: Predictor, source: Source, status: CorrectionStatus, record: Float64Array): Insertion[];
}

/** Plain data, from which any thread builds the same rules. */
export interface InsertionSettings {
  grid: Grid;
  kind: "columns" | "boxes";
  convex: boolean;
  /** A branch is followed until it is this many cells behind a better one. */
  lag: number;
  /** Nor is it followed into a column whose point lies within this many cells of where it is expected. */
  alike: number;
  /** Heights this close, in cells, are one point. */
  sameHeight: number;
  layout: RecordLayout;
  unit: Float64Array;
  variables: number;
}

export function insertionRulesFor(rules: InsertionSettings): InsertionRules {
  return rules.kind === "columns" ? new Columns(rules) : new Boxes(rules);
}

/** A branch is not followed through a column that has this many better ones. */
const MOST_BRANCHES = 3;
/** A column is given up by a branch that has failed at it this often. */
const MOST_FAILURES = 2;
/** A seed's own column keeps what is found for it within this many cells, or the seed would be replaced for ever. */
const SEED_SLACK = 3 * NEAR_EDGE;
/** A branch whose tangent passes this many cells below its own point in a column has folded over itself. */
const FOLDED = 0.5;

class Columns implements InsertionRules {
  readonly comparesPoints = false;
  readonly dimension: number;

  constructor(private readonly rules: InsertionSettings) {
    this.dimension = rules.grid.lower.length - 1;
  }

  seed(record: Float64Array, branch: number): Source {
    const key = columnOf(this.rules.grid, record);
    return { key, kind: Kind.Seed, branch, height: heightOver(this.rules.grid, key, record), record };
  }

  holds(view: View, { key, height }: Predictor, { branch }: Pick<Source, "branch">): boolean {
    const { convex, lag, alike } = this.rules;
    let [failures, better] = [0, 0];
    for (const { covering } of view) {
      for (let entry = covering.first(key); entry >= 0; entry = covering.next(entry)) {
        const kind = covering.kind(entry);
        const own = covering.branch(entry) === branch;
        const above = covering.height(entry) - height;
        if (kind === Kind.Failed) failures += Number(own);
        if (kind === Kind.Seed || kind === Kind.Failed) continue;
        if (own && (convex || kind !== Kind.Point || above <= FOLDED)) return true;
        if (kind === Kind.Point && Math.abs(above) < alike) return true;
        if (kind !== Kind.Tried && above < -ON_DIAGONAL && (above < -lag || ++better >= MOST_BRANCHES)) return true;
      }
    }
    return failures >= MOST_FAILURES;
  }

  /** A seed repeats an earlier seed of its branch; a point, any other at its height or far below it. */
  repeats(view: View, { key, kind, branch, height }: Source): boolean {
    const { convex, lag, sameHeight } = this.rules;
    for (const { covering } of view) {
      for (let entry = covering.first(key); entry >= 0; entry = covering.next(entry)) {
        if (covering.point(entry) < 0) continue;
        const above = covering.height(entry) - height;
        if (kind === Kind.Seed && above <= sameHeight && (convex || covering.branch(entry) === branch)) return true;
        if (covering.kind(entry) !== Kind.Seed && (Math.abs(above) <= sameHeight || above < -lag)) return true;
      }
    }
    return false;
  }

  insert(
    view: View,
    { key, height: expected }: Predictor,
    source: Source,
    status: CorrectionStatus,
    record: Float64Array,
  ): Insertion[] {
    const { grid, convex } = this.rules;
    const isEmpty = status === "failed" || status === "outside";
    const height = isEmpty ? expected : heightOver(grid, key, record);
    const tried = { key, kind: status === "failed" ? Kind.Failed : Kind.Tried, branch: source.branch, height };
    if (isEmpty) return [tried];
    const slack = slackTo(grid, key, record);
    const branch = status === "jumped" && !convex ? key.reduce(mix, mix(source.branch, 1)) : source.branch;
    const found: Source =
      slack <= NEAR_EDGE || (source.kind === Kind.Seed && slack < SEED_SLACK)
        ? { key, kind: slack < ON_DIAGONAL ? Kind.Point : Kind.Edge, branch, height, record }
        : this.seed(record, branch);
    if (this.repeats(view, found)) return [tried];
    return found.kind === Kind.Seed || branch !== source.branch ? [tried, found] : [found];
  }
}

/** A box is given up after this many corrections that missed it. */
const MOST_TRIES = 3;
const MOST_SHEETS = 8;
/** The stride that is assumed of a seed, and at least of any point. */
const LEAST_STRIDE = 0.01;

class Boxes implements InsertionRules {
  readonly comparesPoints: boolean;
  readonly dimension: number;

  constructor(private readonly rules: InsertionSettings) {
    this.dimension = rules.grid.lower.length;
    this.comparesPoints = rules.grid.space === "objective";
  }

  seed(record: Float64Array): Source {
    const { grid, layout } = this.rules;
    return {
      key: boxOf(grid, record, grid.space === "objective" ? 0 : layout.z),
      kind: Kind.Seed,
      branch: 0,
      height: 0,
      record,
    };
  }

  holds(view: View, { key }: Predictor, { record }: Pick<Source, "record">): boolean {
    return this.isFilled(view, key, record, MOST_TRIES);
  }

  repeats(view: View, { key, record }: Source): boolean {
    return this.isFilled(view, key, record, Infinity);
  }

  insert(view: View, { key }: Predictor, _source: Source, status: CorrectionStatus, record: Float64Array): Insertion[] {
    const tried = { key, kind: status === "failed" ? Kind.Failed : Kind.Tried, branch: 0, height: 0 };
    if (status === "failed" || status === "outside") return [tried];
    const found = this.seed(record);
    found.kind = Kind.Point;
    if (this.repeats(view, found)) return [tried];
    return found.key.every((number, i) => number === key[i]) ? [found] : [tried, found];
  }

  private isFilled(view: View, key: Key, record: Float64Array, mostTries: number): boolean {
    let [tries, sheets] = [0, 0];
    for (const { covering, record: recordOf } of view) {
      for (let entry = covering.first(key); entry >= 0; entry = covering.next(entry)) {
        const point = covering.point(entry);
        if (point < 0) tries++;
        else if (!this.comparesPoints || ++sheets >= MOST_SHEETS || this.areNear(recordOf(point), record)) return true;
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
