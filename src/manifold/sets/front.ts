/**
 * A Pareto front, continued column by column in objective space (see cells.ts).
 *
 * Each predictor aims at the diagonal of a neighbouring column, so one correction fills one box. The
 * correctors are those of local-solver.ts.
 */

import { centreOf, columnBeside, columnOf, heightOver, isFarBeyond, NEAR_EDGE, positionOf } from "../cells.js";
import { isPurelyDiscrete } from "../discrete/domains.js";
import type { LocalSolver } from "../local-solver.js";
import type { CorrectionStatus, Grid, Key, Manifold, Predictor, Representative } from "../manifold.js";
import { mix, randomStream } from "../random.js";
import { CORNER, DEGENERATE } from "../record.js";
import { pascolettiSerafini, type Scalarization, weightedSum } from "../scalarization.js";

/** A point that is found this many cells below the tangent plane may be on another branch. */
const JUMP = 0.05;
/** A point this many cells worse for its column than the one that it came from has strayed. */
const STRAY = 0.05;
/** A correction is broken off when its column lies this many cells outside the front. */
const FAR_OUTSIDE = NEAR_EDGE + 0.05;
/** A jump in a weight, of which the sum is 1, that marks a kink. */
const KINK = 0.002;
/** The random change of weights, as a share, that leads to one end of a straight ridge. */
const TILT = 1e-3;

export class Front implements Manifold<Predictor> {
  private readonly scalarization: Scalarization;
  private readonly isDiscrete: boolean;
  private readonly above: Float64Array;
  private readonly weights: Float64Array;
  /** The stored point that the workspace holds, with its derivatives. */
  private held?: Float64Array;
  /** The two points of the last correction, if it was not a regular step. */
  private crossed?: Float64Array[];

  constructor(
    private readonly solver: LocalSolver,
    private readonly grid: Grid,
  ) {
    this.scalarization = pascolettiSerafini(grid.lower, solver.workspace);
    this.isDiscrete = isPurelyDiscrete(solver.workspace.program);
    this.above = new Float64Array(grid.lower.length);
    this.weights = new Float64Array(grid.lower.length);
  }

  /** The last comes first. Keeping to one axis for as long as it is open walks a tile in long straight lines. */
  predictors({ key, record, isSeed }: Representative): Predictor[] {
    const { grid, above, weights } = this;
    const { layout } = this.solver.workspace;
    if (this.isDiscrete) return [];
    const k = above.length;
    let total = 0;
    let plane = 0;
    let highest = -Infinity;
    let beyond = false;
    for (let i = 0; i < k; i++) {
      const position = positionOf(grid, i, record[i]);
      beyond ||= isFarBeyond(grid, i, position);
      above[i] = position - centreOf(key, i);
      highest = Math.max(highest, above[i]);
      total += weights[i] = record[layout.weights + i] * grid.width[i];
      plane += weights[i] * above[i];
    }
    if (isSeed) return [{ key, height: plane / total }];
    const predictors: Predictor[] = [];
    for (let i = k - 1; i >= 0 && k > 1 && !beyond; i--) {
      for (let by = 1; by >= (k === 2 ? 1 : -1); by -= 2) {
        // Loosening a target that is already slack gives the same point.
        if (by > 0 && highest - above[i] + 1 > NEAR_EDGE) continue;
        const height = (plane - by * weights[i]) / total + (i === k - 1 ? by : 0);
        predictors.push({ key: columnBeside(key, i, by), height });
      }
    }
    return predictors;
  }

  correct({ record, isSeed }: Representative, predictor: Predictor, into: Float64Array): CorrectionStatus {
    const { solver, scalarization, grid } = this;
    const { layout, scales } = solver.workspace;
    const cells = grid.counts[0];
    const step = {
      from: record,
      into,
      isWarm: this.held === record,
      hasActiveSet: record[layout.stride] !== DEGENERATE,
      farthest: isSeed ? Infinity : FAR_OUTSIDE * (scales.span / cells),
      improves: () => this.improves(record, predictor.key),
    };
    this.held = this.crossed = undefined;
    this.aimAt(predictor.key, predictor.height);
    const status = solver.solve({ scalarization, distance: 1 / cells, isTrial: false, step });
    if (status !== "converged") return status === "outside" ? status : "failed";
    const { isLocal } = solver.last;
    if (isLocal) this.held = into;
    if (!isLocal || solver.newton.hasPivoted) this.crossed = [record, into];
    return !isLocal && heightOver(grid, predictor.key, into) < predictor.height - JUMP ? "jumped" : "found";
  }

  /**
   * Where the weights jump between two neighbours, the front has a kink. Weights between theirs lead onto it,
   * and a slight tilt leads along a straight ridge to its end.
   */
  corner(nextRecord: () => Float64Array): Float64Array | undefined {
    const { crossed, grid, solver } = this;
    const { workspace } = solver;
    const { layout } = workspace;
    if (!crossed || !workspace.effort.isCheap || crossed[1][layout.stride] === DEGENERATE) return undefined;
    const [from, to] = crossed.map((record) => {
      const weights = grid.width.map((width, i) => width * record[layout.weights + i]);
      const total = weights.reduce((sum, weight) => sum + weight);
      return weights.map((weight) => weight / total);
    });
    const jump = Math.max(...from.map((weight, i) => Math.abs(weight - to[i])));
    if (jump < KINK || to.includes(0)) return undefined;
    const random = randomStream(columnOf(grid, crossed[1]).reduce(mix, 0));
    const between = from.map((weight, i) => (weight + to[i]) * (1 + TILT * random()));
    this.held = undefined;
    workspace.load(crossed[1]);
    const into = nextRecord();
    const sum = weightedSum(between, workspace);
    const status = solver.last === solver.linear ? solver.linear.corner(sum, jump) : solver.newton.solve(sum, false);
    if (status !== "converged" || !workspace.store(into)) return undefined;
    into[layout.stride] = CORNER;
    return into;
  }

  private improves(record: Float64Array, column: Key): boolean {
    const { grid, solver } = this;
    return heightOver(grid, column, solver.workspace.evaluator.rows) <= heightOver(grid, column, record) + STRAY;
  }

  private aimAt(column: Key, height: number): void {
    const { lower, width } = this.grid;
    for (let i = 0; i < lower.length; i++)
      this.scalarization.target[i] = lower[i] + width[i] * (centreOf(column, i) + height);
  }
}
