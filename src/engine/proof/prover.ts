/** The proof by intervals in the course of a run: whether it applies, when it runs, and what it has shown in the end. */

import { graphOf, MOST_NODES, type ScalarGraph } from "../../autodiff/intervals/graph.js";
import type { Problem } from "../../problem/problem.js";
import { grouped } from "../../problem/text/words.js";
import { BOXES } from "../geometry/boxes.js";
import { COLUMNS } from "../geometry/columns.js";
import { LAST_MISFIT } from "../phases/covering.js";
import { search, searchForFirstPoint } from "../phases/search.js";
import { NoSolution } from "../results/causes.js";
import { doubtsOf } from "../results/messages.js";
import type { Proof } from "../results/proof.js";
import { select, type Selection } from "../results/selection.js";
import { Stopped } from "../scheduling/control.js";
import type { Session } from "../session.js";
import { Subdivision } from "../sources/subdivision.js";
import { doubtOf, doubtWarning } from "./doubt.js";
import { Passes } from "./passes.js";
import { writtenOf } from "./written.js";

/** The work that a proof may take on one grid, unless it is given more: about a minute of one core. */
const BUDGET = 6e10;
const MOST_VARIABLES = 1000;

export class Prover {
  /** Why it cannot apply. */
  private obstacle?: string;
  private begun?: { graph: ScalarGraph; passes: Passes };

  /** `efforts` has the multiple of the budget for each grid that the user has asked for, or 0 for no proof on it. */
  constructor(
    private readonly session: Session,
    private readonly problem: Problem,
    private readonly efforts: number[],
  ) {}

  /** Where nothing else has found a point: finds one, or shows that there is none. The simplex method has shown that already. */
  async findFirstPoint(): Promise<void> {
    const { session } = this;
    const source =
      session.program.linear || session.program.isEmpty ? undefined : await this.begin(Math.max(...this.efforts));
    if (source && session.level) await search(session, BOXES, source, LAST_MISFIT);
    else if (source) await searchForFirstPoint(session, [source]);
  }

  /** To be called when this grid, of those that the user has asked for, is finished. */
  async proveGrid(grid: number): Promise<void> {
    const { session } = this;
    if (!this.efforts[grid] || session.unbounded.length > 0 || this.isProvedOtherwise()) return;
    const source = await this.begin(this.efforts[grid]);
    if (source) await search(session, session.plan.geometry === "columns" ? COLUMNS : BOXES, source, LAST_MISFIT);
  }

  /** What holds of the points that are written, however the run has ended.  */
  verdict({ grid, points }: Selection, ending?: Stopped | NoSolution): { proof?: Proof; warnings: string[] } {
    const { session, problem, obstacle } = this;
    const passes = this.begun?.passes;
    if (obstacle) return { warnings: [`--prove cannot apply: ${obstacle}`] };
    const isEndless = session.unbounded.length > 0 || (ending instanceof NoSolution && "objective" in ending.cause);
    if (!passes || isEndless) return { warnings: [] };
    const written = writtenOf(session, points.length > 0 ? grid : undefined, points);
    const gap = passes.gapOf(written);
    const isFront = problem.objectives.length > 0;
    const cell = isFront && grid.space === "parameter" && points.length > 0 ? { cell: [...written.cell] } : {};
    if (gap <= passes.provingGap) {
      return {
        proof: { status: "proved", method: "intervals", gap: points.length > 0 ? gap : 0, ...cell },
        warnings: [],
      };
    }
    if (!ending && this.isProvedOtherwise()) return { warnings: [] };
    const doubt = doubtOf(problem, passes);
    return {
      proof: { status: "open", method: "intervals", ...(gap < Infinity && { gap }), ...cell, ...(doubt && { doubt }) },
      warnings: doubtWarning(problem, passes, !(ending instanceof Stopped)),
    };
  }

  private async begin(effort: number): Promise<Subdivision | undefined> {
    const { session, problem } = this;
    if (!this.begun && !(this.obstacle ??= this.findObstacle())) {
      const graph = graphOf(problem);
      if (graph) this.begun = { graph, passes: new Passes(session, graph) };
      else this.obstacle = `the formulas have more than the limit of ${grouped(MOST_NODES)} operations.`;
    }
    if (!this.begun) return undefined;
    session.stage = "preparing the proof";
    await this.begun.passes.begin();
    return new Subdivision(session, this.begun.graph, this.begun.passes, effort * BUDGET);
  }

  private findObstacle(): string | undefined {
    const { problem, session } = this;
    if (problem.model) return "intervals need formulas, and nothing is known of a model between its evaluations.";
    if (session.plan.keep === "kkt" && problem.objectives.length > 0)
      return "it rules out designs that are dominated, and --keep kkt asks for those too. Leave out one of the two.";
    if (problem.lower.length > MOST_VARIABLES)
      return `the problem has ${grouped(problem.lower.length)} variables, and the limit is ${grouped(MOST_VARIABLES)}.`;
    return undefined;
  }

  private isProvedOtherwise(): boolean {
    const { session, problem } = this;
    const { plan, level, proof } = session;
    if (!level || plan.geometry !== "columns" || proof?.status !== "proved") return false;
    return doubtsOf(problem, session, select(session, level.rules.insertion.grid), true).length === 0;
  }
}
