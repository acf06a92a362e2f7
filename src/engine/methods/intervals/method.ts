/** The proof by intervals in the course of a run: whether it applies, when it runs, and what it has shown in the end. */

import { graphOf, MOST_NODES, type ScalarGraph } from "../../../autodiff/intervals/graph.js";
import { grouped } from "../../../problem/text/words.js";
import type { RunView } from "../../driver/driver.js";
import { NoSolution } from "../../results/causes.js";
import { doubtsOf } from "../../results/messages.js";
import { isConclusive } from "../../results/proof.js";
import { finalSelection, select } from "../../results/selection.js";
import { Stopped } from "../../scheduling/control.js";
import type { Findings, Method, Search } from "../method.js";
import { doubtOf, doubtWarning } from "./doubt.js";
import { Passes } from "./passes.js";
import { Sharing } from "./sharing.js";
import { writtenOf } from "./written.js";

/** The work that a proof may take on one grid, unless it is given more: about a minute of one core. */
const BUDGET = 6e10;
const MOST_VARIABLES = 1000;

/** On a finished grid, with this multiple of the budget. */
export function proofByIntervals(effort: number): Method {
  return {
    activity: "proving by intervals",
    suits: () => effort > 0,
    async *search(run) {
      if (run.unbounded.length === 0 && !isProvedOtherwise(run)) yield* run.memory(Prover, "run").search(effort);
    },
  };
}

/** Where nothing else has found a point: finds one, or shows that there is none. The simplex method has shown that already. */
export function firstPointByIntervals(effort: number): Method {
  return {
    activity: "subdividing the bounds",
    suits: ({ program }) => effort > 0 && !program.linear && !program.isEmpty,
    async *search(run) {
      if (!run.hasPoints) yield* run.memory(Prover, "run").search(effort);
    },
  };
}

/** What holds of the points that are written, however the run has ended. */
export const verdictOfIntervals: Method = {
  activity: "concluding the proof",
  async *search(run) {
    yield run.memory(Prover, "run").verdict();
  },
};

class Prover {
  /** Why it cannot apply. */
  private obstacle?: string;
  private begun?: { graph: ScalarGraph; passes: Passes };

  constructor(private readonly run: RunView) {}

  async *search(effort: number): Search {
    const { run } = this;
    if (!this.begun && !(this.obstacle ??= findObstacle(run))) {
      const graph = graphOf(run.problem);
      if (graph) this.begun = { graph, passes: new Passes(run, graph) };
      else this.obstacle = `the formulas have more than the limit of ${grouped(MOST_NODES)} operations.`;
    }
    if (!this.begun) return;
    run.report("preparing the proof");
    await this.begun.passes.begin();
    yield* new Sharing(run, this.begun.graph, this.begun.passes, effort * BUDGET).search();
  }

  verdict(): Findings {
    const { run, obstacle } = this;
    const { problem, ending } = run;
    const passes = this.begun?.passes;
    if (obstacle) return { warnings: [`--prove cannot apply: ${obstacle}`] };
    if (!passes || run.unbounded.length > 0 || (ending instanceof NoSolution && "objective" in ending.cause)) return {};
    const { grid, points } = finalSelection(run);
    const written = writtenOf(run, points.length > 0 ? grid : undefined, points);
    const gap = passes.gapOf(written);
    const hasOwnCells = problem.objectives.length > 0 && grid.space === "parameter" && points.length > 0;
    const cell = hasOwnCells ? [...written.cell] : undefined;
    const evidence = { method: "intervals", isFinished: gap <= passes.provingGap(written), failures: 0, cell } as const;
    if (evidence.isFinished) return { evidence: { ...evidence, gap: points.length > 0 ? gap : 0 } };
    if (!ending && isProvedOtherwise(run)) return {};
    return {
      evidence: { ...evidence, gap, doubt: doubtOf(problem, passes) },
      warnings: doubtWarning(problem, passes, !(ending instanceof Stopped)),
    };
  }
}

function findObstacle({ problem, plan }: RunView): string | undefined {
  if (problem.model) return "intervals need formulas, and nothing is known of a model between its evaluations.";
  if (plan.keep === "kkt" && problem.objectives.length > 0)
    return "it rules out designs that are dominated, and --keep kkt asks for those too. Leave out one of the two.";
  if (problem.lower.length > MOST_VARIABLES)
    return `the problem has ${grouped(problem.lower.length)} variables, and the limit is ${grouped(MOST_VARIABLES)}.`;
  return undefined;
}

function isProvedOtherwise(run: RunView): boolean {
  const { plan, level, evidence } = run;
  return (
    Boolean(level) &&
    plan.geometry === "columns" &&
    isConclusive(evidence) &&
    doubtsOf(run, select(run), true).length === 0
  );
}
